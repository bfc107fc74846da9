"""Every row of the five real tables. The expected words are copied from JMA's text."""

import hashlib
from datetime import date

import pytest

from kijun.model.tables import Heading, Status
from tests.readers.samples import PATHS, TOWNS, criteria, table_of

SURFACE, RUNOFF, COMPOUND = "表面雨量指数基準", "流域雨量指数基準", "複合基準"
SOIL, TIDE = "60分雨量及び土壌雨量指数基準", "水位(高潮予報区間に限る)又は潮位"
WIND, SNOW, WAVES, FOG = "平均風速", "降雪の深さ", "有義波高", "視程"
REACHED = "の基準値に到達することが予想される場合"
CELLS = (
    "の基準値以上となる1km格子がおおむね{}個以上まとまって出現し、さらに激しい雨が降り続くと予想される場合"
)
SURGE = f"別紙4のレベル4高潮危険警報{REACHED}(基準値に到達することが予想される場合に、おおむね{{}}時間前までに発表)"
LANDSLIDE = (
    f"別紙2-2のレベル4土砂災害危険警報{REACHED}(おおむね{{}}に基準値に到達することが予想される場合に発表)"
)
CYCLONE = "中心気圧930hPa以下又は最大風速50m/s以上の台風{}同程度の温帯低気圧により{}と予想される場合"
RIVERS = "レベル5氾濫特別警報・レベル4氾濫危険警報・レベル3氾濫警報・レベル2氾濫注意報の発表対象となる河川予報区のうち、{}河川予報区名及び基準観測所名\n別紙3"
COMPOUND_NOTE = "表面雨量指数と流域雨量指数の組み合わせによる基準値を表しています。"


def everywhere(particles, rivers, coastal=True):
    """The rows that differ only in や or と, in the town's name, and in being blank inland."""
    storm, snowstorm, waves = particles
    rows = {
        "33": [(SURFACE, "", "別紙1-1のレベル5大雨特別警報" + CELLS.format(30)), (RUNOFF, "", "別紙1-2のレベル5大雨特別警報" + CELLS.format(20))],
        "39": [(SOIL, "", "別紙2-1" + CELLS.format(10))],
        "38": [(TIDE, "", f"別紙4のレベル5高潮特別警報{REACHED}" * coastal)],
        "35": prose(CYCLONE.format(storm, "暴風が吹く")),
        "32": prose(CYCLONE.format(snowstorm, "雪を伴う暴風が吹く")),
        "36": prose("府県程度の広がりをもって50年に一度の積雪深となり、かつ、その後も警報級の降雪が丸一日程度以上続くと予想される場合"),
        "37": prose(CYCLONE.format(waves, "高波になる") * coastal),
        "43": [
            (SURFACE, "", f"別紙1-3の対象格子において別紙1-1のレベル4大雨危険警報{REACHED}"),
            (RUNOFF, "", f"別紙1-4の対象河川の格子において別紙1-2のレベル4大雨危険警報{REACHED}"),
        ],
        "49": [(SOIL, "", LANDSLIDE.format("2時間先まで"))],
        "09": [(SOIL, "", LANDSLIDE.format("3~6時間先"))],
        "29": [(SOIL, "", f"別紙2-3のレベル2土砂災害注意報{REACHED}")],
        "14": prose("落雷等により被害が予想される場合"),
    }  # fmt: skip
    for kind, hours in {"48": 6, "08": 12, "19": 18}.items():
        rows[kind] = [(TIDE, "", SURGE.format(hours) * coastal)]
    for kind, name in {"03": "レベル3大雨警報", "10": "レベル2大雨注意報"}.items():
        annexes = {SURFACE: "1-1", RUNOFF: "1-2", COMPOUND: "1-2"}
        rows[kind] = [(basis, "", f"別紙{annex}の{name}{REACHED}") for basis, annex in annexes.items()]
    return rows | {f"VXKO-{code}": prose(RIVERS.format(rivers)) for code in (51, 40, 30, 20)}


def prose(text):
    return [("", "", text)]


def whole(basis, text):
    return [(basis, "", text)]


def zoned(basis, **values):
    return [(basis, zone, text) for zone, text in values.items()]


def listed(basis, **values):
    """Zones that share one cell."""
    return [(basis, zone, f"{zone} {text}") for zone, text in values.items()]


