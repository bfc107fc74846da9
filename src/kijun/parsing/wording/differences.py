"""Lists the ways in which a restatement disagrees with the words that Kijun knows in the original.

The original is known only by its claims (claims.py). The restatement has been parsed, so its meaning is
exact. Each claim must be borne out by a leaf of the restatement's tree, each leaf must answer to a claim, and
neighbouring claims must be joined as the original joins them. Word order and repetition do not matter.
"""

import re
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations, pairwise, product

from kijun import vocabulary
from kijun.errors import Bilingual
from kijun.model.conditions import (
    AllOf,
    AnyOf,
    Condition,
    KindReference,
    Persistence,
    Qualitative,
    Season,
    Threshold,
    below,
    canonical,
)
from kijun.parsing.wording.claims import (
    ANDS,
    CLAUSES,
    ORS,
    OTHER_UNITS,
    PHRASE,
    PLACES,
    PROVISO,
    Aspect,
    Claim,
    Link,
    claims_of,
    season_key,
    station_key,
    unit_fits,
    with_phrases,
)
from kijun.parsing.wording.lowering import zone_of
from kijun.parsing.wording.outline import Join
from kijun.parsing.wording.quantities import RISES
from kijun.parsing.wording.quotations import (
    Proviso,
    as_published,
    original_tokens,
    phrases_in,
    provisos_in,
    restated_tokens,
)
from kijun.parsing.wording.spelling import loose_spelling
from kijun.parsing.wording.tokens import UNKNOWN, Span, Token

# Words that Kijun cannot read, but that surely change what a condition means.
_WEIGHTY = re.compile("風向き?|[東西南北]+(の|よりの|寄りの)?風|除[きくい]|以外|な[いく](?!な)|瞬間")
_CHOICES = {"ANY_ONE", "ANY_FOLLOWING"}
_CIRCUMSTANCES = (Aspect.ZONE, Aspect.STATION, Aspect.SEASON)
_PLAIN_QUANTITIES = {rise: plain for plain, rise in RISES.items()}


@dataclass(frozen=True, eq=False)
class _RestatedLeaf:
    """A leaf or an exception. `path` has each node above it, with the number of the branch taken."""

    node: Condition
    path: tuple[tuple[Condition, int], ...]
    has: Mapping[Aspect, Collection[Hashable]]

    def __str__(self) -> str:
        node = self.node
        if isinstance(node, Threshold):
            return f"{canonical(node.value)}{vocabulary.quantities()[node.quantity].symbol}"
        return node.phrase if isinstance(node, Qualitative) else "…の条件下"

    def meets(self, other: "_RestatedLeaf") -> type[Condition]:
        """The sort of node at which the ways to two leaves part. For an exception it is Threshold."""
        for (node, branch), (_, theirs) in zip(self.path, other.path, strict=False):
            if branch != theirs:
                return type(node)
        return Threshold

    def is_elsewhere_than(self, other: "_RestatedLeaf") -> bool:
        """Whether the two are for different places or seasons, and so are alternatives without any 又は."""
        if self.has[Aspect.SEASON] != other.has[Aspect.SEASON]:
            return True
        places = [{*each.has[Aspect.ZONE], *each.has[Aspect.STATION]} for each in (self, other)]
        return bool(places[0] - places[1] and places[1] - places[0])


def _leaves(
    node: Condition, provisos: Sequence[Proviso], path: tuple[tuple[Condition, int], ...] = ()
) -> Iterator[_RestatedLeaf]:
    if not isinstance(node, AllOf | AnyOf):
        yield _RestatedLeaf(node, path, _aspects(node, [above for above, _ in path], provisos))
    for branch, child in enumerate(below(node)):
        yield from _leaves(child, provisos, (*path, (node, branch)))


