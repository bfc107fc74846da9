"""`kijun explain`."""

import json
from dataclasses import replace
from decimal import Decimal
from xml.etree import ElementTree

import pytest

from kijun import vocabulary
from kijun.building.build import build_dataset
from kijun.explain.zones import zones_of
from kijun.model.bulletins import Forecast, InForce
from kijun.model.conditions import Comparator, Season, Threshold
from tests.editions import ETAJIMA, GOTO, revised, row, with_rows
from tests.readers.synthetic_bulletin import flood, r8, xml, zoned

pytestmark = pytest.mark.slow

STORM = {(ETAJIMA, "江田島市"): [("05", "発表"), ("16", "解除")]}


@pytest.fixture
def explain(cli, tmp_path):
    """Gives the JSON and the text."""

    def run(bulletin, *words):
        if isinstance(bulletin, str):
            (tmp_path / "bulletin").write_text(bulletin, encoding="utf-8")
            bulletin = tmp_path / "bulletin"
        status, out, err = cli("explain", bulletin, *words, "--json")
        assert status == 0, err
        return json.loads(out), cli("explain", bulletin, *words)[1]

    return run


@pytest.mark.parametrize("write", [xml, r8])
def test_each_warning_in_force_has_its_criteria(explain, write):
    found, text = explain(write(STORM))
    [area] = found["areas"]
    [warning] = area["warnings"]
    assert (area["area"], area["area_name"], warning["code"]) == (ETAJIMA, "江田島市", "05")
    assert [row["source_text"] for row in warning["criteria"]] == ["陸上 20m/s", "海上 25m/s"]
    assert "mean wind speed in 陸上 (land) is at least 20 m/s" in text
    assert "波浪" not in text
    assert "not a forecast or a warning" in found["notice"]
    assert found["notice"] in text


@pytest.mark.parametrize(
    ("name", "areas"),
    [
        ("VPWW55_chiba.xml", 42),
        ("VPWW56_chiba.xml", 38),
        ("VPWW58_amami.xml", 31),
        ("VPWW59_amami.xml", 27),
        ("VPWW61_niigata.xml", 8),
        ("r8_130000.json", 8),
    ],
)
def test_real_bulletins_name_areas_that_have_no_bundled_table(explain, shared, name, areas):
    found, text = explain(shared / "jma/bulletins" / name)
    assert [area["has_table"] for area in found["areas"]] == [False] * areas
    assert text.count("the dataset has no table for this area") == areas


def test_a_real_bulletin_with_a_synthetic_table_for_one_of_its_areas(explain, shared, tmp_path):
    names = [
        ("五島市", "枕崎市"),
        ("長崎県", "鹿児島県"),
        ("長崎地方", "鹿児島地方"),
        ("下五島", "指宿・川辺"),
    ]
    table = revised(tmp_path, GOTO, *names, ("\t五島", "\t薩摩地方"))
    build_dataset([table], tmp_path / "dataset", reference=shared / "reference")
    found, _ = explain(shared / "jma/bulletins/VPWW59_amami.xml", "--dataset", tmp_path / "dataset")
    [area] = [area for area in found["areas"] if area["has_table"]]
    [warning] = area["warnings"]
    assert (area["area"], warning["code"], warning["status"]) == ("4620400", "16", "警報から注意報")
    assert warning["criteria"][0]["source_text"] == "2.5m"


@pytest.mark.parametrize(
    ("day", "as_of", "text", "noted"),
    [
        ("2026-11-17", "2026-05-28", "陸上 20m/s", False),
        ("2026-11-18", "2026-11-18", "陸上 18m/s", False),
        ("2026-05-01", "2026-05-28", "陸上 20m/s", True),
    ],
)
def test_the_edition_is_that_of_the_bulletins_day(explain, two_editions, day, as_of, text, noted):
    found, printed = explain(xml(STORM, issued=f"{day}T00:30:00+09:00"), "--dataset", two_editions)
    [warning] = found["areas"][0]["warnings"]
    assert (warning["as_of"], warning["criteria"][0]["source_text"]) == (as_of, text)
    assert bool(warning["notes"]) is noted
    assert warning["edition_status"] == ("not-yet-in-force" if noted else "in-force")
    assert (f"no edition that was in force on {day}" in printed) is noted
    assert f"criteria as of {as_of}" in printed


