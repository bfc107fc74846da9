"""Keeps track of which build is being served, and switches to a new one without dropping a request.

A thread looks for a newer build at short intervals. It opens one before any request is sent to it, and
closes the old one only after its last request has finished.
"""

import logging
import threading
from abc import ABC, abstractmethod
from collections import Counter
from dataclasses import replace
from pathlib import Path

from kijun.dataset.catalog import Catalog
from kijun.dataset.manifest import MANIFEST, Manifest
from kijun.engines.local.engine import LocalEngine
from kijun.engines.local.private_copy import pin
from kijun.engines.processes import CAN_FORK
from kijun.errors import DatasetError, KijunError
from kijun.query.limits import DEFAULT_LIMITS, QueryLimits, Unavailable
from kijun.query.request import Engine
from kijun.query.user_terms import NO_USER_TERMS, read_user_terms
from kijun.web.snapshot import LOST, Snapshot

_log = logging.getLogger("kijun")


class Builds(ABC):
    """The builds that follow one another in a folder or a store. Enter it for as long as the server runs."""

    _poll_seconds = 0.5

    def __init__(self, limits: QueryLimits) -> None:
        self.limits = limits
        self._current: Snapshot | None = None
        self._requests: Counter[Snapshot] = Counter()
        self._retired: list[Snapshot] = []
        self._engines: set[Engine] = set()
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, name="kijun-builds", daemon=True)

    @abstractmethod
    def _newer(self, current: Snapshot | None) -> Snapshot | None:
        """Opens the build to serve in place of `current`, if there is one. Pass its engine to `_adopt`."""

    def __enter__(self) -> "Builds":
        try:
            self._current = self._newer(None)
        except BaseException:
            self._close_engines()
            raise
        self._watcher.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        self._close_engines()
        self._watcher.join(5)

    @property
    def base(self) -> str:
        return self._current.base if self._current else ""

    def acquire(self) -> Snapshot:
        """The current build, which stays open until it is given to `release`."""
        with self._lock:
            if self._current is None or self._closing.is_set():
                raise Unavailable("no dataset is open")
            self._requests[self._current] += 1
            return self._current

    def release(self, snapshot: Snapshot) -> None:
        with self._lock:
            self._requests[snapshot] -= 1

    def _adopt(self, engine: Engine) -> None:
        """Registers an engine, so that a shutdown closes it even while it is still opening its store."""
        with self._lock:
            self._engines.add(engine)
        if self._closing.is_set():
            self._discard(engine)
            raise Unavailable("the server is shutting down")

    def _discard(self, engine: Engine) -> None:
        engine.close()
        with self._lock:
            self._engines.discard(engine)

    def _close_engines(self) -> None:
        with self._lock:
            engines = list(self._engines)
        for engine in engines:
            self._discard(engine)

    def _watch(self) -> None:
        """Switches builds until the server stops. A failure that repeats is logged only once."""
        complaint = ""
        while not self._closing.wait(self._poll_seconds):
            try:
                self._switch()
                complaint = ""
            except (KijunError, OSError) as error:
                if str(error) != complaint and not self._closing.is_set():
                    _log.warning("warning: no newer build can be opened: %s", error)
                complaint = str(error)
            self._close_retired()

    def _switch(self) -> None:
        if newer := self._newer(self._current):
            with self._lock:
                if self._current:
                    self._retired.append(self._current)
                self._current = newer
            _log.info("Now serving build %s", newer.build[:12])

    def _close_retired(self) -> None:
        for snapshot in list(self._retired):
            with self._lock:
                if self._requests[snapshot]:
                    continue
                del self._requests[snapshot]
            self._retired.remove(snapshot)
            self._discard(snapshot.engine)


class FolderBuilds(Builds):
    """The builds that `kijun build` puts in a folder."""

    def __init__(self, folder: Path, limits: QueryLimits = DEFAULT_LIMITS) -> None:
        # Without fork, every worker would load a copy of its own.
        super().__init__(limits if CAN_FORK else replace(limits, max_memory_quads=0))
        self._folder = folder.absolute()
        self._damaged: tuple[int, int] | None = None
        self._lost: Snapshot | None = None

    def _newer(self, current: Snapshot | None) -> Snapshot | None:
        if current is None:
            return self._open(early=True)
        is_whole = current.is_whole()
        if not is_whole and current is not self._lost:
            _log.warning("warning: %s, %s: opening the dataset again", LOST, current.files)
            self._lost = current
        if is_whole and Manifest.read(self._folder).build == current.build:
            return None
        stamp = self._stamp()
        if stamp == self._damaged:
            return None
        # While a whole build is being served, the new one can be loaded into memory before it takes over.
        return self._open(early=not is_whole, stamp=stamp)

    def _open(self, *, early: bool, stamp: tuple[int, int] | None = None) -> Snapshot:
        """Opens the folder's build. If it is damaged, `stamp` is remembered so that it is not tried again."""
        build = pin(self._folder, self.limits.max_memory_quads, early=early)
        engine = LocalEngine(build, self.limits)
        self._adopt(engine)
        try:
            engine.warm()
        except KijunError as error:
            self._damaged = stamp if isinstance(error, DatasetError) else None
            self._discard(engine)
            raise
        if not engine.is_loaded:
            threading.Thread(target=self._load, args=(engine,), name="kijun-load", daemon=True).start()
        manifest = build.manifest
        catalog = Catalog(engine, manifest.base, build.folder)
        terms = read_user_terms(engine.select, catalog.iris) if manifest.data else NO_USER_TERMS
        served = (catalog, build.folder, engine, self.limits)
        return Snapshot(manifest.base, manifest.build, *served, manifest.format, build.is_whole, terms)

    def _load(self, engine: LocalEngine) -> None:
        try:
            engine.load()
            _log.info("The dataset is now in memory")
        except KijunError as error:
            if engine in self._engines and not self._closing.is_set():
                _log.warning("warning: queries will go on being answered from disk: %s", error)

    def _stamp(self) -> tuple[int, int]:
        """Changes whenever the folder is built again, so that a damaged build is loaded only once."""
        status = (self._folder / MANIFEST).stat()
        return status.st_ino, status.st_mtime_ns
