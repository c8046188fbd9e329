"""Data sets: files of many instances in the plane, as those who train neural solvers keep them."""
