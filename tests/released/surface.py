"""What Kijun offers its users, as facts of one line each. `facts/` holds those of every release.

At a release, `python -m tests.released.surface` adds the new facts. It never removes one.

The product is reached only as a user reaches it, so that its modules can move while this file stays.
"""

import argparse
import csv
import dataclasses
import enum
import gzip
import inspect
import io
import json
import os
import re
import tempfile
import typing
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from unittest.mock import patch

import httpx
from pyoxigraph import Quad, RdfFormat, parse

import kijun
from kijun.cli.main import main
from tests.web.servers import serving

ROOT = Path(__file__).parents[2]
FACTS = Path(__file__).parent / "facts"


@dataclasses.dataclass
class Product:
    """The bundled tables, and a client of a server that serves them."""

    dataset: kijun.Dataset
    client: httpx.Client


@contextmanager
def running(folder: Path) -> Iterator[Product]:
    with (
        serving("--dataset", folder) as server,
        httpx.Client(base_url=server.url, trust_env=False, timeout=60) as client,
    ):
        yield Product(kijun.open_dataset(folder), client)


# Python


def python(_: Product) -> Iterator[str]:
    seen: set[type] = set()
    for name in kijun.__all__:
        yield f"{name} is exported"
        value = getattr(kijun, name)
        if inspect.isclass(value):
            yield from _class(value, seen)
        elif callable(value):
            yield from _signature(name, value)


def _class(cls: type, seen: set[type]) -> Iterator[str]:
    """Follows fields too: `table.heading.area` is public, though Heading is not exported."""
    if cls in seen:
        return
    seen.add(cls)
    name = cls.__name__
    for base in cls.__mro__[1:-1]:
        if base.__module__ in ("builtins", "enum") or base.__name__ in kijun.__all__:
            yield f"{name} is a subclass of {base.__name__}"
    if issubclass(cls, enum.Enum):
        yield from (f"{name}.{key} = {member.value!r}" for key, member in cls.__members__.items())
    elif inspect.isfunction(cls.__init__):
        yield from _signature(name, cls)
    yield from _members(cls)
    if dataclasses.is_dataclass(cls):
        yield from _fields(cls, seen)


def _members(cls: type) -> Iterator[str]:
    name = cls.__name__
    for key in dir(cls):
        member = inspect.getattr_static(cls, key, None)
        if key.startswith("_"):
            continue
        if isinstance(member, property):
            yield f"{name}.{key} is an attribute"
        elif inspect.isfunction(member):
            yield from _signature(f"{name}.{key}", member)


def _fields(cls: type, seen: set[type]) -> Iterator[str]:
    name = cls.__name__
    if cls.__dataclass_params__.frozen:
        yield f"{name} is frozen"
    hints = typing.get_type_hints(cls)
    for field in dataclasses.fields(cls):
        if field.name.startswith("_"):
            continue
        yield f"{name}.{field.name} is a field"
        for inner in _dataclasses_in(hints[field.name]):
            yield from _class(inner, seen)


def _dataclasses_in(hint: object) -> Iterator[type]:
    if dataclasses.is_dataclass(hint):
        yield hint
    for argument in typing.get_args(hint):
        yield from _dataclasses_in(argument)


def _signature(name: str, function: typing.Any) -> Iterator[str]:
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    for position, each in enumerate(parameters):
        if each.kind in (each.POSITIONAL_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name}({each.name}) is at position {position}"
        if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD):
            yield f"{name}({each.name}) can be given by keyword"
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            yield f"{name}() is {each.kind.description}"
        if each.default is not each.empty:
            yield f"{name}({each.name}) defaults to {each.default!r}"
    named = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    yield from _counts(f"{name}()", [each.default is each.empty for each in named])


def _counts(name: str, required: list[bool]) -> Iterator[str]:
    """A new required argument breaks callers, so it must take a fact away. A new optional one must not."""
    for count in range(sum(required), len(required) + 1):
        yield f"{name} requires no more than {count} of its arguments"


# The command line


