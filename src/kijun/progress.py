"""Progress of long work, as a callback that the library calls and the command line shows."""

import math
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
        self._first = ("", 0, 0.0)

    def __call__(self, stage: str, done: int, total: int) -> None:
        now, finished = time.monotonic(), done >= total
        if stage != self._first[0] or done < self._first[1]:
            self._first = (stage, done, now)
        if not (self._open if finished else now >= self._next):
            return
        self._next = now + self._interval
        self._open = not finished
        _, before, since = self._first
        known = not finished and done > before and now - since >= 1
        left = f", about {_duration((now - since) * (total - done) / (done - before))} left" if known else ""
        start, end = ("\r\x1b[K", "\n" * finished) if self._terminal else ("", "\n")
        print(f"{start}{stage}: {done:,} of {total:,}{left}", end=end, file=sys.stderr, flush=True)


def _duration(seconds: float) -> str:
    return f"{math.ceil(seconds)} s" if seconds < 90 else f"{round(seconds / 60)} min"
