"""The criteria behind JMA's bulletins."""
