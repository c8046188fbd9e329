"""Spanning trees, the ascent on them, and shortest paths."""
