"""Describes the series of an area's criteria, by which a criterion is followed from edition to edition.

A series belongs to no one edition, so it is described once, in the default graph. It has only a class and
a label. `kijun:area` or `kijun:warningKind` on it would add rows to every query that finds criteria by them.
"""

from collections.abc import Iterator, Sequence

from pyoxigraph import Triple

from kijun import vocabulary
from kijun.logic.leaves import series_keys
from kijun.model.areas import Edition
from kijun.model.tables import Criterion
from kijun.rdf.hierarchy import types
from kijun.rdf.iris import Iris
from kijun.vocabulary.namespaces import KIJUN, RDFS
from kijun.vocabulary.terms import describe, japanese


def series_triples(editions: Sequence[Edition], iris: Iris) -> Iterator[Triple]:
    """Describes every series of these editions, given oldest first. A label has the latest wording."""
    latest = {}
    for edition in editions:
        criteria = edition.table.criteria
        for key, criterion in zip(series_keys(criteria), criteria, strict=True):
            latest[iris.series(edition.area.key, key)] = criterion
    for node, criterion in latest.items():
        yield from describe(node, *types(KIJUN.Series), (RDFS.label, japanese(_label(criterion))))


def _label(criterion: Criterion) -> str:
    """Names a series as in 暴風警報（平均風速、陸上）の系列, which no warning kind has as its label."""
    kind = vocabulary.kinds()[criterion.kind].label["ja"]
    details = "、".join(word for word in (criterion.basis, criterion.zone) if word)
    return f"{kind}（{details}）の系列" if details else f"{kind}の系列"