def test_what_is_lacking_is_said(explain):
    _, text = explain(xml({(ETAJIMA, "江田島市"): [(code, "継続") for code in ("17", "03", "99", "24")]}))
    for words in (
        "JMA's cell is blank",
        "Annex 1-1 is not loaded",
        "not a kind that",
        "*2 気温は広島地方気象台",
    ):
        assert words in text


def test_a_drill_and_a_withdrawal_are_flagged(explain):
    found, text = explain(xml(STORM, status="訓練"))
    assert found["areas"][0]["warnings"][0]["mode"] == "drill"
    assert "DRILL" in text
    found, text = explain(xml(STORM, info="取消"))
    assert found["areas"] == []
    assert "CANCELLED" in text


def test_text_from_a_bulletin_cannot_steer_the_terminal(explain):
    found, text = explain(r8({(ETAJIMA, ""): [("05", "\x1b[2J\x9b\u202e")]}))
    assert found["areas"][0]["warnings"][0]["status"] == "\x1b[2J\x9b\u202e"
    assert r"\u001b[2J\u009b\u202e" in text


def test_a_missing_file_is_named(cli, tmp_path):
    status, _, err = cli("explain", tmp_path / "absent.xml")
    assert status == 1
    assert "absent.xml" in err


def test_a_footnote_of_no_row_is_quoted(explain, tmp_path):
    note = "暫定基準で運用しています。"
    table = revised(tmp_path / "tables", ETAJIMA, ("\\*3 冬期", f"\\*4 {note}\n\n\\*3 冬期"))
    build_dataset([table], tmp_path / "dataset")
    assert note in explain(xml(STORM), "--dataset", tmp_path / "dataset")[1]


def verdicts(warning):
    """Each zone's kind, and each forecast value with the threshold beside it."""
    return [
        (zone["zone"], zone["code"], forecast["value"], threshold["value"], threshold["passed"])
        for zone in warning["zones"]
        for forecast in zone["forecasts"]
        for threshold in forecast["thresholds"]
    ]


@pytest.mark.parametrize(
    ("zones", "rows", "expected"),
    [
        (
            {"陸上": ("20", 13), "架空海峡": ("30", 25)},
            ["海上 25m/s"],
            [("陸上", "15", 13, 12, True), ("架空海峡", "05", 25, 25, True)],
        ),
        ({"海上": ("30", 24)}, ["海上 25m/s"], [("海上", "05", 24, 25, False)]),
        ({"陸上": ("30", 20), "海上": ("00", 5)}, ["陸上 20m/s"], [("陸上", "05", 20, 20, True)]),
        ({"陸上": ("20", 13), "西側": ("30", 25)}, ["海上 25m/s"], [("陸上", "15", 13, 12, True)]),
        ({"陸上": ("??", 20)}, ["陸上 20m/s"], []),
        (
            {"": ("30", 22)},
            ["陸上 20m/s", "海上 25m/s"],
            [("", "05", 22, 20, True), ("", "05", 22, 25, False)],
        ),
    ],
)
def test_each_zone_is_set_beside_the_threshold_of_its_own_level(explain, zones, rows, expected):
    [warning] = explain(zoned(ETAJIMA, "05", zones))[0]["areas"][0]["warnings"]
    assert [row["source_text"] for row in warning["criteria"]] == rows
    assert verdicts(warning) == expected


@pytest.mark.parametrize(
    ("zone", "seasons", "values"),
    [("東京湾", (), [15]), ("相模湾", (), [20]), ("東京湾", (Season("冬期"),), [20, 15])],
)
def test_an_exception_takes_the_general_values_place_only_where_and_when_it_holds(zone, seasons, values):
    general = Threshold("mean-wind-speed", Comparator.AT_LEAST, Decimal(20), zone="海上")
    exception = replace(general, value=Decimal(15), zone="東京湾", seasons=seasons)
    edition = with_rows(row("05", replace(general, exceptions=(exception,))))
    warning = InForce(GOTO, "", "05", "", "発表", forecasts=(Forecast(zone, "最大風速", Decimal(18), "m/s"),))
    [found] = zones_of(warning, vocabulary.kinds()["05"], edition)
    assert [each.leaf.threshold.value for each in found.forecasts[0][1]] == values


def test_jmas_specimen_has_land_at_advisory_level(explain, shared):
    specimen = (shared / "jma/bulletins/specimen_VPWW58_wakkanai.xml").read_text(encoding="utf-8")
    found, text = explain(specimen.replace("0121400", ETAJIMA))
    assert [zone["level"] for zone in found["areas"][0]["warnings"][0]["zones"]] == ["advisory", "warning"]
    assert "20m/s" not in text
    assert "陸上: only at the level of the Gale Advisory" in text
    assert "最大風速 25 m/s passes: mean wind speed in 海上 (sea) is at least 25 m/s" in text


