"""Writes the files that a build is given with `--with` as segments of the dump.

Each triple goes into the default graph and into its file's named graph. The files are converted on every
build, since a row's match depends on which areas have a table. But a segment's identity is a digest of its
content, so the store is changed only where the triples have changed.
"""

import hashlib
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from kijun import vocabulary
from kijun.building.areas import AreaWriter
from kijun.building.segments import compressed
from kijun.building.user_data import UserGraph
from kijun.building.user_files import UserFile
from kijun.dataset.manifest import DUMP
from kijun.errors import BuildError, InputError
from kijun.model.register import Register
from kijun.progress import Progress
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import in_graph, ntriples
from kijun.rdf.user_data import UserDataset, user_dataset_triples

if TYPE_CHECKING:
    from kijun.dataset.matching import Matcher


class UserSegments:
    """All of one build's `--with` files. Opening them raises a BuildError that names every bad one.

    After `write`, `identities` has each segment's digest by its name. `default_triples` counts the lines
    in the default graph, and `named_triples` those in the named graphs.
    """

    def __init__(self, files: Sequence[UserFile], iris: Iris, register: Register) -> None:
        self._iris = iris
        self._register = register
        self._with_table: Collection[str] = ()
        self._graphs: list[UserGraph] = []
        self.identities: dict[str, str] = {}
        self.default_triples = self.named_triples = 0
        problems = []
        for file in files:
            try:
                self._graphs.append(
                    UserGraph(file, iris, lambda: self._matcher, [each.name for each in files])
                )
            except InputError as error:
                problems.append(str(error))
        if problems:
            raise BuildError(problems)

    @cached_property
    def _matcher(self) -> "Matcher":
        from kijun.dataset.gazetteer import Gazetteer
        from kijun.dataset.matching import Matcher

        return Matcher(Gazetteer(self._register.areas, self._with_table))

    def write(self, with_table: Collection[str], writer: AreaWriter, progress: Progress) -> None:
        """Puts each segment in the scratch folder. `with_table` has the keys of the published areas."""
        self._with_table = with_table
        stated: set[bytes] = set()
        for done, graph in enumerate(self._graphs, 1):
            for number, quads in enumerate(self._quads(graph, stated)):
                name = f"data-{graph.file.name}.{number}"
                self.identities[name] = hashlib.sha256(quads).hexdigest()[:32]
                writer.share(name, DUMP).write_bytes(compressed(quads))
            progress("adding data", done, len(self._graphs))

    def _quads(self, graph: UserGraph, stated: set[bytes]) -> Iterator[bytes]:
        """The N-Quads of each segment of one file.

        No quad may be in two segments. A table has only subjects of its own, but an RDF file may repeat a
        triple of another file, of the ontology or of its own description. `stated` has those lines so far.
        """
        is_table = bool(graph.dataset.records)
        if not is_table:
            others = [*vocabulary.ontology_triples(), *user_dataset_triples(graph.dataset, self._iris)]
            stated.update(ntriples(others).splitlines(keepends=True))
        for chunk in graph.chunks():
            new = chunk
            if not is_table:
                lines = [line for line in chunk.splitlines(keepends=True) if line not in stated]
                stated.update(lines)
                new = b"".join(lines)
            self.default_triples += new.count(b"\n")
            self.named_triples += chunk.count(b"\n")
            yield new + in_graph(chunk, self._iris.data(graph.file.name))

    @property
    def datasets(self) -> list[UserDataset]:
        return [graph.dataset for graph in self._graphs]

    @property
    def warnings(self) -> list[str]:
        return [warning for graph in self._graphs for warning in graph.warnings]

    def advice(self) -> Iterator[str]:
        """Says what was made of each file, and where to state a licence that is missing."""
        for graph in self._graphs:
            yield from graph.summary()
            if not graph.dataset.licence:
                yield f'  It has no licence. State one as "dc:license" in {graph.file.metadata_path}.'
