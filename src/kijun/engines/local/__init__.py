"""Answers queries from a dataset folder, with an embedded Oxigraph store.

- `private_copy` links the files of one build into a temporary folder, so that a rebuild cannot change
  them, and decides whether they are served from memory or from disk.
- `engine` sends each query to a worker that has the right store.
- `memory` replaces the workers that have grown too large.
"""
