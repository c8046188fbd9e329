"""From a config to a result folder. Start at experiment.py."""