ROWS = {
    "fujisato": everywhere("やと-", "藤里町に關係する", coastal=False) | {
        "05": whole(WIND, "18m/s"),
        "02": whole(WIND, "18m/s 雪を伴う"),
        "06": zoned(SNOW, 平野部="12時間降雪の深さ35cm", 山沿い="12時間降雪の深さ50cm"),
        "07": whole(WAVES, ""),
        "15": whole(WIND, "12m/s"),
        "13": whole(WIND, "12m/s 雪を伴う"),
        "12": zoned(SNOW, 平野部="12時間降雪の深さ15cm", 山沿い="12時間降雪の深さ25cm"),
        "16": whole(WAVES, ""),
        "17": prose("融雪により被害が予想される場合"),
        "20": whole(FOG, "100m"),
        "21": prose("①最小湿度 40% 実効湿度 65% ②実効湿度 70% 風速 10m/s以上"),
        "22": prose("①山沿いで24時間降雪の深さ40cm以上 ②積雪が50cm以上で、日平均気温5℃以上の日が継続"),
        "23": prose("夏期:最高・最低・平均気温のいずれかが平年より4~5℃以上低い日が数日以上続くとき 冬期:①最低気温-7℃以下 ②最低気温-5℃以下が数日続くとき *2"),
        "24": prose("早霜、晩霜期におおむね最低気温2℃以下(早霜期は農作物の生育を考慮し実施する)"),
        "25": prose("大雪注意報の条件下で気温が-2℃より高い場合"),
        "26": prose("大雪注意報の条件下で気温が-2℃より高い場合"),
    },
    "hirogawa": everywhere("ややや", "広川町に關係する") | {
        "05": zoned(WIND, 陸上="20m/s", 海上="25m/s"),
        "02": zoned(WIND, 陸上="20m/s 雪を伴う", 海上="25m/s 雪を伴う"),
        "06": zoned(SNOW, 平地="12時間降雪の深さ15cm", 山地="12時間降雪の深さ30cm"),
        "07": whole(WAVES, "6.0m"),
        "15": zoned(WIND, 陸上="12m/s", 海上="15m/s"),
        "13": zoned(WIND, 陸上="12m/s 雪を伴う", 海上="15m/s 雪を伴う"),
        "12": zoned(SNOW, 平地="12時間降雪の深さ5cm", 山地="12時間降雪の深さ15cm"),
        "16": whole(WAVES, "3.0m"),
        "17": prose(""),
        "20": zoned(FOG, 陸上="100m", 海上="500m"),
        "21": prose("最小湿度35%で実効湿度60%"),
        "22": prose("積雪の深さ50cm以上あり高野山(アメダス)の最高気温10℃以上又はかなりの降雨"),
        "23": prose("沿岸部で最低気温-4℃以下"),
        "24": prose("晩霜期 最低気温3℃以下"),
        "25": prose(""),
        "26": prose("24時間降雪の深さ:平地20cm以上、山地40cm以上\n気温:-2℃~2℃"),
    },
    "ohda": everywhere("ととと", "大田市に関する") | {
        "05": zoned(WIND, 陸上="20m/s", 海上="25m/s"),
        "02": zoned(WIND, 陸上="20m/s 雪を伴う", 海上="25m/s 雪を伴う"),
        "06": zoned(SNOW, 平地="12時間降雪の深さ25cm", 山沿い="12時間降雪の深さ35cm"),
        "07": whole(WAVES, "6.0m"),
        "15": zoned(WIND, 陸上="12m/s", 海上="15m/s"),
        "13": zoned(WIND, 陸上="12m/s 雪を伴う", 海上="15m/s 雪を伴う"),
        "12": zoned(SNOW, 平地="12時間降雪の深さ15cm", 山沿い="12時間降雪の深さ20cm"),
        "16": whole(WAVES, "3.0m"),
        "17": prose(""),
        "20": zoned(FOG, 陸上="100m", 海上="500m"),
        "21": prose("最小湿度40%で実効湿度60%"),
        "22": prose("①積雪の深さ100cm以上の場合 ②積雪の深さ50cm以上あり次のいずれか 1 降雪の深さ30cm以上 2 最高気温が8℃以上 *2 3 かなりの降雨"),
        "23": prose("最低気温-4℃以下 *2"),
        "24": prose("晩霜期 最低気温3℃以下"),
        "25": prose(""),
        "26": prose("12時間降雪の深さ:15cm以上 気温:-2℃~1℃"),
    },
    "etajima": everywhere("やとや", "江田島市に關係する") | {
        "05": listed(WIND, 陸上="20m/s", 海上="25m/s"),
        "02": listed(WIND, 陸上="20m/s 雪を伴う", 海上="25m/s 雪を伴う"),
        "06": whole(SNOW, "12時間降雪の深さ20cm"),
        "07": whole(WAVES, "2.5m"),
        "15": listed(WIND, 陸上="12m/s", 海上="15m/s"),
        "13": listed(WIND, 陸上="12m/s 雪を伴う", 海上="15m/s 雪を伴う"),
        "12": whole(SNOW, "12時間降雪の深さ10cm"),
        "16": whole(WAVES, "1.5m"),
        "17": prose(""),
        "20": listed(FOG, 陸上="100m", 海上="500m"),
        "21": prose("最小湿度35%で実効湿度65%"),
        "22": prose("①降雪の深さ40cm以上\n②積雪の深さ50cm以上あり最高気温10℃以上 *2"),
        "23": prose("夏期:最高気温又は最低気温が平年より6℃以上低い\n冬期:最低気温-4℃以下 *3"),
        "24": prose("晩霜期 最低気温4℃以下 *2"),
        "25": prose(""),
        "26": prose("24時間降雪の深さ:平地10cm以上 山地30cm以上\n気温:0℃~3℃"),
    },
    "goto": everywhere("やとや", "五島市に係る") | {
        "05": zoned(WIND, 陸上="20m/s", 海上="20m/s"),
        "02": zoned(WIND, 陸上="20m/s 雪を伴う", 海上="20m/s 雪を伴う"),
        "06": whole(SNOW, "12時間降雪の深さ10cm"),
        "07": whole(WAVES, "6.0m"),
        "15": zoned(WIND, 陸上="12m/s", 海上="12m/s"),
        "13": zoned(WIND, 陸上="12m/s 雪を伴う", 海上="12m/s 雪を伴う"),
        "12": whole(SNOW, "12時間降雪の深さ3cm"),
        "16": whole(WAVES, "2.5m"),
        "17": prose(""),
        "20": zoned(FOG, 陸上="100m", 海上="500m"),
        "21": prose("最小湿度50%で、実効湿度65%"),
        "22": prose(""),
        "23": prose("夏期: 平年より平均気温が3℃以上低い日が3日続いた後、さらに2日以上続くと予想される場合 冬期: 最低気温が-3℃以下"),
        "24": prose("11月30日までの早霜、3月15日以降の晩霜 最低気温4℃以下"),
        "25": prose("大雪注意報・警報の条件下で、気温が-2℃~2℃ 湿度90%以上"),
        "26": prose("大雪注意報・警報の条件下で、気温が-2℃~2℃ 湿度90%以上"),
    },
}  # fmt: skip


