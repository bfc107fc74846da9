"""Which words are zones, and what can be known of two zones from their words alone.

Each question is answered False when the words do not settle it.
"""

import re
from functools import cache, lru_cache

from kijun import vocabulary
from kijun.model.spelling import fold
from kijun.vocabulary.namespaces import KIJUN

# The open part of a name is short, so that a qualifier cannot hide in it. NOT_IN_NAME is a second guard.
NAME = r"(?:[\u4e00-\u9fff](?:[ヶケノ]?[\u4e00-\u9fff々]){0,2}|[ァ-ヶ][ァ-ヶー]{1,5})"
NOT_IN_NAME = re.compile(
    "[時期季旬夜昼晩際除非不無未又及且但他各全旧現従暫仮以毎翌当]|日中|早朝|[春夏秋冬](?![日田川山島])|[東西南北台]風"
    "|風[向上下]|最[大小高低寄]|瞬間|突風|臨時|原則|[通平]常|基準|参考|目安|変更|改[正定]|[県管]内|標高|[荒好雨晴]天"
    "|陸上|海上|平地|山地|気象台|観測所|波高|有義|風速|視程|気温|湿度|[降積]雪|雨量|潮位"
)
_SIDE = "(?:北東|北西|南東|南西|[東西南北中])"
_HEIGHT = r"(?:標高|海抜)が?(?:約|おおむね|概ね)?(?:(?:\d{1,4}|\d、\d{3})m(?:以上|以下|未満)){1,2}"
_COAST = r"(?:海岸線?|沿岸|海)(?:から|より)(?:約|おおむね|概ね)?\d{1,2}km(?:以内|以下|未満|以上|以遠)"
_MEASURED = rf"(?:{_HEIGHT}|{_COAST}|(?:標高|海抜)\d{{1,4}}(?:mを超える(?=地域)|m?~\d{{1,4}}m))"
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
    """The ontology's words for kinds of ground or water, and its names of districts. Longest first."""
    index = vocabulary.index()
    kinds = [word for each in vocabulary.zone_classes().values() for word in each.spellings]
    kinds += index.texts(KIJUN.ZoneClasses, KIJUN.zoneWord)
    names = index.texts(KIJUN.ZoneClasses, KIJUN.zoneName)
    return sorted(kinds, key=len, reverse=True), sorted(names, key=len, reverse=True)


@cache
def _form() -> re.Pattern[str]:
    kind, listed = (f"(?:{'|'.join(words)})" for words in _listed())
    named = (
        f"(?:{listed}|{_SIDE}部|{NAME}(?:[ヶノ]?[湾灘湖]|水道|海峡|[諸半列]島|盆地|平野|高原|川[上中下]?流域|[ヶケノ]?[島岬](?=周辺|付近)|(?=周辺))"
        f"|(?:[\u4e00-\u9fff]{{2}}|[ァ-ヶー]{{2,6}})海|[\u4e00-\u9fff]{{2}}{_SIDE}部)"
    )
    place = (
        f"(?:(?:{named}|{kind})(?:側|周辺|付近|(?<=湾)内(?![海陸湾])|{_SIDE}部)?(?:海域|地域|地方)?"
        f"|(?:{listed}、)*{named}側?の?{kind}|{_MEASURED}(?:の(?:[地区]域|{kind})|(?<=る)地域)?"
        rf"|{kind}(?:の地域|\({_MEASURED}(?:の地域)?\)))"
    )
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
    # Two zones run together (陸上東京湾) are not one.
    return not NOT_IN_NAME.search(re.sub(known, " ", word)) and not re.match(
        r"(陸上|海上|平地|山地)(?!の地域)[^(以を側周付]|.*[湾灘]..?.?[湾灘]", word
    )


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
    whole = zone.partition("(")[0]  # Brackets only narrow a zone.
    found = vocabulary.zone_class(whole)
    return {whole, found.notation, found.broader} if found else {whole}


def _heights(zone: str) -> range | None:
    """The metres of a zone that is given by its height alone."""
    if not re.fullmatch(f"{_HEIGHT}(の地域)?", zone):
        return None
    ends = {word == "上": int(number) for number, word in re.findall(r"(\d+)m.(.)", zone.replace("、", ""))}
    return range(ends.get(True, 0), ends.get(False, 9999))


@lru_cache(maxsize=4096)
def lies_within(inner: str, outer: str) -> bool:
    """Whether all of `inner` is in `outer`: a bay in 海上, 会津の平地 in 平地. "" is the whole area."""

    def within(part: str, whole: str) -> bool:
        if (mine := _heights(part)) and (theirs := _heights(whole)):
            return theirs.start <= mine.start and mine.stop <= theirs.stop
        found = vocabulary.zone_class(whole)
        if found and not found.broader and whole == found.label["ja"]:
            return found.notation in _traits(part) or (
                found.notation == "land" and bool(re.match(_HEIGHT, part))
            )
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
