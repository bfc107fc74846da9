"""Decides which words are zones, and what can be known of two zones from their words alone.

A zone is a part of an area with its own value: 陸上 (land), 東京湾 (a bay), 標高500m以上 (high ground).
Each office names its own and none comes with a map, so the words are all there is to go on.

Every test here answers False when the words do not settle it. If `are_disjoint` is False, for example, the
zones may or may not overlap.
"""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from kijun import vocabulary
from kijun.model.spelling import fold
from kijun.vocabulary.namespaces import KIJUN

# NAME matches a proper name that no list has, such as the 東京 of 東京湾. It is kept short so that a word
# that changes the meaning (夜間, 暫定) cannot pass as a part of it. NOT_IN_NAME lists such words as well.
NAME = r"(?:[\u4e00-\u9fff](?:[ヶケノ]?[\u4e00-\u9fff々]){0,2}|[ァ-ヶ][ァ-ヶー]{1,5})"
NOT_IN_NAME = re.compile(
    "[時期季旬夜昼晩際除非不無未又及且但他各全旧現従暫仮以毎翌当]|日中|早朝|[春夏秋冬](?![日田川山島])|[東西南北台]風"
    "|風[向上下]|最[大小高低寄]|瞬間|突風|臨時|原則|[通平]常|基準|参考|目安|変更|改[正定]|[県管]内|標高|[荒好雨晴]天"
    "|陸上|海上|平地|山地|気象台|観測所|波高|有義|風速|視程|気温|湿度|[降積]雪|雨量|潮位"
)
_SIDE = "(?:北東|北西|南東|南西|[東西南北中])"
_ABOUT = "(?:約|おおむね|概ね)?"
_METRES = r"(?:\d,\d{3}|\d{1,4})"
_HEIGHT = (
    rf"(?:標高|海抜)が?{_ABOUT}"
    rf"(?:(?:{_METRES}m(?:以上|以下|未満)){{1,2}}|{_METRES}mを超える(?=地域)|{_METRES}m?~{_METRES}m)"
)
_COAST = rf"(?:海岸線?|沿岸|海)(?:から|より){_ABOUT}\d{{1,2}}km(?:以内|以下|未満|以上|以遠)"
_MEASURED = f"(?:{_HEIGHT}|{_COAST})"
# A zone that is bounded by a height or by a distance from the coast, in a folded text.
MEASURED = re.compile(_MEASURED)
# Higher than any ground, so it stands for the top of a zone that has only a lower limit.
_SKY = 10_000
# Two zones that have run together, as in 陸上東京湾 or 東京湾相模湾.
_TWO_ZONES = re.compile(r"(陸上|海上|平地|山地)(?!の地域)[^(以を側周付]|.*[湾灘]..?.?[湾灘]")
# A zone that is what others leave over. The group, where it matches, is the zone that is left out.
_REMAINDER = re.compile(r"(?:その他|(?:上記|それ)以外)|(?:.+\()?(.+?)(?:を除く|以外)")


@cache
def _opposites() -> list[tuple[str, str]]:
    """Pairs of classes, or of words, that have no place in common."""
    classes = vocabulary.zone_classes().values()
    excluded = (
        (each, node) for each in classes for node in vocabulary.index().nodes(each.node, KIJUN.excludes)
    )
    return [("外海", "内海"), *((each.notation, vocabulary.notation(node)) for each, node in excluded)]


@cache
def _listed() -> tuple[list[str], list[str]]:
    """Returns the ontology's words for kinds of ground or water, and its district names,
    each longest first.
    """
    index = vocabulary.index()
    kinds = [word for each in vocabulary.zone_classes().values() for word in each.spellings]
    kinds += index.texts(KIJUN.ZoneClasses, KIJUN.zoneWord)
    names = index.texts(KIJUN.ZoneClasses, KIJUN.zoneName)
    return sorted(kinds, key=len, reverse=True), sorted(names, key=len, reverse=True)


@cache
def _form() -> re.Pattern[str]:
    """Returns the pattern that the whole of a zone's word must match."""
    kind, listed = (f"(?:{'|'.join(words)})" for words in _listed())
    # A proper name: a listed district, a quarter (北西部), or a name that ends like a bay, island or basin.
    named = (
        f"(?:{listed}|{_SIDE}部|{NAME}(?:[ヶノ]?[湾灘湖]|水道|海峡|[諸半列]島|盆地|平野|高原|川[上中下]?流域|[ヶケノ]?[島岬](?=周辺|付近)|(?=周辺))"
        f"|(?:[\u4e00-\u9fff]{{2}}|[ァ-ヶー]{{2,6}})海|[\u4e00-\u9fff]{{2}}{_SIDE}部)"
    )
    # A name or a kind of ground, perhaps narrowed: 東京湾側, 会津の平地, 山地(標高500m以上).
    place = (
        f"(?:(?:{named}|{kind})(?:側|周辺|付近|(?<=湾)内(?![海陸湾])|{_SIDE}部)?(?:海域|地域|地方)?"
        f"|(?:{listed}、)*{named}側?の?{kind}|{_MEASURED}(?:の(?:[地区]域|{kind})|(?<=る)地域)?"
        rf"|{kind}(?:の地域|\({_MEASURED}(?:の地域)?\)))"
    )
    # A zone is a place, or what remains without one: その他の海上, 琵琶湖を除く地域.
    rest = f"(?:[地区]域|海域|{kind})"
    return re.compile(
        f"{place}|(?:その他|(?:上記|それ)以外)(?:の?{rest})?|{place}(?:以外|(?:を除く|以外の){rest})"
        rf"|{kind}\({place}(?:を除く|以外)\)",
        re.ASCII,
    )