def _aspects(
    leaf: Condition, above: Sequence[Condition], provisos: Sequence[Proviso]
) -> dict[Aspect, set[Hashable]]:
    """What a tree says of one leaf, in the keys that claims have."""
    has: dict[Aspect, set[Hashable]] = {aspect: set() for aspect in Aspect}
    for node in (*above, leaf):
        has[Aspect.SEASON].update(key for season in node.seasons for key in _season_keys(season))
        has[Aspect.DURATION].update(_duration_keys(node.persistence))
    has[Aspect.ZONE].update(filter(None, map(zone_of, (*above, leaf))))
    if not isinstance(leaf, Threshold):
        return has
    plain = leaf.quantity.removesuffix("-anomaly")
    has[Aspect.QUANTITY] = {leaf.quantity, plain, _PLAIN_QUANTITIES.get(plain, plain)}
    has[Aspect.COMPARATOR] = {leaf.comparator}
    has[Aspect.NORMAL] = {plain != leaf.quantity}
    has[Aspect.ROUGHLY] = {leaf.approximate}
    has[Aspect.WINDOW] = {24 if plain in vocabulary.previous_days() else leaf.window_hours}
    has[Aspect.STATION] = set(map(station_key, leaf.stations))
    if above and isinstance(above[-1], Threshold):
        has[Aspect.PROVISO] = {each.phrase for each in provisos if each.qualifies(leaf)}
    return has


def _season_keys(season: Season) -> Iterator[Hashable]:
    if season.name:
        yield season_key(season.name)
    if season.start:
        yield from (("from", season.start), ("in", season.start))
    if season.end:
        yield "to", season.end


def _duration_keys(lasting: Persistence | None) -> Iterator[Hashable]:
    if lasting:
        yield from ("lasts", lasting.vague_word)
        yield "first", lasting.hours or 24 * (lasting.days or 0)
        yield "further", 24 * (lasting.further_days or 0)


def _is_about(claim: Claim, leaf: Condition) -> bool:
    """Whether a leaf has the claim's own number, clause or kind, whatever else it says."""
    token = claim.token
    if isinstance(leaf, KindReference):
        return token.type == "KIND" and token.value.code in leaf.kinds
    if isinstance(leaf, Qualitative):
        if token.type == PHRASE:
            return leaf.phrase == as_published(token.text)
        return token.type in CLAUSES and leaf.phrase == token.value.phrase
    if not isinstance(leaf, Threshold):
        return False
    if token.type == "WARMING":
        return leaf.quantity == "warming-rate" and leaf.value == token.value
    symbol = vocabulary.quantities()[leaf.quantity].symbol
    if not claim.amount or not unit_fits(symbol, claim.amount.unit):
        return False
    number = claim.amount.number * Decimal(OTHER_UNITS.get((symbol, claim.amount.unit), 1))
    is_unsigned = claim.may_be_negative or leaf.quantity.endswith("-anomaly")
    return bool({number, -number if is_unsigned else number} & {leaf.value, leaf.vague_to})


def _disagreements(claim: Claim, leaf: _RestatedLeaf) -> list[Aspect]:
    return [
        aspect
        for aspect, keys in claim.said.items()
        if keys and not any(key in leaf.has[aspect] for key in keys)
    ]


def _quoted(claim: Claim) -> str:
    return str(Span([claim.token]))


def _left_out(words: str) -> Bilingual:
    return Bilingual(
        f"The original has {words}, and the restatement does not.", f"原文の{words}が言い換えにありません。"
    )


def _not_said_of(claim: Claim, aspect: Aspect, words: str) -> Bilingual:
    english, japanese = aspect.value
    words = as_published(words)
    return Bilingual(
        f"In the original, {_quoted(claim)} has the {english} 「{words}」. In the restatement it does not.",
        f"原文では{_quoted(claim)}の{japanese}は「{words}」ですが、言い換えではそうなっていません。",
    )


