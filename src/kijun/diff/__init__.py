"""What changed between tables, editions or datasets."""
