"""Frozen dataclasses for tables, conditions, areas and annex grids. No I/O."""
