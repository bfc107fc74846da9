"""`kijun validate`: checks RDF files against the SHACL shapes, and optionally with an OWL reasoner."""

import argparse
import sys
from pathlib import Path

from kijun.errors import InputError, KijunError
from kijun.rdf.ontology import ontology_document, versions
from kijun.rdf.serialize import ntriples
from kijun.readers.rdf_files import read_triples
from kijun.text import counted
from kijun.vocabulary.namespaces import KIJUN, RDF


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="RDF files, which are validated as one graph together with the ontology",
    )
    parser.add_argument("--reason", action="store_true", help="also check OWL consistency (needs Java)")
    parser.add_argument(
        "--report", type=Path, metavar="FILE", help="write the standard SHACL report, in Turtle"
    )


def run(arguments: argparse.Namespace) -> int:
    from kijun.validation.shacl import validate

    if arguments.report and arguments.report.resolve() in map(Path.resolve, arguments.files):
        raise KijunError(f"{arguments.report}: the report would overwrite a file that is being validated")
    data, unreadable = b"", False
    for path in arguments.files:
        try:
            data += _read(path)
        except InputError as error:
            print(f"error: {error}", file=sys.stderr)
            unreadable = True
    if unreadable:
        return 1
    validation = validate(data)
    if arguments.report:
        validation.report.serialize(arguments.report, format="turtle")
    for violation in validation.violations:
        print(violation)
    count = len(validation.violations)
    print(f"SHACL: {counted(count, 'violation')}" if count else "SHACL: conforms")
    consistent = True
    if arguments.reason:
        from kijun.validation.consistency import is_consistent

        consistent = is_consistent(data)
        print(f"OWL: {'consistent' if consistent else 'inconsistent'}")
    return 0 if consistent and not count else 1


def _read(path: Path) -> bytes:
    """Reads a file as N-Triples.

    A file that uses none of Kijun's classes is refused. No shape would apply to it, so it would conform,
    and the user would be misled.
    """
    triples = read_triples(path)
    typed = (triple for triple in triples if triple.predicate == RDF.type)
    if not any(KIJUN.iri in f"{triple.subject}{triple.object}" for triple in typed):
        raise InputError(
            str(path), "describes nothing in Kijun's vocabulary, so there is nothing to validate"
        )
    # A dump holds the ontology that it was built with. The current one takes its place.
    superseded = {triple for version in versions()[1:] for triple in ontology_document(version)}
    return ntriples(triple for triple in triples if triple not in superseded)
