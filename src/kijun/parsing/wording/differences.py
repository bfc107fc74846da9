"""Lists the ways in which a restatement disagrees with the original cell and its footnotes.

comparison.py compares the words that Kijun knows. This module adds the footnotes, each of which must be kept
by its mark or be written out, and the unknown words that are too weighty to be left out.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby

from kijun import vocabulary
from kijun.errors import Bilingual
from kijun.model.conditions import (
    Condition,
    Threshold,
    below,
)
from kijun.parsing.wording.claims import (
    ANDS,
    CLAUSES,
    ORS,
    PHRASE,
    PROVISO,
    Claim,
    claims_of,
    station_key,
    with_phrases,
)
from kijun.parsing.wording.comparison import ClaimComparison, left_out, quoted, word_key
from kijun.parsing.wording.footnotes import split_notes
from kijun.parsing.wording.quotations import (
    original_tokens,
    phrases_in,
    provisos_in,
    restated_tokens,
)
from kijun.parsing.wording.restated_leaves import RestatedLeaf, is_about, restated_leaves
from kijun.parsing.wording.row import CellRow
from kijun.parsing.wording.spelling import loose_spelling
from kijun.parsing.wording.tokens import UNKNOWN, Span, Token

# Words that Kijun cannot read, but that surely change what a condition means.
_WEIGHTY = re.compile(
    "風向き?|[東西南北]+(の|よりの|寄りの)?風"  # A wind direction.
    "|[一-龥ァ-ー]{2,}に(よ[りるっ]て?|伴[いう])"  # A cause, such as フェーン現象により.
    "|除[きくい]|以外|な[いく](?!な)|瞬間"
)
# の and に are known words, but they also stand inside unknown phrases such as 北西の風.
_IN_UNKNOWN_PHRASE = (UNKNOWN, "OF", "NI")


def _unknown_conditions(tokens: Sequence[Token]) -> Iterator[Span]:
    """The stretches of unknown words that are conditions of their own, to judge by how they are joined on."""
    stretches: list[list[Token]] = [[]]
    for token in tokens:
        if token.type in (*ANDS, *ORS, "CIRCLED", "NUMERAL", "STOP") or token.gap == "\n":
            stretches.append([])
        stretches[-1].append(token)
    for stretch in stretches:
        types = {token.type for token in stretch}
        kanji = [token for token in stretch if token.type == UNKNOWN and re.match("[一-龥]", token.text)]
        if len(kanji) < 2 or types & {
            "AMOUNT",
            "WARMING",
            "KIND",
            "ANNEX",
            "ANY_FOLLOWING",
            "ALL_FOLLOWING",
            *CLAUSES,
        }:
            continue
        is_joined_on = stretch[0].type in (*ANDS, "CIRCLED", "NUMERAL")
        ends_condition = stretch[-1].type == "WHEN"
        if stretch[0].type == "OR" or (is_joined_on and "GA" in types) or (ends_condition and stretches[1:]):
            yield Span(stretch[1:] if is_joined_on or stretch[0].type == "OR" else stretch)


def _unknown_words_left_out(tokens: Sequence[Token], has_new_clause: bool) -> Iterator[Bilingual]:
    """Finds unknown words that cannot be mere padding, and that the restatement does not quote."""
    unknown = "".join(token.text if token.type in _IN_UNKNOWN_PHRASE else " " for token in tokens)
    found = [f"「{each[0]}」" for each in _WEIGHTY.finditer(unknown)]
    if not has_new_clause:
        found += map(str, _unknown_conditions(tokens))
    for words in found:
        yield Bilingual(
            f"The original has {words}, and the restatement does not. Keep such words in 「」.",
            f"原文の{words}が言い換えにありません。このような語句は「」で囲んで残してください。",
        )


def _value_before(mark: str, text: str, stations: Collection[str]) -> list[Claim]:
    """The claim of the last value before each place where a text has a footnote's mark."""
    spelling = loose_spelling(text)
    values = [claim for claim in claims_of(original_tokens(text, stations)) if claim.amount]
    found = []
    for place, name in spelling.marks:
        if name == mark:
            found += [claim for claim in values if claim.token.start < place][-1:]
    return found