def commands(_: Product) -> Iterator[str]:
    top = _parser()
    yield from (f"kijun {flag}" for action in top._actions for flag in action.option_strings)
    [names] = [action.choices for action in top._actions if isinstance(action, argparse._SubParsersAction)]
    for name in names:
        yield f"kijun {name}"
        yield from _arguments(f"kijun {name}", _parser(name)._actions)
    for variable in re.findall(r"KIJUN_[A-Z_]+", _parser("serve").format_help()):
        with patch.dict(os.environ, {variable: "987"}):
            for action in _parser("serve")._actions:
                if str(action.default) in ("987", "987.0"):
                    yield from (f"kijun serve {flag} is set by ${variable}" for flag in action.option_strings)


def _parser(*words: str) -> argparse.ArgumentParser:
    """The parser that answers `kijun WORDS --help`, wherever it is made."""
    with (
        patch.object(argparse.ArgumentParser, "print_help", autospec=True) as print_help,
        suppress(SystemExit),
    ):
        main([*words, "--help"])
    return print_help.call_args.args[0]


def _arguments(command: str, actions: list[argparse.Action]) -> Iterator[str]:
    positionals = [action for action in actions if not action.option_strings]
    for action in actions:
        for name in action.option_strings or [f"positional {positionals.index(action)}"]:
            start = f"{command} {name}"
            if not action.option_strings:
                yield f"{start} is {action.metavar or action.dest.upper()}"
            yield f"{start} takes {'no' if action.nargs == 0 else 'a'} value"
            if action.nargs in ("*", "+") or isinstance(action, argparse._AppendAction):
                yield f"{start} may be repeated"
            if not _required(action):
                yield f"{start} is optional"
            yield from (f"{start} accepts {choice}" for choice in action.choices or ())
    yield from _counts(command, [_required(action) for action in actions])


def _required(action: argparse.Action) -> bool:
    # Whether argparse marks a `*` positional as required depends on the version of Python.
    return action.required and action.nargs not in ("*", "?")


# HTTP

_HTML = "text/html"
_GRAPH_TYPES = ("text/turtle", "application/ld+json", "application/n-triples", "application/rdf+xml")
_RESULT_TYPES = (
    "application/sparql-results+json",
    "application/sparql-results+xml",
    "text/csv",
    "text/tab-separated-values",
)
_TABLE = "id/table/3421500/2026-05-28"
_PLACES = (
    "id/group/340011",
    "id/municipality/342157",
    "id/office/340000",
    "id/prefecture/340006",
    "id/region/340000",
    "id/station/340000-07bb4f7d4f",
    "id/subdivision/340010",
)
_DOCUMENTS = (
    "id/area/3421500",
    _TABLE,
    *_PLACES,
    "dataset",
    ".well-known/void",
    "def",
    "def/1.0.0",
    "def/1.1.0",
    "shapes",
)
_PAGES = (
    "",
    "areas",
    "areas?q=etajima",
    "kinds",
    "kinds/06",
    "kinds/06/32",
    "kinds/06?prefecture=32",
    "compare?area=3421500&area=3220500",
    "compare/340011",
    "changes",
    "query",
    "query/lead-times",
)
_API = (
    "api/areas",
    "api/areas.json",
    "api/areas?q=etajima&lang=ja",
    "api/areas?lat=34.2&lon=132.45",
    "api/areas/3421500",
    "api/areas/3421500.json",
    "api/areas/3220500?kind=22&as-of=2026-06-01&lang=ja",
)
_DOWNLOADS = (
    "dataset.nq.gz",
    "thresholds.csv",
    "not-thresholds.csv",
    "thresholds.csv-metadata.json",
    "thresholds.xlsx",
    "areas.geojson",
    "void.ttl",
)
_CHECK = "check?area=3421500&mean-wind-speed=22&zone=land&date=2026-06-01&as-of=2026-06-01&lang=en"
_SELECT, _CONSTRUCT = "SELECT*{?s?p?o}LIMIT+1", "CONSTRUCT{?s?p?o}{?s?p?o}LIMIT+1"


