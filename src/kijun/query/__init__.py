"""Everything about one SPARQL query, from its text to its result. It knows nothing of HTTP or processes.

`evaluation` is the way in, both for the server's workers and for `kijun query`. A query passes through:

- `guard`, which refuses what must never run, such as an update or SERVICE;
- `respelling`, which rewrites the valid SPARQL that Oxigraph's parser would reject;
- `hints`, which explains a syntax error and warns of terms that match nothing;
- `formats`, which writes the result.

The first three read the text with `tokens`. `request` defines a query and an engine, `limits` holds the
limits and their errors, and `examples` loads the example queries.
"""