class _Comparison:
    """One restatement, set against the claims of the original and of the footnotes that it writes out."""

    def __init__(self, texts: Sequence[Sequence[Token]], leaves: Sequence[_RestatedLeaf]) -> None:
        self._tokens = [token for text in texts for token in text]
        self._types = {token.type for token in self._tokens}
        self._claims_by_text = [claims_of(text) for text in texts]
        self._claims = [claim for claims in self._claims_by_text for claim in claims]
        self._leaves = leaves

    def _about(self, claim: Claim) -> list[_RestatedLeaf]:
        return [leaf for leaf in self._leaves if _is_about(claim, leaf.node)]

    def _bearing_out(self, claim: Claim) -> list[_RestatedLeaf]:
        return [leaf for leaf in self._about(claim) if not _disagreements(claim, leaf)]

    @property
    def has_new_clause(self) -> bool:
        """Whether the restatement has a clause of its own, which may stand for unknown words."""
        clauses = [leaf.node for leaf in self._leaves if isinstance(leaf.node, Qualitative)]
        return any(not any(_is_about(claim, clause) for claim in self._claims) for clause in clauses)

    def claims_not_kept(self) -> Iterator[Bilingual]:
        for claim in self._claims:
            about = self._about(claim)
            if not about:
                yield _left_out(_quoted(claim))
                continue
            closest = min(about, key=lambda leaf: len(_disagreements(claim, leaf)))
            leaves = self._bearing_out(claim) or [closest]
            for aspect, keys in claim.said.items():
                for key, words in keys.items():
                    if not any(key in leaf.has[aspect] for leaf in leaves):
                        yield _not_said_of(claim, aspect, words)

    def leaves_not_claimed(self) -> Iterator[Bilingual]:
        """Finds a number that is used again for something else, and a clause that is new."""
        unknown = {token.text for token in self._tokens if token.type in (UNKNOWN, "QUANTITY", "KIND")}
        letters = set(re.findall("[一-龥]", "".join(unknown)))
        for leaf in self._leaves:
            claims = [claim for claim in self._claims if _is_about(claim, leaf.node)]
            fitting = [claim for claim in claims if not _disagreements(claim, leaf)]
            if fitting:
                yield from min((list(self._additions(claim, leaf)) for claim in fitting), key=len)
            elif claims:
                aspect = _disagreements(claims[0], leaf)[0]
                yield _not_said_of(claims[0], aspect, next(iter(claims[0].said[aspect].values())))
            elif isinstance(leaf.node, Qualitative) and not self._may_stand_for(leaf.node.phrase, letters):
                yield Bilingual(
                    f"The restatement adds 「{leaf}」.", f"言い換えに、原文にない「{leaf}」があります。"
                )

    def _may_stand_for(self, clause: str, letters: set[str]) -> bool:
        """Whether a clause may be another way to say some of the original, as 雪を伴う is for 雪まじり."""
        written = as_published("".join(token.text for token in self._tokens))
        return clause in written or bool(letters & set(clause))

    def _additions(self, claim: Claim, leaf: _RestatedLeaf) -> Iterator[Bilingual]:
        """Finds what a leaf says of its value that the original cannot be saying."""
        for aspect in (Aspect.QUANTITY, *_CIRCUMSTANCES, Aspect.DURATION):
            if leaf.has[aspect] and not claim.said[aspect] and not self._may_have(claim, leaf, aspect):
                english, japanese = aspect.value
                yield Bilingual(
                    f"The restatement gives {_quoted(claim)} a {english} that the original does not give it.",
                    f"言い換えは{_quoted(claim)}に、原文では付いていない{japanese}を付けています。",
                )

    def _may_have(self, claim: Claim, leaf: _RestatedLeaf, aspect: Aspect) -> bool:
        """Whether a word from further away, or an unknown one, may give a value what the leaf has."""
        place = next(index for index, each in enumerate(self._claims) if each is claim)
        earlier = [each.said[aspect] for each in self._claims[:place] if each.said[aspect]]
        later = [each.said[aspect] for each in self._claims[place:] if each.said[aspect]]
        if any(key in leaf.has[aspect] for said in (*earlier[-1:], *later[:1]) for key in said):
            return True
        if aspect is Aspect.QUANTITY:
            named = {key for said in (*earlier, *later) for key in said}
            return not earlier or claim.follows_unknown_words or bool(named & set(leaf.has[aspect]))
        if aspect is Aspect.STATION and any(
            station_key(token.text) in leaf.has[aspect] for token in self._tokens if token.type in PLACES
        ):
            return True
        if aspect is Aspect.ZONE and any(key in leaf.has[aspect] for said in earlier for key in said):
            return True
        return UNKNOWN in self._types

    def wrong_joins(self) -> Iterator[Bilingual]:
        for claims in self._claims_by_text:
            for one, other in pairwise(claims):
                pairs = list(product(self._bearing_out(one), self._bearing_out(other)))
                if pairs and (fault := self._wrong_join(other.link, pairs)):
                    both = f"{_quoted(one)} and {_quoted(other)}", f"{_quoted(one)}と{_quoted(other)}"
                    yield Bilingual(fault.en.format(both[0]), fault.ja.format(both[1]))

    def _wrong_join(
        self, link: Join | Link, pairs: Sequence[tuple[_RestatedLeaf, _RestatedLeaf]]
    ) -> Bilingual | None:
        meetings = {one.meets(other) for one, other in pairs if one is not other}
        if link is Join.UNSAID:
            # The items of a numbered list are alternatives, unless it is announced that all must hold.
            link = Join.AND if "ALL_FOLLOWING" in self._types else Join.OR
        if link is Join.OR and meetings == {AllOf}:
            return Bilingual(
                "In the original, {} are alternatives. The restatement requires both.",
                "原文では{}はどちらか一方で足りますが、言い換えでは両方が必要です。",
            )
        if meetings != {AnyOf}:
            return None
        if link is Join.AND:
            return Bilingual(
                "The original requires both {}. In the restatement they are alternatives.",
                "原文では{}の両方が必要ですが、言い換えではどちらか一方で足ります。",
            )
        is_unsaid = link is Link.NOTHING and not self._types & _CHOICES
        if is_unsaid and not any(one.is_elsewhere_than(other) for one, other in pairs):
            return Bilingual(
                "The restatement makes {} alternatives, but the original has no 又は between them.",
                "言い換えは{}をどちらか一方で足りるとしていますが、原文のその間に「又は」はありません。",
            )
        return None

    def added_alternatives(self) -> Iterator[Bilingual]:
        """Finds an alternative in the restatement of a wording that has no sign of any."""
        links = {claim.link for claim in self._claims}
        if links & {Join.OR, Join.UNSAID, Link.PAUSE} or self._types & {*ORS, *_CHOICES}:
            return
        for one, other in combinations(self._leaves, 2):
            if one.meets(other) is AnyOf and not one.is_elsewhere_than(other):
                yield Bilingual(
                    f"The restatement adds an alternative: 「{one}」 or 「{other}」.",
                    f"言い換えに、原文にない選択肢（「{one}」又は「{other}」）があります。",
                )
                return

    def words_left_out(self, restated: Sequence[Token]) -> Iterator[Bilingual]:
        """Finds the known words that belong to no claim, and that the restatement has nowhere."""
        kept = {_word(token) for token in restated}
        for leaf in self._leaves:
            kept |= {key for aspect in (Aspect.QUANTITY, *_CIRCUMSTANCES) for key in leaf.has[aspect]}
        text = " ".join(str(key) for key in kept) + "".join(token.text for token in restated)
        claimed = {key for claim in self._claims for keys in claim.said.values() for key in keys}
        claimed |= {_word(claim.token) for claim in self._claims}
        for token in self._tokens:
            word = _word(token)
            # 気温 is kept by 最低気温, and 積雪 by 積雪がある.
            is_part = token.type == "QUANTITY" and (str(word) in text or token.text in text)
            if word and word not in kept and word not in claimed and not is_part:
                yield _left_out(str(Span([token])))


