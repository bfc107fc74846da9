"""The peers that are written in Python, each run as a process of its own."""

import gzip
import sys
import time
from pathlib import Path


def load(dataset: Path, folder: Path) -> None:
    """The least that a build could do: its own dump into a store on disk, with nothing read or checked."""
    from pyoxigraph import RdfFormat, Store

    with gzip.open(dataset / "dataset.nq.gz") as dump:
        Store(folder).bulk_load(dump, RdfFormat.N_QUADS)


def validate(dataset: Path, areas: int | None = None) -> float:
    """Loads the Turtle of all the areas, or of so many, in rdflib, and runs pySHACL once.

    Returns the seconds of processor time that pySHACL took. Fails unless it agrees that the areas conform.
    """
    import pyshacl
    from rdflib import Graph

    from kijun.rdf.graphs import ontology_graph
    from kijun.validation.shacl import shapes_graph

    graph = Graph()
    graph += ontology_graph()
    for file in sorted(dataset.glob("areas/*.ttl"))[:areas]:
        # Each file has a prefix of its own. rdflib would keep them all, and bind them again for every query.
        graph += Graph().parse(file)
    shapes = shapes_graph()
    start = time.process_time()
    conforms, _, text = pyshacl.validate(graph, shacl_graph=shapes, inplace=True)
    if not conforms:
        raise SystemExit(text)
    return time.process_time() - start


def sjoin(areas: Path, sites: Path, output: Path) -> None:
    """The least that a join could do: each point gets the properties of the outline that it is in."""
    import geopandas
    import pandas

    rows = pandas.read_csv(sites)
    points = geopandas.points_from_xy(rows["経度"], rows["緯度"])
    joined = geopandas.GeoDataFrame(rows, geometry=points, crs=4326).sjoin(geopandas.read_file(areas), "left")
    joined.drop(columns="geometry").to_csv(output, index=False)


def serve(dataset: Path, port: int) -> None:
    import uvicorn
    from rdflib import Dataset
    from rdflib_endpoint import SparqlEndpoint

    graph = Dataset()
    with gzip.open(dataset / "dataset.nq.gz") as dump:
        graph.parse(dump, format="nquads")
    uvicorn.run(SparqlEndpoint(graph=graph, path="/sparql"), host="127.0.0.1", port=port, log_level="error")


if __name__ == "__main__":
    if sys.argv[1] == "serve":
        serve(Path(sys.argv[2]), int(sys.argv[3]))
    elif sys.argv[1] == "sjoin":
        sjoin(*map(Path, sys.argv[2:]))
    elif sys.argv[1] == "load":
        load(Path(sys.argv[2]), Path(sys.argv[3]))
    else:
        validate(Path(sys.argv[2]))
