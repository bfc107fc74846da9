import csv
import gzip
import hashlib
import io
import json
import os
import shutil

import pytest
from pyoxigraph import RdfFormat, parse
from rdflib import DCAT, DCTERMS, FOAF, PROV, SH, VOID, Graph, Literal, Namespace

import kijun
from kijun import resources
from kijun.building.bundled import open_dataset
from kijun.dataset.manifest import FORMAT
from tests.tables import TABLES, synthetic

STORM_QUERY = """
PREFIX kijun: <https://w3id.org/kijun/def#>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
SELECT ?zone ?value WHERE {
  ?c kijun:area/kijun:code "3421500" ; kijun:warningKind/kijun:code "05" ; kijun:threshold ?t .
  ?t kijun:value ?value ; kijun:zone/rdfs:label ?zone . FILTER(LANG(?zone) = "ja")
}"""
UNREADABLE = ("最小湿度40%で実効湿度60%", "合成の指数が7を超えるころ")
NOWHERE = ("大田市\t", "合成市\t"), ("大田市に", "合成市に")
PROVISIONAL = ("一覧表", "一覧表(暫定基準)")
REMARK = ("観測所の値。", "観測所の値。\n\n※詳しくは気象台にお問い合わせください。")
EXTRA_ROW = ("霜\t", "合成の情報\t1時間雨量100mm\n霜\t")

pytestmark = pytest.mark.slow


def published(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file() and "store" not in path.relative_to(folder).parts
    }


def test_the_default_graph_answers_without_graph(dataset):
    rows = dataset.select(STORM_QUERY)
    assert sorted((row["zone"].value, row["value"].value) for row in rows) == [("海上", "25"), ("陸上", "20")]


def test_every_cell_of_the_bundled_tables_is_understood(cli, tmp_path):
    status, out, err = cli("build", "-o", tmp_path / "out", "--strict")
    assert status == 0 and "warning" not in err
    assert "5 of 1,805 areas" in out and "0 TextOnly, 15 Blank" in out
    assert sorted(path.stem for path in (tmp_path / "out/areas").iterdir()) == [
        path.name[:7] for path in TABLES.values()
    ]


def test_the_bundled_tables_are_jmas_unchanged(shared):
    assert published(resources.TABLES) == published(shared / "tables")


def test_a_build_is_the_same_bytes_wherever_and_in_whatever_order(cli, dataset, tmp_path):
    copies = [shutil.copy(path, tmp_path) for path in reversed(TABLES.values())]
    assert cli("build", *copies, "-o", tmp_path / "out")[0] == 0
    assert published(tmp_path / "out") == published(dataset.path)


def test_store_dump_and_manifest_agree(dataset):
    dump = (dataset.path / "dataset.nq.gz").read_bytes()
    quads = list(parse(gzip.decompress(dump), RdfFormat.N_QUADS))
    assert sorted(map(str, quads)) == sorted(map(str, dataset.store))
    assert (dataset.manifest.quads, dataset.manifest.build) == (len(quads), hashlib.sha256(dump).hexdigest())
    assert len(list(dataset.store.named_graphs())) == 5


def test_the_description_is_true(dataset):
    void, spdx = Graph().parse(dataset.path / "void.ttl"), Namespace("http://spdx.org/rdf/terms#")
    [subject] = void.subjects(VOID.sparqlEndpoint)
    [count] = dataset.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
    assert str(void.value(subject, VOID.triples)) == count["n"].value
    assert any("5 of JMA's 1,805 areas" in text for text in void.objects(subject, DCTERMS.description))
    assert str(void.value(subject, DCTERMS.modified)) == "2026-05-28"
    files = list(void.objects(subject, DCAT.distribution))
    assert len(files) == 6
    for file in files:
        data = (dataset.path / void.value(file, DCAT.downloadURL).rpartition("/")[2]).read_bytes()
        assert (
            str(void.value(void.value(file, spdx.checksum), spdx.checksumValue))
            == hashlib.sha256(data).hexdigest()
        )
    links = {
        void.value(each, VOID.linkPredicate).rpartition("#")[2]: int(void.value(each, VOID.triples))
        for each in void.objects(subject, VOID.subset)
    }
    assert links == {"standardArea": 15, "withinStandardArea": 5, "wikidata": 10, "amedasPage": 6}


