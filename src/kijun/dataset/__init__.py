"""Building, opening and reading a dataset."""
