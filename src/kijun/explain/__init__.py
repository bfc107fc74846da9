"""Answers `kijun explain`: which criteria stand behind the warnings in a JMA bulletin?

`kijun.readers` reads the bulletin. Here, `bulletins.explain` finds each warning's table and rows. `zones`
matches the bulletin's zones and forecast values with the table's zones and thresholds. `explanation` holds
the result and writes its JSON.

It shows the criteria beside the forecast. It never claims to know which criterion JMA acted on.
"""
