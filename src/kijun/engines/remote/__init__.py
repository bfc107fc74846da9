"""Loads a dataset into an external SPARQL store (`kijun push`),
and serves from it (`kijun serve --store`).

- `connection` sends HTTP requests, `store` speaks the two SPARQL protocols over it, and `replies` reads
  what comes back.
- `push` writes a dataset's graphs, in the batches that `batches` cuts from the dump.
- `record` is the note that a push leaves in the store, from which a server learns what is there.
- `engine` answers queries from the store, after `rewriting` has limited each to Kijun's own graphs.
"""
