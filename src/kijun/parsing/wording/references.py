"""Leaves that point elsewhere: to an annex, or to another warning's criteria."""

import re

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import AnnexReference, KindReference
from kijun.parsing.wording.amounts import count
from kijun.parsing.wording.row import Row
from kijun.parsing.wording.syntax import Phrase
from kijun.parsing.wording.words import Word, concept
from kijun.vocabulary.namespaces import KIJUN

_BASES = {
    "表面雨量指数": ("surface-water-index",),
    "流域雨量指数": ("runoff-index",),
    "複合": ("runoff-index", "surface-water-index"),
    "60分雨量及び土壌雨量指数": ("rainfall", "soil-water-index"),
    "水位(高潮予報区間に限る)又は潮位": ("tide-level", "water-level"),
    "水位又は潮位": ("tide-level", "water-level"),
    "水位(高潮予報区間に限る)": ("water-level",),
    "水位": ("water-level",),
    "潮位": ("tide-level",),
}


def basis_quantities(basis: str) -> tuple[str, ...]:
    """The quantities of a row heading that goes with an annex, or none."""
    return _BASES.get(basis.replace("および", "及び").replace("または", "又は").removesuffix("基準"), ())


def _kind(word: Word) -> vocabulary.Kind:
    kind = concept(word)
    assert isinstance(kind, vocabulary.Kind)
    return kind


def _number(phrase: Phrase, row: Row) -> str:
    number = phrase.text("ANNEX").removeprefix("別紙")
    if number not in vocabulary.annexes():
        raise NotUnderstood(f"there is no 「別紙{number}」")
    phenomenon = vocabulary.index().node(vocabulary.annexes()[number].node, KIJUN.phenomenon)
    if phenomenon != row.kind.phenomenon.node:
        raise NotUnderstood(f"「別紙{number}」 is not about {row.kind.phenomenon.label['ja']}")
    return number


def annex(phrase: Phrase, row: Row) -> AnnexReference:
    quantities = basis_quantities(row.basis)
    if not quantities:
        raise NotUnderstood(
            f"the row's heading 「{row.basis}」 does not say which of the annex's values applies"
        )
    within, cells = phrase.phrase("within"), phrase.phrase("cell_count")
    if cells and count(cells.text("CELLS_REACHING")) != 1:
        raise NotUnderstood(f"the cells of 「{cells.text('CELLS_REACHING')}」 are not 1 km cells")
    kind = next(map(_kind, phrase.words("KIND")), row.kind)
    if kind.phenomenon != row.kind.phenomenon:
        raise NotUnderstood(f"{kind.label['ja']} is not about {row.kind.phenomenon.label['ja']}")
    return AnnexReference(
        _number(phrase, row),
        quantities,
        value_of=kind.code,
        within=_number(within, row) if within else "",
        min_cells=count(cells.text("COUNT")) if cells else None,
        approximate=bool(cells and cells.text("ABOUT")),
    )


def rivers(phrase: Phrase, row: Row) -> AnnexReference:
    """The row that sends the four flood kinds to the list of rivers."""
    if row.kind not in [_kind(word) for word in phrase.words("KIND")]:
        raise NotUnderstood(f"the row does not name {row.kind.label['ja']}")
    named = re.sub("^.*?のうち、?|に[関關係][^に]*$", "", phrase.text("RIVERS"))
    if named not in row.area_name and not named.endswith(row.area_name):
        raise NotUnderstood(f"the row is about 「{named}」, not 「{row.area_name}」")
    return AnnexReference(_number(phrase, row))


def while_kinds(phrase: Phrase) -> KindReference:
    """A bare tier (大雪注意報・警報) is of the phenomenon before it."""
    kinds: list[vocabulary.Kind] = []
    for word in phrase.words("KIND", "TIER"):
        if word.type == "KIND":
            kinds.append(_kind(word))
            continue
        wanted = kinds[-1].phenomenon, concept(word)
        found = [kind for kind in vocabulary.kinds().values() if (kind.phenomenon, kind.tier) == wanted]
        if not found:
            raise NotUnderstood(f"{wanted[0].label['ja']} has no 「{word.text}」")
        kinds += found
    if len({kind.phenomenon for kind in kinds}) > 1 and not phrase.text("OR"):
        raise NotUnderstood(f"it is unclear whether one or all of 「{phrase}」 must hold")
    return KindReference(tuple(sorted({kind.code for kind in kinds})))
