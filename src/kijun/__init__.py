"""JMA's weather-warning criteria as linked open data.

The names in `__all__` are the public Python API. Every submodule is internal, and may change.

Data flows one way. `readers` turn files into rows, and `parsing` turns rows into the tables of `model`.
`rdf` writes those as triples, `validation` checks them, and `building` publishes them as a dataset, which
`dataset` reads back. `check`, `replay`, `explain`, `diffing` and `join` answer questions about it. Users come
in through `api` (Python), `cli` (the command) and `web` (HTTP, with the pages of `site`).
docs/architecture.md follows one cell all the way.
"""

import importlib
from typing import TYPE_CHECKING

from kijun.errors import (
    AreaError,
    BuildError,
    DatasetError,
    InputError,
    KijunError,
    KijunWarning,
    QueryError,
)
from kijun.resources import VERSION

if TYPE_CHECKING:
    from kijun.api import Dataset, build, diff, open_dataset, read_table, read_tables, to_graph
    from kijun.check.verdicts import CheckReport, KindResult, NearMiss, Verdict
    from kijun.dataset.in_force import EditionStatus
    from kijun.model.conditions import (
        AllOf,
        AnnexReference,
        AnyOf,
        Comparator,
        KindReference,
        LeadTime,
        Persistence,
        Qualitative,
        Season,
        Threshold,
        Unread,
    )
    from kijun.model.tables import (
        Criterion,
        Footnote,
        Heading,
        Note,
        Restatement,
        Review,
        ReviewOutcome,
        Source,
        Status,
        Table,
        UnreadRow,
    )
    from kijun.replay.report import Period, ReplayReport, ReplayResult

__version__ = VERSION

__all__ = [
    "AllOf", "AnnexReference", "AnyOf", "AreaError", "BuildError", "CheckReport", "Comparator", "Criterion",
    "Dataset", "DatasetError", "EditionStatus", "Footnote", "Heading", "InputError", "KijunError",
    "KijunWarning", "KindReference", "KindResult", "LeadTime", "NearMiss", "Note", "Period", "Persistence",
    "Qualitative", "QueryError", "ReplayReport", "ReplayResult", "Restatement", "Review", "ReviewOutcome",
    "Season", "Source", "Status", "Table", "Threshold", "Unread", "UnreadRow", "Verdict",
    "build", "diff", "open_dataset", "read_table", "read_tables", "to_graph",
]  # fmt: skip

# The modules that define the public names. Those that are quickest to import come first.
_PUBLIC_MODULES = ("model.tables", "model.conditions", "check.verdicts", "replay.report", "api")


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports a public name when it is first used, so that a quick command never loads rdflib."""
        if name in __all__:
            for module_name in _PUBLIC_MODULES:
                module = importlib.import_module(f"kijun.{module_name}")
                if name in vars(module):
                    return getattr(module, name)
        raise AttributeError(f"module 'kijun' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
