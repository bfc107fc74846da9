"""Words what is known about an area's rivers (別紙3) and tide levels (別紙4),
as notes beside its criteria.
"""

from kijun.model.conditions import AnnexReference, canonical
from kijun.model.waters import RIVER_ANNEX, TIDE_ANNEX, Rivers, Tides, Waters
from kijun.prose.messages import message
from kijun.prose.phrases import in_parentheses, kind_name, listed


def waters_notes(leaf: AnnexReference, waters: Waters, language: str) -> list[str]:
    """Returns the notes for a reference. There are none for other annexes, or if no tide level is loaded."""
    if leaf.annex == RIVER_ANNEX:
        return [rivers_note(waters.rivers, language)]
    if leaf.annex == TIDE_ANNEX and waters.tides:
        return _tides_note(waters.tides, leaf.value_of, language)
    return []


def rivers_note(rivers: Rivers | None, language: str) -> str:
    if rivers is None:
        return message(language, "rivers.not_loaded")
    return message(
        language, "rivers.listed" if rivers.rows else "rivers.none", names=river_names(rivers, language)
    )


def river_names(rivers: Rivers, language: str) -> str:
    """Each district, with its gauges in parentheses."""
    districts = rivers.districts().items()
    names = [
        name + in_parentheses(listed([each.name for each in own], language), language)
        for name, own in districts
    ]
    return listed(names, language)


def _tides_note(tides: Tides, kind: str, language: str) -> list[str]:
    own = [level for level in tides.rows if level.kind == kind]
    if not own:
        return []
    levels = []
    for level in own:
        text = f"{canonical(level.centimetres)} cm"
        if len(own) > 1:
            text += in_parentheses(message(language, "tides.coast", code=level.coast), language)
        levels.append(text)
    return [message(language, "tides.note", levels=listed(levels, language), kind=kind_name(kind, language))]
