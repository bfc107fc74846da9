"""Criteria without SPARQL: as rows, a workbook, GeoJSON, JSON and headline numbers."""
