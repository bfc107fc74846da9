"""Grids of cells to tables, and wordings to conditions."""
