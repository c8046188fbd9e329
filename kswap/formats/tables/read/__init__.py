"""Carry a `Reading` out. Nothing here guesses, and every row is read or accounted for."""
