"""Tries one wording or restatement as a build would, and words the outcome. This is `kijun read`'s JSON."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Literal, TypedDict

from kijun.errors import NotUnderstood
from kijun.parsing.advice import advise, unknown_words_of
from kijun.parsing.wording import HeldBack, Reading, read_cell, read_restatement
from kijun.prose.messages import message
from kijun.prose.reading import plain_reading
from kijun.prose.refusals import reason_of
from kijun.vocabulary import Kind


class Trial(TypedDict):
    """What became of a wording. docs/wordings.md explains each key."""

    kind: str
    text: str
    original: str | None
    status: Literal["Structured", "TextOnly", "HeldBack"]
    reading: str | None
    differences: list[str]
    reason: str | None
    unknown_words: list[str]
    advice: str | None
    suggestion: str | None
    suggestion_reading: str | None


def try_wording(
    kind: Kind,
    text: str,
    original: str,
    footnotes: Mapping[str, str],
    *,
    basis: str,
    zone: str,
    area_name: str,
    stations: Collection[str],
    language: str,
) -> Trial:
    """Reads `text`, as a restatement if there is an `original`. Advice is always about JMA's own words."""
    trial = Trial(
        kind=kind.code,
        text=text,
        original=original or None,
        status="TextOnly",
        reading=None,
        differences=[],
        reason=None,
        unknown_words=[],
        advice=None,
        suggestion=None,
        suggestion_reading=None,
    )
    place: dict[str, Any] = {"basis": basis, "zone": zone, "area_name": area_name, "stations": stations}
    try:
        trial["reading"] = _in_words(_read(text, original, kind=kind, footnotes=footnotes, **place), language)
        trial["status"] = "Structured"
        return trial
    except HeldBack as held:
        trial["status"] = "HeldBack"
        trial["reading"] = _in_words(held.readings, language)
        trial["differences"] = [difference.text(language) for difference in held.differences]
        return trial
    except NotUnderstood as error:
        trial["reason"] = reason_of(error).text(language)

    trial["unknown_words"] = list(unknown_words_of(text, footnotes, stations))
    if advice := advise(kind.code, original or text, footnotes, **place):
        trial["advice"] = advice.what_to_write.text(language)
        trial["suggestion"] = advice.suggestion or None
        trial["suggestion_reading"] = _in_words(advice.readings, language) or None
    return trial


def _read(text: str, original: str, **place: Any) -> tuple[Reading, ...]:
    if original:
        return read_restatement(original, text, **place)
    if "「" in text:
        # Only a restatement may have phrases in 「」. With no original to compare, the text is its own.
        return read_restatement(text.replace("「", "").replace("」", ""), text, confirmed=True, **place)
    return read_cell(text, **place)


def _in_words(readings: Sequence[Reading], language: str) -> str:
    words = (plain_reading(reading.condition, language) for reading in readings)
    return message(language, "reading.semicolon").join(words)
