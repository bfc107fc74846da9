"""Unicode folding: the few ways in which Kijun makes different spellings of one text equal.

Japanese text has several codes for what a reader sees as one character. JMA writes both １２ and 12, a
spreadsheet may save カ as the half-width ｶ, and macOS stores が as か followed by a combining mark.
Text is folded before it is compared or searched, so that these differences do not count.

This is the only module that calls `unicodedata.normalize`, and a ruff rule keeps it so. Choose the weakest
function that does the job, because each one loses more than the one before it:

1. `composed` changes nothing that a reader can see, so its result may be published.
2. `plain_width` also makes full-width and half-width forms equal.
3. `plain_unspaced` also removes white space. `keyword` instead trims it and ignores case.

`kijun.model.spelling` builds on these for place names and for the wording of criteria.
"""

import unicodedata


def composed(text: str) -> str:
    """Joins each letter with its combining marks (Unicode's form NFC).

    >>> composed("か\\N{COMBINING KATAKANA-HIRAGANA VOICED SOUND MARK}")
    'が'
    """
    return unicodedata.normalize("NFC", text)


def plain_width(text: str) -> str:
    """Gives digits and Latin letters their ASCII form and kana their full width (Unicode's form NFKC).

    >>> plain_width("１２ｍ／ｓ（ｶﾞｽ）")
    '12m/s(ガス)'

    This also turns ① and ² into ordinary digits, so "①5cm" becomes "15cm". To read the numbers of a
    criterion, use `kijun.model.spelling.fold`, which leaves those characters alone.
    """
    return unicodedata.normalize("NFKC", text)


def plain_unspaced(text: str) -> str:
    """Applies `plain_width` and removes all white space, which JMA puts inside headings to align them.

    >>> plain_unspaced("別 紙　１")
    '別紙1'
    """
    return "".join(plain_width(text).split())


def keyword(text: str) -> str:
    """Folds a word that a user typed, such as an option's value, so that it can be looked up.

    >>> keyword(" Ｔｏｋｙｏ ")
    'tokyo'
    """
    return plain_width(text).strip().lower()
