"""Answers from a dataset folder."""