@pytest.mark.parametrize(
    ("kind", "element", "value", "passed"),
    [
        ("16", 'WaveHeight type="波高" unit="m"', 1.5, [True]),
        ("15", 'WindSpeed type="最大風速" unit="ノット"', 30, []),
        ("12", 'SnowfallDepth type="１２時間最大降雪量" unit="cm"', 99, [True]),
        ("12", 'SnowfallDepth type="２４時間最大降雪量" unit="cm"', 99, []),
        ("20", 'Visibility type="視程" unit="m" condition="以下"', 200, [None, True]),
    ],
)
def test_a_value_is_compared_only_with_its_own_quantity(explain, kind, element, value, passed):
    found, text = explain(zoned(ETAJIMA, kind, {"": ("20", value)}, element=element))
    assert [each[-1] for each in verdicts(found["areas"][0]["warnings"][0])] == passed
    assert f" {value} " in text


def test_a_provisional_note_leaves_the_comparison_open(explain, tmp_path):
    table = revised(
        tmp_path / "tables", ETAJIMA, ("\\*3 冬期", "\\*4 暫定基準で運用しています。\n\n\\*3 冬期")
    )
    build_dataset([table], tmp_path / "dataset")
    found, _ = explain(zoned(ETAJIMA, "05", {"陸上": ("30", 20)}), "--dataset", tmp_path / "dataset")
    assert verdicts(found["areas"][0]["warnings"][0]) == [("陸上", "05", 20, 20, None)]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("later", "in_force"),
    [
        ({}, [GOTO]),
        ({"dataTypeCode": "VPWW59"}, [ETAJIMA, GOTO]),
        ({"controlStatus": "訓練"}, [ETAJIMA, GOTO]),
        ({"infoType": "取消"}, []),
        ({"reportDatetime": "2026-08-07T22:43:00+09:00", "controlDatetime": "2026-08-07T13:50:00Z"}, [GOTO]),
    ],
)
def test_a_later_report_supersedes_an_earlier_one(explain, order, later, in_force):
    [first] = json.loads(r8({(area, ""): [("05", "発表")] for area in (ETAJIMA, GOTO)}))
    [second] = json.loads(r8({(ETAJIMA, ""): [("05", "解除")]}, issued="2026-08-08T04:00:00+09:00"))
    found, text = explain(json.dumps([first, second | later][::order]))
    assert [area["area"] for area in found["areas"]] == in_force
    assert ("superseded" in text) == (not in_force)


def test_a_flood_bulletin_sets_each_reading_beside_the_level_that_it_reaches(explain):
    found, text = explain(flood())
    [gauge] = found["bulletins"][0]["flood"]["gauges"]
    assert [level["value"] for level in gauge["levels"]] == [4, None, 5.1]
    assert [each["reached"] for each in gauge["readings"]] == [
        "レベル２氾濫注意水位",
        "レベル４氾濫危険水位",
        None,
    ]
    assert [(area["area"], area["warnings"][0]["code"]) for area in found["areas"]] == [(ETAJIMA, "VXKO-30")]
    assert "5.2 m (at or above レベル４氾濫危険水位 5.10 m)" in text
    assert [each["level"] for each in gauge["readings"]] == [2, None, None]
    assert "no value (欠測)" in text


@pytest.mark.parametrize(
    ("name", "code", "levels", "towns"),
    [
        ("VXKO51_active.xml", "VXKO-40", [[5.5, 6.5, 8.3, 9.2, 11.5]], ["仙台市", "岩沼市", "名取市"]),
        ("VXKO76_zenpukuji.xml", None, [[None, None, None, 2.53, 3.6], [None, None, None, 2.01, 3.55]], []),
    ],
)
def test_jmas_flood_bulletins(explain, shared, name, code, levels, towns):
    found, _ = explain(shared / "jma/bulletins" / name)
    river = found["bulletins"][0]["flood"]
    assert river["code"] == code
    assert [[level["value"] for level in gauge["levels"]] for gauge in river["gauges"]] == levels
    assert [area["area_name"] for area in found["areas"]] == towns


