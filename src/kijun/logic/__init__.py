"""What a condition means: sameness, three-valued truth, and each leaf in its context."""
