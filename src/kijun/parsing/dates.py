"""Dates as JMA's files and their users write them."""

import re
import unicodedata
from datetime import date

# The year before each era's first.
_ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988}
_MONTH_AND_DAY = r"\s*[年./-]\s*(?P<month>\d{1,2})\s*[月./-]\s*(?P<day>\d{1,2})(?!\d)"
_DATE = re.compile(
    r"(?:(?P<era>令\s*和|平\s*成|(?<![A-Z])[RH])\.?\s*(?P<nth>\d{1,2}|元)|(?<!\d)(?P<year>\d{4}))"
    + _MONTH_AND_DAY,
    re.IGNORECASE,
)
_HYPHENS = str.maketrans("‐‑–—−", "-----")


def find_date(text: str) -> date | None:
    """The first date in `text`, or None. A date that the calendar lacks is a ValueError.

    >>> find_date("令和８年５月28日現在"), find_date("R8.5.28")
    (datetime.date(2026, 5, 28), datetime.date(2026, 5, 28))
    """
    found = _DATE.search(unicodedata.normalize("NFKC", text).translate(_HYPHENS))
    if not found:
        return None
    if found["era"]:
        nth = 1 if found["nth"] == "元" else int(found["nth"])
        year = _ERAS["".join(found["era"].upper().split())] + nth if nth else 0
    else:
        year = int(found["year"])
    try:
        return date(year, int(found["month"]), int(found["day"]))
    except ValueError:
        raise ValueError(f"there is no such date as {found[0]}{'日' * ('月' in found[0])}") from None
