"""Files to a validated dataset."""
