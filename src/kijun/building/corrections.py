"""Reads the files that a person passes to --corrections: a filled-in review.csv or readings.csv.

Each row that says something becomes a `Correction`. `matching` then finds the wordings that it is about,
and `decisions` applies it to each table.
"""

import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from kijun import folding, vocabulary
from kijun.building.inputs import file_name
from kijun.building.wordings import NOTE_KIND, Wording
from kijun.dataset.manifest import REVIEW
from kijun.errors import Bilingual, Refusal, reading
from kijun.model.spelling import MARK, fold, name_key
from kijun.model.tables import Status
from kijun.parsing.scopes import read_scope
from kijun.prose.messages import bilingual
from kijun.readers.cell_values import plain_answers
from kijun.readers.data_sheets import CsvOptions, open_sheets
from kijun.readers.sheets import make_row, over_limit

MOST_ROWS = 50_000
_MOST_BYTES = 20_000_000
_NEEDED = ("kind", "wording", "reading")
_OPTIONAL = ("footnotes", "problem", "reviewer", "confirmed", "id", "kijun_reading")


class RowPlace(NamedTuple):
    """A row of a corrections file, by the number that a spreadsheet shows beside it.

    `order` is the file's place among those given, since two of them may have the same name.
    """

    order: int
    file: str
    row: int

    def __str__(self) -> str:
        return f"{self.file}:{self.row}"


class Action(Enum):
    """What a row asks for."""

    SIGN = auto()
    RESTATE = auto()
    WITHDRAW = auto()
    SCOPE = auto()


@dataclass(frozen=True)
class Correction:
    """One filled-in row. `wording` is as the row gives it, and `text` is the person's `reading`.

    `kinds` are the codes that `text` names, if the row is about a note. The place is left out of the
    repr, which is part of an area's identity, so that sorting the file remakes no area.
    """

    place: RowPlace = field(repr=False)
    action: Action
    wording: Wording
    text: str = ""
    reviewer: str = ""
    confirmed: bool = False
    kinds: tuple[str, ...] = ()
    wording_id: str = ""


def read_corrections(paths: Sequence[Path]) -> tuple[list[Correction], dict[RowPlace, Bilingual]]:
    """Returns the rows that say something, and why any other such row is unusable. Raises InputError."""
    kinds = {NOTE_KIND: NOTE_KIND}
    for code, kind in vocabulary.kinds().items():
        kinds |= {name_key(name): code for name in (code, code.lstrip("0"), *kind.label.values())}
    corrections, rejected = [], {}
    for order, path in enumerate(paths):
        for number, row in _records(path):
            place = RowPlace(order, file_name(path), number)
            try:
                if _says_something(row):
                    corrections.append(_correction(place, row, kinds))
            except Refusal as error:
                rejected[place] = Bilingual.of(error.text)
    return corrections, rejected


def _says_something(row: Mapping[str, str]) -> bool:
    """A name alone says nothing in a row of review.csv. People fill that column down before they start."""
    is_unread = row["problem"] and not row["kijun_reading"]
    return bool(row["reading"] or (row["reviewer"] and not is_unread))


def _correction(place: RowPlace, row: Mapping[str, str], kinds: Mapping[str, str]) -> Correction:
    """Raises Refusal if the row cannot be used, whatever the tables say."""
    kind = kinds.get(name_key(row["kind"]))
    if not kind:
        raise Refusal(bilingual("correction.kind", kind=row["kind"]))
    wording = Wording(kind, row["wording"], row["footnotes"], row["kijun_reading"])
    reviewer = " ".join(row["reviewer"].split())
    signature = Correction(place, Action.SIGN, wording, reviewer=reviewer, wording_id=row["id"])
    text = row["reading"]
    if not text:
        return signature
    if "?" in text:
        raise Refusal(bilingual("correction.question-mark"))
    if kind == NOTE_KIND:
        return replace(signature, action=Action.SCOPE, text=text, kinds=read_scope(text))
    if name_key(text) == name_key(Status.TEXT_ONLY):
        return replace(signature, action=Action.WITHDRAW)
    text = re.sub(r"[*＊][0-9０-９]+", lambda mark: fold(mark[0]), text)
    if unknown := set(MARK.findall(text)) - set(wording.footnotes_by_mark):
        raise Refusal(bilingual("correction.mark", mark=min(unknown)))
    [answer] = plain_answers([row["confirmed"]])
    if answer not in ("yes", "no", ""):
        raise Refusal(bilingual("correction.confirmed", answer=answer))
    return replace(signature, action=Action.RESTATE, text=text, confirmed=answer == "yes")


def _records(path: Path) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row under the header, with the number that a spreadsheet shows beside it."""
    with reading(path):
        # A person may have put a title above the header.
        rows = dropwhile(lambda row: "wording" not in map(name_key, row[1]), _filled_rows(path))
        _, names = next(rows, (1, []))
        header = list(map(name_key, names))
        if missing := [name for name in _NEEDED if header.count(name) != 1]:
            raise Refusal(f"the header must have, once each, {REVIEW}'s columns {', '.join(missing)}", 1)
        for count, (number, cells) in enumerate(rows, 1):
            if count > MOST_ROWS:
                raise over_limit("the file", MOST_ROWS, "rows")
            if any(cells[len(header) :]):
                raise Refusal("the row has more cells than the header", number)
            # The apostrophe is the one that a build puts before text that looks like a formula.
            texts = (folding.composed(cell).strip().removeprefix("'") for cell in cells)
            row = dict.fromkeys((*_NEEDED, *_OPTIONAL), "") | dict(zip(header, texts, strict=False))
            # This refuses control characters and oversized text in the cells that will be published.
            make_row(number, [row["reading"], row["reviewer"]])
            yield number, row


def _filled_rows(path: Path) -> Iterator[tuple[int, list[str]]]:
    """The rows that are not empty, of a CSV file or of a workbook's first sheet. Raises Refusal."""
    try:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise Refusal(f"cannot be read: {error.strerror}") from None
    if len(data) > _MOST_BYTES:
        raise over_limit("the file", _MOST_BYTES // 1_000_000, "MB")
    for sheet in open_sheets(io.BytesIO(data), CsvOptions(known_cell="wording"))[:1]:
        for row in sheet:
            cells = [re.sub(r"\r\n?", "\n", cell) for cell in row.cells]
            if any(cells):
                yield row.number, cells
