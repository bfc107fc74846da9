"""A bad file costs only itself, and never lets an older edition pass as current. Every edit is synthetic."""

import shutil
from datetime import date

import pytest
from rdflib import SH, Graph

from kijun.building import areas, first_pass, store
from kijun.building.build import build_dataset
from kijun.building.bundled import open_dataset
from tests.building.test_annexes import AREA, TABLE, A, write
from tests.building.test_build import published
from tests.tables import TABLES, synthetic

pytestmark = pytest.mark.slow

OHDA = "3220500"
LATER = ("令和8年", "令和9年")
EASIER = ("陸上\t20m/s", "陸上\t11m/s")
NOVEMBER = date(2026, 11, 18)
SKIPPED = """PREFIX kijun: <https://w3id.org/kijun/def#>
SELECT ?name ?cause { [] kijun:skippedFile [ kijun:fileName ?name ; kijun:problem ?cause ] }"""


@pytest.fixture
def sources(tmp_path):
    (tmp_path / "in").mkdir()
    for town in ("ohda", "goto"):
        shutil.copy(TABLES[town], tmp_path / "in")
    return tmp_path / "in"


def cut(path):
    path.write_text(path.read_text(encoding="utf-8")[:1500], encoding="utf-8")
    return path


def build(sources):
    """Each published edition's unread successors, by area and year."""
    build_dataset([sources], sources.parent / "out", keep_going=True)
    catalog = open_dataset(sources.parent / "out").catalog
    return {
        (area.key, day.year): catalog.edition(area, day).unread_successors
        for area in catalog.areas()
        for day in catalog.dates(area)
    }


def skipped(folder):
    return {row["name"].value: row["cause"].value for row in open_dataset(folder).select(SKIPPED)}


def test_every_kind_of_bad_file_is_listed_everywhere_and_the_rest_is_published(cli, sources, tmp_path):
    cut(synthetic(sources, "hirogawa", name="cut.txt"))
    synthetic(sources, "fujisato", ("平均風速\t18m/s", "平均風速\t11m/s"), name="easier.txt")
    synthetic(sources, "etajima", name="one.txt")
    synthetic(sources, "etajima", ("陸上 20m/s", "陸上 21m/s"), name="other.txt")
    (sources / "2_2_nowhere.csv").write_text("#件名:（別紙２－２）\n", encoding="cp932")
    (sources / "gone.txt").symlink_to(tmp_path / "nothing")
    causes = {
        "cut.txt": "cut off",
        "easier.txt": "easier to reach",
        "one.txt": "conflicts with the copy in other.txt",
        "other.txt": "conflicts with the copy in one.txt",
        "2_2_nowhere.csv": "no date",
        "gone.txt": "No such file",
    }
    out = tmp_path / "out"
    status, _, err = cli("build", sources, "-o", out)
    assert status == 1 and "--keep-going" in err and not out.exists()
    assert cli("build", sources, "-o", out, "--keep-going", "--strict")[0] == 1

    status, summary, _ = cli("build", sources, "-o", out, "--keep-going", "--report", tmp_path / "shacl.ttl")
    assert status == 0 and "2 of 1,805 areas" in summary and "6 files skipped" in summary
    report, listed = (out / "report.txt").read_text(encoding="utf-8"), skipped(out)
    assert listed.keys() == causes.keys() and str(tmp_path) not in report
    for name, cause in causes.items():
        assert cause in listed[name] and f"{name}: {listed[name]}" in summary and listed[name] in report
    assert sorted(path.stem for path in (out / "areas").iterdir()) == [OHDA, "4221100"]
    assert (None, SH.result, None) in Graph().parse(tmp_path / "shacl.ttl")


def test_with_nothing_to_publish_it_fails(cli, tmp_path):
    status, _, err = cli("build", cut(synthetic(tmp_path, "ohda")), "-o", tmp_path / "out", "--keep-going")
    assert status == 1 and "cut off" in err and not (tmp_path / "out").exists()


def empty(name):
    def make(sources):
        (sources / name).parent.mkdir(exist_ok=True)
        (sources / name).touch()

    return make


