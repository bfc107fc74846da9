"""One file's tables as a validated RDF document, without a dataset."""

from dataclasses import replace
from pathlib import Path

from kijun.building.editions import history
from kijun.building.inputs import file_name
from kijun.building.rendering import edition_document, loose_notes, unread_cells
from kijun.building.report import provisional_warning, unread_warning
from kijun.errors import AreaError, BuildError, InputError
from kijun.model.areas import Edition
from kijun.parsing.files import read_tables
from kijun.rdf.iris import Iris, checked_base
from kijun.readers.reference import read_register
from kijun.validation.shifty import verdict


def read_file(path: Path, reference: Path | None) -> list[Edition]:
    """The tables of a file with their places, each area and date once."""
    register = read_register(reference)
    by_area: dict[str, list[Edition]] = {}
    for table in read_tables(path):
        try:
            edition = register.edition(replace(table, source=replace(table.source, name=file_name(path))))
        except AreaError as error:
            raise InputError(str(path), str(error)) from None
        by_area.setdefault(edition.area.key, []).append(edition)
    return [
        dated.edition for found in by_area.values() for dated in history([(path, each) for each in found])
    ]


def convert(path: Path, format_name: str, base: str, reference: Path | None) -> tuple[bytes, list[str]]:
    """The document and its warnings. Raises BuildError if it breaks a shape."""
    iris = Iris(checked_base(base))
    editions = read_file(path, reference)
    if found := verdict(edition_document(editions, iris, "nt")):
        raise BuildError([str(replace(violation, file=str(path))) for violation in found.violations])
    warnings = [
        provisional_warning(str(path), str(each.table.heading)) for each in editions if not each.area.code
    ]
    warnings += [unread_warning(cell) for each in editions for cell in unread_cells(each.table)]
    warnings += [note for each in editions for note in loose_notes(each.table)]
    return edition_document(editions, iris, format_name), warnings
