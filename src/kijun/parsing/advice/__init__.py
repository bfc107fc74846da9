"""Tells a person why a wording was not read, and what to write instead.

`advise` tries the mechanical rewritings of rewriting.py. It offers one only if it parses, and passes the same
comparison with the original as a person's restatement must. That shows that no known word was lost. It does
not show that the meaning is JMA's, so a suggestion says what it changed, and nothing ever applies it.
"""

from collections import deque
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from kijun import vocabulary
from kijun.errors import Bilingual, NotUnderstood
from kijun.parsing.advice.draft import DraftWording
from kijun.parsing.advice.rewriting import rewritings
from kijun.parsing.wording import Reading, read_cell, read_restatement
from kijun.parsing.wording.cell import MAX_CELL_LENGTH
from kijun.parsing.wording.spelling import marks_in
from kijun.prose.messages import bilingual
from kijun.prose.refusals import refusal_in_both

# A build asks for advice on every distinct unread wording, so the search for a suggestion is kept short.
MAX_TRIES = 24
MAX_CHANGES = 4

# The form that is usual for each phenomenon. ○ stands for a number, so a form cannot be pasted by mistake.
USUAL_FORMS = {
    "wind": "陸上 ○m/s 海上 ○m/s",
    "snowstorm": "陸上 ○m/s 雪を伴う 海上 ○m/s 雪を伴う",
    "heavy-snow": "平地 12時間降雪の深さ○cm 山地 12時間降雪の深さ○cm",
    "high-waves": "有義波高○m",
    "storm-surge": "潮位○m",
    "dense-fog": "陸上 ○m 海上 ○m",
    "dry-air": "最小湿度○%以下かつ実効湿度○%以下",
    "avalanche": "①24時間降雪の深さ○cm以上 ②積雪○cm以上かつ最高気温○℃以上",
    "low-temperature": "夏期:最低気温○℃以下が○日以上継続 冬期:最低気温-○℃以下",
    "frost": "晩霜期:最低気温○℃以下",
    "ice-accretion": "気温-○℃以下かつ風速○m/s以上",
    "snow-accretion": "24時間降雪の深さ○cm以上かつ気温-○℃~○℃",
    "snow-melting": "①日平均気温○℃以上 ②日降水量○mm以上",
}


@dataclass(frozen=True)
class Advice:
    """Why a wording was not read, and what to write instead.

    `unknown_words` are as the cell or its footnotes spell them. `suggestion` is a restatement that would be
    accepted, or "" if none was found. `changes` say how it was made, and `readings` how it would be read.
    `usual_form` is "" for a kind that has none.
    """

    unknown_words: tuple[str, ...]
    reason: Bilingual
    usual_form: str
    suggestion: str = ""
    changes: tuple[Bilingual, ...] = ()
    readings: tuple[Reading, ...] = ()

    @property
    def what_to_write(self) -> Bilingual:
        """The suggestion, labelled as one, or else the usual form."""
        if self.suggestion:
            changes = Bilingual(
                " ".join(change.en for change in self.changes), "".join(change.ja for change in self.changes)
            )
            return bilingual("advice.suggestion", text=self.suggestion, changes=changes)
        if self.usual_form:
            return bilingual("advice.usual_form", form=self.usual_form)
        return bilingual("advice.no_form")


def advise(
    kind: str,
    wording: str,
    footnotes: Mapping[str, str] | None = None,
    *,
    basis: str = "",
    zone: str = "",
    area_name: str = "",
    stations: Collection[str] = (),
) -> Advice | None:
    """Advice on a wording, or None if it is read as it stands. `kind` is a code, such as "21".

    The other arguments are those of `read_cell`.
    """
    notes, known_kind = footnotes or {}, vocabulary.kinds()[kind]
    place: dict[str, Any] = {"basis": basis, "zone": zone, "area_name": area_name, "stations": stations}
    try:
        read_cell(wording, kind=known_kind, footnotes=notes, **place)
    except NotUnderstood as error:
        reason = error.reason
    else:
        return None

    usual_form = USUAL_FORMS.get(known_kind.phenomenon.notation, "")
    advice = Advice(unknown_words_of(wording, notes, stations), refusal_in_both(reason), usual_form)
    restate = partial(read_restatement, wording, kind=known_kind, footnotes=notes, **place)
    found = _search(DraftWording(wording, notes, stations, reason), restate)
    if found is None:
        return advice
    draft, readings = found
    changes = tuple(map(bilingual, dict.fromkeys(draft.changes)))
    return replace(advice, suggestion=draft.text, changes=changes, readings=readings)


def unknown_words_of(text: str, footnotes: Mapping[str, str], stations: Collection[str]) -> tuple[str, ...]:
    """The unknown words of a text, and then those of its footnotes. Words in 「」 are left out."""
    notes = [footnotes.get(mark, "") for mark in dict.fromkeys(marks_in(text))]
    parts = [part for part in (text, *notes) if not vocabulary.is_explanatory(part)]
    drafts = [DraftWording(part, {}, stations) for part in parts if len(part) <= MAX_CELL_LENGTH]
    return tuple(dict.fromkeys(word for draft in drafts for word in draft.unknown_words()))


def _search(
    original: DraftWording, read: Callable[[str], tuple[Reading, ...]]
) -> tuple[DraftWording, tuple[Reading, ...]] | None:
    """The first rewriting that `read` accepts. Those with the fewest changes are tried first."""
    waiting, tried = deque([original]), {original.text}
    while waiting:
        draft = waiting.popleft()
        for text, change in rewritings(draft):
            if text in tried:
                continue
            if len(tried) > MAX_TRIES:
                return None
            tried.add(text)
            try:
                return draft.changed(text, change), read(text)
            except NotUnderstood as error:
                if len(draft.changes) + 1 < MAX_CHANGES and len(text) <= MAX_CELL_LENGTH:
                    waiting.append(draft.changed(text, change, error.reason))
    return None
