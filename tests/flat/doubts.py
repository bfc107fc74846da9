"""Synthetic variants of 江田島市's edition, each with something that may change its 暴風警報."""

from dataclasses import replace

from kijun.model.tables import Footnote, Note, UnreadRow
from tests.editions import ETAJIMA, bundled

CAUSES = ("note", "unread-row", "footnote", "newer-file")
WORDS = "暴風警報は通常の7割の暫定基準で運用"


def with_table(**fields):
    edition = bundled(ETAJIMA)
    return replace(edition, table=replace(edition.table, **fields))


def in_doubt(cause):
    return {
        "note": with_table(notes=(Note(WORDS, 1, ("05",)),)),
        "unread-row": with_table(unread_rows=(UnreadRow(WORDS, 1, ("05",)),)),
        "footnote": with_table(footnotes=(*bundled(ETAJIMA).table.footnotes, Footnote("9", WORDS))),
        "newer-file": replace(bundled(ETAJIMA), unread_successors=(WORDS,)),
    }[cause]