def _word(token: Token) -> Hashable:
    """What a word that must not be lost stands for, whichever way it is spelled. None for any other word."""
    if token.problem:
        return None
    if token.type in ("QUANTITY", "STEM"):
        return str(token.value.quantity.notation)
    if token.type in PLACES:
        return station_key(token.value)
    if token.type == "SEASON":
        return season_key(token.value.name)
    if token.type in ("KIND", "TIER", "ANNEX", "SEVERAL"):
        return token.type, token.value
    if token.type in ("WITHIN_NEXT", "AT_LEAST_BEFORE", "AHEAD", "STORM", "RETURN_PERIOD"):
        return token.type
    return None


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
        if len(kanji) < 2 or types & {"AMOUNT", "WARMING", "KIND", "ANNEX", *CLAUSES}:
            continue
        is_joined_on = stretch[0].type in (*ANDS, "CIRCLED", "NUMERAL")
        ends_condition = stretch[-1].type == "WHEN"
        if stretch[0].type == "OR" or (is_joined_on and "GA" in types) or (ends_condition and stretches[1:]):
            yield Span(stretch[1:] if is_joined_on or stretch[0].type == "OR" else stretch)


def _unknown_words_left_out(tokens: Sequence[Token], has_new_clause: bool) -> Iterator[Bilingual]:
    """Finds unknown words that cannot be mere padding, and that the restatement does not quote."""
    unknown = "".join(token.text if token.type == UNKNOWN else " " for token in tokens)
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
    mark: str, note: Sequence[Token], marked: Sequence[Claim], leaves: Sequence[_RestatedLeaf]
) -> Iterator[Bilingual]:
    """Finds a footnote's own value, or its station, that has been given to another of the cell's values."""
    values = [claim for claim in claims_of(note) if claim.amount]
    stations = {station_key(token.text) for token in note if token.type in ("STATION", "LISTED_NAME")}
    named = [token.value.quantity.notation for token in note if token.type == "QUANTITY"]
    for claim in marked:
        limits = [leaf.node for leaf in leaves if _is_about(claim, leaf.node)]
        limits = [each for each in limits if isinstance(each, Threshold)]
        if values:
            exceptions = [other for each in limits for other in below(each)]
            is_kept = all(any(_is_about(value, each) for each in exceptions) for value in values)
        else:
            fitting = [
                each
                for each in limits
                if isinstance(each, Threshold) and (not named or any(name in each.quantity for name in named))
            ]
            is_kept = not fitting or any(stations <= set(map(station_key, each.stations)) for each in fitting)
        if limits and not is_kept:
            yield Bilingual(
                f"In the original, {_quoted(claim)} has the note *{mark}. In the restatement it does not.",
                f"原文では{_quoted(claim)}に注*{mark}が付いていますが、言い換えではそうなっていません。",
            )


