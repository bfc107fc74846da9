"""`kijun push`: loads a dataset into an external SPARQL store, for `kijun serve --store` to use."""

import argparse

from kijun.cli.options import add_dataset


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("url", metavar="URL", help="the store's Graph Store Protocol address")
    add_dataset(parser)
    parser.add_argument(
        "--query-url",
        metavar="URL",
        help="the store's SPARQL endpoint, used to count what was loaded "
        "(default: Kijun looks for it, and does not count if it finds none)",
    )
    parser.epilog = (
        "Credentials come from $KIJUN_STORE_USER and $KIJUN_STORE_PASSWORD, or $KIJUN_STORE_TOKEN."
    )


def run(arguments: argparse.Namespace) -> int:
    from kijun.building.bundled import bundled_dataset
    from kijun.engines.remote.push import push
    from kijun.progress import ProgressLine

    folder = arguments.dataset or bundled_dataset()
    done = push(folder, arguments.url, query_url=arguments.query_url, progress=ProgressLine())
    print(f"Graphs: {done.loaded:,} loaded, {done.unchanged:,} unchanged, {done.removed:,} removed.")
    print(f"The dataset's default graph is <{done.main_graph}> in the store.")
    return 0