def _misplaced_note(
    mark: str, note: Sequence[Token], marked: Sequence[Claim], leaves: Sequence[RestatedLeaf]
) -> Iterator[Bilingual]:
    """Finds a footnote's own value, or its station, that has been given to another of the cell's values."""
    values = [claim for claim in claims_of(note) if claim.amount]
    stations = {station_key(token.text) for token in note if token.type in ("STATION", "LISTED_NAME")}
    named = [token.value.quantity.notation for token in note if token.type == "QUANTITY"]
    if not values and any(token.type == "SEASON" for token in note):
        # 「夏期の気温は…の値」 need not be about the value that has the mark.
        return
    for claim in marked:
        limits = [leaf.node for leaf in leaves if is_about(claim, leaf.node)]
        limits = [each for each in limits if isinstance(each, Threshold)]
        if values:
            exceptions = [other for each in limits for other in below(each)]
            is_kept = all(any(is_about(value, each) for each in exceptions) for value in values)
        else:
            fitting = [
                each
                for each in limits
                if isinstance(each, Threshold) and (not named or any(name in each.quantity for name in named))
            ]
            is_kept = not fitting or any(stations <= set(map(station_key, each.stations)) for each in fitting)
        if limits and not is_kept:
            yield Bilingual(
                f"In the original, {quoted(claim)} has the note *{mark}. In the restatement it does not.",
                f"原文では{quoted(claim)}に注*{mark}が付いていますが、言い換えではそうなっていません。",
            )


def differences(
    original: str, restated: str, tree: Condition, footnotes: Mapping[str, str], row: CellRow, zone: str
) -> list[Bilingual]:
    """Each difference, as a sentence. `tree` is the restatement's, before its provisos are spelled out."""
    stations = row.stations
    provisos = provisos_in(restated, stations)
    leaves = list(restated_leaves(tree, provisos))

    def words(text: str) -> list[Token]:
        tokens, folded = original_tokens(text, stations), loose_spelling(text).text
        for phrase in sorted(set(phrases_in(restated)), key=lambda phrase: (-len(phrase), phrase)):
            tokens = with_phrases(tokens, folded, phrase, [each.phrase for each in provisos])
        return tokens

    body, own_notes = split_notes(original, row)
    notes = {mark: words(note) for mark, note in (_notes_of(body, footnotes) | own_notes).items()}
    restated_body, restated_notes = split_notes(restated, row)
    kept_notes = _notes_of(restated_body, footnotes)
    # A footnote whose mark is not repeated must be written out in the restatement.
    written_out = {mark: note for mark, note in notes.items() if mark not in kept_notes}
    sentences = [sentence for note in notes.values() for sentence in _sentences(note)]
    comparison = ClaimComparison(
        [words(body), *sentences], leaves, loose_spelling(zone).text.strip("【】"), row.basis
    )
    found = [
        *comparison.claims_not_kept(),
        *comparison.leaves_not_claimed(),
        *comparison.wrong_joins(),
        *comparison.words_left_out(restated_tokens(" ".join([restated, *kept_notes.values()]), stations)),
    ]
    found = found or list(comparison.added_alternatives())
    for tokens in (words(body), *written_out.values()):
        found += _unknown_words_left_out(tokens, comparison.has_new_clause)
    for mark, note in notes.items():
        found += _misplaced_note(mark, note, _value_before(mark, body, stations), leaves)
    for mark, note in written_out.items():
        if not any(token.type in ("AMOUNT", "DATE", PHRASE, PROVISO) or word_key(token) for token in note):
            found.append(left_out(f"*{mark}"))
    for mark in own_notes.keys() & restated_notes.keys():
        found += _changed_note(notes[mark], words(restated_notes[mark]))
    found += map(_added_note, sorted(kept_notes.keys() - notes.keys()))
    return list(dict.fromkeys(found))


def _changed_note(note: Sequence[Token], restated: Sequence[Token]) -> Iterator[Bilingual]:
    """Finds the words that have gone from a note which both texts have at their end."""
    kept = set(map(word_key, restated))
    return (left_out(str(Span([token]))) for token in note if word_key(token) not in {None, *kept})


def _added_note(mark: str) -> Bilingual:
    return Bilingual(
        f"The restatement adds the note *{mark}.", f"言い換えに、原文にない注*{mark}があります。"
    )


def _sentences(note: Sequence[Token]) -> list[list[Token]]:
    return [list(tokens) for _, tokens in groupby(note, lambda token: token.type == "STOP")]


def _notes_of(text: str, footnotes: Mapping[str, str]) -> dict[str, str]:
    """The footnotes that a text refers to, other than those that only explain a heading."""
    marks = (mark.name for mark in loose_spelling(text).marks if mark.name in footnotes)
    return {mark: footnotes[mark] for mark in marks if not vocabulary.is_explanatory(footnotes[mark])}
