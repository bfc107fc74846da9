"""Opens a dataset that a build has written, and reads it back as Python objects.

- `manifest` names the files in a dataset's folder, and `dataset` opens the folder and its store.
- `catalog` reads areas, tables and annex values with SPARQL. Every command and page gets its data there.
- `gazetteer` has every known area, with or without a table. It finds them with `resolver`, which draws on
  `place_names`, `government_codes` and `postal_addresses`. `points` does it by position, with the
  help of `outline_index`.
- `matching` finds the area of each row of a user's file, for `join` and `--with`. `coordinates` reads the
  row's latitude and longitude.
- `in_force` chooses which edition of a table answers for a given day.
- `querying` runs a user's own query.
- `older_runoff` withholds doubtful values in datasets of formats 1 and 2.
"""
