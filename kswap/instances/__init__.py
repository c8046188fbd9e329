"""Instances, and the files, names and generators that they come from."""
