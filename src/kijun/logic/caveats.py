"""What may change a table's values, and is in none of its conditions."""

import re

from kijun.model.spelling import fold
from kijun.model.tables import Footnote, Table, loose_footnotes

EXPLANATION = (
    r"\(?表面雨量指数[と、]流域雨量指数\)?の組み?合わ?せによる基準値?(を(表|示)(しています|す|します)|です)"
)


def unapplied_footnotes(table: Table) -> list[Footnote]:
    """A footnote of no row may have lost its mark, or be about the whole table, unless it only explains."""
    return [note for note in loose_footnotes(table) if not re.fullmatch(f"{EXPLANATION}。?", fold(note.text))]
