"""Bytes to grids of cells, annex rows and reference rows."""
