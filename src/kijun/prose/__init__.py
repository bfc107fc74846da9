"""Criteria in Japanese or English, and all translated text."""
