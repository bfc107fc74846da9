"""Synthetic tables in the style of JMA's. An office picks the wordings, and each town its numbers."""

from collections.abc import Iterator
from datetime import date
from random import Random
from typing import TypeAlias

from kijun.model.tables import Heading

Row: TypeAlias = tuple[str, ...]

# "When it is expected to reach", which ends every cell that refers to a value in an annex.
_RISES = "に到達することが予想される場合"
_SURGE = "水位(高潮予報区間に限る)又は潮位"
_SOIL = "60分雨量及び土壌雨量指数基準"
_TYPHOON = "中心気圧930hPa以下又は最大風速50m/s以上の台風や同程度の温帯低気圧により{}と予想される場合"
_CELLS = "基準値以上となる1km格子がおおむね{}個以上まとまって出現し、さらに激しい雨が降り続くと予想される場合"
_LANDSLIDE = f"別紙2-2のレベル4土砂災害危険警報の基準値{_RISES}(おおむね{{}}基準値{_RISES}に発表)"
_TIDE = f"別紙4のレベル4高潮危険警報の基準値{_RISES}(基準値{_RISES}に、おおむね{{}}時間前までに発表)"
_SNOW = "府県程度の広がりをもって50年に一度の積雪深となり、かつ、その後も警報級の降雪が丸一日程度以上続く"
_RIVERS = (
    "レベル5氾濫特別警報・レベル4氾濫危険警報・レベル3氾濫警報・レベル2氾濫注意報の発表対象となる"
    "河川予報区のうち、{}に関係する河川予報区名及び基準観測所名"
)


def table_text(heading: Heading, office_name: str, as_of: date, office: Random, own: Random) -> str:
    """Writes one table, in Markdown or with tabs, as the real ones were extracted.

    `office` makes the random choices that all of an office's towns share, and `own` those of this town alone.
    """
    pipes = office.random() < 0.4
    rows = [
        (heading.area, "府県予報区", heading.region),
        ("", "一次細分区域", heading.subdivision),
        ("", "市町村等をまとめた地域", heading.group),
        *_Criteria(office, own).rows(),
        (_RIVERS.format(heading.area), "", "別紙3"),
    ]
    padded = [(*row, *[""] * (5 - len(row))) for row in rows]
    if pipes:
        table_head = ["|  |  |  |  |  |", "|--|--|--|--|--|"]
        body = [f"| {' | '.join(row)} |" for row in padded]
    else:
        table_head = []
        body = ["\t".join(row) for row in padded]
    return "\n".join(
        [
            "特別警報の指標及び危険警報・警報・注意報発表基準一覧表\n",
            f"令和{as_of.year - 2018}年{as_of.month}月{as_of.day}日現在",
            f"発表官署 {office_name}\n",
            *table_head,
            *body,
            "\n*1 表面雨量指数と流域雨量指数の組み合わせによる基準値を表しています。",
            f"\n*2 気温は{office_name}の値。\n",
        ]
    )


