"""What the Python API takes from other libraries: arrays, DataFrames and graphs."""
