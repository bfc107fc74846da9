"""Turns the bytes of a file into cells, rows and records. What a criterion means is left to `kijun.parsing`.

Criteria tables: `formats.read_sheets` looks at a file's content and hands it to `text`, `html`, `xlsx` or
`pdf`. All four give the rows that `sheets` defines, with `markup` removed and within the `limits`.

A user's own rows and columns: `data_sheets` reads any CSV file or workbook (with `xlsx_values`), and
`cell_values` reads the dates and numbers in its cells. `encoding` tells the encoding of any text. Built on
these are:

- `annex`, with `annex_layout`, `annex_rows` and `annex_scale`: the criteria of each 1 km cell;
- `waters`, with `river_names`: flood-forecast rivers and tide levels;
- `reference`: the register of areas, offices and stations;
- `observations`: the weather records that `kijun replay` takes;
- `records`: other people's data, for `kijun join` and `--with`.

A fetched folder: `ledger` says where each file came from, `pages` reads a page of JMA's site, and
`announcements` finds the provisional criteria on those pages. `addresses` spells their URLs in one way.

Other files: `bulletin`, with `bulletin_values`, reads JMA's warning bulletins, and `rdf_files` reads RDF.

A wrong threshold is worse than none, so a reader that is in doubt raises `Refusal` instead of guessing.
"""
