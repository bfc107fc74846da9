"""Puts criteria into plain Japanese or English, for the command line and the site alike.

`messages` holds all translated text. `phrases` words each part of a condition, and `reading` joins the
parts into a sentence or an outline. `rows` sets that reading beside JMA's own words, with notes on what is
blank, unread or not loaded, and `waters` words the notes about rivers and tides.

Every function takes a `language`, which is "en" or "ja".
"""
