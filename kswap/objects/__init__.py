"""`Instance` and `Result`: the plain data, with the readers and writers added."""