def test_a_surges_crossing_and_peak_keep_their_labels_and_times(explain, shared):
    found, text = explain(shared / "jma/floods_and_surges/VPWW57_nanjo.xml")
    [warning] = found["areas"][0]["warnings"]
    assert [(each["label"], each["value"], each["time"]) for each in warning["zones"][0]["forecasts"]] == [
        ("高潮基準超過", 2, "2026-06-01T17:00:00+09:00"),
        ("高潮ピーク", 2, "2026-06-01T19:00:00+09:00"),
    ]
    assert [(each["text"], each["until"]) for each in warning["details"]] == [
        ("警戒レベル２", None),
        ("１日１７時から２０時まで、警戒レベル４相当", "2026-06-01T20:00:00+09:00"),
    ]
    assert "2.0 m (高潮ピーク, 06-01 19:00, 標高" in text


@pytest.mark.parametrize(("language", "words"), [("en", "JMA's level 5"), ("ja", "電文のレベルは5")])
def test_a_reading_has_jmas_level_although_no_set_level_is_that_high(explain, shared, language, words):
    path = shared / "jma/floods_and_surges/VXKO55_koyoshi_level5_trimmed.xml"
    found, text = explain(path, "--lang", language)
    gauges = found["bulletins"][0]["flood"]["gauges"]
    levels = [[reading["level"] for reading in gauge["readings"]] for gauge in gauges]
    assert levels == [[5, 5, 4, 4, 4, 3, 3], [2, 2, 2, 2, 3, 3, 4]]
    assert text.count(words) == 2


def test_a_level_goes_with_the_value_of_its_own_time_in_any_order(explain):
    readings = (
        '<WaterLevel type="レベル" refID="2">5</WaterLevel><WaterLevel type="レベル" refID="1">3</WaterLevel>'
        '<WaterLevel unit="m" refID="1">4.5</WaterLevel>'
    )
    found, _ = explain(flood().replace("<WaterLevelPart>", f"<WaterLevelPart>{readings}"))
    [gauge] = found["bulletins"][0]["flood"]["gauges"]
    assert [(each["value"], each["level"]) for each in gauge["readings"]][:2] == [(None, 5), (4.5, 3)]


def test_no_words_of_a_real_bulletins_values_are_dropped(explain, shared):
    paths = sorted((shared / "jma").glob("[bf]*/*V[PX]*.xml"))
    assert len(paths) == 12
    for path in paths:
        root, text = ElementTree.parse(path).getroot(), explain(path)[1]
        kinds = root.findall(".//{*}Warning[@type='気象警報・注意報（市町村等）']/{*}Item/{*}Kind")
        subjects = [each for kind in kinds for each in kind.findall("{*}Property")]
        subjects += root.findall(".//{*}TimeDefines") + root.findall(
            ".//{*}HydrometricStationPart/{*}Criteria"
        )
        for element in (each for subject in subjects for each in subject.iter()):
            if not element.tag.endswith(("Code", "Time", "Duration")):
                assert (element.text or "").strip() in text, (path.name, element.tag)


@pytest.mark.parametrize(
    ("xml_text", "words"),
    [
        ("<Time>2026-08-08T03:00:00Z</Time><Duration>P1DT3H</Duration>", "08-08 12:00 to 08-09 15:00"),
        ("<Time>あす</Time><Duration>半日</Duration>", "あす 半日"),
        ("<TimeModifier>夕方から</TimeModifier>", "20 m/s (夕方から)"),
        ("<Novel><Name>未知の語</Name></Novel>", "the bulletin says: 未知の語"),
        ('<WindSpeed type="最大瞬間風速" unit="m/s" condition="欠測"/>', "欠測 (最大瞬間風速)"),
    ],
)
def test_a_form_that_no_real_bulletin_has_is_quoted(explain, xml_text, words):
    bulletin = zoned(ETAJIMA, "05", {"陸上": ("30", 20)}).replace("<Part><Base>", f"<Part><Base>{xml_text}")
    assert words in explain(bulletin)[1]


def test_the_jsons_additions_and_unknown_parts_are_quoted(explain):
    [report] = json.loads(r8(STORM))
    kind = report["warning"]["class20Items"][0]["kinds"][0]
    kind |= {"additions": ["突風"], "properties": [{"type": "風", "novelPart": {"locals": [{"value": 20}]}}]}
    found, _ = explain(json.dumps([report]))
    details = found["areas"][0]["warnings"][0]["details"]
    assert [(each["label"], each["text"]) for each in details] == [("", "突風"), ("風", "value=20")]
