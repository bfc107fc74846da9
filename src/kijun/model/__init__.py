"""The plain data that every other package passes around, as frozen dataclasses.

- `tables` has a `Table` as JMA prints it, with a `Criterion` for each value cell.
- `conditions` has what a criterion means: a tree of thresholds and other leaves.
- `areas` has the places, and the `Edition`, which is a table together with its places. `register` makes an
  edition by looking a table's names up.
- `annexes` and `grids` have the values that JMA sets for each 1 km cell (`mesh`), first as they are read
  and then grouped by value. `waters` has rivers and tide levels.
- `announcements` has notices of provisional criteria, and `bulletins` has warnings that JMA has issued.
- `dates` and `spelling` read the many ways in which a date or a name is written.

Nothing here knows about file formats or RDF. `kijun.parsing` makes these objects, and `kijun.rdf` turns
them into triples and back.
"""
