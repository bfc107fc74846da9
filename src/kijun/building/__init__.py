"""Turns source files (tables, annexes and fetched pages) into a validated dataset.

Start at `build.build_dataset`, which runs these steps in order:

- `inputs` finds the files.
- `first_pass` reads each file, and saves what it says of each area in a scratch folder.
- `areas` then makes one area at a time. `editions` and `waters` put its tables and annexes in order of date,
  `decisions` applies a person's corrections, `rendering` makes its RDF and CSV rows, and SHACL checks them.
- `final_checks` has pySHACL, and HermiT if asked, check the sample of criteria that `cover` chooses.
- `assembly` joins the areas into the dump and the downloads, while `store` loads the dump into Oxigraph.
- `report` tells the user what was not read. `skipping` works out which areas a bad file may concern.

There are two passes because one file can hold many areas and one area draws on many files, and the whole
country would not fit in memory. A rebuild repeats only what has changed: `cache` remembers the last
build, and `segments` copies an unchanged area's bytes out of the last build's files.

A person's part goes round in a circle. `review` lists what was not read. `corrections` reads the filled-in
files, and `matching` finds the `wordings` that each row is about. `readings` lists what was read, from the
`read_cells` of each area, and puts the `outliers` first.

The `user_…` modules are `--with`. `user_files` reads the arguments and the metadata. `user_data` turns one
file into triples, through `user_rdf` or through `user_tables` and `user_columns`. `user_segments` adds those
to the dump, and `one_query` to a temporary store for `kijun query --with`.

`conversion` is `kijun convert`, which needs no dataset. `bundled` builds the tables that ship with Kijun.
"""
