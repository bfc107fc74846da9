"""Answers for people: plain readings, checks of values, explained bulletins and changes between editions."""
