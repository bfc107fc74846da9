"""Where the bundled ontology, shapes, queries and data are: inside a wheel, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
_ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent.parent

ONTOLOGY = _ROOT / "ontology"
SHAPES = _ROOT / "shapes"
QUERIES = _ROOT / "sparql"
TABLES = _ROOT / "data" / "tables"
REFERENCE = _ROOT / "data" / "reference"