class _Criteria:
    """The rows of one town's table, tier by tier."""

    def __init__(self, office: Random, own: Random) -> None:
        self.office, self.own = office, own
        self.coastal = own.random() < 0.45
        self.hills = office.choice([("平地", "山地"), ("平野部", "山沿い"), ("平地", "山間部")])
        self.hilly = own.random() < 0.5
        self.window = office.choice((6, 12, 12, 12, 24))
        self.wind, self.snow, self.waves = own.randint(9, 15), own.randint(2, 35), own.randint(10, 35)

    def rows(self) -> Iterator[Row]:
        tiers = {
            "特別警報": self._emergency(),
            "危険警報": self._urgent(),
            "警報": self._warning(),
            "注意報": self._advisory(),
        }
        for tier, rows in tiers.items():
            yield from ((tier if index == 0 else "", *row) for index, row in enumerate(rows))

    def _at_sea(self, text: str) -> str:
        return text if self.coastal else ""

    def _emergency(self) -> Iterator[Row]:
        yield "レベル5大雨", "表面雨量指数基準", "別紙1-1のレベル5大雨特別警報の" + _CELLS.format(30)
        yield "", "流域雨量指数基準", "別紙1-2のレベル5大雨特別警報の" + _CELLS.format(20)
        yield "レベル5土砂災害", _SOIL, "別紙2-1の" + _CELLS.format(10)
        yield "レベル5高潮", _SURGE, self._at_sea(f"別紙4のレベル5高潮特別警報の基準値{_RISES}")
        yield "暴風", _TYPHOON.format("暴風が吹く")
        yield "暴風雪", _TYPHOON.format("雪を伴う暴風が吹く")
        yield "大雪", f"{_SNOW}と予想される場合"
        yield "波浪", self._at_sea(_TYPHOON.format("高波になる"))

    def _urgent(self) -> Iterator[Row]:
        value = f"のレベル4大雨危険警報の基準値{_RISES}"
        yield "レベル4大雨", "表面雨量指数基準", f"別紙1-3の対象格子において別紙1-1{value}"
        yield "", "流域雨量指数基準", f"別紙1-4の対象河川の格子において別紙1-2{value}"
        yield "レベル4土砂災害", _SOIL, _LANDSLIDE.format("2時間先までに")
        yield "レベル4高潮", _SURGE, self._at_sea(_TIDE.format(6))

    def _warning(self) -> Iterator[Row]:
        yield from self._rain("レベル3大雨", "警報")
        yield "レベル3土砂災害", _SOIL, _LANDSLIDE.format("3~6時間先に")
        yield "レベル3高潮", _SURGE, self._at_sea(_TIDE.format(12))
        yield from self._weather("暴風", "暴風雪", more=self.own.randint(6, 11))

    def _advisory(self) -> Iterator[Row]:
        yield from self._rain("レベル2大雨", "注意報")
        yield "レベル2土砂災害", _SOIL, f"別紙2-3のレベル2土砂災害注意報の基準値{_RISES}"
        yield "レベル2高潮", _SURGE, self._at_sea(_TIDE.format(18))
        yield from self._weather("強風", "風雪", more=0)
        yield "雷", "落雷等により被害が予想される場合"
        yield "融雪", self.office.choice(("", "融雪により被害が予想される場合"))
        sea = f"{self.own.choice((300, 500, 1000))}m"
        yield from self._zoned("濃霧", "視程", ("陸上", "海上"), self.coastal, "100m", sea)
        for kind, wordings in self._prose().items():
            yield kind, self.office.choice(wordings)

    def _rain(self, row: str, tier: str) -> Iterator[Row]:
        value = f"の{row}{tier}の基準値{_RISES}"
        yield row, "表面雨量指数基準", f"別紙1-1{value}"
        yield "", "流域雨量指数基準", f"別紙1-2{value}"
        yield "", "複合基準 ^{*1}", f"別紙1-2{value}"

    def _weather(self, wind: str, blizzard: str, more: int) -> Iterator[Row]:
        land = self.wind + more
        sea = land + self.own.randint(0, 5)
        for row, snow in ((wind, ""), (blizzard, " 雪を伴う")):
            speeds = f"{land}m/s{snow}", f"{sea}m/s{snow}"
            yield from self._zoned(row, "平均風速", ("陸上", "海上"), self.coastal, *speeds)
        depths = (f"{self.window}時間降雪の深さ{self.snow + 2 * more + extra}cm" for extra in (0, 10))
        yield from self._zoned("大雪", "降雪の深さ", self.hills, self.hilly, *depths)
        yield "波浪", "有義波高", self._at_sea(f"{(self.waves + 3 * more) / 10}m")

    def _zoned(self, row: str, basis: str, zones: tuple[str, str], split: bool, *texts: str) -> list[Row]:
        if not split:
            return [(row, basis, texts[0])]
        return [(row, basis, zones[0], texts[0]), ("", "", zones[1], texts[1])]

    def _prose(self) -> dict[str, tuple[str, ...]]:
        n = self.own.randint
        low, high = self.hills
        return {
            "乾燥": (
                f"最小湿度{n(20, 50)}%で実効湿度{n(50, 70)}%",
                f"①最小湿度 {n(20, 50)}% 実効湿度 {n(50, 65)}% ②実効湿度 {n(66, 75)}% 風速 {n(6, 12)}m/s以上",
            ),
            "なだれ": (
                "",
                f"①降雪の深さ{n(20, 60)}cm以上 ②積雪の深さ{n(30, 90)}cm以上あり"
                f"最高気温{n(5, 12)}℃以上 ^{{*2}}",
                f"①{high}で24時間降雪の深さ{n(20, 60)}cm以上 ②積雪が{n(30, 90)}cm以上で、"
                f"日平均気温{n(2, 8)}℃以上の日が継続",
                f"①積雪の深さ{n(91, 150)}cm以上の場合 ②積雪の深さ{n(30, 90)}cm以上あり次のいずれか "
                f"1 降雪の深さ{n(20, 50)}cm以上 2 最高気温が{n(5, 12)}℃以上 3 かなりの降雨",
            ),
            "低温": (
                f"最低気温-{n(2, 15)}℃以下 ^{{*2}}",
                f"夏期:最高気温又は最低気温が平年より{n(3, 7)}℃以上低い 冬期:最低気温-{n(2, 15)}℃以下",
                f"夏期: 平年より平均気温が{n(2, 5)}℃以上低い日が{n(2, 4)}日続いた後、"
                f"さらに{n(2, 3)}日以上続くと予想される場合 冬期: 最低気温が-{n(2, 15)}℃以下",
            ),
            "霜": (
                f"晩霜期 最低気温{n(1, 5)}℃以下",
                f"早霜、晩霜期におおむね最低気温{n(1, 5)}℃以下",
                f"11月{n(1, 30)}日までの早霜、3月{n(1, 31)}日以降の晩霜 最低気温{n(1, 5)}℃以下",
            ),
            "着氷・着雪": (
                f"大雪注意報の条件下で気温が-{n(1, 4)}℃より高い場合",
                f"大雪注意報・警報の条件下で、気温が-{n(1, 4)}℃~{n(1, 4)}℃ 湿度{n(80, 95)}%以上",
                f"24時間降雪の深さ:{low}{n(5, 25)}cm以上 {high}{n(26, 50)}cm以上 気温:-{n(1, 3)}℃~{n(1, 3)}℃",
            ),
        }
