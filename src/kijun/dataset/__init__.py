"""An opened dataset."""
