"""Made-up observations. They have JMA's layout, and are nobody's weather."""

import datetime
import math
import random

from kijun.replay.report import judge
from kijun.replay.series import read_series

START = datetime.datetime(2027, 1, 1)
HOURLY = ("気温(℃)", "相対湿度(％)", "風速(m/s)", "視程(km)", "降水量(mm)", "降雪(cm)", "積雪(cm)")


def download(elements, rows, station="架空", first="年月日時"):
    """JMA's CSV. Each row is a time and a value for each element; a pair is a value with its 品質情報."""
    lines = [
        "ダウンロードした時刻：2027/12/31 00:00:00",
        "",
        f",{station}" * 3 * len(elements),
        first + "".join(f",{element}" * 3 for element in elements),
        ",,品質情報,均質番号" * len(elements),
    ]
    for time, *values in rows:
        pairs = (value if isinstance(value, tuple) else (value, 8) for value in values)
        lines.append(time + "".join(f",{value},{flag},1" for value, flag in pairs))
    return "\r\n".join([*lines, ""])


def hour(number):
    return f"{START + datetime.timedelta(hours=number):%Y/%m/%d %H:%M:%S}"


def write_hourly(path, hours):
    rng, rows, depth = random.Random(1), [], 0
    for number in range(1, hours + 1):
        warmth = 12 - 14 * math.cos(number / 8760 * math.tau) + rng.uniform(-5, 5)
        snow = rng.choice([0, 0, 1, 4]) * (warmth < 1)
        depth = min(300, max(0, depth + snow - 1))
        wind = (round(rng.expovariate(0.25), 1), rng.choice([8] * 99 + [1]))
        sight = rng.choice([20, 20, 5, 0.08])
        rows.append((hour(number), round(warmth, 1), rng.randint(25, 100), wind, sight, snow, snow, depth))
    path.write_bytes(download(HOURLY, rows).encode("cp932"))
    return path


def replay(edition, sources, *, station="", zone_words=(), language="en"):
    """The report of one edition, which need not be in a dataset."""
    return judge(edition, read_series(sources, edition, station, language), zone_words, language)


def replayed(folder, edition, *texts, **options):
    paths = [folder / f"{number}.csv" for number in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return replay(edition, paths, **options)


def letters(report, code):
    """A letter for each step: + met, - not met, ? unknown, . no criterion."""
    signs = {"met": "+", "not-met": "-", "unknown": "?", "no-criterion": "."}
    return "".join(signs[verdict] for verdict in report.result(code).verdicts)