@lru_cache(maxsize=4096)
def is_one_zone(word: str) -> bool:
    """Whether a folded word is a zone by the ontology or by its form (…湾, …西部, 標高500m以上)."""
    if not _form().fullmatch(word):
        return False
    known = "|".join([_MEASURED, "その他|以外|を除く", *_listed()[1], *_listed()[0]])
    unlisted_part = re.sub(known, " ", word)
    return not NOT_IN_NAME.search(unlisted_part) and not _TWO_ZONES.match(word)


@lru_cache(maxsize=4096)
def zone_parts(zone: str) -> tuple[str, ...]:
    """The zones that a word joins (陸上・海上, 平地及び山沿い), or else the word itself."""
    parts = tuple(vocabulary.ZONE_JOIN.split(zone))
    return (zone,) if is_one_zone(fold(zone)) or not all(parts) else parts


def is_zone(zone: str) -> bool:
    """Whether there is evidence that a word is a zone, or several joined."""
    return all(is_one_zone(fold(part)) for part in zone_parts(zone))


def is_remainder(zone: str) -> bool:
    """Whether a zone is what others leave over: その他の海上, 琵琶湖を除く地域."""
    return bool(_REMAINDER.match(zone))


def _traits(zone: str) -> set[str]:
    """Returns what `_opposites` may know a zone by: its word, its class, and the class above that."""
    whole = zone.partition("(")[0]  # Brackets only narrow a zone.
    found = vocabulary.zone_class(whole)
    return {whole, found.notation, found.broader} if found else {whole}


def without_measures(text: str) -> str:
    """A text, folded, without the heights and distances that bound its zones. What numbers remain are values.

    >>> without_measures("標高1,000m以上 30cm")
    '30cm'
    """
    return MEASURED.sub("", fold(text))


def _heights(zone: str) -> range | None:
    """The metres of a zone that is given by its height alone. This is the one place that reads a height.

    >>> _heights("標高500m以上1,000m未満"), _heights("標高500m以上の山地")
    (range(500, 1000), None)
    """
    folded = fold(zone)
    if not re.fullmatch(f"{_HEIGHT}(の?[地区]域)?", folded):
        return None
    bottom, top = 0, _SKY
    for metres, after in re.findall(r"(\d+)m?(以上|を超える|~)?", folded.replace(",", "")):
        if after:
            bottom = int(metres)
        else:
            top = int(metres)
    return range(bottom, top)


def cover_every_height(zones: Iterable[str]) -> bool:
    """Whether the zones that are given by height leave no height out, and so cover all of the land.

    >>> cover_every_height(["標高500m未満", "標高500m以上"]), cover_every_height(["標高500m以上"])
    (True, False)
    """
    reached = 0
    for band in sorted(filter(None, map(_heights, zones)), key=lambda band: band.start):
        if band.start <= reached:
            reached = max(reached, band.stop)
    return reached == _SKY


@lru_cache(maxsize=4096)
def lies_within(inner: str, outer: str) -> bool:
    """Whether all of `inner` is in `outer`: a bay in 海上, 会津の平地 in 平地. "" is the whole area."""

    def within(part: str, whole: str) -> bool:
        if (mine := _heights(part)) and (theirs := _heights(whole)):
            return theirs.start <= mine.start and mine.stop <= theirs.stop
        found = vocabulary.zone_class(whole)
        if found and not found.broader and whole == found.label["ja"]:
            # `whole` is the word for a whole top class, such as 陸上 or 海上.
            if found.notation in _traits(part):
                return True
            return found.notation == "land" and bool(re.match(_HEIGHT, fold(part)))
        return part == whole or part.endswith(f"の{whole}")

    return not outer or all(
        any(within(part, whole) for whole in zone_parts(outer)) for part in zone_parts(inner)
    )


@lru_cache(maxsize=4096)
def are_disjoint(one: str, other: str) -> bool:
    """Whether no place can be in both zones."""

    def excludes(first: str, second: str) -> bool:
        if (low := _heights(first)) and (high := _heights(second)):
            return low.stop <= high.start
        left_out = _REMAINDER.match(first)
        if left_out and left_out[1] == second:
            return True
        return any(a in _traits(first) and b in _traits(second) for a, b in _opposites())

    return all(excludes(a, b) or excludes(b, a) for a in zone_parts(one) for b in zone_parts(other))
