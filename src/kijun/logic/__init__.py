"""Reasons about what a table's conditions mean. Nothing here reads a file or knows the weather.

The types of a condition are in `kijun.model`. The modules here answer the questions about them that several
commands share, so that `build`, `check`, `diff` and the site all give the same answer:

- `truth` is three-valued logic (true, false, unknown) that carries its reasons along.
- `leaves` gives each threshold with its context: its season, its zone, and whether it is enough by itself.
- `cases` lists the ways in which a criterion can be met, so that plain SPARQL can evaluate it.
- `stations` finds the thresholds of one cell that set the same quantity at different stations.
- `zone_evidence` finds a zone's class, such as sea or lowland, from the way its table uses it.
- `sameness` says whether two tables mean the same, however they are laid out.
- `second_look` finds signs that the parser misread a cell.
- `notes` says which warning kinds a note may change the values of. It asks `note_subjects` what each
  sentence is about, and `general_remarks` whether it is only one of JMA's general explanations.
- `provisional` turns provisional criteria that a page announces into such notes.
- `caveats` gathers everything that may change a table's values but is in none of its conditions.
"""
