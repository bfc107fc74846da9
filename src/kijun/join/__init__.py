"""Answers `kijun join`: gives each row of someone's file its warning area and that area's thresholds.

`kijun.readers.records` reads the rows, and `kijun.dataset.matching` finds each row's place. Start reading at
`sheet.JoinedSheet`, which takes the rows through both in batches, so that a long file needs little memory.

- `columns` names the columns that are added, and fills them for one place.
- `thresholds` gives the headline numbers of each area's table.
- `values` reads a row's weather values, and `verdicts` has `kijun.check` judge them. Both serve `--check`.
- `files` joins a file to a file, which `writers` lay out. `frames` gives Python objects instead.
"""
