"""What cells hold: numbers, pairs, times and names, and the grid that they form."""
