"""Distances between cities, and which cities are near each other."""
