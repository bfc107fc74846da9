"""Finds the wordings of a build that each row of the corrections files is about.

`match_corrections` settles, once for each distinct wording, what is to be done with it. A row never names
a town or a date, so it carries over to every edition that has its wording.

A row may come back from Excel changed. Saving as CP932 turns − and 〜 into ?, and a cell such as 1-2 becomes
a date. Kijun does not guess what was lost. It works out what each real wording would have become, and takes
a row only if just one wording fits.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import TypeAlias

from kijun.building.corrections import Action, Correction, RowPlace
from kijun.building.decisions import Decision
from kijun.building.wordings import Wording, exact_key, family_key, row_key, wording_id
from kijun.errors import Bilingual, Refusal
from kijun.logic.sameness import spelling
from kijun.prose.messages import bilingual

Key: TypeAlias = Callable[[Wording], str]
# A set of wordings: those for which the function gives the value.
Target: TypeAlias = tuple[Key, str]

# What Excel leaves of a cell that it took for a formula, a number or a date.
_CONVERTED = re.compile(r"#[A-Z]+[?!]|=.*|[-+0-9.,/:% ET年月日]+|[0-9]+-[A-Z][a-z]{2}|[A-Z][a-z]{2}-[0-9]+")
# Excel loses both of these in CP932. Other programs keep one or both, as a lookalike.
_SOMETIMES_KEPT = ("", "−", "〜", "−〜")


@dataclass
class Matches:
    """What to do with each wording, and what to tell the person about their rows.

    `rejected` says why a row has no effect. `partly_applied` has the restatements that leave other wordings
    of their row as they were. `open_scopes` are the rows that fit no note so far. A build writes its own
    notes of provisional criteria only when it makes an area, so these rows are tried again then.
    """

    decisions: dict[Wording, Decision] = field(default_factory=dict)
    rejected: dict[RowPlace, Bilingual] = field(default_factory=dict)
    partly_applied: dict[RowPlace, Bilingual] = field(default_factory=dict)
    open_scopes: list[Correction] = field(default_factory=list)


def match_corrections(corrections: Sequence[Correction], wordings: Iterable[Wording]) -> Matches:
    """Decides on each of `wordings`, which are all those of the build's tables."""
    matches = Matches()
    if not corrections:
        return matches
    distinct = sorted(set(wordings))
    index = _WordingIndex(distinct)
    rows: dict[Target, list[Correction]] = defaultdict(list)
    for correction in corrections:
        try:
            if target := index.target(correction):
                rows[target].append(correction)
        except Refusal as error:
            matches.rejected[correction.place] = Bilingual.of(error.text)
            if correction.action is Action.SCOPE:
                matches.open_scopes.append(correction)
    for wording in distinct:
        own = [each for key in _KEYS for each in rows.get((key, key(wording)), ())]
        if wording.reading and any(each.action is Action.WITHDRAW for each in own):
            # review.csv lists a withdrawn wording as unread, so it may be restated there.
            own += rows.get((_reading_key, _reading_key(wording._replace(reading=""))), ())
        if own:
            matches.decisions[wording] = _decision(wording, sorted(own, key=lambda each: each.place), matches)
    matches.partly_applied = dict(_partly_applied(distinct, matches))
    return matches


def _reading_key(wording: Wording) -> str:
    """The same words and numbers, read in the same way or not read at all."""
    return exact_key(wording) + row_key(wording)


_KEYS: tuple[Key, ...] = (_reading_key, exact_key, row_key, family_key)


