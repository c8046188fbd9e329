"""What is worked out about a table once, for all the rules that guess at it."""
