import gzip
import shutil
from urllib.parse import unquote, urldefrag

import lxml.html
import pytest
from pyoxigraph import NamedNode, RdfFormat, parse

from kijun.errors import KijunError
from kijun.site.export import FILE_LIST, export_site
from kijun.vocabulary import notices
from tests.site.sample import BASE

pytestmark = pytest.mark.slow


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def earlier_export(tmp_path):
    folder = tmp_path / "site"
    folder.mkdir()
    (folder / "stale.html").write_text("from an earlier export")
    (folder / FILE_LIST).write_text("stale.html\n")
    return folder


@pytest.mark.parametrize("export", ["exported", "compact"])
def test_every_link_of_an_export_is_a_file_in_it(request, export):
    exported = request.getfixturevalue(export)
    pages = list(exported.rglob("*.html"))
    assert exported / "id/area/3421500.en.html" in pages
    # Pages in one folder have most of their links in common, so each link is looked up only once.
    linked_from = {}
    for file in pages:
        tree = lxml.html.parse(file).getroot()
        assert notices.DISCLAIMER[tree.get("lang")] in tree.text_content()
        for link in set(tree.xpath("//@href | //@src | //@action")):
            if not link.startswith(("http", "#")):
                linked_from[file.parent, link.partition("#")[0]] = file
    for (folder, link), file in linked_from.items():
        target = (folder / unquote(link)).resolve()
        assert target.is_file() and target.is_relative_to(exported.resolve()), (file, link)


def test_every_iri_has_files_and_they_hold_what_the_server_gives(exported, sample, client):
    subjects = {quad.subject.value for quad in sample.store if isinstance(quad.subject, NamedNode)}
    paths = {urldefrag(iri).url.removeprefix(BASE) for iri in subjects if iri.startswith(BASE)}
    for path in {*paths, "def", "shapes"}:
        for name in ("/index.html", ".html", ".en.html", ".ttl", ".nt", ".rdf"):
            assert (exported / (path + name)).is_file()
        if path != "dataset":
            assert (exported / f"{path}.jsonld").read_bytes() == client.get(f"{path}.jsonld").content
    for name in (
        "dumps/dataset.nq.gz",
        "dumps/thresholds.csv",
        "dumps/void.ttl",
        "dumps/thresholds.xlsx",
        "dumps/areas.geojson",
        "map.svg",
        "api/areas.json",
        "api/areas/3421500.json",
        "api/areas/3421500.xlsx",
        "def/1.0.0.ttl",
    ):
        assert (exported / name).read_bytes() == client.get(name).content


def test_a_compact_export_has_every_page_and_the_same_turtle_in_half_the_room(exported, compact):
    whole, small = contents(exported), contents(compact)
    for name, body in whole.items():
        if name.suffix == ".ttl":
            assert (small.get(name) or gzip.decompress(small[name.with_suffix(".ttl.gz")])) == body
        elif name.parts[0] != "id" or name.suffix == ".html":
            assert name in small
    places = [
        sum(len(body) for name, body in files.items() if name.parts[0] == "id") for files in (whole, small)
    ]
    assert places[1] < places[0] / 2


@pytest.mark.parametrize("name", [".well-known/void", "dataset.ttl"])
def test_an_exports_description_names_no_endpoint(exported, client, name):
    static = set(parse((exported / name).read_bytes(), RdfFormat.TURTLE))
    served = set(parse(client.get(name).content, RdfFormat.TURTLE))
    endpoint, service = NamedNode(f"{BASE}sparql"), NamedNode(f"{BASE}dataset#service")
    assert endpoint in {each.object for each in served}
    assert static == {each for each in served if each.object != endpoint and each.subject != service}


def test_an_export_holds_the_examples_results_and_no_form_that_needs_a_server(exported):
    example = lxml.html.parse(exported / "query/storm-warning-wind.html")
    assert [row[1].text_content() for row in example.xpath("//tbody/tr")] == ["20", "25"]
    assert not example.xpath("//form | //script")
    assert not lxml.html.parse(exported / "id/area/3421500.html").xpath("//form")


def test_the_command_replaces_an_earlier_export_with_the_same_bytes_every_time(
    cli, sample, compact, earlier_export
):
    status, output, _ = cli("export", earlier_export, "--compact", "--dataset", sample.path)
    assert status == 0
    assert BASE in output
    assert contents(earlier_export) == contents(compact)


@pytest.mark.parametrize("name", ["CNAME", ".git/config"])
def test_a_file_that_no_export_wrote_is_never_deleted(cli, sample, earlier_export, name):
    (earlier_export / name).parent.mkdir(exist_ok=True)
    (earlier_export / name).write_text("mine")
    before = contents(earlier_export)
    status, _, error = cli("export", earlier_export, "--dataset", sample.path)
    assert status == 1
    assert name in error
    assert contents(earlier_export) == before


def test_a_file_or_the_dataset_itself_is_refused_as_the_folder(sample):
    for target in (sample.path, sample.path / "report.txt"):
        with pytest.raises(KijunError, match=target.name):
            export_site(sample, target)


def test_an_interrupted_export_leaves_the_earlier_one(sample, earlier_export):
    def interrupt(stage, done, total):
        raise KeyboardInterrupt

    before = contents(earlier_export.parent)
    with pytest.raises(KeyboardInterrupt):
        export_site(sample, earlier_export, interrupt)
    assert contents(earlier_export.parent) == before


def test_a_dataset_that_has_lost_a_dump_is_refused(cli, sample, tmp_path):
    damaged = shutil.copytree(sample.path, tmp_path / "dataset")
    (damaged / "thresholds.csv").unlink()
    status, _, error = cli("export", tmp_path / "site", "--dataset", damaged)
    assert (status, (tmp_path / "site").exists()) == (1, False)
    assert "thresholds.csv is missing" in error
