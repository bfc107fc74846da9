"""External SPARQL stores: loading one, and answering from one."""
