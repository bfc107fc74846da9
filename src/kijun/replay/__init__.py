"""Answers `kijun replay`: when did past observations meet an area's criteria?

A replay gives each time step of a station's record the same four verdicts as `kijun.check`, using the same
evaluator. Start reading at `report.replay_area`. The data passes through the modules in this order:

- `series` joins the user's files into one station's series of validated values.
- `measures` derives what the criteria compare, such as 12-hour snowfall, from what the station observed.
- `evidence` answers the evaluator's questions for all the steps at once.
- `stations` and `editions` warn if the station or the table may be the wrong one.
- `report` gathers the verdicts into periods and counts, and `plot` draws them.

Throughout, a time is a whole number of minutes (see `readers.observations.records`), and a step is known by
the minute at which it ends.
"""
