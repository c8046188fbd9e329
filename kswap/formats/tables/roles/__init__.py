"""Which column holds what, and from there to coordinates."""