@pytest.mark.parametrize(
    ("make", "names"),
    [
        (lambda at: cut(synthetic(at, "ohda", LATER, name="x.txt")), ["x.txt"]),
        (lambda at: synthetic(at, "ohda", LATER, EASIER, name="x.txt"), ["x.txt"]),
        (lambda at: synthetic(at, "ohda", ("5月28日", "13月28日"), name="x.txt"), ["x.txt"]),
        (
            lambda at: [
                synthetic(at, "ohda", LATER, ("陸上\t20m/s", f"陸上\t{n}m/s"), name=f"{n}.txt")
                for n in (21, 22)
            ],
            ["21.txt", "22.txt"],
        ),
        (
            lambda at: (at / "x.txt").write_bytes(synthetic(at.parent, "ohda", LATER).read_bytes()[:-4]),
            ["x.txt"],
        ),
        (lambda at: cut(synthetic(at, "ohda", ("一覧表", "一覧表(暫定基準)"), name="x.txt")), ["x.txt"]),
        (lambda at: cut(synthetic(at, "ohda", ("6.0m", "5.0m"), name="same-day.txt")), ["same-day.txt"]),
        (empty("kijun_3220500.pdf"), ["kijun_3220500.pdf"]),
        (empty("大田市(新).xlsx"), ["大田市(新).xlsx"]),
        (empty("new/ohda 2027.pdf"), ["ohda 2027.pdf"]),
        (empty("photo.png"), []),
        (lambda at: cut(synthetic(at, "ohda", ("5月28日", "5月27日"), name="x.txt")), []),
    ],
)
def test_an_older_edition_names_a_file_that_may_have_replaced_it(sources, make, names):
    make(sources)
    assert build(sources) == {(OHDA, 2026): tuple(names), ("4221100", 2026): ()}


def test_a_gap_between_editions_touches_only_the_one_before_it(sources):
    cut(synthetic(sources, "ohda", LATER, name="x.txt"))
    synthetic(sources, "ohda", ("令和8年", "令和10年"))
    found = build(sources)
    assert (found[OHDA, 2026], found[OHDA, 2028]) == (("x.txt",), ())


def test_check_says_that_a_newer_file_was_not_read(cli, sources, tmp_path):
    cut(synthetic(sources, "ohda", LATER, name="newer.txt"))
    build(sources)
    assert "newer.txt" in cli("check", "大田市", "mean-wind-speed=19", "--dataset", tmp_path / "out")[1]


@pytest.mark.parametrize("fault", ["shape", "damage", "conflict"])
def test_older_annex_values_name_the_annex_that_may_have_replaced_them(sources, tmp_path, fault):
    shutil.copy(TABLE, sources)
    write(sources, "1-1", [(A, 31, 24, 15, 8)], name="old")
    write(sources, "2-2", [(A, *[200] * 151)])
    first = {"shape": 3100, "damage": "x", "conflict": 32}[fault]
    bad = [write(sources, "1-1", [(A, first, 24, 15, 8)], name="new", as_of=NOVEMBER).name]
    if fault == "conflict":
        bad.append(write(sources, "1-1", [(A, 33, 24, 15, 8)], name="other", as_of=NOVEMBER).name)
    assert build(sources) == {(AREA, 2026): tuple(bad), (OHDA, 2026): (), ("4221100", 2026): ()}
    assert sorted(skipped(tmp_path / "out")) == bad
    catalog = open_dataset(tmp_path / "out").catalog
    grids = catalog.grids(catalog.edition(catalog.find_area(AREA)))
    assert {(grid.annex, grid.as_of.month) for grid in grids} == {("1-1", 5), ("2-2", 5)}


def test_lists_of_rivers_that_disagree_are_both_withheld(sources, tmp_path):
    for name, river in (("one", "合成川,合成橋"), ("two", ",")):
        (sources / f"3_{name}.csv").write_text(f"{OHDA},大田市,{river}\n", encoding="cp932")
    assert len(build(sources)) == 2
    assert sorted(skipped(tmp_path / "out")) == ["3_one.csv", "3_two.csv"]


def test_a_bad_table_does_not_take_its_files_other_tables(tmp_path):
    both = synthetic(tmp_path / "in", "ohda", EASIER)
    both.write_bytes(both.read_bytes() + b"\n\n" + TABLES["fujisato"].read_bytes())
    assert build(tmp_path / "in") == {("0534600", 2026): ()}
    assert f"only its part for {OHDA} is left out" in skipped(tmp_path / "out")[both.name]


@pytest.mark.parametrize(("module", "step"), [(first_pass, "read_editions"), (areas, "render")])
def test_a_fault_of_kijuns_own_costs_one_file(sources, tmp_path, monkeypatch, module, step):
    real = getattr(module, step)
    monkeypatch.setattr(module, step, lambda one, *more: 1 / 0 if "ohda" in repr(one) else real(one, *more))
    assert build(sources) == {("4221100", 2026): ()}
    assert "ZeroDivisionError" in skipped(tmp_path / "out")[TABLES["ohda"].name]


