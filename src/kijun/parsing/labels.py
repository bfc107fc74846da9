"""Tells from its words what a cell is: a tier, a row's name, a basis, a zone or a value.

A cell's column cannot be trusted, because each file format loses merged cells in its own way. In the row
警報 | 暴風 | 平均風速 | 陸上 | 20m/s, the tier is 警報, the row's name is 暴風, the basis (what is
measured) is 平均風速, and the zone is 陸上. Those four are called labels, and 20m/s is the value.
"""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from typing import NamedTuple

from kijun import folding, vocabulary
from kijun.model.spelling import MARK
from kijun.readers.sheets import SheetRow
from kijun.vocabulary import Kind, Tier
from kijun.vocabulary.zones import without_measures

_NOTHING = re.compile(r"[-‐‑–—―−ー─━/\\╱╲]*")
_DEGREES = re.compile(r"[\d.]+(?:°C|度|[~〜]|から|$)")
_PLACE = re.compile(
    r".*(?:側|部|海|湾|灘|湖|沖|島|岸|地|域|地方|地区|流域|周辺|沿い|以外|を除く|その他)\)?|(?:標高|海抜|海岸線?から).*"
)
_MEASURE = re.compile(
    r"\d(?:[a-z%°]|度|メートル|センチ|ミリ)|^[-\d.]+$|別紙|場合|とき|予想|伴う", re.IGNORECASE
)
_LONGEST_LABEL = 30
# Rows of the system that ended in May 2026.
_FORMER_ROWS = ("大雨", "洪水", "高潮", "大雨(浸水害)", "大雨(土砂災害)")
# The phenomena whose rows have a basis, with the words that mark it as theirs. Other rows hold prose.
_BASES = {
    "heavy-rain": ("表面雨量指数", "流域雨量指数", "複合"),
    "landslide": ("土壌雨量指数",),
    "storm-surge": ("潮位",),
    "wind": ("風速",),
    "snowstorm": ("風速",),
    "heavy-snow": ("降雪の深さ",),
    "high-waves": ("波高",),
    "dense-fog": ("視程",),
}
_NOTE_MARK = re.compile(
    r"[※*★☆]|[(【\[]?(?:注(?:記|釈)?(?!意)\d*|備考)|\([※*]\)|[(【]注意[)】]|注意:"
    r"|\(?(?:出典|出所|資料|Source)[:)]|(?:https?|file)://"
)
_FOLDED = str.maketrans("·•", "・・")


class TableCell(NamedTuple):
    """A cell that is not empty. `name` is its text as `name_of` folds it;
    `marks` are its footnote numbers.
    """

    column: int
    text: str
    name: str
    marks: tuple[str, ...]


Line = tuple[SheetRow, list[TableCell]]


def cells_of(row: SheetRow, below: SheetRow | None = None) -> list[TableCell]:
    """Returns a row's cells, without empty ones, dashes, and the copies that unmerging a wide cell leaves.

    A dash is kept if the next text, on this row or the one `below`, is a temperature:
    it may be a minus sign.
    """
    cells = []
    previous = ""
    for column, text in enumerate(row.cells):
        if text and text != previous:
            name, marks = _name_and_marks(text)
            if marks or not _NOTHING.fullmatch(name) or _precedes_degrees(row, column, below):
                cells.append(TableCell(column, text, name, marks))
        previous = text
    return cells


def _precedes_degrees(row: SheetRow, column: int, below: SheetRow | None) -> bool:
    texts = filter(None, row.cells[column + 1 :] + (below.cells if below else ()))
    return _DEGREES.match(name_of(next(texts, ""))) is not None


def name_of(text: str) -> str:
    """A label without marks, white space or differences of width, so that every format agrees on it."""
    return _name_and_marks(text)[0]


def joined(cells: list[TableCell]) -> str:
    return "".join([cell.name for cell in cells])


