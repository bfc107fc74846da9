"""Hypothesis strategies for synthetic conditions, each drawn together with one way to word it."""

from dataclasses import replace
from decimal import Decimal

from hypothesis import strategies as st

from kijun import vocabulary
from kijun.logic.second_look import signs_of_misreading
from kijun.model.conditions import AllOf, AnyOf, Comparator, Persistence, Qualitative, Season, Threshold

CELSIUS = ("℃", "°C", "度")
QUANTITIES = {
    "snowfall": ("降雪の深さ", ("cm", "㎝", "センチ")),
    "rainfall": ("降水量", ("mm", "ミリ")),
    "rain-and-snowmelt": ("雨量と融雪量の合計", ("mm",)),
    "mean-wind-speed": ("平均風速", ("m/s", "メートル毎秒")),
    "humidity": ("湿度", ("%", "％")),
    "min-temperature": ("最低気温", CELSIUS),
    "mean-temperature": ("日平均気温", CELSIUS),
    "max-temperature-anomaly": ("最高気温", CELSIUS),
}
COMPARATORS = {
    Comparator.AT_LEAST: "以上",
    Comparator.AT_MOST: "以下",
    Comparator.ABOVE: "を超える",
    Comparator.BELOW: "未満",
}
ANDS = ("かつ", "で", "で、", "であって", "且つ")
ORS = ("又は", "または", "あるいは", "もしくは")
SEASONS = {
    "夏期": Season("夏期"),
    "冬季": Season("冬期"),
    "5月～10月": Season("", (5, 1), (10, 31)),
    "11~4月": Season("", (11, 1), (4, 30)),
    "7月中旬〜8月上旬": Season("", (7, 11), (8, 10)),
    "4月10日から5月15日まで": Season("", (4, 10), (5, 15)),
    "3月15日以降の晩霜": Season("晩霜期", (3, 15), None),
}
LENGTHS = {
    "": None,
    "が3日以上継続": Persistence(days=3),
    "の日が数日続く": Persistence(vague_word="数日"),
    "が12時間以上継続": Persistence(hours=12),
    "の日が3日続いた後、さらに2日以上続く": Persistence(days=3, further_days=2),
}


def pick(draw, choices):
    return draw(st.sampled_from(list(choices)))


def plausible(quantity):
    known = vocabulary.quantities()[quantity]
    return st.integers(int(known.plausible_min), int(known.plausible_max)).filter(bool)


def measure(draw, quantity):
    name, units = QUANTITIES[quantity]
    window = pick(draw, (6, 12, 24)) if quantity.startswith(("snow", "rain")) else None
    subject = (f"{window}時間" if window else "") + name + pick(draw, ("", "が", " ", ":"))
    value, unit = draw(plausible(quantity)), pick(draw, units)
    if quantity.endswith("anomaly"):
        return Threshold(
            quantity, Comparator.AT_MOST, Decimal(-abs(value))
        ), f"{subject}平年より{abs(value)}{unit}以上低い"
    sign = pick(draw, ("-", "−", "△")) if value < 0 else ""
    worse = (Comparator.AT_LEAST, Comparator.ABOVE)
    comparator = pick(draw, worse if quantity in ("snowfall", "mean-wind-speed") else COMPARATORS)
    limit = Threshold(quantity, comparator, Decimal(value), window)
    return limit, f"{subject}{sign}{abs(value)}{unit}{COMPARATORS[comparator]}"


def joined(draw, cls, parts, words):
    conditions, texts = zip(*parts, strict=True)
    return cls(conditions), pick(draw, words).join(texts)


@st.composite
def statements(draw, *, is_last):
    """A place or a premise in any item but the last might be meant for those after it."""
    first, *others = draw(st.lists(st.sampled_from(list(QUANTITIES)), min_size=2, max_size=3, unique=True))
    limit, text = measure(draw, first)
    rest = [measure(draw, quantity) for quantity in others] + [(Qualitative("かなりの降雨"), "かなりの降雨")]
    match pick(draw, ("one", "and", "or", *("premise", "zone", "station") * is_last)):
        case "one":
            length = pick(draw, LENGTHS)
            return replace(limit, persistence=LENGTHS[length]), text + length
        case "zone":
            zone = pick(draw, ("平地", "山沿い", "沿岸部", "東京湾"))
            return replace(limit, zone=zone), f"{zone}の{text}"
        case "station":
            station = pick(draw, ("秋田地方気象台", "浜田特別地域気象観測所", "高野山(アメダス)"))
            return replace(limit, stations=(station,)), f"{station}の{text}"
        case "and":
            return joined(draw, AllOf, [(limit, text), *rest], ANDS)
        case "or":
            return joined(draw, AnyOf, [(limit, text), *rest], ORS)
    depth = draw(st.integers(1, 300))
    either, words = joined(draw, AnyOf, [(limit, text), *rest], ORS[:2])
    lying = Threshold("snow-depth", Comparator.AT_LEAST, Decimal(depth))
    return AllOf((lying, either)), f"積雪の深さ{depth}cm以上あり{words}"


@st.composite
def listings(draw, *, is_last=True):
    """場合 closes an item that others follow, or it might share a condition with them."""
    items = [*draw(st.lists(statements(is_last=False), max_size=2)), draw(statements(is_last=is_last))]
    for index, (item, text) in enumerate(items[: -1 if is_last else None]):
        items[index] = item, text + ("場合" if text[-1] in "いくる" else "の場合")
    if len(items) == 1:
        return items[0]
    numerals = pick(draw, ("①②③", ("1 ", "2 ", "3 "), ("(1)", "(2)", "(3)")))
    operands = [part for item, _ in items for part in (item.operands if isinstance(item, AnyOf) else [item])]
    texts = [numeral + text for numeral, (_, text) in zip(numerals, items, strict=False)]
    return AnyOf(tuple(operands)), pick(draw, (" ", "\n")).join(texts)


@st.composite
def cells(draw):
    names = draw(st.lists(st.sampled_from(list(SEASONS)), max_size=2, unique=True))
    if not names:
        return draw(listings())
    parts = []
    for name in names:
        condition, text = draw(listings(is_last=name == names[-1]))
        parts.append((replace(condition, seasons=(SEASONS[name],)), f"{name}:{text}"))
    return joined(draw, AnyOf, parts, (" ", "\n", "。")) if len(parts) > 1 else parts[0]


def worded_conditions():
    """(condition, text) for a cell of the avalanche row, with no alternative that another makes pointless."""
    return cells().filter(lambda worded: not any(signs_of_misreading(worded[0], "avalanche")))
