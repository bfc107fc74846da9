"""Turns the rows of a user's table into records, each linked to the places that the matcher finds for it.

The triples are written as lines of N-Triples and not as objects, since a national file has millions.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from itertools import islice

from pyoxigraph import NamedNode

from kijun.building.user_columns import column_surveys, column_warnings, property_names, text_literal
from kijun.building.user_files import FileMetadata, UserFile
from kijun.dataset.matching import FileMatcher, Matcher, PlaceMatch
from kijun.errors import InputError
from kijun.model.conditions import canonical
from kijun.rdf.iris import Iris
from kijun.readers.records import NamedColumns, Record, RecordSheet, open_records
from kijun.vocabulary.namespaces import DCTERMS, GEO, KIJUN, RDF, RDFS, WGS, XSD

MOST_ROWS = 1_000_000
MOST_CELLS = 20_000_000
# About this many triples are written at a time. Beside its cells, a row has about a dozen for its place.
_CHUNK_TRIPLES = 100_000
_TRIPLES_OF_PLACE = 12


class UserTable:
    """A table that has been read through once, so its faults and the types of its columns are known.

    `outcomes` counts the rows by their match, as `chunks` writes them.
    """

    def __init__(self, file: UserFile, metadata: FileMetadata, iris: Iris) -> None:
        self._file = file
        self._metadata = metadata
        self._iris = iris
        self._statements: dict[PlaceMatch, list[str]] = {}
        self.rows = 0
        self.outcomes: Counter[str] = Counter()
        self.warnings: list[str] = []
        try:
            with self._open() as sheet:
                self._survey(sheet)
        except InputError as error:
            if "--code" not in error.cause:
                raise
            advice = (
                f"With --with, name them in {file.metadata_path.name} instead, as in "
                '{"placeColumns": {"code": "HEADING"}}'
            )
            raise InputError(error.file, f"{error.cause.rstrip('.')}. {advice}", error.line) from None
        self.title, self.credit = sheet.title, sheet.credit
        self.notes = [
            note.replace("--sheet", f'"sheet" in {file.metadata_path.name}') for note in sheet.notes
        ]
        self._labels = sheet.labels
        namespace = iris.data_namespace(file.name)
        self._properties = [str(NamedNode(namespace + name)) for name in property_names(sheet.headings)]

    def _open(self) -> AbstractContextManager[RecordSheet]:
        named = self._metadata.place_columns
        return open_records(
            self._file.path, NamedColumns(**named) if named else None, sheet=self._metadata.sheet
        )

    def _survey(self, sheet: RecordSheet) -> None:
        text_columns = [index for index in (sheet.places.code, *sheet.places.address) if index is not None]
        self._columns = column_surveys(sheet.headings, sheet.labels, text_columns, self._metadata.datatypes)
        most_rows = min(MOST_ROWS, MOST_CELLS // max(len(self._columns), 1))
        faulty = []
        for record in sheet:
            self.rows += 1
            if self.rows > most_rows:
                cause = f"a table in the graph may have at most {MOST_ROWS:,} rows and {MOST_CELLS:,} cells"
                raise InputError(str(self._file.path), cause, record.line)
            if record.fault:
                faulty.append((record.line, record.fault))
            for column, cell in zip(self._columns, self._usable_cells(record), strict=False):
                column.add(cell, record.line)
        if not self.rows:
            raise InputError(str(self._file.path), "the table has no rows")
        self.warnings += column_warnings(self._columns) + sheet.warnings()
        if faulty:
            line, fault = faulty[0]
            self.warnings.append(
                f"{len(faulty):,} of the rows could not be read. The first is on line {line}: {fault}"
            )

    def _usable_cells(self, record: Record) -> Sequence[str]:
        """A row with too many cells gives none, since any of them may stand under the wrong heading."""
        return record.cells if len(record.cells) <= len(self._columns) else ()

    def chunks(self, matcher: Matcher) -> Iterator[bytes]:
        """The table as N-Triples: first its columns, and then its rows, some thousands at a time."""
        yield "".join(self._column_lines()).encode()
        rows = self._rows(matcher)
        while chunk := "".join(islice(rows, _CHUNK_TRIPLES // (len(self._columns) + _TRIPLES_OF_PLACE) + 1)):
            yield chunk.encode()

    def _rows(self, matcher: Matcher) -> Iterator[str]:
        """The N-Triples of each row."""
        number = 0
        file_matcher = FileMatcher(matcher)
        with self._open() as sheet:
            # The matcher judges from a whole batch whether codes have lost a zero. These batches are the
            # ones that `kijun join` uses, so that both give a row the same place.
            for records, clues in sheet.batches():
                matched = file_matcher.match(clues)
                for record, place, lat, lon in zip(
                    records, matched.places, matched.lats, matched.lons, strict=True
                ):
                    number += 1
                    node = self._iris.record(self._file.name, number).value
                    lines = [f"<{node}> {each} .\n" for each in self._row_statements(record, number, place)]
                    if lat is not None and lon is not None:
                        lines.append(_point_lines(node, lat, lon))
                    self.outcomes[place.outcome.value] += 1
                    yield "".join(lines)

    def _column_lines(self) -> Iterator[str]:
        for number, (node, label) in enumerate(zip(self._properties, self._labels, strict=True), 1):
            yield f"{node} {RDF.type} {RDF.Property} .\n"
            yield f"{node} {RDFS.label} {text_literal(label)} .\n"
            yield f'{node} {KIJUN.columnNumber} "{number}"^^{XSD.integer} .\n'
            yield f"{node} {RDFS.isDefinedBy} {self._iris.data(self._file.name)} .\n"

    def _row_statements(self, record: Record, number: int, place: PlaceMatch) -> Iterator[str]:
        """Each predicate of a row with its object."""
        if place not in self._statements:
            self._statements[place] = list(self._place_statements(place))
        yield from self._statements[place]
        yield f'{KIJUN.rowNumber} "{number}"^^{XSD.integer}'
        if caveat := record.fault or place.reason:
            yield f"{KIJUN.matchCaveat} {text_literal(caveat)}@en"
        for node, column, cell in zip(
            self._properties, self._columns, self._usable_cells(record), strict=False
        ):
            if literal := column.literal(cell):
                yield f"{node} {literal}"

    def _place_statements(self, place: PlaceMatch) -> Iterator[str]:
        """What all the rows with one match have in common."""
        yield f"{RDF.type} {KIJUN.Record}"
        yield f"{DCTERMS.isPartOf} {self._iris.data(self._file.name)}"
        yield f'{KIJUN.matchOutcome} "{place.outcome.value}"'
        if place.level:
            yield f'{KIJUN.placeLevel} "{place.level}"'
        if place.area:
            yield f"{KIJUN.inArea} {self._iris.area(place.area.key)}"
        for area in place.candidates:
            yield f"{KIJUN.mayBeIn} {self._iris.area(area.key)}"
        if place.municipality:
            yield f"{KIJUN.inMunicipality} {self._iris.place('municipality', place.municipality)}"


def _point_lines(node: str, lat: float, lon: float) -> str:
    """A row's point, written as a station's is: in both the WGS84 vocabulary and GeoSPARQL."""
    north, east = (canonical(Decimal(str(round(float(degrees), 12)))) for degrees in (lat, lon))
    return (
        f'<{node}> {WGS.lat} "{north}"^^{XSD.decimal} .\n'
        f'<{node}> {WGS.long} "{east}"^^{XSD.decimal} .\n'
        f"<{node}> {GEO.hasGeometry} <{node}-point> .\n"
        f"<{node}-point> {RDF.type} {GEO.Geometry} .\n"
        f'<{node}-point> {GEO.asWKT} "POINT({east} {north})"^^{GEO.wktLiteral} .\n'
    )
