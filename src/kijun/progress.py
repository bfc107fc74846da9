"""Reports the progress of long work, such as a national build.

The library takes a `Progress` callback and never prints. The command line passes a `ProgressLine`, and
everything else leaves the default, `silent`.
"""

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
    """Shows progress on standard error: one line redrawn on a terminal, an occasional line in a log.

    Nothing is shown in the first second, so quick work stays quiet.
    """

    def __init__(self) -> None:
        self._terminal = sys.stderr.isatty()
        self._seconds_between_lines = 0.2 if self._terminal else 5.0
        self._next_line_at = time.monotonic() + 1.0
        self._showing_unfinished = False
        # The first report of the current stage, from which its pace is measured.
        self._stage = ""
        self._done_at_start = 0
        self._started_at = 0.0

    def __call__(self, stage: str, done: int, total: int) -> None:
        now = time.monotonic()
        if stage != self._stage or done < self._done_at_start:
            self._stage, self._done_at_start, self._started_at = stage, done, now
        line = f"{stage}: {done:,} of {total:,}"
        if done >= total:
            # The end of a stage is shown only if some of its progress was.
            if self._showing_unfinished:
                self._show(line, now, finished=True)
        elif now >= self._next_line_at:
            self._show(line + self._time_left(done, total, now), now, finished=False)

    def _time_left(self, done: int, total: int, now: float) -> str:
        steps = done - self._done_at_start
        seconds = now - self._started_at
        if steps <= 0 or seconds < 1:
            return ""
        return f", about {_duration(seconds * (total - done) / steps)} left"

    def _show(self, line: str, now: float, *, finished: bool) -> None:
        self._next_line_at = now + self._seconds_between_lines
        self._showing_unfinished = not finished
        if self._terminal:
            # Go back to the start of the line and erase it, so that this one replaces the last.
            print(f"\r\x1b[K{line}", end="\n" if finished else "", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr, flush=True)


def _duration(seconds: float) -> str:
    return f"{math.ceil(seconds)} s" if seconds < 90 else f"{round(seconds / 60)} min"
