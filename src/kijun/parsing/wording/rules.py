"""The rules that decide how far a word reaches. Where none of them applies, a cell is not read.

Each has a witness: a row and a cell that cannot be read without it, and the cell's footnote if it has one.
A witness is from a bundled table, is quoted by a public page, or is recalled or imitated by a model, and then
its numbers may be wrong. The tests read each one.
"""

from collections.abc import Mapping
from enum import Enum

from kijun.errors import NotUnderstood


class Rule(Enum):
    # Headings: numerals, seasons, zones and stations. Each reaches to the next of its sort.

    # The last heading covers 又は if it is a title, or if the alternatives share a subject or premise.
    HEADING_COVERS_OR = "低温", "冬期:最低気温が-12℃以下、又は-9℃以下が数日続くとき"
    # A zone that is the title of a line covers the line's dated values of one quantity.
    MONTHS_IN_ZONE = "低温", "山沿い 12月~2月 最低気温-10℃以下、3月 最低気温-7℃以下"
    # A judgement that is a whole sentence stands beside the seasons after it.
    JUDGEMENT_BESIDE_SEASON = "低温", "低温のため農作物に著しい被害が予想される場合 冬期:最低気温-9℃以下"
    # Places that each have one value are together one condition of the sentence around them.
    PLACES_AS_ONE_TERM = "着雪", "気温-1℃~2℃の条件下で12時間降雪の深さ 平地15cm以上 山地25cm以上"
    # Stations with values of the same quantity are alternatives.
    STATIONS_ARE_ALTERNATIVES = "霜", "神戸地方気象台で最低気温4℃以下 姫路特別地域気象観測所で最低気温2℃以下"
    # A season or zone in brackets covers the words since the last such bracket, if they have no 又は.
    CLOSING_LABEL = "霜", "最低気温が3℃以下になると予想される場合(4月1日から5月31日まで)"
    # A place's value after a general one, or in brackets after it, replaces it there.
    EXCEPTION = "低温", "冬期(最低気温):-7℃以下、多摩西部は-9℃以下"

    # What is said of one condition and not of its sibling (siblings.py).

    # Words before a value are not for an earlier item, or for an earlier value of another sort.
    NOT_BACKWARDS = "なだれ", "積雪の深さ50cm以上あり次のいずれか 1 降雪の深さ30cm以上 2 24時間雨量15mm以上"
    # A value that is forecast, in a clause of its own, is not the previous day's.
    FORECAST = "融雪", "前日の最高気温が12℃以上で、日降水量が20mm以上になると予想される場合"
    # 低温 and 霜 warn of cold to come, so a minimum after a comma, if it is the only other value, is today's.
    COLD_OF_TODAY = "霜", "前日の最高気温14℃以下で、最低気温4℃以下"
    # An alternative with a harder value does without the other's further condition or duration.
    TRADE_OFF = "融雪", "①日平均気温10℃以上 ②日平均気温6℃以上で日降水量20mm以上"
    # In 乾燥, wind may take the place of the minimum humidity.
    WIND_FOR_HUMIDITY = "乾燥", "①最小湿度30% 実効湿度65% ②実効湿度70%で風速10m/s以上"
    # Seasons that differ in quantity or sign take no condition, duration, 前日 or おおむね from each other.
    OWN_SEASON = "低温", "夏期:平均気温が平年より4℃以上低く、かつ最低気温15℃以下 冬期:最低気温-14℃以下"
    # Dates, zones or a tabular row's seasons that split one section in full are not for the next.
    HEADING_ENDS_INNER = "強風", "陸上 4~9月 12m/s 10~3月 15m/s 海上 15m/s"
    # A place in the sentence of one item is not for an item of other quantities, with lying snow of its own.
    PLACE_IN_ITEM = (
        "なだれ",
        "①山沿いで24時間降雪の深さ40cm以上 ②積雪が50cm以上で、日平均気温5℃以上の日が継続",
    )
    # An all-of holds only in the zone and season of any of its parts, so their reach makes no difference.
    ZONE_OF_ALL = "融雪", "積雪地域の日平均気温が6℃以上で日降水量が20mm以上"
    # A station in brackets in the middle of a sentence is not for values in other units.
    OWN_STATION = "なだれ", "積雪50cm以上で最高気温15℃以上(甲府地方気象台)かつ24時間降水量20mm以上"

    # What follows the last section.

    # Wind alone is no snowstorm, snowfall no accretion and one humidity no dryness: what completes them is
    # for every section.
    SHARED_TAIL = "着雪", "24時間降雪の深さ:平地20cm以上、山地40cm以上 気温:-2℃~2℃"
    # A further condition is the last section's own if a connective ties it to that section's sentence.
    OWN_TAIL = "なだれ", "①降雪の深さ40cm以上 ②積雪の深さ50cm以上あり最高気温10℃以上"
    # A duration is its item's own, and a season's if that names its own quantity.
    OWN_DURATION = "低温", "冬期:①最低気温-7℃以下 ②最低気温-5℃以下が数日続くとき"
    # One subject has one verb: its duration or comparator is for each of its places.
    SHARED_VERB = (
        "低温",
        "最低気温が甲府地方気象台で16℃以下または河口湖特別地域気象観測所で12℃以下が2日以上続く場合",
    )

    # Connectives.

    # In 乾燥, 風雪, 着氷 and 着雪, different quantities side by side must all hold.
    SIDE_BY_SIDE = "乾燥", "①最小湿度 40% 実効湿度 65% ②実効湿度 70% 風速 10m/s以上"
    # すべて before a list of simple items asks for them all.
    ALL_ITEMS = "着雪", "次の条件をすべて満たす場合 ①3時間降雪の深さ6cm以上 ②気温0℃~2℃"
    # Commas before a last かつ stand for かつ.
    LISTED_AND = "なだれ", "積雪50cm以上、最高気温15℃以上(甲府地方気象台)で、かつ24時間降水量が20mm以上"
    # Wind alone is no cold, frost or thaw, so after a comma it adds to the one value before it.
    WIND_IS_NO_CASE = "霜", "最低気温4℃以下、風速2m/s以下のとき"
    # Values that are not all in one unit, with commas between them, are together the state that lasts.
    ONE_STATE = "融雪", "積雪30cm以上、日平均気温5℃以上の状態が2日以上続く場合"
    # Whole sentences after a bullet or a full stop, and a new line about lying snow, are alternatives.
    # A judgement, or new snow in なだれ, needs no premise from an earlier alternative.
    WHOLE_CASES = "なだれ", "24時間降雪の深さ30cm以上\n積雪の深さ50cm以上で、日平均気温5℃以上"
    # Lying snow, or another warning's conditions, covers the alternatives after it.
    PREMISE_COVERS_OR = "なだれ", "積雪の深さ50cm以上あり高野山(アメダス)の最高気温10℃以上又はかなりの降雨"
    # 又は binds last where each alternative starts again, from the same quantity or after a pause.
    PARALLEL_CASES = "低温", "最低気温が-7℃以下、又は-4℃以下で平均風速5m/s以上のとき"
    # か pairs its neighbours, and so does 又は beside a かつ that a comma sets off.
    OR_BINDS_FIRST = "融雪", "積雪地域の日平均気温が9℃以上かつ日平均風速が5m/s以上か日降水量20mm以上"
    # A duration does not reach back to a premise, a closed sentence, a daily value or a stricter alternative,
    # nor from what happens その後.
    DURATION_STOPS = "なだれ", "積雪が50cm以上で、日平均気温5℃以上の日が継続"
    # Otherwise, in an all-of, the tree says that it may reach back.
    DURATION_MAY_REACH = "低温", "平均気温が平年より4℃以上低く、かつ最低気温15℃以下が2日以上続く場合"
    # ただし about the day before adds a condition.
    PROVISO = "低温", "最低気温が-8℃以下のとき(ただし前日の最高気温が-3℃以下、又は0℃以下が2日以上継続)"

    # Quantities and stations that are left out.

    # A bare value is of the quantity just named, or of the only one that the cell has named.
    SAME_QUANTITY = "低温", "沿岸部で最低気温が-4℃以下または内陸部-7℃以下"
    # The two humidities of 乾燥 are measured at one station.
    HUMIDITY_PAIR = "乾燥", "最小湿度25%で実効湿度50%(甲府地方気象台)"
    # A footnote's stations are for the values of its quantity in the mark's own item.
    NOTE_IN_ITEM = (
        "なだれ",
        "①降雪の深さ40cm以上 ②積雪の深さ50cm以上あり最高気温10℃以上 *1",
        "気温は広島地方気象台の値。",
    )
    # A footnote that names a season, or stands in the cell with no mark, is for every value that it fits.
    NOTE_FOR_ALL = (
        "低温",
        "冬期:①最低気温-7℃以下 ②最低気温-5℃以下が数日続くとき *1",
        "冬期の気温は秋田地方気象台の値。",
    )
    # A footnote's value for a station replaces the value before its mark.
    NOTE_REPLACES = "強風", "12m/s *1", "金沢地方気象台の観測値は15m/sを目安とする。"


class Proof:
    """The rules by which one cell is read."""

    def __init__(self) -> None:
        self.rules: set[Rule] = set()

    def by(self, rule: Rule, applies: object) -> bool:
        """Whether a rule applies. One that does becomes part of the proof."""
        if applies:
            self.rules.add(rule)
        return bool(applies)

    def need(self, question: str, rules: Mapping[Rule, object]) -> Rule:
        """The first of the rules that applies. Without one, the question is open and the cell is not read."""
        for rule, applies in rules.items():
            if self.by(rule, applies):
                return rule
        raise unclear(question)


def unclear(question: str) -> NotUnderstood:
    return NotUnderstood(f"it is unclear {question}")
