"""Converts one file's tables to a validated RDF document, for `kijun convert`.

It uses the same steps as a build, but writes no dataset and reads no annexes.
"""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from kijun.building.editions import FileContent, history, read_editions, without_conflicts
from kijun.building.rendering import edition_triples, shortfalls
from kijun.building.report import doubts
from kijun.errors import BuildError
from kijun.model.areas import Edition
from kijun.rdf.iris import Iris, checked_base
from kijun.rdf.serialize import ntriples, table_document
from kijun.readers.reference import read_register
from kijun.validation.validators import fastest_validator


def read_file(path: Path, reference: Path | None) -> list[Edition]:
    """The tables of a file with their places. Equal copies merge, and conflicting ones raise BuildError."""
    by_area: dict[str, list[FileContent]] = defaultdict(list)
    for edition in read_editions(path, read_register(reference)):
        by_area[edition.area.key].append((path, edition))
    if conflicts := [str(each) for found in by_area.values() for each in without_conflicts(found)[1]]:
        raise BuildError(list(dict.fromkeys(conflicts)))
    return [dated.edition for found in by_area.values() for dated in history(found)]


def convert(path: Path, format_name: str, base: str, reference: Path | None) -> tuple[bytes, list[str]]:
    """The document and its warnings. Raises BuildError if it breaks a shape."""
    iris = Iris(checked_base(base))
    editions = read_file(path, reference)
    triples = edition_triples(editions, iris)
    if found := fastest_validator().verdict(ntriples(triples)):
        raise BuildError([str(replace(violation, file=str(path))) for violation in found.violations])
    own = [shortfalls([each]) for each in editions]
    table = iris.table(editions[0].area.key, editions[0].table.as_of)
    warnings = [*doubts(own), *(note for each in own for note in each.loose_notes)]
    return table_document(triples, table, format_name), warnings
