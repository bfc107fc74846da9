"""Decides what property each column of a user's table becomes, and whether its cells are numbers.

A column has one type, so the whole table is read before a triple is written. Otherwise the codes 13101 and
01101 would be a number and a text.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from pyoxigraph import Literal

from kijun.folding import composed, plain_width
from kijun.model.conditions import canonical
from kijun.rdf.iris import NAME_LETTERS, NAME_MARKS
from kijun.vocabulary.namespaces import XSD

_UNSPELLABLE = re.compile(f"[^{NAME_LETTERS}{NAME_MARKS}]")
_FIRST_CHARACTER = re.compile(f"[{NAME_LETTERS}0-9_]")
_CODE_HEADING = re.compile(
    r"コード|番号|〒|(?:電話|CD)$|(?<![A-Z])ID(?![A-Za-z])|[a-z](?:Code|Id)(?![a-z])"
    r"|(?i:(?<![a-z])(?:(?:post|zip|city|pref|mesh|area|lg|jis)?code|id|zip|tel|fax|phone|station)$)"
)
_NUMBER = re.compile(
    r"[-+]?(?:(?:[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?"
)
# A leading zero marks a code. So do more digits than a store's integers hold.
_CODE = re.compile(r"0[0-9]+|[0-9]{19,}")
# Japanese statistics write a negative number with a triangle.
_MINUS_SIGNS = str.maketrans("−△▲", "---")
# What statistics write in place of a number that is absent, unknown or withheld.
_NO_NUMBER = re.compile(r"[-‐–—―ー.…・*/×]+|x|n/?a|nan|null|不明|不詳", re.IGNORECASE)
_NUMERIC_DATATYPES = frozenset({"number", "decimal", "double", "float", "integer", "int", "long"})
# A column stays numeric if no more than this share of its values is other text, so one typo costs one cell.
_MOST_TEXT = 0.1
_MOST_DIGITS = 18


def property_names(headings: Sequence[str]) -> list[str]:
    """A distinct name for each heading that can follow `NAME:` in SPARQL. 人口(人) becomes 人口_人_."""
    spelt = []
    for heading in headings:
        name = _UNSPELLABLE.sub("_", composed(heading.strip()))
        spelt.append(name if _FIRST_CHARACTER.match(name) else f"_{name[1:]}")
    # A heading that needed no change keeps its name, even if an earlier one was changed to the same.
    taken = {name for name, heading in zip(spelt, headings, strict=True) if name == heading}
    names = []
    for name, heading in zip(spelt, headings, strict=True):
        distinct, number = name, 1
        while name != heading and distinct in taken:
            number += 1
            distinct = f"{name}_{number}"
        taken.add(distinct)
        names.append(distinct)
    return names


def text_literal(text: str) -> str:
    """A string as N-Triples writes it."""
    try:
        return str(Literal(text))
    except (ValueError, TypeError):
        # JSON can spell half of a surrogate pair, which is no character.
        return str(Literal(text.encode(errors="replace").decode()))


def _folded(cell: str) -> str:
    return cell.strip() if cell.isascii() else plain_width(cell).strip().translate(_MINUS_SIGNS)


@dataclass
class ColumnSurvey:
    """Counts what one column holds, and then writes its cells as literals.

    `may_be_numeric` is false for codes and addresses. `marks` counts cells such as "-" and "***".
    """

    heading: str
    may_be_numeric: bool
    is_declared_numeric: bool = False
    numbers: int = 0
    marks: int = 0
    texts: int = 0
    has_fractions: bool = False
    first_text: tuple[int, str] = field(default=(0, ""))

    def add(self, cell: str, line: int) -> None:
        if not self.may_be_numeric or not (text := _folded(cell)):
            return
        if _CODE.fullmatch(text) and not self.is_declared_numeric:
            self.may_be_numeric = False
        elif _NUMBER.fullmatch(text):
            self.numbers += 1
            self.has_fractions = self.has_fractions or not text.lstrip("+-").replace(",", "").isdigit()
        elif _NO_NUMBER.fullmatch(text):
            self.marks += 1
        else:
            if not self.texts:
                self.first_text = (line, cell)
            self.texts += 1

    @property
    def is_numeric(self) -> bool:
        if not self.may_be_numeric or not self.numbers:
            return False
        return self.is_declared_numeric or self.texts <= _MOST_TEXT * (self.numbers + self.texts)

    def literal(self, cell: str) -> str:
        """The cell as N-Triples writes it, or "" if it has no value."""
        if not cell.strip():
            return ""
        if not self.is_numeric:
            return text_literal(cell)
        text = _folded(cell)
        if not _NUMBER.fullmatch(text):
            return "" if _NO_NUMBER.fullmatch(text) else text_literal(cell)
        digits = canonical(Decimal(text.replace(",", "")))
        datatype = XSD.decimal if self.has_fractions else XSD.integer
        if any(len(part) > _MOST_DIGITS for part in digits.split(".")):
            datatype = XSD.double
        return f'"{digits}"^^{datatype}'


def column_surveys(
    headings: Sequence[str],
    labels: Sequence[str],
    text_columns: Collection[int],
    datatypes: Mapping[str, str],
) -> list[ColumnSurvey]:
    """An empty survey for each column. A datatype from the file's metadata overrules the heading."""
    surveys = []
    for index, (heading, label) in enumerate(zip(headings, labels, strict=True)):
        if heading in datatypes:
            is_numeric = datatypes[heading] in _NUMERIC_DATATYPES
            surveys.append(ColumnSurvey(heading, is_numeric, is_declared_numeric=is_numeric))
        else:
            is_code = any(_CODE_HEADING.search(plain_width(text)) for text in (heading, label))
            surveys.append(ColumnSurvey(heading, not is_code and index not in text_columns))
    return surveys


def column_warnings(surveys: Iterable[ColumnSurvey]) -> list[str]:
    """Says which cells of numeric columns are not numbers in the graph."""
    numeric = [survey for survey in surveys if survey.is_numeric]
    warnings = [
        f"the numeric column {survey.heading} has text in {survey.texts:,} of its cells, "
        f"which a SUM cannot add. The first is {survey.first_text[1][:40]!r}, on line {survey.first_text[0]}"
        for survey in numeric
        if survey.texts
    ]
    if marks := sum(survey.marks for survey in numeric):
        warnings.append(
            f'a mark such as "-" stands for a number in {marks:,} of the cells, which get no value'
        )
    return warnings
