"""Tables as programs store them, with numbers that are no text: JSON, .npy and Parquet."""
