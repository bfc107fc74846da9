"""Sets the claims of an original against the leaves of its restatement.

The original is known only by its claims (claims.py). The restatement has been parsed, so its meaning is
exact. Each claim must be borne out by a leaf, each leaf must answer to a claim, and neighbouring claims must
be joined as the original joins them. Word order and repetition do not matter.
"""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise, product

from kijun import vocabulary
from kijun.errors import Bilingual
from kijun.model.conditions import (
    AllOf,
    AnnexReference,
    AnyOf,
    Qualitative,
    Threshold,
)
from kijun.parsing.wording.claims import (
    ORS,
    PLACES,
    Aspect,
    Claim,
    Link,
    claims_of,
    season_key,
    seasons_at,
    station_key,
)
from kijun.parsing.wording.outline import Join
from kijun.parsing.wording.quantities import LYING_SNOW
from kijun.parsing.wording.quotations import (
    as_published,
)
from kijun.parsing.wording.restated_leaves import RestatedLeaf, is_about
from kijun.parsing.wording.tokens import UNKNOWN, Span, Token

_CHOICES = {"ANY_ONE", "ANY_FOLLOWING"}
_CIRCUMSTANCES = (Aspect.ZONE, Aspect.STATION, Aspect.SEASON)
# The clauses that the grammar makes from a word of another type, as it makes 積雪がある from 「積雪があり」.
_MADE_FROM = {LYING_SNOW: "QUANTITY", "雪が降る": "QUANTITY", "霜": "SEASON"}
# Unknown words with one of these letters may give a season, a place or a duration to any value of a cell.
_LETTERS_OF = {
    Aspect.SEASON: "春夏秋冬月期季霜",
    Aspect.ZONE: "陸海山平地岸部",
    Aspect.STATION: "所台点",
    Aspect.DURATION: "続連日間",
}


def _disagreements(claim: Claim, leaf: RestatedLeaf) -> list[Aspect]:
    return [
        aspect
        for aspect, keys in claim.said.items()
        if keys and not any(key in leaf.has[aspect] for key in keys)
    ]


def quoted(claim: Claim) -> str:
    return str(Span([claim.token]))


def left_out(words: str) -> Bilingual:
    return Bilingual(
        f"The original has {words}, and the restatement does not.", f"原文の{words}が言い換えにありません。"
    )


def _not_said_of(claim: Claim, aspect: Aspect, words: str) -> Bilingual:
    english, japanese = aspect.value
    words = as_published(words)
    return Bilingual(
        f"In the original, {quoted(claim)} has the {english} 「{words}」. In the restatement it does not.",
        f"原文では{quoted(claim)}の{japanese}は「{words}」ですが、言い換えではそうなっていません。",
    )


