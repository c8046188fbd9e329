"""What steers a search: its budget, its random numbers, and the genetic algorithm."""
