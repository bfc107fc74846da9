"""Judges the runoff values in a dataset of format 1 or 2, which does not record their scale.

Those releases published the values of 別紙1-2 as they were written. Values from a file with decimals are
right. Values from a file without any are probably ten times too high, so nothing may be decided by them
until the owner has rebuilt the dataset.
"""

from pyoxigraph import Literal, NamedNode

from kijun import vocabulary
from kijun.model.grids import RUNOFF_INDEX, RunoffScale
from kijun.query.request import QuerySource
from kijun.vocabulary.namespaces import KIJUN, PROV

_HAS_DECIMALS = f"?entry {KIJUN.runoffIndex} ?value . FILTER(?value != FLOOR(?value))"


def older_scale(source: QuerySource, graph: NamedNode) -> RunoffScale:
    """The scale of the runoff values in the graph of one edition's annexes."""
    if _matches(source, f"GRAPH {graph} {{ {_HAS_DECIMALS} }}"):
        return RunoffScale.AS_WRITTEN
    # A small area can have only whole values by chance, so the same file's other areas count too.
    runoff = vocabulary.quantities()[RUNOFF_INDEX].node
    files = source.select(
        f"SELECT DISTINCT ?sha256 WHERE {{ GRAPH {graph} {{ ?grid {KIJUN.quantity} {runoff} ; "
        f"{PROV.wasDerivedFrom} ?file . ?file {KIJUN.sha256} ?sha256 }} }}"
    )
    if files and all(_file_has_decimals(source, row["sha256"].value) for row in files):
        return RunoffScale.AS_WRITTEN
    return RunoffScale.NOT_RECORDED


def _file_has_decimals(source: QuerySource, sha256: str) -> bool:
    from_file = f"?file {KIJUN.sha256} {Literal(sha256)} . ?grid {PROV.wasDerivedFrom} ?file"
    return _matches(source, f"{from_file} . ?grid {KIJUN.entry} ?entry . {_HAS_DECIMALS}")


def _matches(source: QuerySource, pattern: str) -> bool:
    return bool(source.select(f"SELECT ?value WHERE {{ {pattern} }} LIMIT 1"))
