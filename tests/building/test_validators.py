"""Which engine checks what in a build, and that the report says so truthfully."""

import shutil
import subprocess
import sys
import tomllib
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pyshacl
import pytest
from packaging.requirements import Requirement

import kijun
from kijun.building import final_checks
from kijun.building.build import build_dataset
from kijun.building.cover import structure
from kijun.errors import BuildError, KijunError
from kijun.model.conditions import AllOf, AnyOf, Comparator, Season, Threshold
from kijun.validation import passes, shacl, shifty, validators
from tests.editions import ETAJIMA, FUJISATO, GOTO, revised, table_file

TWO = [table_file(ETAJIMA), table_file(GOTO)]


@pytest.fixture
def large(monkeypatch):
    """Makes two areas count as a large build."""
    monkeypatch.setattr(validators, "MOST_AREAS_FOR_PYSHACL", 1)


@pytest.fixture
def given_to_pyshacl(monkeypatch):
    """The N-Triples of each run of pySHACL."""
    runs = []
    real = shacl.validate_recent
    monkeypatch.setattr(shacl, "validate_recent", lambda data: runs.append(data) or real(data))
    return runs


def out_of_order(folder):
    """藤里町 with a storm warning of 11 m/s, which is under its advisory of 12 m/s."""
    return revised(folder, FUJISATO, ("18m/s", "11m/s"))


def files_of(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def build_without(module, output):
    code = f"import sys; sys.modules[{module!r}] = None; from kijun.cli.main import main; sys.exit(main(sys.argv[1:]))"
    command = [sys.executable, "-c", code, "build", str(table_file(GOTO)), "-o", str(output)]
    return subprocess.run(command, capture_output=True, encoding="utf-8")


@pytest.fixture(scope="module")
def built_goto(tmp_path_factory):
    folder = tmp_path_factory.mktemp("goto") / "dataset"
    build_dataset([table_file(GOTO)], folder)
    return folder


def test_pyshacl_checks_all_of_the_bundled_build(dataset):
    lines = (dataset.path / "report.txt").read_text(encoding="utf-8").splitlines()
    assert lines[1:3] == ["SHACL: conforms", "pySHACL checked every area (5)."]


@pytest.mark.slow
@pytest.mark.parametrize("module", ["rdflib", "pyshacl", "owlready2"])
def test_no_build_succeeds_without_a_library_even_when_all_is_cached(built_goto, tmp_path, module):
    shutil.copytree(built_goto, tmp_path / "dataset")
    done = build_without(module, tmp_path / "dataset")
    assert done.returncode != 0 and module in done.stderr and "Built" not in done.stdout


@pytest.mark.slow
def test_a_build_needs_no_shifty(built_goto, tmp_path):
    done = build_without("shifty", tmp_path / "dataset")
    assert "pySHACL checked every area (1)." in done.stdout, done.stderr
    assert files_of(tmp_path / "dataset") == files_of(built_goto)


def test_without_shifty_pyshacl_checks_a_large_build_and_a_conversion(large, monkeypatch, cli, tmp_path):
    monkeypatch.setattr(shifty, "IS_INSTALLED", False)
    monkeypatch.delattr(shifty, "suspects")
    assert build_dataset(TWO, tmp_path / "dataset").checks == ("pySHACL checked every area (2).",)
    status, _, err = cli("convert", out_of_order(tmp_path))
    assert status == 1 and "easier to reach" in err


@pytest.mark.parametrize(
    ("platform", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("linux", "aarch64", True),
        ("darwin", "arm64", True),
        ("win32", "AMD64", True),
        ("darwin", "x86_64", False),
        ("win32", "ARM64", False),
        ("linux", "armv7l", False),
        ("freebsd14", "amd64", False),
    ],
)
def test_shifty_is_required_only_where_it_has_a_wheel(platform, machine, has_wheel):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))
    [pyshifty] = [Requirement(line) for line in project["project"]["dependencies"] if "pyshifty" in line]
    assert pyshifty.marker.evaluate({"sys_platform": platform, "platform_machine": machine}) == has_wheel


def test_a_rebuild_names_the_engines_that_a_fresh_build_does(large, cli, tmp_path):
    again, fresh = tmp_path / "again", tmp_path / "fresh"
    assert "Shifty checked every area (2). pySHACL checked a cover of" in cli("build", *TWO, "-o", fresh)[1]
    assert build_dataset(TWO[:1], again).checks == ("pySHACL checked every area (1).",)
    for _ in range(2):
        build_dataset(TWO, again)
        assert files_of(again) == files_of(fresh)
    assert "\npySHACL checked every area (2)." in cli("build", *TWO, "-o", again, "--validator", "pyshacl")[1]


