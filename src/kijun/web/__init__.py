"""The SPARQL endpoint and the site."""
