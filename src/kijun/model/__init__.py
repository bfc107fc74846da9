"""Frozen dataclasses for tables, conditions, areas and annex grids."""
