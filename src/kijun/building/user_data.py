"""Turns a file that is given with `--with` into triples, whether it is RDF or a table.

    graph = UserGraph(file, iris, lambda: Matcher(gazetteer))  # Raises InputError for a bad file.
    for chunk in graph.chunks():
        store.load(chunk, RdfFormat.N_TRIPLES)
    print(graph.dataset.title, graph.dataset.triples)

`kijun build` and `kijun query` both use this, so a query gives the same answer either way.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from pyoxigraph import BlankNode, Literal, NamedNode, Triple

from kijun.building.inputs import file_name
from kijun.building.user_files import UserFile, read_metadata
from kijun.building.user_rdf import points_to_default_base, read_user_rdf
from kijun.errors import InputError
from kijun.rdf.iris import DEFAULT_BASE, Iris
from kijun.rdf.serialize import ntriples
from kijun.rdf.user_data import STATED, UserDataset
from kijun.readers.rdf_files import is_rdf
from kijun.text import counted

if TYPE_CHECKING:
    from kijun.building.user_tables import UserTable
    from kijun.dataset.matching import Matcher

_CHUNK_TRIPLES = 100_000


class UserGraph:
    """One file's triples. The file is read and checked on opening, so a bad one fails before any other work.

    `matcher` is called only for a table. `other_names` are the names of the other files in the dataset,
    whose resources this one may not describe. `place_columns` (code, address, lat, lon) and `sheet`
    overrule the file's metadata. `dataset` has its count of triples once `chunks` has run to its end.
    """

    def __init__(
        self,
        file: UserFile,
        iris: Iris,
        matcher: Callable[[], "Matcher"],
        other_names: Collection[str] = (),
        *,
        sheet: str | None = None,
        **place_columns: str | None,
    ) -> None:
        self.file = file
        self._matcher = matcher
        self._triples: list[Triple] = []
        self._table: UserTable | None = None
        if not file.path.is_file():
            raise InputError(str(file.path), "not a regular file" if file.path.exists() else "no such file")
        metadata = read_metadata(file)
        if is_rdf(file.path):
            self._triples = read_user_rdf(file, iris, other_names)
            stated = _self_description(self._triples, iris.data(file.name))
            warnings = []
            if points_to_default_base(self._triples, iris):
                warnings.append(f"it links to {DEFAULT_BASE}id/…, but this dataset's base is {iris.base}")
        else:
            # The matcher's libraries are slow to load, and only a table needs them.
            from kijun.building import user_tables

            named = {key: heading for key, heading in place_columns.items() if heading}
            metadata = replace(
                metadata, place_columns=named or metadata.place_columns, sheet=sheet or metadata.sheet
            )
            self._table = user_tables.UserTable(file, metadata, iris)
            stated = {"title": self._table.title, "rights": self._table.credit}
            warnings = self._table.warnings
        stated |= metadata.stated
        stated["title"] = stated.get("title") or file.name
        rows = self._table.rows if self._table else 0
        self.dataset = UserDataset(
            file.name, file_name=file_name(file.path), triples=0, records=rows, **stated
        )
        self.warnings = [f"{self.dataset.file_name}: {warning}" for warning in warnings]

    def chunks(self) -> Iterator[bytes]:
        """The triples as N-Triples, in parts that can be loaded one by one. None is in two parts."""
        count = 0
        for chunk in self._table.chunks(self._matcher()) if self._table else self._rdf_chunks():
            count += chunk.count(b"\n")
            yield chunk
        self.dataset = replace(self.dataset, triples=count)

    def _rdf_chunks(self) -> Iterator[bytes]:
        """A blank node's label holds only within one load, so all triples that have one go together."""
        plain: list[Triple] = []
        blank: list[Triple] = []
        for triple in self._triples:
            has_blank_node = isinstance(triple.subject, BlankNode) or isinstance(triple.object, BlankNode)
            (blank if has_blank_node else plain).append(triple)
        for start in range(0, len(plain), _CHUNK_TRIPLES):
            yield ntriples(plain[start : start + _CHUNK_TRIPLES])
        if blank:
            yield ntriples(blank)

    def summary(self) -> list[str]:
        """Lines that say what was made of the file. Call it after `chunks`."""
        size = counted(self.dataset.triples, "triple")
        start = f"{self.dataset.file_name} has the prefix {self.file.name}: and"
        if not self._table:
            return [f"{start} {size}."]
        outcomes = ", ".join(f"{count:,} {outcome}" for outcome, count in self._table.outcomes.most_common())
        notes = (f"  {note}" for note in self._table.notes)
        return [f"{start} {size}, from {counted(self._table.rows, 'row')} ({outcomes}).", *notes]


def _self_description(triples: list[Triple], graph: NamedNode) -> dict[str, str]:
    """The title, licence and so on that an RDF file gives itself, as in `<> dcterms:title "Shelters"`."""
    values = {
        triple.predicate: triple.object.value
        for triple in triples
        if triple.subject == graph and isinstance(triple.object, NamedNode | Literal)
    }
    return {field: values[link] for field, link in STATED.items() if link in values}
