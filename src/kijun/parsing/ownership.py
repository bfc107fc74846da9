"""Decides which row owns a line that has no row name of its own.

A row's name is a merged cell that spans several lines, and text extraction may put the name on any of
them. So a line between the names 大雪 and 波浪 may be the end of the one or the start of the other. It is
given to the upper row only if its words prove it, as "30cm" would here.
"""

import re
from collections.abc import Sequence

from kijun.parsing import labels
from kijun.parsing.labels import TableCell
from kijun.vocabulary import Kind
from kijun.vocabulary.zones import without_measures

_ICE = ("着[氷雪]", "°C|度以", "[降積大]雪|cm", "湿度", "m/s", "冬")
_METRES = r"\dm(?![m/])"
# The signs of each phenomenon: patterns for the words and units that its cells may contain. A sign can tell
# two neighbouring rows apart only if just one of them has it. m/s tells 暴風雪 from 大雪, but not from 暴風.
_SIGNS = {
    "heavy-rain": ("別紙1|表面雨量|流域雨量|複合",),
    "landslide": ("別紙2|土壌",),
    "storm-surge": ("別紙4|潮位", _METRES),
    "wind": ("m/s",),
    "snowstorm": ("m/s", "雪を伴"),
    "heavy-snow": ("[降積大]雪|cm",),
    "high-waves": ("波", _METRES),
    "thunderstorm": ("雷",),
    "snow-melting": ("融雪", "°C|度以", "[降積大]雪|cm", "雨|降水|mm", "m/s"),
    "dense-fog": ("視程", _METRES),
    "dry-air": ("湿度", "m/s"),
    "avalanche": ("なだれ", "°C|度以", "[降積大]雪|cm", "雨|降水|mm", "m/s", "平年"),
    "low-temperature": ("°C|度以", "平年", "夏", "冬"),
    "frost": ("霜", "°C|度以"),
    "ice-accretion": _ICE,
    "snow-accretion": _ICE,
}


def proved_lines(
    lines: Sequence[list[TableCell]], named: int, own: Sequence[Kind], below: Kind, *, below_is_unzoned: bool
) -> int:
    """Counts the lines of a row, from its top, that cannot be the first lines of the row `below`.

    - `named` is how many lines there are down to the last one that shows the row's name. These need no
      proof.
    - `own` holds the row's kinds, followed by any kind whose name may have been lost just above `below`.
    - `below_is_unzoned` says that the lower row has one value for the whole area, so that a line with a
      zone cannot be a part of it.
    """
    if named == len(lines):
        return named
    ours = {sign for kind in own for sign in _SIGNS[kind.phenomenon.notation]}
    theirs = set(_SIGNS[below.phenomenon.notation])
    proved = named
    for at, cells in enumerate(lines[named:], named):
        text = without_measures(labels.joined(cells))
        signs = {sign for sign in ours | theirs if re.search(sign, text)}
        if signs & (ours - theirs) and _METRES not in ours:
            # Beside a sign that only our row has, metres are a height, as in 「500m以上 降雪30cm」.
            signs.discard(_METRES)
        if signs - ours:
            break
        is_zoned = labels.has_basis(own[0]) and (
            all(labels.is_place(cell.name) for cell in cells)
            or (below_is_unzoned and labels.is_place(cells[0].name))
        )
        # Only 雪を伴う tells 暴風雪 from 暴風, so its absence is a sign.
        is_plain_wind = signs and own[0].phenomenon.notation == "wind"
        if signs - theirs or is_zoned or is_plain_wind or continues_list(lines[:proved], cells):
            proved = at + 1
    return proved


def continues_list(above: Sequence[list[TableCell]], cells: list[TableCell]) -> bool:
    """Whether a line opens with ③, and the last such numeral above it is ②."""
    numerals = re.findall("[①-⑳]", "".join(cell.text for line in above for cell in line))
    return bool(numerals and cells) and ord(cells[0].text[0]) == ord(numerals[-1]) + 1
