"""What lies below every format: bytes, zip files, text, XML, and the quoting of CSV."""
