"""Measures `kijun join` on made-up sites, against the least that GeoPandas must do to join the same file."""

import csv
import json
import random
import sys
from collections.abc import Iterator
from pathlib import Path

import shapely

from benchmarks.measuring import KIJUN, Cost, run, say
from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.manifest import GEOJSON

# About as many as the shelters that 国土地理院 lists.
SITES = 115_000


def write_outlines(reference: Path) -> None:
    """Gives each town of a synthetic register the land that is nearer to its point than to any other."""
    with (reference / "areas.csv").open(encoding="utf-8", newline="") as stream:
        towns = list(csv.DictReader(stream))
    points = shapely.MultiPoint([(float(town["lon"]), float(town["lat"])) for town in towns])
    cells = shapely.voronoi_polygons(points, ordered=True).geoms
    features = []
    for town, cell in zip(towns, cells, strict=True):
        # A corner every two kilometres or so makes an outline about as detailed as JMA's simplified ones.
        outline = cell.intersection(points.envelope).segmentize(0.02)
        geometry = shapely.geometry.mapping(outline)
        features.append({"type": "Feature", "properties": {"code": town["code"]}, "geometry": geometry})
    collection = {"type": "FeatureCollection", "features": features}
    (reference / "boundaries.geojson").write_text(json.dumps(collection), encoding="utf-8")


def write_sites(path: Path, dataset: Path, count: int) -> Path:
    """Writes sites with an address and a point, spread evenly over the dataset's areas in no order."""
    rng = random.Random(0)
    areas = [area for area in OpenedDataset(dataset).catalog.areas() if area.boundary and area.municipality]
    outlines = shapely.from_wkt([area.boundary for area in areas])
    shapely.prepare(outlines)
    bounds = shapely.bounds(outlines).tolist()
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["施設名", "住所", "洪水", "高潮", "地震", "緯度", "経度"])
        for number in range(count):
            index = rng.randrange(len(areas))
            west, south, east, north = bounds[index]
            # A few tries usually land inside. The sites that miss stand for those with a wrong point.
            for _ in range(8):
                lon, lat = rng.uniform(west, east), rng.uniform(south, north)
                if shapely.contains_xy(outlines[index], lon, lat):
                    break
            town = areas[index].municipality
            assert town
            address = f"{town.prefecture}{town.name}合成{number % 9 + 1}丁目{number}"
            writer.writerow([f"合成避難所{number}", address, 1, "", 1, f"{lat:.6f}", f"{lon:.6f}"])
    return path


def measure(dataset: Path, work: Path) -> Iterator[tuple[str, str]]:
    """Each time for 115,000 rows is the best of three, and includes starting Python."""
    say("writing sites")
    sites, output = write_sites(work / "sites.csv", dataset, SITES), work / "joined.csv"

    def join(file: Path, *flags: str) -> Cost:
        return run(*KIJUN, "join", file, "-o", output, "--dataset", dataset, *flags)

    peer = (sys.executable, "-m", "benchmarks.peers", "sjoin", dataset / GEOJSON, sites, output)
    bare = min(run(*peer).seconds for _ in range(3))
    costs = {}
    for clues, flags in (("points alone", ("--lat", "緯度", "--lon", "経度")), ("addresses and points", ())):
        costs[clues] = cost = min((join(sites, *flags) for _ in range(3)), key=lambda each: each.seconds)
        yield (
            f"`kijun join` of {SITES:,} sites by {clues}, against GeoPandas",
            f"{cost.seconds:.1f} s against {bare:.1f} s: {cost.seconds / bare:.2f}×; {cost.gigabytes:.2f} GB",
        )
    say("writing ten times as many")
    tenfold = join(write_sites(sites, dataset, 10 * SITES))
    ratio = tenfold.seconds / costs["addresses and points"].seconds
    yield "Ten times as many sites", f"{tenfold.seconds:.1f} s: {ratio:.1f}×; {tenfold.gigabytes:.2f} GB"
