"""Takes memory back from the workers that have grown, by reading their sizes from Linux's /proc.

Oxigraph updates reference counts even when it only reads. A forked worker therefore ends up with its own
copy of every page of the store that it has read, and only a new fork shares those pages again.

Without this module a national server would not stay within 2 GB. On a synthetic eighth of the country,
with an eighth of the default allowance, four queries that read every triple left the workers and their
loaders holding 434 MiB. Replacing the largest workers brought that down to 203 MiB.
"""

import mmap
import re
import time
from collections.abc import Iterable
from pathlib import Path
from weakref import WeakKeyDictionary

from kijun.engines.processes import Worker

# A worker that has had no job for this long counts as idle.
REST_SECONDS = 0.5
# Replacing a worker that holds less than this share of the allowance would free too little.
_LEAST_SHARE = 1 / 32
_FAULTS_WORTH_MEASURING = 1000


class Allowance:
    """Enforces `--spare-memory`: the bytes of private memory that idle workers may keep between them.

    A worker in steady use is left alone until it passes the whole allowance by itself, because its
    replacement would only copy the same pages again.
    """

    def __init__(self, most: int) -> None:
        self._most = most
        self._measured: WeakKeyDictionary[Worker, tuple[int, int]] = WeakKeyDictionary()

    def enforce(self, workers: Iterable[Worker]) -> None:
        """Marks the largest workers as retired, until the others fit in the allowance."""
        sizes = {worker: self._private_bytes(worker) for worker in workers if not worker.retired}
        total = sum(sizes.values())
        for worker, size in sorted(sizes.items(), key=lambda pair: pair[1], reverse=True):
            is_idle = time.monotonic() - worker.idle_since > REST_SECONDS
            is_worth_replacing = is_idle and size > self._most * _LEAST_SHARE
            if size > self._most or (total > self._most and is_worth_replacing):
                worker.retired = True
                total -= size

    def _private_bytes(self, worker: Worker) -> int:
        """The memory that the worker shares with no other process, or zero where there is no /proc.

        Reading smaps_rollup makes the kernel walk every page of the process. So while the worker has had
        few page faults since the last reading, one page is added to that reading for each fault.
        """
        folder = Path("/proc", str(worker.pid))
        try:
            # proc(5): the count of minor faults is the eighth field after the name, which is in brackets.
            fields = (folder / "stat").read_bytes().rpartition(b")")[2].split()
            faults = int(fields[7])
            before, size = self._measured.get(worker, (0, 0))
            if faults - before < _FAULTS_WORTH_MEASURING:
                return size + (faults - before) * mmap.PAGESIZE
            private = re.findall(rb"Private_Dirty:\s*(\d+)", (folder / "smaps_rollup").read_bytes())
        except (OSError, IndexError):
            return 0
        size = sum(map(int, private)) * 1024
        self._measured[worker] = faults, size
        return size
