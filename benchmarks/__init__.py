"""Measures Kijun's speed at national size. Run `make benchmark`, and see docs/performance.md for the results.

Only five real tables are at hand, so `country` makes up a country, with tables from `synthetic_tables`.
`parts` has one method for each thing that is measured on it. Those use `measuring` to time commands, and
`endpoints` to time queries over HTTP. `peers` runs the other programs that Kijun is compared with.
"""
