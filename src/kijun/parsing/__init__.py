"""Turns the rows and cells that `kijun.readers` found in a file into criteria tables.

The entry point is `files.read_tables`. A file passes through these modules, in order:

1. `sections` cuts the sheets into tables, and each table into its heading (`headings`), its body, its
footnotes (`footnotes`) and any other text.
2. `rows` places each value under its tier, warning kind and basis. It asks `labels` what a cell is,
`values` which zone a value is for, and `ownership` which row owns a line that has no name.
3. `coherence` looks for signs that a row was lost or moved.
4. `criteria` has the `wording` package read each value as a condition.
5. `tables` checks that the table is whole, and puts the `Table` together.

At every step, doubt is reported and never guessed away: a damaged table is refused, an unclear cell is
kept as text, and a row or remark that fits nowhere is kept with the warning kinds that it may affect.

Two modules deal with other input. `annex_grids` groups the rows of JMA's annexes (別紙) into grids, and
`announcements` decides which areas the provisional criteria on a page of JMA's site are for.

Two serve a person who checks a dataset. `advice` says why a wording was not read and what to write instead,
and `scopes` applies the person's list of the warning kinds that a note touches.
"""