@pytest.mark.parametrize("town", TOWNS)
def test_every_row_is_in_its_place(town):
    found = {}
    for criterion in table_of(town).criteria:
        found.setdefault(criterion.kind, []).append((criterion.basis, criterion.zone, criterion.source_text))
    assert found == ROWS[town]


@pytest.mark.parametrize("town", TOWNS)
def test_every_cell_with_words_is_structured(town):
    for criterion in table_of(town).criteria:
        assert criterion.status is (Status.STRUCTURED if criterion.source_text else Status.BLANK), criterion
        assert (criterion.condition is not None) == bool(criterion.source_text)


@pytest.mark.parametrize(
    ("town", "names", "office"),
    [
        ("fujisato", "秋田県 沿岸 能代山本地域 藤里町", "秋田地方気象台"),
        ("hirogawa", "和歌山県 北部 紀中 広川町", "和歌山地方気象台"),
        ("ohda", "島根県 西部 大田邑智地区 大田市", "松江地方気象台"),
        ("etajima", "広島県 南部 広島・呉 江田島市", "広島地方気象台"),
        ("goto", "長崎県 五島 下五島 五島市", "長崎地方気象台"),
    ],
)
def test_heading_and_source(town, names, office):
    table = table_of(town)
    assert (table.heading, table.office, table.as_of) == (Heading(*names.split()), office, date(2026, 5, 28))
    assert table.source.name == PATHS[town].name
    assert table.source.sha256 == hashlib.sha256(PATHS[town].read_bytes()).hexdigest()


STATIONS = "気温は広島地方気象台、呉特別地域気象観測所、福山特別地域気象観測所の値。"


@pytest.mark.parametrize(
    ("town", "notes", "marked"),
    [
        ("fujisato", {"2": "冬期の気温は秋田地方気象台の値。"}, {"23": "2"}),
        ("hirogawa", {}, {}),
        ("ohda", {"2": "気温は浜田特別地域気象観測所の値。"}, {"22": "2", "23": "2"}),
        ("etajima", {"2": STATIONS, "3": f"冬期の{STATIONS}"}, {"22": "2", "23": "3", "24": "2"}),
        ("goto", {}, {}),
    ],
)
def test_footnotes_and_what_they_mark(town, notes, marked):
    table = table_of(town)
    assert {note.mark: note.text for note in table.footnotes} == {"1": COMPOUND_NOTE, **notes}
    found = {(c.kind, c.basis): c.footnotes for c in table.criteria if c.footnotes}
    compound = {("03", COMPOUND): ("1",), ("10", COMPOUND): ("1",)}
    assert found == compound | {(kind, ""): (mark,) for kind, mark in marked.items()}


def test_criteria_know_their_line():
    assert [criterion.line for criterion in criteria(table_of("ohda"), "05")] == [28, 29]
    assert [criterion.line for criterion in criteria(table_of("etajima"), "05")] == [30, 30]
