"""The names that users' own data adds to SPARQL: a prefix for each file, and a property for each column.

After `--with shelters.csv`, a query can say `shelters:住所` with no PREFIX line.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from kijun.query.request import Row
from kijun.rdf.iris import Iris
from kijun.rdf.user_data import read_user_datasets
from kijun.vocabulary.namespaces import PREFIXES, RDFS


@dataclass(frozen=True)
class UserTerms:
    """`namespaces` gives the IRI that each name stands for. `columns` gives a table's local names.

    An RDF file has no entry in `columns`, because it may use any name.
    """

    namespaces: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, frozenset[str]] = field(default_factory=dict)

    @property
    def prefixes(self) -> dict[str, str]:
        """Every prefix that a query need not declare, Kijun's own included."""
        return {**self.namespaces, **PREFIXES}


NO_USER_TERMS = UserTerms()


def read_user_terms(select: Callable[[str], list[Row]], iris: Iris) -> UserTerms:
    namespaces, columns = {}, {}
    for dataset in read_user_datasets(select, iris):
        name = dataset.name
        namespaces[name] = iris.data_namespace(name)
        if dataset.records:
            rows = select(f"SELECT ?column WHERE {{ ?column {RDFS.isDefinedBy} {iris.data(name)} }}")
            columns[name] = frozenset(row["column"].value.removeprefix(namespaces[name]) for row in rows)
    return UserTerms(namespaces, columns)
