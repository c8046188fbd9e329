"""Benchmarks and checks that are more than a config. Run them from the checkout, with -m."""
