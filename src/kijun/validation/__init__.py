"""Checks RDF against the SHACL shapes in shapes/, and against the ontology's OWL axioms.

Two SHACL engines run the same shapes, because the reference engine is too slow for a whole country.

- `shifty` is the fast one. A build runs it on everything, and `repeats` spares it criteria that it has seen.
- `shacl` is pySHACL, the reference. It runs for `kijun validate`, and on whatever Shifty finds at fault.
- `plain` words pySHACL's report for people, with JMA's file, line and text.
- `consistency` runs an OWL reasoner, for `kijun validate --reason`.
"""
