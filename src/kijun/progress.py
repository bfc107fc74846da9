"""Progress of long work, as a callback that the library calls and the command line shows."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

# Called with a stage's name, how many of its steps are done, and how many it has.
Progress: TypeAlias = Callable[[str, int, int], None]


def silent(stage: str, done: int, total: int) -> None:
    """Shows nothing."""


class ProgressLine:
    """Shows progress on standard error: one line redrawn on a terminal, an occasional line in a log."""

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._interval = 0.2 if self._terminal else 5.0
        self._next = time.monotonic() + 1.0
        self._open = False

    def __call__(self, stage: str, done: int, total: int) -> None:
        finished = done >= total
        if not (self._open if finished else time.monotonic() >= self._next):
            return
        self._next = time.monotonic() + self._interval
        self._open = not finished
        start, end = ("\r\x1b[K", "\n" * finished) if self._terminal else ("", "\n")
        print(f"{start}{stage}: {done:,} of {total:,}", end=end, file=sys.stderr, flush=True)