def test_the_csv_is_flat_and_marks_what_is_not_enough_alone(dataset):
    data = (dataset.path / "thresholds.csv").read_bytes()
    assert data.startswith(b"\xef\xbb\xbf")
    rows = [row for row in csv.DictReader(io.StringIO(data.decode("utf-8-sig"))) if row["area"] == "江田島市"]

    def found(kind):
        return [
            (row["zone"], row["comparator"], row["value"], row["sufficient_alone"])
            for row in rows
            if row["kind"] == kind
        ]

    assert found("暴風警報") == [("陸上", "atLeast", "20", "true"), ("海上", "atLeast", "25", "true")]
    assert found("乾燥注意報") == [("", "atMost", "35", "false"), ("", "atMost", "65", "false")]
    assert ("", "atMost", "-4", "true") in found("低温注意報")


def test_a_formula_stays_text_in_the_csv(cli, tmp_path):
    table = synthetic(tmp_path, "ohda", ("大田市\t", "=合成市\t"), ("大田市に", "=合成市に"))
    assert cli("build", table, "-o", tmp_path / "out")[0] == 0
    assert ",'=合成市," in (tmp_path / "out/thresholds.csv").read_text(encoding="utf-8")


def test_every_bad_file_is_named_in_one_run_and_the_last_dataset_stays(cli, dataset, tmp_path):
    out, sources = shutil.copytree(dataset.path, tmp_path / "out"), tmp_path / "in"
    synthetic(sources, "goto")
    synthetic(sources, "fujisato", ("平均風速\t18m/s", "平均風速\t11m/s"), name="easier.txt")
    (sources / "empty.txt").touch()
    (sources / "cut.txt").write_bytes(TABLES["ohda"].read_bytes()[:3000])
    (sources / "letter.md").write_text("Dear all,\n")
    (sources / "photo.png").write_bytes(b"\x89PNG\r\n")
    (sources / "README.md").write_text("Synthetic\n")
    (sources / "gone.txt").symlink_to(tmp_path / "nothing")
    status, printed, err = cli("build", sources, tmp_path / "missing", "-o", out)
    assert (status, printed) == (1, "")
    for name in ("easier.txt:28", "empty.txt", "cut.txt", "letter.md", "photo.png", "gone.txt", "missing"):
        assert name in err
    assert "goto" not in err and "README" not in err
    assert published(out) == published(dataset.path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["in", "out"]


def test_a_violation_comes_in_plain_words_and_as_a_shacl_report(cli, tmp_path):
    table = synthetic(tmp_path, "ohda", ("陸上\t20m/s", "陸上\t11m/s"))
    status, _, err = cli("build", table, "-o", tmp_path / "out", "--report", tmp_path / "report.ttl")
    line = table.read_text(encoding="utf-8").split("\n").index("\t暴風\t平均風速\t陸上\t11m/s") + 1
    assert status == 1 and not (tmp_path / "out").exists()
    assert f"{table}:{line}: 暴風警報, 陸上" in err and "easier to reach" in err and "「11m/s」" in err
    report = Graph().parse(tmp_path / "report.ttl")
    assert (
        list(report.objects(None, SH.conforms)) == [Literal(False)]
        and len(list(report.objects(None, SH.result))) == 1
    )


def test_two_different_tables_for_one_area_and_date_are_an_error(cli, tmp_path):
    other = synthetic(tmp_path, "ohda", ("陸上\t20m/s", "陸上\t21m/s"))
    status, _, err = cli("build", TABLES["ohda"], other, "-o", tmp_path / "out")
    assert status == 1 and str(other) in err and str(TABLES["ohda"]) in err


def test_copies_that_diff_finds_the_same_merge(cli, tmp_path):
    other = synthetic(tmp_path, "etajima", ("陸上 20m/s<br>海上 25m/s", "海上 25m/s<br>陸上 20m/s"))
    assert "No change" in cli("diff", TABLES["etajima"], other)[1]
    status, out, _ = cli("build", TABLES["etajima"], other, "-o", tmp_path / "out")
    assert status == 0 and "1 table," in out


def test_two_spellings_of_one_table_merge(cli, tmp_path):
    other = synthetic(tmp_path, "ohda", ("陸上\t20m/s", "陸上\t２０ｍ／ｓ"), ("令和8年", "\n\n2026年"))
    status, out, _ = cli("build", TABLES["ohda"], other, "-o", tmp_path / "out")
    assert status == 0 and "1 table," in out


def test_a_provisional_table_beside_the_normal_one_becomes_a_note(cli, tmp_path):
    other = synthetic(tmp_path, "ohda", PROVISIONAL, ("陸上\t20m/s", "陸上\t16m/s"), name="0.txt")
    status, _, err = cli("build", TABLES["ohda"], other, "-o", tmp_path / "out")
    assert status == 0 and "a note may change values" in err
    dataset = kijun.open_dataset(tmp_path / "out")
    assert dataset.check("大田市", {"mean-wind-speed": 17}, zones="陸上").result("05").verdict == "unknown"


@pytest.mark.parametrize("publisher", ["合成の会", "https://example.org/us"])
def test_a_rebuild_can_set_the_publisher(cli, dataset, tmp_path, publisher):
    out = shutil.copytree(dataset.path, tmp_path / "out")
    assert cli("build", "-o", out, "--publisher", publisher)[0] == 0
    query = f"SELECT * {{ ?d <{DCTERMS.publisher}> ?who OPTIONAL {{ ?who <{FOAF.name}> ?name }} }}"
    [row] = open_dataset(out).select(query)
    assert row.get("name", row["who"]).value == publisher
    assert cli("build", "-o", out, "--publisher", "https://a b")[0] == 1


def test_editions_share_a_dataset_and_the_latest_is_the_default(cli, tmp_path):
    later = synthetic(tmp_path, "etajima", ("令和8年", "令和9年"), ("陸上 20m/s<br>", "陸上 18m/s<br>"))
    assert cli("build", later, TABLES["etajima"], "-o", tmp_path / "out")[0] == 0
    dataset = open_dataset(tmp_path / "out")
    assert sorted(row["value"].value for row in dataset.select(STORM_QUERY)) == ["18", "25"]
    graphs = sorted(graph.value.partition("/id/")[2] for graph in dataset.store.named_graphs())
    assert graphs == ["register", "table/3421500/2026-05-28", "table/3421500/2027-05-28"]
    [row] = dataset.select(f"SELECT * {{ ?new <{PROV.wasRevisionOf}> ?old }}")
    assert (row["old"].value[-10:], row["new"].value[-10:]) == ("2026-05-28", "2027-05-28")


def test_text_only_cells_warn_and_are_grouped_by_wording(cli, tmp_path):
    synthetic(tmp_path / "in", "ohda", UNREADABLE)
    synthetic(tmp_path / "in", "hirogawa", ("最小湿度35%で実効湿度60%", "合成の指数が12を超えるころ"))
    status, out, err = cli("build", tmp_path / "in", "-o", tmp_path / "out")
    assert (
        status == 0
        and "2 TextOnly" in out
        and "warning: synthetic-ohda.txt:51: 乾燥注意報 is TextOnly" in err
    )
    assert "2 cells like 「合成の指数が12を超えるころ」" in (tmp_path / "out/report.txt").read_text(
        encoding="utf-8"
    )


def test_an_unknown_area_is_published_provisionally(cli, tmp_path):
    status, out, err = cli("build", synthetic(tmp_path, "ohda", *NOWHERE), "-o", tmp_path / "out")
    assert "0 of 1,805 areas, 1 provisional area," in out
    assert "0 of JMA's 1,805" in (tmp_path / "out/void.ttl").read_text(encoding="utf-8")
    assert status == 0 and "--reference" in err
    [area] = open_dataset(tmp_path / "out").catalog.areas()
    assert area.key.startswith("provisional-") and not area.code and area.municipality is None


@pytest.mark.parametrize("changes", [[UNREADABLE], NOWHERE, [PROVISIONAL], [REMARK], [EXTRA_ROW]])
def test_strict_refuses_what_would_warn_even_after_a_lenient_build(cli, tmp_path, changes):
    table = synthetic(tmp_path, "ohda", *changes)
    assert cli("build", table, "-o", tmp_path / "out")[0] == 0
    status, _, err = cli("build", table, "-o", tmp_path / "out", "--strict")
    assert status == 1 and "refused by --strict" in err and table.name in err


@pytest.mark.parametrize("own_file", ["notes.txt", "areas/notes.txt"])
@pytest.mark.parametrize("is_dataset", [False, True])
def test_a_users_file_is_never_deleted(cli, dataset, tmp_path, is_dataset, own_file):
    out = shutil.copytree(dataset.path, tmp_path / "out") if is_dataset else tmp_path / "out"
    (out / "areas").mkdir(parents=True, exist_ok=True)
    (out / own_file).write_text("mine")
    status, _, err = cli("build", "-o", out)
    assert status == 1 and str(out) in err and (out / own_file).read_text() == "mine"


def test_the_output_may_be_inside_the_sources(cli, tmp_path):
    synthetic(tmp_path, "goto")
    assert [cli("build", tmp_path, "-o", tmp_path / "out")[0] for _ in range(2)] == [0, 0]


def test_a_file_name_in_cp932_is_read(cli, tmp_path):
    shutil.copy(TABLES["goto"], tmp_path / os.fsdecode("五島.txt".encode("cp932")))
    assert cli("build", tmp_path, "-o", tmp_path / "out")[0] == 0
    assert 'kijun:fileName "五島.txt"' in (tmp_path / "out/areas/4221100.ttl").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "base", ["kijun", "https://例.jp/", "https://example.org/#", "https://example.org/a b/"]
)
def test_a_bad_base_is_refused(cli, tmp_path, base):
    status, _, err = cli("build", "-o", tmp_path / "out", "--base", base)
    assert status == 1 and "base IRI" in err


