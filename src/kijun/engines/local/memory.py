"""Takes memory back from workers.

Oxigraph counts references even as it reads, so a forked worker ends up with its own copy of every page of the
store that it has read. Only a new fork shares those pages again.
"""

import mmap
import re
import time
from collections.abc import Iterable
from pathlib import Path
from weakref import WeakKeyDictionary

from kijun.engines.processes import Worker

REST_SECONDS = 0.5
# A worker with less than this share of the allowance is not worth a fork.
_LEAST_SHARE = 1 / 32
_FAULTS_WORTH_MEASURING = 1000


class Allowance:
    """The bytes that workers may keep between them. One that is in demand may keep as much for itself."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._measured: WeakKeyDictionary[Worker, tuple[int, int]] = WeakKeyDictionary()

    def enforce(self, workers: Iterable[Worker]) -> None:
        """Marks the largest workers as spent, until the others fit."""
        sizes = {worker: self._size(worker) for worker in workers if not worker.spent}
        total = sum(sizes.values())
        for worker, size in sorted(sizes.items(), key=lambda pair: -pair[1]):
            rests = time.monotonic() - worker.idle_since > REST_SECONDS
            if size > self._most or (rests and total > self._most and size > self._most * _LEAST_SHARE):
                worker.spent = True
                total -= size

    def _size(self, worker: Worker) -> int:
        """Zero where there is no /proc. Measuring walks every page, so a few faults are just added on."""
        folder = Path("/proc", str(worker.pid))
        try:
            faults = int((folder / "stat").read_bytes().rpartition(b")")[2].split()[7])
            before, size = self._measured.get(worker, (0, 0))
            if faults - before < _FAULTS_WORTH_MEASURING:
                return size + (faults - before) * mmap.PAGESIZE
            private = re.findall(rb"Private_Dirty:\s*(\d+)", (folder / "smaps_rollup").read_bytes())
        except (OSError, IndexError):
            return 0
        size = sum(map(int, private)) * 1024
        self._measured[worker] = faults, size
        return size
