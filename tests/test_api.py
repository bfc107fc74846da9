import dataclasses
import datetime
import json
import pkgutil
import subprocess
import sys
import typing

import pytest

import kijun
from kijun.diffing.report import ChangeJson
from tests.editions import ETAJIMA, revised, table_file
from tests.readers.synthetic_bulletin import xml
from tests.tables import TABLES, synthetic


def test_every_public_name_is_there_and_no_other():
    assert all(getattr(kijun, name).__name__ == name for name in kijun.__all__)
    assert not hasattr(kijun, "build_dataset")


def test_importing_does_not_load_the_heavy_libraries():
    code = "import sys, kijun; print(*{'rdflib', 'pyshacl', 'fastapi', 'lark'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "\n"


def test_a_file_of_two_tables(tmp_path):
    both = tmp_path / "both.txt"
    both.write_bytes(TABLES["ohda"].read_bytes() + b"\n" + TABLES["goto"].read_bytes())
    assert [table.heading.area for table in kijun.read_tables(both)] == ["大田市", "五島市"]
    assert len(kijun.to_graph(both)) > len(kijun.to_graph(TABLES["ohda"]))
    with pytest.raises(kijun.InputError, match="holds 2 tables"):
        kijun.read_table(both)


def test_a_text_only_cell_warns_or_is_refused(tmp_path):
    table = synthetic(tmp_path / "in", "ohda", ("最小湿度40%で実効湿度60%", "合成の指数が7を超えるころ"))
    for work in (lambda: kijun.to_graph(table), lambda: kijun.build([table], tmp_path / "out")):
        with pytest.warns(kijun.KijunWarning, match="乾燥注意報 is TextOnly"):
            work()
    with pytest.raises(kijun.BuildError) as refusal:
        kijun.build(table, tmp_path / "out", strict=True)
    assert len(refusal.value.problems) == 1


def test_a_construct_query_gives_a_graph():
    result = kijun.open_dataset().query(
        "CONSTRUCT WHERE { ?area a <https://w3id.org/kijun/def#WarningArea> }"
    )
    assert len(result.graph) == 5


def test_one_zone_may_be_a_string():
    report = kijun.open_dataset().check("3421500", {"mean-wind-speed": 22}, zones="海上")
    assert report.result("05").verdict is kijun.Verdict.NOT_MET


@pytest.mark.parametrize(
    ("error", "call"),
    [
        (kijun.QueryError, lambda dataset: dataset.query("SELECT {")),
        (kijun.AreaError, lambda dataset: dataset.table("合成市")),
        (kijun.AreaError, lambda dataset: dataset.table("3421500", as_of=datetime.date(2020, 1, 1))),
        (kijun.KijunError, lambda dataset: dataset.check("3421500", {}, language="fr")),
        (kijun.KijunError, lambda dataset: kijun.build([], "unused")),
        (kijun.DatasetError, lambda dataset: kijun.open_dataset(dataset.path / "areas")),
        (kijun.InputError, lambda dataset: kijun.read_table(dataset.path / "missing.txt")),
    ],
)
def test_errors(error, call):
    with pytest.raises(error):
        call(kijun.open_dataset())


def test_a_datetime_counts_as_its_day():
    table = kijun.open_dataset().table("3421500", as_of=datetime.datetime(2026, 5, 28, 9))
    assert table.as_of == datetime.date(2026, 5, 28)


def test_a_zone_has_the_name_that_pages_give_it():
    report = kijun.open_dataset().check("広川町", {"snowfall-12h": 20}, zones="mountains")
    assert (report.result("06").verdict, report.result("12").verdict) == ("not-met", "met")


def test_every_type_that_a_public_field_leads_to_is_exported():
    def classes(hint):
        return (
            [hint]
            if isinstance(hint, type)
            else [each for part in typing.get_args(hint) for each in classes(part)]
        )

    public = {getattr(kijun, name) for name in kijun.__all__}
    hints = (typing.get_type_hints(each) for each in public if dataclasses.is_dataclass(each))
    reached = {
        each for fields in hints for name in fields if name[0] != "_" for each in classes(fields[name])
    }
    assert kijun.Season in reached
    assert {each for each in reached if each.__module__.startswith("kijun.")} <= public


def test_explain_gives_what_the_command_prints(cli, tmp_path):
    bulletin = tmp_path / "synthetic.xml"
    bulletin.write_text(xml({(ETAJIMA, "江田島市"): [("05", "発表")]}), encoding="utf-8")
    found = kijun.open_dataset().explain(str(bulletin), language="ja")
    [warning] = found["areas"][0]["warnings"]
    assert [row["source_text"] for row in warning["criteria"]] == ["陸上 20m/s", "海上 25m/s"]
    assert found == json.loads(cli("explain", bulletin, "--lang", "ja", "--json")[1])


def test_diff_gives_what_the_command_prints(cli, tmp_path):
    new = revised(tmp_path, ETAJIMA, ("陸上 20m/s<br>", "陸上 18m/s<br>"))
    found = kijun.diff(str(table_file(ETAJIMA)), new)
    [change] = found["changes"]
    assert (change["code"], change["old_value"], change["new_value"]) == ("05", 20, 18)
    assert set(change) == set(typing.get_type_hints(ChangeJson))
    assert found == json.loads(cli("diff", table_file(ETAJIMA), new, "--json")[1])


def test_diff_takes_an_open_dataset():
    found = kijun.diff(kijun.open_dataset(), table_file(ETAJIMA).parent)
    assert (found["areas_compared"], found["changes"]) == (5, [])


def test_no_submodule_has_a_public_name():
    """Importing such a submodule would put it in the place of the public function."""
    assert not {module.name for module in pkgutil.iter_modules(kijun.__path__)} & set(kijun.__all__)
