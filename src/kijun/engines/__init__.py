"""Runs SPARQL queries for the server, so that no query can hang it, crash it or use up its memory.

Oxigraph cannot be interrupted in the middle of a query. Queries therefore run in worker processes, and a
worker whose time is up is killed and replaced. There are two engines, which both implement
`query.request.Engine`: `local` answers from a dataset folder, and `remote` from an external store. They
share these modules:

- `pool` hands a job to an idle worker and waits for the result.
- `processes` starts and kills the workers, from the server's side.
- `worker` is the code that runs inside them.
- `sandbox` takes sockets, files and spare memory away from a worker.
"""
