"""One file's tables as a validated RDF document, without a dataset."""

from dataclasses import replace
from pathlib import Path

from kijun.building.editions import history, read_editions
from kijun.building.rendering import edition_triples, loose_notes, unread_cells
from kijun.building.report import provisional_warning, unread_warning
from kijun.errors import BuildError
from kijun.model.areas import Edition
from kijun.rdf.iris import Iris, checked_base
from kijun.rdf.serialize import ntriples, table_document
from kijun.readers.reference import read_register
from kijun.validation.shifty import verdict


def read_file(path: Path, reference: Path | None) -> list[Edition]:
    """The tables of a file with their places, each area and date once."""
    by_area: dict[str, list[tuple[Path, Edition]]] = {}
    for edition in read_editions(path, read_register(reference)):
        by_area.setdefault(edition.area.key, []).append((path, edition))
    return [dated.edition for found in by_area.values() for dated in history(found)]


def convert(path: Path, format_name: str, base: str, reference: Path | None) -> tuple[bytes, list[str]]:
    """The document and its warnings. Raises BuildError if it breaks a shape."""
    iris = Iris(checked_base(base))
    editions = read_file(path, reference)
    triples = edition_triples(editions, iris)
    if found := verdict(ntriples(triples)):
        raise BuildError([str(replace(violation, file=str(path))) for violation in found.violations])
    warnings = [
        provisional_warning(str(path), str(each.table.heading)) for each in editions if not each.area.code
    ]
    warnings += [unread_warning(cell) for each in editions for cell in unread_cells(each.table)]
    warnings += [note for each in editions for note in loose_notes(each.table)]
    return table_document(
        triples, iris.table(editions[0].area.key, editions[0].table.as_of), format_name
    ), warnings
