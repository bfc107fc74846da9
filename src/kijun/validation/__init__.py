"""Checks RDF against the SHACL shapes in shapes/, and against the ontology's OWL axioms.

Two SHACL engines run the same shapes, because the reference engine is too slow for a whole country.

- `validators` says which engine checks what. Start there.
- `shacl` is pySHACL, the reference. It checks small builds, a cover of large ones, and whatever Shifty finds
  at fault. `passes` remembers what it has passed.
- `shifty` is the fast one, which checks all of a large build.
- `repeats` spares either engine the criteria that it has seen.
- `plain` words pySHACL's report for people, with JMA's file, line and text.
- `consistency` runs an OWL reasoner, for `--reason`.
"""
