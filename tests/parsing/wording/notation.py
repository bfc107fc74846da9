"""A one-line notation for condition trees, in which the tests state what a wording means.

snowfall-12h >= 20 @平地           a threshold with its window and zone
min-temperature <= ~2 at A+B      approximate, and measured at two stations
temperature-anomaly <= -4..-5     a vague range
x except[y, z]                    y and z replace x in their own zone or at their own stations
(x & y), (x | y)                  all of, any of
"かなりの降雨", while[06 12]        a clause; other warnings' criteria
x in[晩霜期 03-15.., 04-01..05-31]  seasons
x for[3d+2d], for[~12h], for[数日]  persistence
x for[2d?], x in[~04-01..05-20]   it may have to last; approximate dates
?words?                           an unread part
x #words                          a remark
"""

import csv
import re
from pathlib import Path

from kijun import vocabulary
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    KindReference,
    Qualitative,
    Threshold,
    Unread,
    canonical,
)
from kijun.parsing.wording import NotUnderstood, PartlyUnderstood, read_cell
from kijun.parsing.wording.lowering import any_of

SIGNS = {"atLeast": ">=", "atMost": "<=", "above": ">", "below": "<"}
REFUSED = "refused"
TEXT_ONLY = "TextOnly"
# A table's word for a warning kind, which is taken at its lowest tier.
KINDS = {kind.row: kind for kind in vocabulary.kinds().values()}
# Stands for a region's AMeDAS list.
STATIONS = ("八王子", "根室", "納沙布")


def written(node):
    text = _own(node)
    if node.seasons:
        text += f" in[{', '.join(map(_season, node.seasons))}]"
    if lasting := node.persistence:
        parts = [(lasting.days, "d"), (lasting.hours, "h"), (lasting.further_days, "d")]
        length = "+".join(f"{number}{unit}" for number, unit in parts if number)
        text += f" for[{'~' * lasting.approximate}{length}{lasting.vague_word}{'?' * lasting.uncertain}]"
    return text + _part(" #", node.remark)


def _part(prefix, value):
    return f"{prefix}{value}" if value else ""


def _own(node):
    match node:
        case Threshold():
            window = f"-{node.window_hours}h" if node.window_hours else ""
            value = "..".join(canonical(end) for end in (node.value, node.vague_to) if end is not None)
            text = f"{node.quantity}{window} {SIGNS[node.comparator]} {'~' * node.approximate}{value}"
            text += _part(" @", node.zone) + _part(" at ", "+".join(node.stations))
            return text + (f" except[{', '.join(map(written, node.exceptions))}]" if node.exceptions else "")
        case Qualitative():
            return f'"{node.phrase}"{_part(" @", node.zone)}'
        case Unread():
            return f"?{node.text}?"
        case KindReference():
            return f"while[{' '.join(node.kinds)}]"
        case AnnexReference():
            text = f"annex {node.annex}{_part(' ', '+'.join(node.quantities))}{_part(' of ', node.value_of)}"
            text += _part(" within ", node.within) + _part(f" cells {'~' * node.approximate}", node.min_cells)
            if lead := node.lead_time:
                text += f" lead {'~' * lead.approximate}{lead.min_hours or ''}..{lead.max_hours or ''}h"
            return text
    return f"({(' & ' if isinstance(node, AllOf) else ' | ').join(map(written, node.operands))})"


def _season(season):
    days = ["{:02}-{:02}".format(*day) if day else "" for day in (season.start, season.end)]
    return " ".join(
        filter(None, (season.name, "~" * season.approximate + "..".join(days) if any(days) else ""))
    )


def readings(row, text, *, basis="", zone="", footnote="", area_name="", stations=STATIONS):
    """`footnote` is *1."""
    kind = KINDS[row]
    footnotes = {"1": footnote} if footnote else {}
    return read_cell(
        text, kind=kind, basis=basis, zone=zone, area_name=area_name, footnotes=footnotes, stations=stations
    )


def tree(row, text, **context):
    """The condition of a whole cell: that of any of its zones."""
    return any_of(reading.condition for reading in readings(row, text, **context))


def rows(path):
    with Path(path).open(encoding="utf-8", newline="") as file:
        lines = [line for line in file if not line.startswith("#")]
    found = csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE, restval="")
    return [{name: value.replace("\\n", "\n") for name, value in row.items()} for row in found]


def cases(name):
    """The rows of a file of wordings in this folder."""
    return rows(Path(__file__).parent / name)


def labelled_files():
    """The names of the files in labelled/, for `cases`."""
    here = Path(__file__).parent
    return sorted(path.relative_to(here).as_posix() for path in here.glob("labelled/**/*.tsv"))


def context(case):
    return {name: case.get(name, "") for name in ("basis", "footnote")}


def with_footnotes(wording):
    """A cell, and the footnotes that follow it in square brackets, by mark."""
    text, _, notes = wording.partition(" [*")
    found = re.findall(r"\*(\d) ?([^*\[\]]*)", f"*{notes}")
    return text, {mark: note.strip() for mark, note in found}


def outcome(kind, wording, basis="", stations=()):
    """A cell's tree, or its partial tree, or TextOnly."""
    text, footnotes = with_footnotes(wording)
    place = {"kind": kind, "basis": basis, "zone": "", "area_name": "", "stations": stations}
    try:
        return written(any_of(each.condition for each in read_cell(text, footnotes=footnotes, **place)))
    except PartlyUnderstood as error:
        return f"{TEXT_ONLY} {written(error.partial)}"
    except NotUnderstood:
        return TEXT_ONLY