def _gets(base: str) -> Iterator[tuple[str, Iterable[str]]]:
    """Each path, and what to ask for there besides `*/*`."""
    yield from ((path, [_HTML]) for path in _PAGES)
    for path in _DOCUMENTS:
        yield path, (_HTML, "application/json", *_GRAPH_TYPES)
        yield from ((f"{path}.{suffix}", ()) for suffix in ("html", "ttl", "jsonld", "nt", "rdf"))
    yield from ((f"dumps/{name}", ()) for name in _DOWNLOADS)
    yield from ((path, ()) for path in (*_API, "api/areas/3421500.xlsx", "changes.atom", "changes.en.atom"))
    yield from ((path, ["application/json"]) for path in (_CHECK, "health", "openapi.json"))
    yield "sparql", (_HTML, *_GRAPH_TYPES)
    for query, types, formats in (
        (_SELECT, _RESULT_TYPES, ("json", "xml", "csv", "tsv")),
        (_CONSTRUCT, _GRAPH_TYPES, ("json", "xml", "turtle", "nt", "jsonld", "rdfxml")),
    ):
        yield f"sparql?query={query}", ("application/json", *types)
        yield from ((f"sparql?query={query}&format={name}", ()) for name in formats)
    yield "graphs?default", ()
    yield f"graphs?graph={base}{_TABLE}", _GRAPH_TYPES
    yield from ((path, ()) for path in ("check", "graphs", "sparql?query=nonsense"))
    yield "id/area/0000000", [_HTML]


def routes(product: Product) -> Iterator[str]:
    def ask(method: str, path: str, accept: str, sent: str = "", body: str | None = None) -> str:
        headers = {"Accept": accept} | ({"Content-Type": sent} if sent else {})
        response = product.client.request(method, f"/{path}", headers=headers, content=body)
        media_type = response.headers.get("content-type", "").partition(";")[0]
        answer = media_type or response.headers.get("location", "")
        request = " ".join(filter(None, (f"/{path}", method, sent)))
        return f"{request}, Accept {accept} -> {response.status_code} {answer}".rstrip()

    for path, types in _gets(product.dataset.base):
        yield from (ask("GET", path, accept) for accept in ("*/*", *types))
    for path in ("", _TABLE, "dumps/dataset.nq.gz", "sparql", "health"):
        yield from (ask(method, path, "*/*") for method in ("HEAD", "OPTIONS"))
    for sent, body in (
        ("application/x-www-form-urlencoded", f"query={_SELECT}"),
        ("application/sparql-query", _SELECT.replace("+", " ")),
    ):
        yield from (ask("POST", "sparql", accept, sent, body) for accept in ("*/*", *_RESULT_TYPES))
    for sent, body in (
        ("application/x-www-form-urlencoded", _CHECK.removeprefix("check?")),
        ("application/json", '{"area": "3421500", "values": {"mean-wind-speed": 22}, "zone": ["land"]}'),
    ):
        yield ask("POST", "check", "*/*", sent, body)


# JSON

_JSON_TYPES = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
_BULLETIN = {
    "dataTypeCode": "VPWW58",
    "reportDatetime": "2026-06-01T09:00:00+09:00",
    "warning": {
        "class20Items": [
            {"areaCode": area, "kinds": [{"code": code, "status": "発表"} for code in ("03", "05", "24")]}
            for area in ("3421500", "1310100")
        ]
    },
}
_OBSERVATIONS = "time,mean-wind-speed\n2026-06-01 01:00,3\n2026-06-01 02:00,26\n2026-06-01 03:00,22\n"


def json_keys(product: Product) -> Iterator[str]:
    for name, document in _json_documents(product):
        yield from (f"{name}: {path}" for path in _paths(document))


