"""A SPARQL query: its guard, limits, evaluation and formats, and the examples."""
