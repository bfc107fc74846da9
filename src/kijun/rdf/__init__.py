"""The model to triples and back. The only place that mints an IRI."""