def is_marked(text: str) -> bool:
    """Whether a text opens as a note does, with ※, (注1), 出典: or the like."""
    return not MARK.match(text) and _NOTE_MARK.match(name_of(text)) is not None


def is_remark(text: str) -> bool:
    """Whether a text is a note or a sentence, and so no title, name or label."""
    return is_marked(text) or "。" in text or MARK.match(text) is not None


@lru_cache(maxsize=4096)
def _name_and_marks(text: str) -> tuple[str, tuple[str, ...]]:
    name = folding.plain_unspaced(MARK.sub("", text))
    return name.translate(_FOLDED), tuple(MARK.findall(text))


@cache
def tiers() -> Mapping[str, Tier]:
    return {word: tier for tier in vocabulary.tiers().values() for word in tier.spellings}


@cache
def _rows() -> Mapping[str, Mapping[Tier, Kind]]:
    rows: dict[str, dict[Tier, Kind]] = {}
    for kind in vocabulary.kinds().values():
        for word in (kind.row, *map(name_of, kind.spellings)):
            rows.setdefault(word, {})[kind.tier] = kind
    return rows


@lru_cache(maxsize=4096)
def is_row_name(name: str) -> bool:
    return all(word in _rows() for word in re.split("[・、,/]", name))


def row_kinds(name: str, tier: Tier) -> tuple[Kind, ...]:
    """The kinds that a row's name stands for under a tier (two for 着氷・着雪), if it can be there."""
    by_tier = [_rows()[word] for word in re.split("[・、,/]", name)]
    return tuple(kinds[tier] for kinds in by_tier) if all(tier in kinds for kinds in by_tier) else ()


def is_former_row(name: str) -> bool:
    return name in _FORMER_ROWS


def flood_kinds(name: str) -> tuple[Kind, ...]:
    """Returns the flood kinds, highest first, if this is the long heading of a table's last row (別紙3)."""
    if "氾濫" not in name or "発表対象" not in name:
        return ()
    kinds = vocabulary.kinds().values()
    return tuple(kind for kind in kinds if kind.phenomenon.notation == "flood" and kind.row in name)


@cache
def _basis_pattern() -> re.Pattern[str]:
    words = [word for quantity in vocabulary.quantities().values() for word in quantity.spellings]
    term = rf"(?:\d+分|\d+時間|日)?(?:{'|'.join(map(re.escape, words))}|風速|波高|複合)(?:基準)?(?:\(\D*?\))?"
    return re.compile(rf"{term}(?:(?:及び|および|又は|または|・){term})*")


def is_basis(name: str) -> bool:
    """Whether the cell only names what is measured, as 平均風速 and 60分雨量及び土壌雨量指数基準 do."""
    return is_label(name) and _basis_pattern().fullmatch(name) is not None


def has_basis(kind: Kind) -> bool:
    return kind.phenomenon.notation in _BASES


@lru_cache(maxsize=4096)
def foreign_basis(name: str, kind: Kind) -> str:
    """Returns the word in a cell that names another phenomenon's measure (波高 under 大雪), or ""."""
    own = _BASES.get(kind.phenomenon.notation)
    if own is None or any(word in name for word in own):
        return ""
    # 視程障害 is what blowing snow causes, not a measure.
    return next(
        (word for words in _BASES.values() for word in words if re.search(f"{word}(?!障害)", name)), ""
    )


@lru_cache(maxsize=4096)
def is_label(name: str) -> bool:
    """Whether the cell could be a heading: it is short, and states no value."""
    return 0 < len(name) <= _LONGEST_LABEL and not _MEASURE.search(without_measures(name))


@lru_cache(maxsize=4096)
def is_place(name: str) -> bool:
    """Whether the cell looks like a place.

    This loose test only helps to see how rows are laid out.
    The wording parser decides what is really a zone.
    """
    return is_label(name) and bool(vocabulary.zone_class(name) or _PLACE.fullmatch(name))
