"""The errors that Kijun expects. Each reads as a sentence for the user, and needs no traceback.

There is one way to word an error: give it its sentence.

    raise DatasetError(f"{folder} has no manifest")

If a page or `--lang` can show the error, give the sentence in both languages, as a `Bilingual`.
`str(error)` is then the English, and `error.text("ja")` is the Japanese.

    raise QueryError(bilingual("query.long", size=size, limit=limit))  # from kijun.prose.messages

Code that reads a file does not need to know the file's name. It raises a `Refusal`, which says why
and where. Whoever opened the file adds the name with `reading`, and the user gets an `InputError`.

    with reading("広島市.csv"):
        raise Refusal("the row has no name", 12)  # 広島市.csv:12: the row has no name

A `ValueError` never reaches the user as it is. A small parser, such as that of a number or an address,
may raise one as `int` does. Its caller catches it together with the standard library's own, and words
the error.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from typing import Protocol, Self

from kijun.text import terminal_text


@dataclass(frozen=True)
class Bilingual:
    """The same words in English and in Japanese, for when the reader's language is not yet known."""

    en: str
    ja: str

    @classmethod
    def of(cls, words: Callable[[str], str]) -> Self:
        """Calls `words` with "en" and with "ja". Use it for a sentence that is made of several messages."""
        return cls(words("en"), words("ja"))

    def text(self, language: str) -> str:
        return self.ja if language == "ja" else self.en

    def __str__(self) -> str:
        return self.en


class KijunError(Exception):
    """Base of every error that Kijun raises on purpose."""

    # Empty if the error is worded in English only. Pickling keeps it, as it does any attribute.
    _japanese = ""

    def __init__(self, *args: object) -> None:
        # `args` holds plain English, as callers expect of an exception. The Japanese is kept beside it.
        plain: list[object] = []
        for argument in args:
            if isinstance(argument, Bilingual):
                self._japanese = argument.ja
                plain.append(argument.en)
            else:
                plain.append(argument)
        super().__init__(*plain)

    @classmethod
    def worded(cls, words: Callable[[str], str]) -> Self:
        """Kept because it was released. Kijun itself passes a `Bilingual` to the constructor."""
        return cls(Bilingual.of(words))

    def in_japanese(self, sentence: str) -> Self:
        """Kept because it was released. Kijun itself passes a `Bilingual` to the constructor."""
        self._japanese = sentence
        return self

    def text(self, language: str) -> str:
        """The sentence in `language`, or in English if the error has no translation."""
        if language == "ja" and self._japanese:
            return self._japanese
        return str(self)


class InputError(KijunError):
    """A file cannot be used. Names the file, the line (or row) where known, and the cause."""

    def __init__(self, file: str, cause: str | Bilingual, line: int | None = None) -> None:
        super().__init__(file, str(cause), line)
        self.file = file
        self.cause = str(cause)
        self.line = line
        if isinstance(cause, Bilingual):
            self._japanese = self._after_place(cause.ja)

    def __str__(self) -> str:
        return self._after_place(self.cause)

    def _after_place(self, cause: str) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {cause}"


class PlaceInFile(Protocol):
    """Where something stands in a file. A row of a sheet is such a place."""

    @property
    def line(self) -> int: ...

    @property
    def part(self) -> str:
        """The worksheet or the page, in a file that has several. Otherwise it is empty."""


class Refusal(KijunError):
    """Why something in a file cannot be used, and where. `reading` adds the file's name.

    `where` is a line number or a row. Leave it out if the whole file is at fault, or if only the
    caller knows the line.
    """

    def __init__(self, cause: str | Bilingual, where: PlaceInFile | int | None = None) -> None:
        if where is None or isinstance(where, int):
            self.line = where
        else:
            self.line = where.line
            cause = _with_part(cause, where.part)
        super().__init__(cause)
        self.sentence = cause
        self.cause = str(cause)


def _with_part(cause: str | Bilingual, part: str) -> str | Bilingual:
    if not part:
        return cause
    if isinstance(cause, Bilingual):
        return Bilingual(f"{cause.en} ({part})", f"{cause.ja}（{part}）")
    return f"{cause} ({part})"


@contextmanager
def reading(file: str | PathLike[str], line: int | None = None) -> Iterator[None]:
    """Turns a `Refusal` into an `InputError` that names `file`.

    `line` is used if the refusal has no line of its own, so a loop over rows can wrap each row.
    """
    try:
        yield
    except Refusal as refusal:
        known_line = line if refusal.line is None else refusal.line
        raise InputError(str(file), refusal.sentence, known_line) from None


class BuildError(KijunError):
    """A build was refused. `problems` holds every cause that was found."""

    def __init__(self, problems: Sequence[str], shacl_reports: Sequence[bytes] = ()) -> None:
        super().__init__(problems)
        self.shacl_reports = tuple(shacl_reports)
        self.problems = tuple(problems)

    def __str__(self) -> str:
        count = len(self.problems)
        noun = "problem" if count == 1 else "problems"
        lines = [terminal_text(problem) for problem in self.problems]
        return "\n".join([f"{count} {noun}; nothing was written", *lines])


class DatasetError(KijunError):
    """A folder is not a usable dataset."""


class AreaError(KijunError):
    """A code or name matches no area, or several."""


class QueryError(KijunError):
    """A SPARQL query is malformed or refused."""


class StoreError(KijunError):
    """A store did not give a whole answer."""


class KijunWarning(UserWarning):
    """Something was published with less than its full meaning.

    For example, a cell was kept as text only, or an area has no code yet.
    """


class NotUnderstood(KijunError):
    """A cell cannot be read with certainty. `reason` says in English which words, or what is unclear.

    `kijun.prose.refusals.reason_of` gives it in both languages.
    """

    def __init__(self, reason: str | Bilingual) -> None:
        super().__init__(reason)
        self.reason = str(reason)
