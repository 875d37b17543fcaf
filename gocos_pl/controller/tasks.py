"""The executor's tasks. None outlives the run, and nothing that one raises is lost.

`asyncio.TaskGroup` needs Python 3.11, wraps what is raised, and would cancel a handler that brakes.
"""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager

_TURNS = 20
"""A cancellation takes a turn of the loop or two for each task that it passes through."""


class Tasks:
    def __init__(self, on_failure: Callable[[], None]) -> None:
        self.on_empty: Callable[[], None] | None = None
        self._on_failure = on_failure
        self._running: set[asyncio.Task[None]] = set()
        self._failure: BaseException | None = None

    def __len__(self) -> int:
        return len(self._running)

    def spawn(self, job: Callable[[], Awaitable[None]]) -> asyncio.Task[None]:
        async def guarded() -> None:
            with self.guard():
                await job()

        task = asyncio.ensure_future(guarded())
        self._running.add(task)
        task.add_done_callback(self._forget)
        return task

    async def cancel(self) -> None:
        """Returns when the tasks have heard of it. It does not wait for a slow cleanup."""
        for task in self._running:
            task.cancel()
        for _ in range(_TURNS):
            if self._running:
                await asyncio.sleep(0)

    async def join(self) -> None:
        """Waits for all, and then raises the first exception. Later ones were logged."""
        try:
            await asyncio.gather(*self._running, return_exceptions=True)
        finally:
            if self._failure is not None:
                raise self._failure

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Keeps what is raised inside for `join`."""
        try:
            yield
        except (asyncio.CancelledError, GeneratorExit):
            raise
        except BaseException as error:
            if self._failure is None:
                self._failure = error
                self._on_failure()
            else:
                report = {"message": "another callback of the executor failed", "exception": error}
                asyncio.get_running_loop().call_exception_handler(report)

    def _forget(self, task: asyncio.Task[None]) -> None:
        self._running.discard(task)
        if not self._running and self.on_empty:
            self.on_empty()
