"""SHACL and OWL checks."""