def _json_documents(product: Product) -> Iterator[tuple[str, object]]:
    folder = product.dataset.path
    values = ("mean-wind-speed=22", "snowfall-3h=1")
    yield "check --json", _printed("check", "3421500", *values, "--dataset", folder)
    with tempfile.TemporaryDirectory() as scratch:
        bulletin, changed = Path(scratch, "bulletin.json"), Path(scratch, "changed.txt")
        bulletin.write_text(json.dumps(_BULLETIN), encoding="utf-8")
        yield "explain --json", _printed("explain", bulletin, "--dataset", folder)
        table = ROOT / "data/tables/3421500-etajima.txt"
        changed.write_bytes(table.read_bytes().replace(b"20m/s", b"21m/s"))
        yield "diff --json", _printed("diff", table, changed)
        observations = Path(scratch, "synthetic.csv")
        observations.write_text(_OBSERVATIONS, encoding="utf-8")
        yield "replay --json", _printed("replay", "3421500", observations, "--dataset", folder)
    yield "find --json", _printed("find", "etajima", "--dataset", folder)
    yield "show --json", _printed("show", "3220500", "--dataset", folder)
    for name in ("kijun-dataset.json", "areas.geojson"):
        yield name, json.loads((folder / name).read_bytes())
    for path in _API:
        yield f"/{path}", product.client.get(path).json()
    for name, path in (("/check", _CHECK), ("/health", "health"), ("problem details", "check")):
        yield name, product.client.get(path).json()
    areas = [f"id/area/{code}" for code in ("0534600", "3036200", "3220500", "3421500", "4221100")]
    for path in (*areas, _TABLE, *_PLACES):
        yield f"{path.split('/')[1]}.jsonld", product.client.get(f"{path}.jsonld").json()


def _printed(*words: object) -> object:
    with redirect_stdout(io.StringIO()) as output:
        assert main([*map(str, words), "--json"]) == 0
    return json.loads(output.getvalue())


def _paths(value: object, path: str = "") -> Iterator[str]:
    """A null shows only that its key is there. What a JSON-LD context says is held by the triples."""
    if path:
        yield path if value is None else f"{path} {_JSON_TYPES[type(value)]}"
    if isinstance(value, dict) and path != ".@context":
        for key, inner in value.items():
            yield from _paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _paths(inner, f"{path}[]")


# Tables and RDF


def columns(product: Product) -> Iterator[str]:
    for sheet in ("thresholds.csv", "not-thresholds.csv", "review.csv"):
        with (product.dataset.path / sheet).open(encoding="utf-8-sig", newline="") as file:
            yield from (f"{sheet} {at:02} {name}" for at, name in enumerate(next(csv.reader(file))))
    for file in (ROOT / "sparql").glob("*.rq"):
        yield f"query {file.stem}"
        yield from (f"query {file.stem} ?{name}" for name in product.dataset.query(file.stem).vars or ())


def vocabulary(_: Product) -> Iterator[str]:
    for file in (ROOT / "ontology").glob("*.ttl"):
        subjects = (triple.subject.value for triple in parse(path=file))
        yield from (iri for iri in subjects if iri.startswith("https://w3id.org/kijun/def#"))


def iris(product: Product) -> Iterator[str]:
    return (quad.subject.value for quad in _data(product))


def triples(product: Product) -> Iterator[str]:
    return (f"{quad} ." for quad in _data(product))


def _data(product: Product) -> Iterator[Quad]:
    """The tables and their places, without the ontology or the dataset's description."""
    dump = gzip.decompress((product.dataset.path / "dataset.nq.gz").read_bytes())
    prefix = f"{product.dataset.base}id/"
    return (quad for quad in parse(dump, RdfFormat.N_QUADS) if quad.subject.value.startswith(prefix))


# The record

KINDS = {
    "python.txt": python,
    "commands.txt": commands,
    "routes.txt": routes,
    "json-keys.txt": json_keys,
    "columns.txt": columns,
    "vocabulary.txt": vocabulary,
    "iris.txt": iris,
    "triples.nq.gz": triples,
}


def recorded(name: str) -> set[str]:
    data = (FACTS / name).read_bytes()
    return {line.decode() for line in (gzip.decompress(data) if name.endswith(".gz") else data).splitlines()}


def record(product: Product) -> None:
    FACTS.mkdir(exist_ok=True)
    for name, kind in KINDS.items():
        old = recorded(name) if (FACTS / name).exists() else set()
        if new := set(kind(product)) - old:
            data = "".join(f"{fact}\n" for fact in sorted(old | new)).encode()
            (FACTS / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)
        print(f"{name}: {len(old):,} kept, {len(new):,} added")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["KIJUN_CACHE_DIR"] = cache
        with running(kijun.open_dataset().path) as served:
            record(served)
