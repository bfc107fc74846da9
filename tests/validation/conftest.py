import gzip

import pytest
from pyoxigraph import DefaultGraph, RdfFormat, parse

from kijun.building.build import build_dataset
from kijun.rdf.graphs import from_triples
from kijun.rdf.iris import Iris
from tests.rdf.unusual import unusual_triples
from tests.readers.synthetic_annex import NO_VALUE, cell_block, write_annex, write_annexes
from tests.sparql import SPARQL_PREFIXES
from tests.tables import TABLES

# A user's table of one row and one column. It is synthetic.
RECORDS = f"""{SPARQL_PREFIXES} PREFIX vann: <http://purl.org/vocab/vann/> BASE <https://w3id.org/kijun/id/>
    <urn:synthetic:row> a kijun:Record ; kijun:inArea <area/3421500> ; kijun:rowNumber 1 .
    <urn:synthetic:column> kijun:columnNumber 1 .
    <urn:synthetic:table> kijun:publishedBeside <../dataset> ; dcterms:title "Synthetic" ;
        vann:preferredNamespacePrefix "synthetic" ; vann:preferredNamespaceUri "urn:synthetic:" ."""


@pytest.fixture(scope="session")
def valid(tmp_path_factory):
    """The ontology and two real tables, with synthetic annex values, records and an edition. Do not change it."""
    folder = tmp_path_factory.mktemp("valid")
    annexes = write_annexes(folder / "annexes", {"3421500": cell_block(4)})
    # One whole value is too few to tell the scale, so 五島市 gets a grid whose scale is unknown.
    row = ("4221100", cell_block(1, first=4)[0], "84221001", "合成川", 123, *[NO_VALUE] * 7)
    unscaled = write_annex(folder / "annexes", "1-2", [row], name="unscaled")
    build_dataset([TABLES["etajima"], TABLES["goto"], *annexes.values(), unscaled], folder / "dataset")
    quads = parse(gzip.decompress((folder / "dataset/dataset.nq.gz").read_bytes()), RdfFormat.N_QUADS)
    built = [quad.triple for quad in quads if quad.graph_name == DefaultGraph()]
    records = [quad.triple for quad in parse(RECORDS, RdfFormat.TURTLE)]
    return from_triples([*built, *unusual_triples(Iris()), *records])
