"""Answers `kijun check`: which of an area's warning criteria do some weather values meet?

Each warning kind gets one of four verdicts: met, not met, unknown, or no criterion. These are safety
thresholds, so a kind is met or not met only if that holds for everything that the user left unsaid.

Start reading at `verdicts.check`. A check passes through the modules in this order:

- `names` lists the names that a user can give values for, such as `snowfall-12h`.
- `facts` turns the user's NAME=VALUE pairs into validated numbers and statements.
- `zones` works out which of the table's zones the user's place could be in.
- `evaluation` walks each condition tree, once for each such possibility. `kijun.replay` uses it too.
- `comparison`, `stations` and `cells` judge the leaves of a tree: a threshold, a season or a duration;
  whether a value is from the right station; and the annex values of one 1 km cell.
- `verdicts` gathers the outcomes into the report.
"""
