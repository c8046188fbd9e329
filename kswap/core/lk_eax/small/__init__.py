"""A search for a few dozen points in one call, since Python would take longer than the work."""