def differences(
    original: str, restated: str, tree: Condition, footnotes: Mapping[str, str], stations: Collection[str]
) -> list[Bilingual]:
    """Each difference, as a sentence. `tree` is the restatement's, before its provisos are spelled out."""
    provisos = provisos_in(restated, stations)
    leaves = list(_leaves(tree, provisos))

    def words(text: str) -> list[Token]:
        spelling = loose_spelling(text)
        tokens = original_tokens(text, stations)
        for phrase in sorted(set(phrases_in(restated)), key=lambda phrase: (-len(phrase), phrase)):
            tokens = with_phrases(tokens, spelling.text, phrase, [each.phrase for each in provisos])
        return tokens

    notes, kept_notes = (_notes_of(text, footnotes) for text in (original, restated))
    written_out = {mark: words(note) for mark, note in notes.items() if mark not in kept_notes}
    texts = [words(original), *written_out.values()]
    comparison = _Comparison([*texts, *(words(notes[mark]) for mark in kept_notes if mark in notes)], leaves)
    found = [
        *comparison.claims_not_kept(),
        *comparison.leaves_not_claimed(),
        *comparison.wrong_joins(),
        *comparison.words_left_out(restated_tokens(" ".join([restated, *kept_notes.values()]), stations)),
    ]
    found = found or list(comparison.added_alternatives())
    for tokens in texts:
        found += _unknown_words_left_out(tokens, comparison.has_new_clause)
    for mark, note in notes.items():
        found += _misplaced_note(mark, words(note), _value_before(mark, original, stations), leaves)
    for mark, tokens in written_out.items():
        if not any(token.type in ("AMOUNT", "DATE", PHRASE, PROVISO) or _word(token) for token in tokens):
            found.append(_left_out(f"*{mark}"))
    for mark in kept_notes.keys() - notes.keys():
        found.append(
            Bilingual(
                f"The restatement adds the footnote *{mark}.", f"言い換えに、原文にない注*{mark}があります。"
            )
        )
    return list(dict.fromkeys(found))


def _notes_of(text: str, footnotes: Mapping[str, str]) -> dict[str, str]:
    """The footnotes that a text refers to, other than those that only explain a heading."""
    marks = (mark.name for mark in loose_spelling(text).marks if mark.name in footnotes)
    return {mark: footnotes[mark] for mark in marks if not vocabulary.is_explanatory(footnotes[mark])}
