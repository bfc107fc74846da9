"""The errors that Kijun expects. Each reads as a sentence for the user, and needs no traceback."""

from collections.abc import Callable, Sequence
from typing import Self

from kijun.text import terminal_text


class KijunError(Exception):
    """Base of every error that Kijun raises on purpose."""

    _japanese = ""

    @classmethod
    def worded(cls, words: Callable[[str], str]) -> Self:
        """An error that a page can show in either language: `words` gives its sentence in one."""
        return cls(words("en")).in_japanese(words("ja"))

    def in_japanese(self, sentence: str) -> Self:
        self._japanese = sentence
        return self

    def text(self, language: str) -> str:
        return self._japanese if language == "ja" and self._japanese else str(self)


class InputError(KijunError):
    """A file cannot be used. Names the file, the line (or row) where known, and the cause."""

    def __init__(self, file: str, cause: str, line: int | None = None) -> None:
        super().__init__(file, cause, line)
        self.file = file
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return f"{place}: {self.cause}"


class BuildError(KijunError):
    """A build was refused. `problems` holds every cause that was found."""

    def __init__(self, problems: Sequence[str], shacl_reports: Sequence[bytes] = ()) -> None:
        super().__init__(problems)
        self.shacl_reports = tuple(shacl_reports)
        self.problems = tuple(problems)

    def __str__(self) -> str:
        count = len(self.problems)
        return "\n".join(
            [f"{count} problem{'s' * (count != 1)}; nothing was written", *map(terminal_text, self.problems)]
        )


class DatasetError(KijunError):
    """A folder is not a usable dataset."""


class AreaError(KijunError):
    """A code or name matches no area, or several."""


class QueryError(KijunError):
    """A SPARQL query is malformed or refused."""


class StoreError(KijunError):
    """A store did not give a whole answer."""


class KijunWarning(UserWarning):
    """Something was published with less than its full meaning: a TextOnly cell, a provisional area."""


class NotUnderstood(KijunError):
    """A cell cannot be read with certainty. `reason` says which words, or what is unclear."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
