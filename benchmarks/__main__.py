"""Runs the benchmark and prints a Markdown table."""

import argparse
import os
import platform
import tempfile
from pathlib import Path

from benchmarks.parts import Benchmark

PARTS = ("build", "rebuild", "shapes", "commands", "serving", "replay", "join", "pdf", "editions", "annexes")
# The comparison with pySHACL takes half an hour at national size, so it runs only when --only names it.
CHOICES = (*PARTS, "pyshacl")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "--only", nargs="+", choices=CHOICES, default=PARTS, metavar="PART", help=" ".join(CHOICES)
    )
    parser.add_argument("--areas", type=int, default=1805, help="default: %(default)s")
    parser.add_argument("--cells", type=int, default=380_000, help="default: %(default)s")
    parser.add_argument(
        "--join-dataset", type=Path, metavar="DIR", help="a dataset with outlines for `join`, to save a build"
    )
    arguments = parser.parse_args()
    print(
        f"Synthetic data. {os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}.\n"
    )
    print("| Work | Measured |\n|---|---|")
    with tempfile.TemporaryDirectory(prefix="kijun-benchmark-") as work:
        benchmark = Benchmark(Path(work), arguments.areas, arguments.cells, arguments.join_dataset)
        for part in arguments.only:
            for row in getattr(benchmark, part)():
                print(f"| {' | '.join(row)} |", flush=True)


main()
