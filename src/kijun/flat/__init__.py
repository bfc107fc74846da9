"""Gives the criteria in flat forms, for people who do not use SPARQL.

A criterion is a tree of conditions. `thresholds` flattens it to one record for each number, and three
outputs are made of those records: the CSV files (`rows`), the Excel workbook (`workbook`) and the JSON of
`kijun show` (`documents`). `headlines` picks the few numbers that are safe to show with no context, for
the top of a page and for the map in `geojson`.

Flattening loses the tree, so every output says when a number is not enough by itself, or is in doubt.
"""