class _WordingIndex:
    """A build's wordings, under every key that a row about one of them may have."""

    def __init__(self, wordings: Sequence[Wording]) -> None:
        self._by_id = {wording_id(wording): wording for wording in wordings}
        self._texts = {(wording_id(wording), wording.footnotes): wording.text for wording in wordings}
        # For each key as a row may give it: the true keys that it may stand for, each with an example.
        self._meant: dict[Target, dict[str, Wording]] = defaultdict(dict)
        for wording in wordings:
            for saved in _as_saved(wording):
                for key in _KEYS:
                    self._meant[key, key(saved)].setdefault(key(wording), wording)

    def target(self, correction: Correction) -> Target | None:
        """The wordings that a row is about, or None if it decides nothing. Raises Refusal."""
        correction = self._restored(correction)
        if correction.action is Action.SIGN:
            return self._signed(correction)
        keys: tuple[Key, ...] = (_reading_key, exact_key)
        if correction.action is Action.WITHDRAW:
            # Only a row of readings.csv stands for other numbers than its own.
            keys = (row_key, family_key) if correction.wording.reading else (exact_key,)
        # The second key serves when Kijun's reading has changed since the row was written.
        for key in keys:
            if found := self._find(key, correction):
                return key, key(found)
        raise Refusal(bilingual("correction.gone"))

    def _signed(self, correction: Correction) -> Target | None:
        if not correction.wording.reading:
            found = self._find(_reading_key, correction) or self._find(exact_key, correction)
            if found and found.reading:
                raise Refusal(bilingual("correction.nothing-to-sign"))
            return None
        if found := self._find(row_key, correction):
            return row_key, row_key(found)
        if self._find(family_key, correction):
            raise Refusal(bilingual("correction.lapsed", reviewer=correction.reviewer))
        raise Refusal(bilingual("correction.gone"))

    def _find(self, key: Key, correction: Correction) -> Wording | None:
        """A wording that has the row's key. Raises Refusal if a ? leaves the choice open."""
        meant = self._meant.get((key, key(correction.wording)), {})
        if len(meant) <= 1:
            return next(iter(meant.values()), None)
        named = self._by_id.get(correction.wording_id)
        fitting = [each for each in meant.values() if named and family_key(each) == family_key(named)]
        if len(fitting) != 1:
            raise Refusal(bilingual("correction.ambiguous"))
        return fitting[0]

    def _restored(self, correction: Correction) -> Correction:
        """The row with its `wording` put back from its `id`, if Excel has converted that cell."""
        given = correction.wording
        text = self._texts.get((correction.wording_id, given.footnotes))
        if text is None or not _CONVERTED.fullmatch(given.text):
            return correction
        return replace(correction, wording=given._replace(text=text))


def _as_saved(wording: Wording) -> set[Wording]:
    """The wording as it is, and as it may be once a spreadsheet has saved it in CP932."""
    versions = {wording}
    for kept in _SOMETIMES_KEPT:
        text, footnotes, reading = (_in_cp932(part, kept) for part in wording[1:])
        versions.add(Wording(wording.kind, text, footnotes, reading))
    return versions


def _in_cp932(text: str, kept: str) -> str:
    return "".join(char if char in kept or _survives_cp932(char) else "?" for char in text)


@lru_cache(maxsize=4096)
def _survives_cp932(char: str) -> bool:
    return char.encode("cp932", "replace").decode("cp932") == char


def _decision(wording: Wording, rows: Sequence[Correction], matches: Matches) -> Decision:
    """Combines all rows about one wording. A signature counts only if nobody has found fault with it."""
    withdrawals = [each for each in rows if each.action is Action.WITHDRAW]
    readings = [each for each in rows if each.action in (Action.RESTATE, Action.SCOPE)]
    if not withdrawals and not readings:
        return Decision(signers=_reviewers(rows))
    withdrawn_by = _reviewers(withdrawals) if withdrawals and wording.reading else None
    if not readings or not _agree(readings, matches):
        return Decision(withdrawn_by=withdrawn_by)
    # A held-back row may be confirmed in a later file, which has a copy of it.
    chosen = next((each for each in readings if each.confirmed), readings[0])
    return Decision(chosen, withdrawn_by)


def _reviewers(rows: Iterable[Correction]) -> tuple[str, ...]:
    """The names in the rows. A build writes several in one cell as "A; B"."""
    names = {name.strip() for each in rows for name in each.reviewer.split(";")}
    return tuple(sorted(names - {""}))


def _agree(readings: Sequence[Correction], matches: Matches) -> bool:
    """Whether the rows all say the same. If not, each is rejected.

    Each message names just one rival, since naming them all would grow with the square of their number.
    """
    first = readings[0]
    rival = next((each for each in readings if _says(each) != _says(first)), None)
    if rival is None:
        return True
    for each in readings:
        other = rival if _says(each) == _says(first) else first
        matches.rejected[each.place] = bilingual("correction.conflict", other=str(other.place))
    return False


def _says(correction: Correction) -> object:
    return correction.kinds if correction.action is Action.SCOPE else spelling(correction.text)


def _partly_applied(wordings: Sequence[Wording], matches: Matches) -> Iterator[tuple[RowPlace, Bilingual]]:
    """Warns if a restated wording shares its row with others, which are then misread in the same way."""
    restated: dict[str, RowPlace] = {}
    left: dict[str, set[str]] = defaultdict(set)
    for wording in wordings:
        decision = matches.decisions.get(wording, Decision())
        if decision.reading:
            restated.setdefault(row_key(wording), decision.reading.place)
        elif wording.reading and decision.withdrawn_by is None:
            left[row_key(wording)].add(exact_key(wording))
    for key, place in restated.items():
        if key in left:
            yield place, bilingual("correction.other-numbers", count=len(left[key]))