def test_a_damaged_ledger_or_outline_file_costs_only_itself(sources, tmp_path):
    (sources / "kijun-fetch.json").write_text("{")
    shutil.copytree(TABLE.parents[1] / "reference", sources / "reference")
    (sources / "reference/boundaries.geojson").write_text("{")
    assert len(build(sources)) == 2
    assert sorted(skipped(tmp_path / "out")) == ["boundaries.geojson", "kijun-fetch.json"]


@pytest.mark.parametrize("cores", [2, 4])
def test_areas_whose_places_contradict_each_other_are_withheld(cli, sources, tmp_path, monkeypatch, cores):
    """With four cores the areas are loaded before the contradiction is found, and have to be removed."""
    monkeypatch.setattr(store, "cores", lambda: cores)
    shutil.copy(TABLE, sources)
    register = shutil.copytree(TABLE.parents[1] / "reference", sources / "reference") / "areas.csv"
    lines = register.read_text(encoding="utf-8").splitlines()
    column = lines[0].split(",").index("group_code")
    one, other = (next(line for line in lines if line.startswith(code)) for code in (OHDA, AREA))
    text = "\n".join(lines).replace(one.split(",")[column], other.split(",")[column])
    register.write_text(text, encoding="utf-8")
    assert cli("build", sources, "-o", tmp_path / "out")[0] == 1
    assert build(sources) == {("4221100", 2026): ()}
    dataset = open_dataset(tmp_path / "out")
    assert len(skipped(dataset.path)) == 2 and len(dataset.store) == dataset.manifest.quads


def test_a_rebuild_equals_a_fresh_build_as_files_break_and_are_mended(sources, tmp_path):
    build(sources)
    for change in (
        lambda: cut(synthetic(sources, "ohda", LATER)),
        lambda: synthetic(sources, "ohda", LATER, EASIER),
        lambda: None,
        lambda: synthetic(sources, "ohda", LATER),
    ):
        change()
        shutil.rmtree(tmp_path / "fresh", ignore_errors=True)
        again, fresh = (build_dataset([sources], tmp_path / to, keep_going=True) for to in ("out", "fresh"))
        assert again == fresh and published(tmp_path / "out") == published(tmp_path / "fresh")


@pytest.mark.parametrize(
    ("change", "name", "expected"),
    [
        (("島根県", "島根"), "x.txt", {(OHDA, 2026): (), (OHDA, 2027): ()}),
        (("島根県", "鳥根県"), "kijun_3220500.txt", {(OHDA, 2026): (), (OHDA, 2027): ()}),
        (("島根県", "鳥根県"), "x.txt", {(OHDA, 2026): ("x.txt",)}),
        (("大田市\t", "太田市\t"), "kijun_3220500.txt", {(OHDA, 2026): ("kijun_3220500.txt",)}),
        (("大田市\t", "大田市東部\t"), "x.txt", {(OHDA, 2026): ("x.txt",)}),
        (("大田市\t", "合成市\t"), "x.txt", {(OHDA, 2026): ()}),
    ],
)
def test_a_successor_with_an_odd_heading_joins_its_area_or_marks_it(sources, change, name, expected):
    synthetic(sources, "ohda", LATER, change, name=name)
    for _ in ("fresh", "from the cache"):
        found = build(sources)
        assert {key: names for key, names in found.items() if key[0] == OHDA} == expected
        assert not any(names for (key, _), names in found.items() if key != OHDA)


def test_two_headings_of_one_unlisted_town_mark_the_older_and_not_a_namesake(sources):
    town = ("大田市\t", "合成市\t")
    synthetic(sources, "ohda", town, name="old.txt")
    synthetic(sources, "ohda", town, LATER, ("大田邑智地区", "合成地区"), name="new.txt")
    synthetic(sources, "goto", ("五島市\t", "合成市\t"), name="namesake.txt")
    assert [(year, names) for (_, year), names in build(sources).items() if names] == [(2026, ("new.txt",))]


def test_the_report_says_when_a_skipped_files_area_is_unknown(sources):
    newer = synthetic(sources, "ohda", LATER, name="x.txt")
    newer.write_text(newer.read_text(encoding="utf-8").partition("大田市")[0], encoding="utf-8")
    cut(synthetic(sources, "goto", LATER, name="y.txt"))
    assert build(sources) == {(OHDA, 2026): (), ("4221100", 2026): ("y.txt",)}
    report = (sources.parent / "out" / "report.txt").read_text(encoding="utf-8")
    (line,) = [line for line in report.splitlines() if "cannot tell which area" in line]
    assert line.startswith("x.txt") and "puts no area in doubt" in line
