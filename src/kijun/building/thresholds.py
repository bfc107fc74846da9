"""Moved to flat/rows.py."""

from kijun.flat.rows import header, threshold_rows

__all__ = ["header", "threshold_rows"]
