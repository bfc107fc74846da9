"""JMA's weather-warning criteria as linked open data."""

__version__ = "0.1.0"
