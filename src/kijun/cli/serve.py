"""`kijun serve`: serves a dataset's pages, downloads and SPARQL endpoint until it is interrupted.

The flags for limits are made from the fields of `QueryLimits`, so a new limit needs no code here.
"""

import argparse
import logging
import math
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from typing import TYPE_CHECKING

from kijun.cli.options import add_dataset
from kijun.query.limits import QueryLimits, flag, variable

if TYPE_CHECKING:
    from kijun.web.builds import Builds

_FOREIGN_BASE = (
    "note: the dataset's IRIs are under {base}, not this server's address, so they lead elsewhere. "
    "Pages and queries work. To make the IRIs resolve here, build with --base {address}"
)


def configure(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group()
    add_dataset(source)  # type: ignore[arg-type]
    source.add_argument(
        "--store", metavar="URL", help="the SPARQL endpoint of a store that `kijun push` has loaded"
    )
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="where to listen (default: %(default)s)"
    )
    parser.add_argument(
        "--port",
        type=_number(int, 0, 65535),
        default=8000,
        metavar="N",
        help="the port to listen on, or 0 for any free one (default: %(default)s)",
    )
    parser.add_argument(
        "--base",
        metavar="IRI",
        help="the server's public address. The bundled tables get IRIs that start with it. "
        "If a store holds several datasets, the one built with this base is served",
    )
    limits = parser.add_argument_group("limits")
    for limit in fields(QueryLimits):
        limits.add_argument(
            flag(limit.name),
            type=_number(
                float if limit.type is float else int, limit.metadata["least"], limit.metadata["most"]
            ),
            default=os.environ.get(variable(limit.name)) or limit.default,
            metavar=limit.metadata["unit"],
            help=f"{limit.metadata['help']} (default: {limit.default:,}, or ${variable(limit.name)})",
        )


def run(arguments: argparse.Namespace) -> int:
    from kijun.rdf.iris import checked_base
    from kijun.web import server
    from kijun.web.app import create_app

    limits = QueryLimits(**{limit.name: getattr(arguments, limit.name) for limit in fields(QueryLimits)})
    public = checked_base(arguments.base) if arguments.base else None
    log = logging.getLogger("kijun")
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    # Uvicorn finishes its requests on SIGINT or SIGTERM, and then raises the signal again. Make SIGTERM
    # raise KeyboardInterrupt as SIGINT does, so that the `with` blocks clean up after either.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt), server.bind(arguments.host, arguments.port) as listener:
            address = server.address_of(listener)
            with _builds(arguments, limits, public, address) as builds:
                app = create_app(builds, public)
                own_addresses = [public] if public else server.own_addresses(address, arguments.host)
                if builds.base not in own_addresses:
                    print(_FOREIGN_BASE.format(base=builds.base, address=public or address), file=sys.stderr)
                print(f"Serving {address} with SPARQL at {address}sparql", flush=True)
                server.run(app, listener)
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0


def _builds(arguments: argparse.Namespace, limits: QueryLimits, public: str | None, address: str) -> "Builds":
    """Opens what is to be served: an external store, a dataset's folder, or the bundled tables."""
    from kijun.web.builds import FolderBuilds

    if arguments.store is not None:
        from kijun.web.store_builds import StoreBuilds

        return StoreBuilds(arguments.store, public, limits)
    if arguments.dataset:
        print(f"Opening {arguments.dataset}", file=sys.stderr)
        return FolderBuilds(arguments.dataset, limits)
    from kijun.building.bundled import bundled_dataset

    return FolderBuilds(bundled_dataset(base=public or address), limits)


def _number(kind: Callable[[str], float], least: float, most: float) -> Callable[[str], float]:
    """Makes an argparse type that reads an int or a float from `least` to `most`."""

    def read(text: str) -> float:
        try:
            number = kind(text)
        except ValueError:
            number = math.nan
        if not least <= number <= most:
            noun = "whole number" if kind is int else "number"
            raise argparse.ArgumentTypeError(f"{text!r} is not a {noun} from {least:,} to {most:,}")
        return number

    return read