def test_a_dataset_opens_without_its_store(dataset, tmp_path):
    copy = shutil.copytree(dataset.path, tmp_path / "copy", ignore=shutil.ignore_patterns("store"))
    assert set(open_dataset(copy).store) == set(dataset.store)


def test_a_newer_format_is_refused(cli, dataset, tmp_path):
    copy = shutil.copytree(dataset.path, tmp_path / "copy")
    manifest = copy / "kijun-dataset.json"
    manifest.write_text(json.dumps({**json.loads(manifest.read_text()), "format": FORMAT + 1}))
    status, _, err = cli("query", "editions", "--dataset", copy)
    assert status == 1 and "Upgrade Kijun" in err


def test_a_footnote_of_no_row_warns(cli, tmp_path):
    table = synthetic(
        tmp_path, "ohda", ("観測所の値。", "観測所の値。\n\n*3 合成の暫定基準で運用しています。")
    )
    for command in (("build", table, "-o", tmp_path / "out"), ("convert", table)):
        status, _, err = cli(*command)
        assert status == 0 and "synthetic-ohda.txt: no row refers to *3" in err


def test_tiers_that_both_vary_by_season_are_not_compared(cli, tmp_path):
    advisory, warning = (
        ("陸上\t12m/s", "陸上\t4~9月 12m/s 10~3月 21m/s"),
        ("陸上\t20m/s", "陸上\t4~9月 20m/s 10~3月 25m/s"),
    )
    assert (
        cli("build", synthetic(tmp_path, "ohda", advisory, warning), "-o", tmp_path / "out", "--strict")[0]
        == 0
    )
    assert "easier to reach" in cli("convert", synthetic(tmp_path, "ohda", advisory))[2]
