"""Reads dates as JMA and its users write them: 令和8年5月28日, R8.5.28 or 2026-05-28.

A table's date decides which edition it is, so every reader finds dates with the same `find_date`.
"""

import re
from datetime import date

from kijun import folding
from kijun.errors import Refusal

# The present warning system began in May of this year.
FIRST_YEAR = 2026

# Adding an era's number to a year of that era gives the Western year: 令和8年 is 2018 + 8.
_ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988}
_YEAR = r"(?:(?:令\s*和|平\s*成|(?<![A-Z])[RH])\.?\s*(?:\d{1,2}|元)|(?<!\d)\d{4})"
_MONTH_AND_DAY = r"\s*(?P<month>\d{1,2})\s*[月./-]\s*(?P<day>\d{1,2})(?!\d)"
# The year may be given twice, as in 令和8年(2026年)5月28日.
_DATE = re.compile(
    rf"(?P<year>{_YEAR})(?:\s*年?\s*\((?P<again>{_YEAR})年?\)\s*年?|\s*[年./-])" + _MONTH_AND_DAY,
    re.IGNORECASE | re.ASCII,
)
_HYPHENS = str.maketrans("‐‑–—−", "-----")


def find_date(text: str) -> date | None:
    """The first date in `text`, or None. A date that the calendar lacks is a Refusal.

    >>> find_date("令和８年５月28日現在"), find_date("R8.5.28")
    (datetime.date(2026, 5, 28), datetime.date(2026, 5, 28))
    """
    found = _DATE.search(folding.plain_width(text).translate(_HYPHENS))
    if not found:
        return None
    try:
        # If the year is given twice and the two disagree, this unpacking fails too.
        (year,) = {_year(words) for words in found.group("year", "again") if words}
        return date(year, int(found["month"]), int(found["day"]))
    except ValueError:
        # The pattern stops at the day's number, so the 日 that followed it is put back for the message.
        written = f"{found[0]}日" if "月" in found[0] else found[0]
        raise Refusal(f"there is no such date as {written}") from None


def _year(words: str) -> int:
    """Returns the Western year for 令和8, R8 or 2026.

    There is no 令和0, so that gives 0, which no date accepts.
    """
    words = "".join(words.upper().replace("元", "1").replace(".", "").split())
    era = words.rstrip("0123456789")
    number = int(words.removeprefix(era))
    return _ERAS[era] + number if era and number else number
