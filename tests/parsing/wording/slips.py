"""Makes the slips that a person might make in restating a cell, and counts how many are held back.

Each cell of the synthetic corpus that Kijun reads is an original, with unknown words put before it so that it
is compared word by word. A slip counts if it can be read and has another meaning than the cell.
Run `python -m tests.parsing.wording.slips` for the figures of the whole corpus.
"""

import random
import re
from collections import Counter
from itertools import combinations

from kijun import vocabulary
from kijun.logic.sameness import meaning
from kijun.parsing.wording import NotUnderstood, read_cell, read_restatement, tokens_of
from kijun.parsing.wording.lowering import any_of
from kijun.parsing.wording.spelling import spellings
from tests.parsing.wording.notation import KINDS, STATIONS, cases, labelled_files, with_footnotes

UNKNOWN_WORDS = "合成例ゆえ、"
PARTICLES = "[:、]?(?:では|で|は|の|に)?[:、]?"
SWAPS = {
    "flip a comparator": [("以上", "以下"), ("以上", "超"), ("以下", "未満"), ("低い", "高い")],
    "change a quantity": [
        ("最低気温", "最高気温"),
        ("最低気温", "平均気温"),
        ("最低気温", "気温"),
        ("積雪", "降雪"),
        ("最小湿度", "実効湿度"),
        ("水温", "気温"),
        ("前日の", ""),
    ],
    "change a window": [("12時間", "24時間"), ("日降水量", "降水量"), ("日雨量", "雨量")],
    "change a season or zone": [
        ("夏期", "冬期"),
        ("早霜", "晩霜"),
        ("以降", "まで"),
        ("山地", "平地"),
        ("陸上", "海上"),
    ],
    "swap and with or": [
        ("かつ", "又は"),
        ("かつ", "または"),
        ("以上で", "以上又は"),
        ("以下で", "以下又は"),
    ],
}
DROPS = {
    "drop a season": ("SEASON", "DATE"),
    "drop a zone": ("ZONE",),
    "drop a station": ("STATION", "LISTED_NAME"),
}
SWAPPED_TOKENS = {"AMOUNT": "values", "ZONE": "zones", "SEASON": "seasons", "QUANTITY": "quantities"}


def corpus():
    """The text of each cell, with what read_cell needs to know of it."""
    found = [(KINDS[each["row"]], each["wording"], "", each["footnote"]) for each in cases("constructed.tsv")]
    for name in labelled_files():
        found += [(vocabulary.kinds()[each["kind"]], each["text"], each["basis"], "") for each in cases(name)]
    for kind, wording, basis, footnote in found:
        text, footnotes = with_footnotes(wording)
        place = {"kind": kind, "basis": basis, "zone": "", "area_name": "", "stations": STATIONS}
        yield text, {**place, "footnotes": {"1": footnote} if footnote else footnotes}


def words_of(text):
    """The type of each word, and where it starts and ends in the text as written."""
    offsets = spellings(text)[0].offsets
    return [(each.type, offsets[each.start], offsets[each.end - 1] + 1) for each in tokens_of(text, STATIONS)]


def slips(text):
    """Each slip that can be made in a text, with its sort."""
    for sort, pairs in SWAPS.items():
        for old, new in [*pairs, *(pair[::-1] for pair in pairs if pair[1])]:
            for found in re.finditer(old, text):
                yield sort, text[: found.start()] + new + text[found.end() :]
    for (type_, start, end), (other, later, last) in combinations(words_of(text), 2):
        if type_ == other and type_ in SWAPPED_TOKENS:
            swapped = text[:start] + text[later:last] + text[end:later] + text[start:end] + text[last:]
            yield f"swap two {SWAPPED_TOKENS[type_]}", swapped
    yield from omissions(text)
    yield "add an alternative", text + "又はかなりの降雨"


def omissions(text):
    for type_, start, end in words_of(text):
        for sort, types in DROPS.items():
            if type_ in types:
                yield sort, (text[:start] + re.sub(f"^{PARTICLES}", "", text[end:])).replace("()", "")
        if type_ in ("OR", "CIRCLED", "NUMERAL", "BOTH", "DE"):
            yield "drop an alternative or condition", text[:start].rstrip("、\n ")
    for found in re.finditer(
        r"(の日|の状態)?が?(\d+日間?|数日間?|\d+時間)?(以上)?(続く|継続する|継続)", text
    ):
        yield "drop a duration", text[: found.start()] + text[found.end() :]
    for found in re.finditer(r" ?\*\d", text):
        yield "drop a footnote", text[: found.start()] + text[found.end() :]


def meaning_of(text, place):
    try:
        return meaning(any_of(each.condition for each in read_cell(text, **place)))
    except NotUnderstood:
        return None


def is_applied(original, restated, place):
    try:
        return bool(read_restatement(original, restated, **place))
    except NotUnderstood:
        return False


def measure(cells):
    """How many slips of each sort were made, those that got through, and the cells that were held as themselves."""
    made, through, held = Counter(), [], []
    for text, place in cells:
        right = meaning_of(text, place)
        if right is None:
            continue
        if not is_applied(UNKNOWN_WORDS + text, text, place):
            held.append(text)
            continue
        for sort, slip in slips(text):
            if meaning_of(slip, place) not in (None, right):
                made[sort] += 1
                if is_applied(UNKNOWN_WORDS + text, slip, place):
                    through.append((sort, text, slip))
    return made, through, held


def sample(size):
    return random.Random(22).sample(list(corpus()), size)


if __name__ == "__main__":
    made, through, held = measure(corpus())
    print(*through, *held, sep="\n")
    for sort, times in made.items():
        print(f"{sort}: {sum(each[0] == sort for each in through)} of {times} got through")
    print(
        f"In all, {len(through)} of {made.total()} got through, and {len(held)} right restatements were held."
    )