def test_what_shifty_misses_still_counts(large, monkeypatch, tmp_path):
    monkeypatch.setattr(shifty, "suspects", lambda data: set())
    sources, output = [out_of_order(tmp_path), table_file(GOTO)], tmp_path / "dataset"
    # Whole tables go into the cover here, so that it surely has the section with the fault.
    with monkeypatch.context() as patch:
        patch.setattr("kijun.building.cover.only_sections", lambda data, phenomena: data)
        with pytest.raises(BuildError, match=r"(?s)easier to reach.*Shifty missed it"):
            build_dataset(sources, output, keep_going=True)
    assert not output.exists()


def test_areas_that_only_shifty_passed_are_not_reused_for_pyshacl(large, monkeypatch, tmp_path):
    monkeypatch.setattr(shifty, "suspects", lambda data: set())
    monkeypatch.setattr(final_checks, "_check_cover", lambda cover: None)
    sources = [out_of_order(tmp_path), table_file(GOTO)]
    kijun.build(sources, tmp_path / "dataset")
    with pytest.raises(BuildError, match="easier to reach"):
        kijun.build(sources, tmp_path / "dataset", validator="pyshacl")


def test_the_cover_has_each_sort_of_part_and_leaves_out_repeats(large, monkeypatch, tmp_path):
    covers = []
    monkeypatch.setattr(final_checks, "_check_cover", covers.append)
    build_dataset(TWO, tmp_path / "dataset")
    cover = b"".join(covers[0]).decode()
    whole = "".join(path.read_text(encoding="utf-8") for path in tmp_path.glob("dataset/areas/*"))
    for term in ("AllOf", "AnyOf", "AnnexReference", "season", "persistence", "leadTime", "zone", "station"):
        assert (f"def#{term}>" in cover) == (f"kijun:{term} " in whole), term
    assert 0 < cover.count("def#warningKind>") < whole.count("kijun:warningKind")


def test_a_structure_ignores_numbers_and_order_but_not_parts():
    wind = Threshold("wind-speed", Comparator.AT_LEAST, Decimal(20))
    frost = Threshold("min-temperature", Comparator.AT_MOST, Decimal(0))
    seasonal = replace(frost, seasons=(Season("晩霜期"),))
    assert structure(wind) == structure(frost) != structure(seasonal)
    assert structure(AnyOf((wind, seasonal))) == structure(AnyOf((seasonal, frost, wind)))
    assert structure(AnyOf((wind, frost))) != structure(AllOf((wind, frost)))


def test_equal_data_is_validated_once_and_a_changed_number_again(built_goto, given_to_pyshacl, tmp_path):
    build_dataset([table_file(GOTO)], tmp_path / "a", base="https://example.org/")
    assert given_to_pyshacl == []
    build_dataset([revised(tmp_path, GOTO, ("6.0m", "6.3m"))], tmp_path / "b")
    [data] = given_to_pyshacl
    assert b'"6.3"' in data


def test_passes_are_forgotten_with_another_library_or_a_damaged_file(monkeypatch, tmp_path):
    monkeypatch.setenv("KIJUN_CACHE_DIR", str(tmp_path))
    passes.remember_passes([b"one"])
    assert passes.remembered_passes() == {b"one"}
    with monkeypatch.context() as patch:
        patch.setattr(pyshacl, "__version__", "99")
        assert passes.remembered_passes() == set()
    [file] = tmp_path.iterdir()
    file.write_bytes(b"\xff damaged")
    assert passes.remembered_passes() == set()


def test_a_cache_that_cannot_be_written_is_no_error(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("KIJUN_CACHE_DIR", str(tmp_path / "file" / "cache"))
    passes.remember_passes([b"one"])
    assert passes.remembered_passes() == set()


def test_an_unknown_validator_is_refused(tmp_path):
    with pytest.raises(KijunError, match="auto or pyshacl, not 'jena'"):
        kijun.build(TWO, tmp_path / "dataset", validator="jena")


def test_reasoning_without_java_is_refused_before_any_work(monkeypatch, cli, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    status, _, err = cli("build", "-o", tmp_path / "dataset", "--reason")
    assert status == 1 and "needs Java" in err and not (tmp_path / "dataset").exists()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("java"), reason="HermiT needs Java")
def test_the_reasoner_passes_a_real_table(cli, tmp_path):
    status, out, _ = cli("build", table_file(GOTO), "-o", tmp_path / "dataset", "--reason")
    assert status == 0 and "OWL: consistent. HermiT checked the ontology and a cover" in out


def test_an_inconsistent_cover_is_not_published(monkeypatch, tmp_path):
    monkeypatch.setattr("kijun.validation.consistency.require_java", lambda: None)
    monkeypatch.setattr("kijun.validation.consistency.is_consistent", lambda data: b"4221100" not in data)
    with pytest.raises(BuildError, match="OWL: inconsistent"):
        build_dataset([table_file(GOTO)], tmp_path / "dataset", reason=True)
    assert not (tmp_path / "dataset").exists()
