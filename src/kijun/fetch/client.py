"""Downloads one address at a time, and counts only a complete answer as a success.

It obeys robots.txt, pauses between requests, retries what may pass, and follows redirects only within the
site. It raises `Failed` when one address is lost, and `Stopped` when the whole fetch must end.
"""

import time
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import httpx
from protego import Protego

from kijun.errors import KijunError
from kijun.proxies import PROXY_ERRORS, first_hop
from kijun.readers.addresses import address, on_site
from kijun.readers.annex import MAX_ANNEX_BYTES
from kijun.readers.ledger import LedgerEntry, is_header_value
from kijun.resources import VERSION

_PRODUCT = "Kijun"
USER_AGENT = f"{_PRODUCT}/{VERSION} (kijun-lod; reads JMA's warning criteria) httpx/{httpx.__version__}"
DELAY_SECONDS = 1.0

# RFC 9309, 2.5: a crawler reads at least this much of a robots.txt.
_ROBOTS_BYTES = 500 * 1024
_RETRIED = frozenset({408, 429, 500, 502, 503, 504})
_TURNED_AWAY = frozenset({401, 403})


@dataclass(frozen=True)
class FetchLimits:
    """The bounds on a fetch. docs/fetch.md says what happens when each is passed."""

    attempts: int = 4
    redirects: int = 5
    silence_seconds: float = 70
    download_seconds: float = 1_800
    retry_after_seconds: float = 300
    failures_in_a_row: int = 10
    file_bytes: int = MAX_ANNEX_BYTES
    addresses: int = 20_000


class Failed(Exception):
    """One address gave nothing that can be used. The rest of the fetch goes on."""


class Stopped(KijunError):
    """The whole fetch cannot go on now."""


class _TryAgain(Failed):
    """A failure that may be temporary, such as a lost connection or status 503."""


class _NotOnServer(Failed):
    """The server answered, and has no such file for us."""


@dataclass(frozen=True)
class DownloadAnswer:
    """`url` is where the redirects ended. A file was written only if `modified`."""

    url: str
    modified: bool
    etag: str = ""
    last_modified: str = ""


