"""The bounded queue in front of the workers."""

import asyncio

from kijun.query.errors import Unavailable
from kijun.query.limits import Limits

BUSY = "the server is busy: try again shortly"


class Gate:
    """`async with gate:` lets a few in at once, lets a few more wait a while, and turns the rest away."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._places = asyncio.Semaphore(limits.workers)
        self._waiting = 0

    async def __aenter__(self) -> None:
        if not self._places.locked():
            await self._places.acquire()
            return
        if self._waiting >= self._limits.max_queue:
            raise Unavailable(BUSY)
        self._waiting += 1
        try:
            async with asyncio.timeout(self._limits.queue_timeout):
                await self._places.acquire()
        except TimeoutError:
            raise Unavailable(BUSY) from None
        finally:
            self._waiting -= 1

    async def __aexit__(self, *_: object) -> None:
        self._places.release()
