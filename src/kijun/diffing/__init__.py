"""Answers `kijun diff`: what changed between two tables, folders or datasets?

It reports changes in meaning, so a new layout or spelling is not a change. `kijun.logic.sameness` decides
whether two things differ, and this package says how. Start reading at `report.diff`.

- `pairing` reads both sides and pairs their tables by area.
- `editions` compares one such pair, with the annexes that go with it.
- `changes` describes the changes between two tables, and `annex_changes` those between two annexes.
- `report` gathers the changes of all areas, and writes the JSON.

The package is not named `diff`, because importing it would then replace the function `kijun.diff`.
"""