class ClaimComparison:
    """One restatement, set against the claims of the original and of the footnotes that it refers to.

    `row_zone` and `row_basis` are the row's own headings, folded, which a restatement need not repeat.
    """

    def __init__(
        self, texts: Sequence[Sequence[Token]], leaves: Sequence[RestatedLeaf], row_zone: str, row_basis: str
    ) -> None:
        self._row_zone, self._row_basis = row_zone, row_basis
        self._tokens = [token for text in texts for token in text]
        self._types = {token.type for token in self._tokens}
        self._claims_by_text = [claims_of(text) for text in texts]
        self._claims = [claim for claims in self._claims_by_text for claim in claims]
        self._leaves = leaves

    def _about(self, claim: Claim) -> list[RestatedLeaf]:
        return [leaf for leaf in self._leaves if is_about(claim, leaf.node)]

    def _bearing_out(self, claim: Claim) -> list[RestatedLeaf]:
        return [leaf for leaf in self._about(claim) if not _disagreements(claim, leaf)]

    @property
    def has_new_clause(self) -> bool:
        """Whether the restatement has a clause of its own, which may stand for unknown words."""
        clauses = [leaf.node for leaf in self._leaves if isinstance(leaf.node, Qualitative)]
        return any(not any(is_about(claim, clause) for claim in self._claims) for clause in clauses)

    def claims_not_kept(self) -> Iterator[Bilingual]:
        for claim in self._claims:
            about = self._about(claim)
            if not about:
                yield left_out(quoted(claim))
                continue
            closest = min(about, key=lambda leaf: len(_disagreements(claim, leaf)))
            leaves = self._bearing_out(claim) or [closest]
            for aspect, keys in claim.said.items():
                for key, words in keys.items():
                    if not any(key in leaf.has[aspect] for leaf in leaves):
                        yield _not_said_of(claim, aspect, words)

    def leaves_not_claimed(self) -> Iterator[Bilingual]:
        """Finds a number that is used again for something else, and a clause that is new."""
        for leaf in self._leaves:
            claims = [claim for claim in self._claims if is_about(claim, leaf.node)]
            fitting = [claim for claim in claims if not _disagreements(claim, leaf)]
            if fitting:
                yield from min((list(self._additions(claim, leaf)) for claim in fitting), key=len)
            elif claims:
                aspect = _disagreements(claims[0], leaf)[0]
                yield _not_said_of(claims[0], aspect, next(iter(claims[0].said[aspect].values())))
            elif not isinstance(leaf.node, Threshold) and not self._may_be_in_other_words(leaf):
                yield Bilingual(
                    f"The restatement adds 「{leaf}」.", f"言い換えに、原文にない「{leaf}」があります。"
                )

    def _may_be_in_other_words(self, leaf: RestatedLeaf) -> bool:
        """Whether a clause or a kind may be some of the original put anew, as 雪を伴う is 雪まじり."""
        if not isinstance(leaf.node, Qualitative):
            return isinstance(leaf.node, AnnexReference) or "KIND" in self._types
        phrase = leaf.node.phrase
        sources = {UNKNOWN, _MADE_FROM.get(phrase)}
        letters = re.findall("[一-龥]", "".join(each.text for each in self._tokens if each.type in sources))
        is_storm = "STORM" in self._types and phrase.startswith("台風")
        return is_storm or bool(set(letters) & set(phrase))

    def _additions(self, claim: Claim, leaf: RestatedLeaf) -> Iterator[Bilingual]:
        """Finds what a leaf says of its value that the original cannot be saying."""
        for aspect in (Aspect.QUANTITY, Aspect.WINDOW, *_CIRCUMSTANCES, Aspect.DURATION):
            if leaf.has[aspect] and not claim.said[aspect] and not self._may_have(claim, leaf, aspect):
                english, japanese = aspect.value
                yield Bilingual(
                    f"The restatement gives {quoted(claim)} a {english} that the original does not give it.",
                    f"言い換えは{quoted(claim)}に、原文では付いていない{japanese}を付けています。",
                )

    def _may_have(self, claim: Claim, leaf: RestatedLeaf, aspect: Aspect) -> bool:
        """Whether a word from further away, or an unknown one, may give a value what the leaf has."""
        if aspect is Aspect.ZONE and set(leaf.has[aspect]) == {self._row_zone}:
            return True
        named = {key for each in self._claims for key in each.said[aspect]} | set(map(word_key, self._tokens))
        if not named & set(leaf.has[aspect]):
            may_be_unknown = claim.follows_unknown_words or self._may_be_written_far_off(aspect)
            return may_be_unknown or self._goes_without_saying(claim, leaf, aspect)
        if aspect in (Aspect.STATION, Aspect.DURATION) or claim.follows_unknown_words:
            return True
        # A value that follows 平地 and then 山地 may be for both, but cannot be for 平地 alone.
        nearest = self._nearest(claim, aspect)
        return not nearest or any(nearest & set(each.has[aspect]) for each in self._bearing_out(claim))

    def _goes_without_saying(self, claim: Claim, leaf: RestatedLeaf, aspect: Aspect) -> bool:
        """Whether the row gives a value its quantity or period. 前日の降水量 has a period of its own."""
        if aspect is Aspect.WINDOW:
            return bool(self._row_basis or vocabulary.previous_days().keys() & set(leaf.has[Aspect.QUANTITY]))
        return aspect is Aspect.QUANTITY and not self._nearest(claim, aspect)

    def _may_be_written_far_off(self, aspect: Aspect) -> bool:
        unknown = "".join(token.text for token in self._tokens if token.type == UNKNOWN)
        return bool(set(unknown) & set(_LETTERS_OF.get(aspect, "")))

    def _nearest(self, claim: Claim, aspect: Aspect) -> set[Hashable]:
        """What the last claim before this one says of an aspect, or the last that is not an exception.

        A label after a later value, as in 「20cm、40cm(山地)」, may be meant for this one too.
        """
        claims = next(each for each in self._claims_by_text if claim in each)
        place = claims.index(claim)
        found: set[Hashable] = set()
        for other in reversed(claims[:place]):
            if aspect is Aspect.QUANTITY and other.token.type == "WARMING":
                # A value after 「昇温率(+3℃/日)が大きい」 is cut off from the quantities before that.
                break
            is_alike = aspect in _CIRCUMSTANCES or other.is_in_unit_of(claim)
            if other.said[aspect] and is_alike:
                found.update(other.said[aspect])
                if not any(leaf.is_exception for leaf in self._bearing_out(other)):
                    break
        if found:
            found.update(key for other in claims[place:] if other.has_label for key in other.said[aspect])
        return found

    def wrong_joins(self) -> Iterator[Bilingual]:
        for claims in self._claims_by_text:
            for one, other in pairwise(claims):
                pairs = list(product(self._bearing_out(one), self._bearing_out(other)))
                if pairs and (fault := self._wrong_join(other.link, pairs)):
                    both = f"{quoted(one)} and {quoted(other)}", f"{quoted(one)}と{quoted(other)}"
                    yield Bilingual(fault.en.format(both[0]), fault.ja.format(both[1]))

    def _wrong_join(
        self, link: Join | Link, pairs: Sequence[tuple[RestatedLeaf, RestatedLeaf]]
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
        kept = {word_key(token) for token in restated}
        for leaf in self._leaves:
            kept |= {key for aspect in (Aspect.QUANTITY, *_CIRCUMSTANCES) for key in leaf.has[aspect]}
        text = " ".join(str(key) for key in kept) + "".join(token.text for token in restated)
        claimed = {key for claim in self._claims for keys in claim.said.values() for key in keys}
        claimed |= {word_key(claim.token) for claim in self._claims}
        for token in self._tokens:
            word = word_key(token)
            # 気温 is kept by 最低気温, and 積雪 by 積雪がある.
            is_part = token.type == "QUANTITY" and (str(word) in text or token.text in text)
            if word and word not in kept and word not in claimed and not is_part:
                yield left_out(str(Span([token])))
        for index in range(len(self._tokens)):
            for key, words in seasons_at(self._tokens, index):
                if key not in kept and key not in claimed:
                    yield left_out(f"「{words}」")


def word_key(token: Token) -> Hashable:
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
    if token.type in ("WITHIN_NEXT", "AT_LEAST_BEFORE", "AHEAD", "STORM", "RETURN_PERIOD", "SINCE_YESTERDAY"):
        return token.type
    return None
