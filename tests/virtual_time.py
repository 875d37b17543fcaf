"""An event loop whose clock jumps to the next timer, so that no test waits."""

import asyncio
import heapq
import itertools
import selectors
from fractions import Fraction

from gocos_pl.base.times import exact


class Forever(Exception):
    """Every task waits, and no timer is left."""


class VirtualTime(selectors.DefaultSelector):
    """Each sleep takes `lateness` too long, as on a real machine."""

    def __init__(self, lateness=0):
        super().__init__()
        self.now = Fraction(0)
        self._lateness = exact(lateness)
        self._timers = []
        self._order = itertools.count()

    def clock(self):
        return 1000 + self.now

    async def sleep(self, seconds):
        future = asyncio.get_running_loop().create_future()
        due = self.now + exact(seconds) + self._lateness
        heapq.heappush(self._timers, (due, next(self._order), future))
        await future

    def select(self, timeout=None):
        ready = super().select(0)
        while not ready and timeout is None:
            if not self._timers:
                raise Forever
            due, _, future = heapq.heappop(self._timers)
            if not future.done():
                self.now = max(self.now, due)
                future.set_result(None)
                break
        return ready

    def run(self, coroutine):
        loop = asyncio.SelectorEventLoop(self)
        try:
            return loop.run_until_complete(coroutine)
        finally:
            loop.close()
