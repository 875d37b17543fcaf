"""The executor's tasks. None outlives the run, and nothing that one raises is lost.

`asyncio.TaskGroup` needs Python 3.11, wraps what is raised, and would cancel the user's handler
while that is stopping the robot.
"""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from weakref import WeakSet

_TURNS = 20
"""A cancellation takes a turn of the loop or two for each task that it passes through."""


class Tasks:
    def __init__(self, on_failure: Callable[[], None]) -> None:
        self.on_empty: Callable[[], None] | None = None
        self._on_failure = on_failure
        self._running: set[asyncio.Task[None]] = set()
        self._excused: WeakSet[asyncio.Task[None]] = WeakSet()
        self._failure: BaseException | None = None

    def __len__(self) -> int:
        return len(self._running)

    def spawn(self, job: Callable[[], Awaitable[None]]) -> asyncio.Task[None]:
        async def guarded() -> None:
            try:
                with self.guard():
                    await job()
            except asyncio.CancelledError as error:
                # Unless that was allowed, the job has lost what it awaited, and so has failed.
                if task not in self._excused:
                    self._fail(error)
                raise

        task = asyncio.ensure_future(guarded())
        self._running.add(task)
        task.add_done_callback(self._forget)
        return task

    def excuse(self, task: asyncio.Task[None]) -> None:
        """From now on it is no failure if the task ends in a `CancelledError`."""
        self._excused.add(task)

    def cancel(self, *tasks: asyncio.Task[None]) -> None:
        """Those given, or else all."""
        for task in tasks or self._running:
            self.excuse(task)
            task.cancel()

    async def settle(self) -> None:
        """Returns when the tasks have heard of `cancel`. It does not wait for a slow cleanup."""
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
            self._fail(error)

    def _fail(self, error: BaseException) -> None:
        if self._failure is None:
            self._failure = error
            self._on_failure()
        elif isinstance(self._failure, asyncio.CancelledError):
            self._failure = error
        elif not isinstance(error, asyncio.CancelledError):
            report = {"message": "another callback of the executor failed", "exception": error}
            asyncio.get_running_loop().call_exception_handler(report)

    def _forget(self, task: asyncio.Task[None]) -> None:
        self._running.discard(task)
        if not self._running and self.on_empty:
            self.on_empty()


async def to_its_end(job: Awaitable[None]) -> None:
    """If the caller is cancelled, the job goes on, and the cancellation is raised after it."""
    task = asyncio.ensure_future(job)
    cancellation = None
    while not task.done():
        try:
            await asyncio.wait([task])
        except asyncio.CancelledError as error:
            cancellation = error
    task.result()
    if cancellation:
        raise cancellation
