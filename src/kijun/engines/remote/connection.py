"""Sends HTTP requests to an external store, with credentials, a deadline and a limit on the reply's size.

Each failure becomes an error that a user can read. No message names the store's address, because the
public endpoint passes these messages on to its clients.
"""

import os
import re
import time
from collections.abc import Mapping
from typing import NamedTuple

import httpx

from kijun.errors import KijunError, StoreError
from kijun.prose.messages import bilingual
from kijun.proxies import PROXY_ERRORS, first_hop, http_client
from kijun.query.limits import MEBIBYTE, QueryTooCostly, TimedOut, Unavailable
from kijun.resources import VERSION

USER, PASSWORD, TOKEN = "KIJUN_STORE_USER", "KIJUN_STORE_PASSWORD", "KIJUN_STORE_TOKEN"

_TEMPORARY_STATUSES = (408, 429, 502, 503, 504)
# Oxigraph streams its answer, so it has sent status 200 before its time runs out. It then ends the body
# with these words.
CANCELLED = b"operation has been cancelled"


class StoreBusy(Unavailable):
    """The store cannot answer for now. `retry_after` is how many seconds it asked us to wait, or zero."""

    retry_after = 0


class StoreFault(StoreError):
    """The store answered 500, as it may when two transactions conflict. Trying again can succeed."""


class StoreReply(NamedTuple):
    status: int
    headers: httpx.Headers
    body: bytes

    def checked(self) -> "StoreReply":
        """Returns this reply if it is a success, and otherwise raises the StoreError that fits its status."""
        if 200 <= self.status < 300:
            return self
        if self.status in (401, 403):
            raise StoreError(
                f"the store refused access ({self.status}): check {USER} and {PASSWORD}, or {TOKEN}"
            )
        if 300 <= self.status < 400:
            raise StoreError(f"the store redirects ({self.status}): give its final address")
        cause = f"the store answered {self.status}{self._reason()}"
        if self.status in _TEMPORARY_STATUSES:
            busy = StoreBusy(cause)
            if re.fullmatch("[0-9]{1,9}", asked := self.headers.get("retry-after", "")):
                busy.retry_after = int(asked)
            raise busy
        raise StoreFault(cause) if self.status == 500 else StoreError(cause)

    def _reason(self) -> str:
        """The first line of the body, to end an error message with. An HTML or XML body is left out."""
        lines = self.body[:300].decode(errors="replace").strip().splitlines()
        if not lines or lines[0].startswith("<"):
            return ""
        return ": " + "".join(filter(str.isprintable, lines[0]))


class Connection:
    """A thread-safe HTTP client. It follows no redirect, so credentials reach only the address given."""

    def __init__(self) -> None:
        headers = {"User-Agent": f"kijun/{VERSION}"}
        self._account = os.environ.get(USER, ""), os.environ.get(PASSWORD, "")
        auth = None
        if token := os.environ.get(TOKEN, "").strip():
            if not (token.isascii() and token.isprintable()):
                raise KijunError(f"{TOKEN} has a character that a token cannot have")
            headers["Authorization"] = f"Bearer {token}"
        elif self._account[0]:
            # Digest sends nothing until the store asks, and Basic is used only if the store asks for that.
            auth = httpx.DigestAuth(*self._account)
        self._client = http_client(headers=headers, auth=auth, limits=httpx.Limits(max_connections=None))

    def send(
        self,
        method: str,
        url: httpx.URL,
        seconds: float,
        *,
        headers: Mapping[str, str],
        body: bytes | None = None,
        most_mebibytes: int | None = None,
    ) -> StoreReply:
        """The whole reply, whatever its status. Raises StoreError, or QueryTooCostly past the size limit."""
        request = self._client.build_request(method, url, headers=headers, content=body, timeout=seconds)
        auth = self._client.auth
        reply = self._receive(request, seconds, most_mebibytes)
        asks_basic = reply.status == 401 and "basic" in reply.headers.get("www-authenticate", "").lower()
        if asks_basic and isinstance(auth, httpx.DigestAuth):
            self._client.auth = httpx.BasicAuth(*self._account)
            return self._receive(request, seconds, most_mebibytes)
        return reply

    def close(self) -> None:
        self._client.close()

    def _receive(self, request: httpx.Request, seconds: float, most_mebibytes: int | None) -> StoreReply:
        deadline = time.monotonic() + seconds
        late = TimedOut(f"the store did not answer within the time limit of {seconds:g} seconds")
        body = bytearray()
        try:
            response = self._client.send(request, stream=True)
            try:
                for chunk in response.iter_bytes():
                    body += chunk
                    if time.monotonic() > deadline:
                        raise late
                    if most_mebibytes and len(body) > most_mebibytes * MEBIBYTE:
                        raise QueryTooCostly(bilingual("query.large", limit=most_mebibytes))
            finally:
                response.close()
        except (httpx.ConnectError, httpx.ConnectTimeout, *PROXY_ERRORS) as error:
            raise Unavailable(f"{first_hop(request.url, 'the store')} cannot be reached: {error}") from None
        except httpx.TimeoutException:
            raise late from None
        except httpx.HTTPError as error:
            if not body.endswith(CANCELLED):
                raise Unavailable(f"the store broke off its answer: {error}") from None
        return StoreReply(response.status_code, response.headers, bytes(body))
