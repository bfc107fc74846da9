"""Checks a reference to an annex against its row, and reads what a row's heading says is measured."""

from functools import lru_cache

from kijun import vocabulary
from kijun.errors import NotUnderstood
from kijun.model.conditions import AnnexReference
from kijun.parsing.wording.outline import AnnexPhrase, Measured, RiversPhrase, SubjectList
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.spelling import spellings
from kijun.parsing.wording.syntax.language import Language
from kijun.vocabulary.namespaces import KIJUN

# The row headings that go with an annex, and the quantities that each one selects from it.
_ANNEX_HEADINGS = {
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


def annex_quantities(basis: str) -> tuple[str, ...]:
    """The quantities of a row heading that goes with an annex. Any other heading has none."""
    return _ANNEX_HEADINGS.get(
        basis.replace("および", "及び").replace("または", "又は").removesuffix("基準"), ()
    )


@lru_cache(maxsize=256)
def basis_subject(basis: str, language: Language) -> Measured | None:
    """The one quantity that a row's heading names. It is None if there is no heading, or only an annex's."""
    if not basis:
        return None
    try:
        named: SubjectList = language.read(language.lexicon.tokens(spellings(basis)[0]), "quantity")[0]
    except NotUnderstood:
        if annex_quantities(basis):
            return None
        raise NotUnderstood(f"「{basis}」 is an unknown row heading.") from None
    return named.alternatives[0]


def annex_reference(phrase: AnnexPhrase, row: CellRow) -> AnnexReference:
    quantities = annex_quantities(row.basis)
    if not quantities:
        raise NotUnderstood(
            f"The row's heading 「{row.basis}」 does not say which of the annex's values applies."
        )
    kind = phrase.kind or row.kind
    if kind.phenomenon != row.kind.phenomenon:
        raise NotUnderstood(f"{kind.label['ja']} is not about {row.kind.phenomenon.label['ja']}.")
    for annex in filter(None, (phrase.annex, phrase.within)):
        _check_annex(annex, row)
    return AnnexReference(
        phrase.annex, quantities, kind.code, phrase.within, phrase.min_cells, phrase.approximate
    )


def river_reference(rivers: RiversPhrase, row: CellRow) -> AnnexReference:
    if row.kind not in rivers.kinds:
        raise NotUnderstood(f"The row does not name {row.kind.label['ja']}.")
    if rivers.area_name not in row.area_name and not rivers.area_name.endswith(row.area_name):
        raise NotUnderstood(f"The row is about 「{rivers.area_name}」, not 「{row.area_name}」.")
    _check_annex(rivers.annex, row)
    return AnnexReference(rivers.annex)


def _check_annex(number: str, row: CellRow) -> None:
    if number not in vocabulary.annexes():
        raise NotUnderstood(f"There is no 「別紙{number}」.")
    if (
        vocabulary.index().node(vocabulary.annexes()[number].node, KIJUN.phenomenon)
        != row.kind.phenomenon.node
    ):
        raise NotUnderstood(f"「別紙{number}」 is not about {row.kind.phenomenon.label['ja']}.")