class Client:
    def __init__(self, http: httpx.Client, delay: float, limits: FetchLimits) -> None:
        self._http = http
        self._delay = delay
        self._limits = limits
        self._not_before = 0.0
        self._failures = 0
        self._robots: dict[str, Protego] = {}

    def get(
        self, url: str, target: Path, held: LedgerEntry | None, accept: str = "*/*", *, crawling: bool = True
    ) -> DownloadAnswer:
        """Writes the file at `url` to `target`,
        unless the server says that the copy `held` is still current.

        With `crawling` false, robots.txt is not consulted. That is for robots.txt itself, and for a query
        to a service that is meant for programs.
        """
        conditions = {"If-None-Match": held.etag, "If-Modified-Since": held.last_modified} if held else {}
        conditions = {name: value for name, value in conditions.items() if value}
        for attempt in range(1, self._limits.attempts + 1):
            try:
                answer = self._follow(url, target, conditions, accept, crawling)
            except _TryAgain as failure:
                cause = str(failure)
                self._pause(self._delay * 2**attempt)
            else:
                self._failures = 0
                return answer
        raise self._counted(url, Failed(f"{cause} ({self._limits.attempts} attempts)"))

    def _rules(self, url: str, target: Path) -> Protego:
        """The site's robots.txt, which is fetched once.

        By RFC 9309, 2.3.1, a site that has no robots.txt allows everything, and one that fails to send it
        allows nothing.
        """
        robots = address("/robots.txt", url)
        if robots not in self._robots:
            try:
                self.get(robots, target, None, "text/plain", crawling=False)
                with target.open("rb") as file:
                    text = file.read(_ROBOTS_BYTES).decode("utf-8-sig", "replace")
            except _NotOnServer:
                text = ""
            except Failed as failure:
                raise Stopped(
                    f"{robots}: {failure}. Nothing is fetched from a site until its rules are known"
                ) from None
            self._robots[robots] = rules = Protego.parse(text)
            delay = rules.crawl_delay(_PRODUCT) or 0
            if delay > self._limits.retry_after_seconds:
                raise Stopped(
                    f"{robots} asks for a pause of {delay:,.0f} s between requests, which is too long"
                )
            self._delay = max(self._delay, delay)
            self._pause(self._delay)
        return self._robots[robots]

    def _follow(
        self, url: str, target: Path, conditions: dict[str, str], accept: str, crawling: bool
    ) -> DownloadAnswer:
        """Makes one attempt, following redirects by hand so that each step is checked and paced."""
        for _ in range(self._limits.redirects + 1):
            if crawling and not self._rules(url, target).can_fetch(url, _PRODUCT):
                raise Failed("the site's robots.txt forbids it")
            time.sleep(max(0.0, self._not_before - time.monotonic()))
            headers = {"User-Agent": USER_AGENT, "Accept": accept, **conditions}
            try:
                with self._http.stream("GET", url, headers=headers, follow_redirects=False) as response:
                    if not response.has_redirect_location:
                        return self._answer(url, response, target, bool(conditions))
                    url = _redirected(url, response.headers["Location"])
            except (httpx.ConnectError, httpx.ConnectTimeout, *PROXY_ERRORS) as error:
                hop = first_hop(httpx.URL(url), httpx.URL(url).host)
                raise _TryAgain(f"cannot reach {hop}: {str(error) or type(error).__name__}") from None
            except httpx.HTTPError as error:
                raise _TryAgain(f"no whole answer: {str(error) or type(error).__name__}") from None
            except (httpx.InvalidURL, UnicodeError) as error:
                raise Failed(f"not an address: {error}") from None
            finally:
                self._pause(self._delay)
        raise _NotOnServer(f"more than {self._limits.redirects} redirects")

    def _answer(self, url: str, response: httpx.Response, target: Path, conditional: bool) -> DownloadAnswer:
        status = response.status_code
        if status == 304 and conditional:
            return DownloadAnswer(url, modified=False)
        if status == 200:
            self._save(response, target)
            return DownloadAnswer(
                url, True, _validator(response, "ETag"), _validator(response, "Last-Modified")
            )
        cause = f"the server answered {status} {httpx.codes.get_reason_phrase(status)}".strip()
        if status in _RETRIED:
            wait = retry_after(response.headers)
            if wait > self._limits.retry_after_seconds:
                raise Stopped(
                    f"{url}: {cause} and asks for a pause of {wait:,.0f} s. Fetch again after that to resume."
                )
            self._pause(wait)
            raise _TryAgain(cause)
        if status in _TURNED_AWAY:
            raise self._counted(url, _NotOnServer(cause))
        raise _NotOnServer(cause)

    def _save(self, response: httpx.Response, target: Path) -> None:
        limits = self._limits
        too_large = Failed(f"the file is over the limit of {limits.file_bytes:,} bytes")
        declared = response.headers.get("Content-Length", "")
        if declared.isdecimal() and int(declared) > limits.file_bytes:
            raise too_large
        deadline = time.monotonic() + limits.download_seconds
        with target.open("wb") as file:
            for chunk in response.iter_bytes():
                file.write(chunk)
                if file.tell() > limits.file_bytes:
                    raise too_large
                if time.monotonic() > deadline:
                    raise Failed(f"the download took more than {limits.download_seconds:,g} s")

    def _pause(self, seconds: float) -> None:
        """Makes the next request wait until this many seconds from now."""
        self._not_before = max(self._not_before, time.monotonic() + seconds)

    def _counted(self, url: str, cause: Failed) -> Exception:
        """Counts a failure, and returns the error to raise. After too many in a row, that is Stopped.

        A server that is down, or that refuses us, should not be asked for thousands more files.
        """
        self._failures += 1
        if self._failures < self._limits.failures_in_a_row:
            return cause
        return Stopped(
            f"{url}: {cause}. That is {self._failures} failures in a row; fetch again later to resume."
        )


def _redirected(url: str, location: str) -> str:
    try:
        target = on_site(address(location, url), url)
    except ValueError:
        target = None
    if target is None:
        raise _NotOnServer(f"redirects to {location[:200]!r}, which is not on the site")
    return target


def _validator(response: httpx.Response, name: str) -> str:
    """The value of ETag or Last-Modified, or "" if it could not safely be sent back in a request."""
    value = response.headers.get(name, "")
    return value if is_header_value(value) and len(value) <= 200 else ""


def retry_after(headers: httpx.Headers) -> float:
    """The seconds that Retry-After asks for (RFC 9110, 10.2.3). A date counts by the server's own clock."""
    value = headers.get("Retry-After", "").strip()
    if value.isascii() and value.isdecimal():
        return float(value)
    until = _http_date(value)
    now = _http_date(headers.get("Date", "")) or datetime.now(UTC)
    return max(0.0, (until - now).total_seconds()) if until else 0.0


def _http_date(text: str) -> datetime | None:
    try:
        moment = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)
