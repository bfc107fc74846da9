"""The builds that `kijun push` puts in an external store."""

from kijun.dataset.catalog import Catalog
from kijun.dataset.manifest import FORMAT
from kijun.engines.remote.connection import Connection
from kijun.engines.remote.engine import LOADING, RemoteEngine
from kijun.engines.remote.record import current_push, pushed_bases, query_record
from kijun.engines.remote.store import RemoteStore, checked_url
from kijun.errors import KijunError, StoreError
from kijun.query.limits import DEFAULT_LIMITS, QueryLimits, Unavailable
from kijun.query.user_terms import read_user_terms
from kijun.vocabulary.namespaces import ONTOLOGY, OWL
from kijun.web.builds import Builds
from kijun.web.snapshot import Snapshot

_LEAST_SECONDS = 10.0
_OLDER_FORMATS = {"1.0.0": 1, "1.1.0": 2}


def _pushed_format(engine: RemoteEngine) -> int:
    """A push does not record the dataset's format, but each format has its own version of the ontology."""
    rows = engine.select(f"SELECT ?version WHERE {{ {ONTOLOGY} {OWL.versionInfo} ?version }}")
    return min((_OLDER_FORMATS.get(row["version"].value, FORMAT) for row in rows), default=FORMAT)


class StoreBuilds(Builds):
    """`base` chooses among several datasets. With only one in the store, that one is served."""

    _poll_seconds = 1.0

    def __init__(self, url: str, base: str | None = None, limits: QueryLimits = DEFAULT_LIMITS) -> None:
        super().__init__(limits)
        self._url = checked_url(url)
        self._base = base
        self._seconds = max(_LEAST_SECONDS, limits.timeout)
        self._connection = Connection()
        self._opened = ""

    def __enter__(self) -> Builds:
        try:
            self._store = RemoteStore.at(self._connection, self._url, self._seconds)
            return super().__enter__()
        except StoreError as error:
            self._connection.close()
            raise StoreError(f"{self._url}: {error}") from None

    def __exit__(self, *details: object) -> None:
        super().__exit__(*details)
        self._connection.close()

    def _newer(self, current: Snapshot | None) -> Snapshot | None:
        base = current.base if current else self._chosen_base()
        if current and current_push(self._store, base, self._seconds) == self._opened:
            return None
        record = query_record(self._store, base, self._seconds)
        if not (record and record.push):
            raise Unavailable(LOADING)
        engine = RemoteEngine(self._store, record, self.limits)
        self._adopt(engine)
        catalog = Catalog(engine, base)
        try:
            engine.warm()
            format = _pushed_format(engine)
            terms = read_user_terms(engine.select, catalog.iris)
        except KijunError:
            self._discard(engine)
            raise
        self._opened = record.push
        return Snapshot(
            base,
            record.build,
            catalog,
            None,
            engine,
            self.limits,
            format,
            user_terms=terms,
            served_graphs=engine.served_graphs,
        )

    def _chosen_base(self) -> str:
        bases = pushed_bases(self._store, self._seconds)
        if self._base and self._base in bases:
            return self._base
        if not bases:
            raise StoreError("the store holds no Kijun dataset: load one with `kijun push`")
        if len(bases) > 1:
            raise StoreError(f"the store holds several datasets: choose one with --base: {', '.join(bases)}")
        return bases[0]
