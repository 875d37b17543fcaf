"""Runs a controller in real time. `docs/executor.md` describes it."""

from __future__ import annotations

import asyncio
import contextlib
import inspect
import threading
import time
from collections import deque
from collections.abc import Awaitable, Callable
from fractions import Fraction
from functools import partial

from gocos_pl.base.times import Time, exact
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.pacing import Ending, Pacer
from gocos_pl.controller.run import Move
from gocos_pl.controller.tasks import Tasks
from gocos_pl.errors import ObservationError

_NANOSECOND = Fraction(1, 10**9)

_HISTORY = 1000
"""How many steps `trace` keeps under `forever`, unless the caller says otherwise."""

_BATCH = 100
"""After so many events in a row, other tasks get a turn."""


def _monotonic() -> Fraction:
    return Fraction(time.perf_counter_ns(), 10**9)


async def _sleep(seconds: Fraction) -> None:
    await asyncio.sleep(float(seconds))


class Executor:
    """Starts the controller's actions when they are due, and follows what the environment does."""

    def __init__(
        self,
        controller: Controller,
        act: Callable[[str], object],
        *,
        world: int | None = None,
        unit: Time = 1,
        tolerance: Time = 0,
        on_broken: Callable[[ObservationError], object] | None = None,
        on_step: Callable[[str, Fraction], object] | None = None,
        history: int | None = None,
        clock: Callable[[], Time] = _monotonic,
        sleep: Callable[[Fraction], Awaitable[object]] = _sleep,
    ) -> None:
        """`unit`, `clock` and `sleep` count seconds; `tolerance` is in the domain's unit.

        `act` and `on_broken` may be plain or `async` functions, and `on_step` is a plain one.
        A plain one must not block.
        """
        self._unit, tolerance = exact(unit), exact(tolerance)
        if self._unit <= 0 or tolerance < 0:
            raise ValueError("the unit must be above zero, and the tolerance must not be below it")
        if history is not None and history < 0:
            raise ValueError("the history is a number of steps, zero or more")
        if inspect.iscoroutinefunction(on_step):
            raise TypeError("on_step must be a plain function")
        self.trace: list[tuple[str, Fraction]] = []
        """The last `history` actions, each with the time that the controller was told."""
        self.dropped = 0
        """How many steps came before those of `trace`."""
        self.adjusted: dict[int, Fraction] = {}
        """By `dropped` plus position in `trace`, the measured time where it differs from that."""
        forever = controller.objective == "forever"
        self._history = _HISTORY if history is None and forever else history
        self._pacer = Pacer(controller, world, tolerance, _NANOSECOND / self._unit, self._keep)
        self._act, self._on_broken, self._on_step = act, on_broken, on_step
        self._unpublished: deque[Callable[[], object]] = deque()
        self._clock, self._sleep = clock, sleep
        self._tasks = Tasks(on_failure=self.stop)
        self._wake = asyncio.Event()
        # Reading the clock and the queue is one step under the lock, so that times never go back.
        # It is reentrant, since a signal handler may call `stop` while it is held.
        self._lock = threading.RLock()
        self._events: deque[tuple[str, Fraction]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._origin: Fraction | None = None
        self._stopped: Fraction | None = None
        """When `stop` was first called. Nothing later counts."""
        self._over = False

    @property
    def lateness(self) -> Fraction:
        """The longest that an action was overdue, in the domain's unit. Choose a slack above it."""
        return self._pacer.lateness

    def notify(self, action: str) -> None:
        """Says that the environment takes this action now. Any thread may call it."""
        with self._lock:
            if self._stopped is None and not self._over:
                self._events.append((str(action), self._now()))
        self._rouse()

    def stop(self) -> None:
        """Makes `run` return without starting another action. Any thread may call it."""
        with self._lock:
            if self._stopped is None:
                self._stopped = self._pacer.run.time
                with contextlib.suppress(Exception):  # even a clock that fails cannot prevent it
                    self._stopped = self._now()
        self._rouse()

    async def run(self) -> Ending:
        """Time 0 is now. Without `on_broken`, a broken assumption raises `ObservationError`."""
        with self._lock:
            if self._origin is not None:
                raise RuntimeError("an executor runs only once; make another")
            self._loop, self._origin = asyncio.get_running_loop(), exact(self._clock())
        try:
            try:
                outcome = await self._follow()
            finally:
                self._over = True
                self._publish()
                await self._tasks.cancel()
            if not isinstance(outcome, ObservationError):
                return outcome
            if self._on_broken is None:
                raise outcome
            with self._tasks.guard():
                if inspect.isawaitable(handled := self._on_broken(outcome)):
                    await handled
            return "broken"
        finally:
            await self._tasks.join()

    async def _follow(self) -> Ending | ObservationError:
        while True:
            try:
                outcome = self._step()
                if isinstance(outcome, Move):
                    begun = asyncio.get_running_loop().create_future()
                    self._tasks.spawn(partial(self._attempt, begun))
                    await begun
            except ObservationError as error:
                return error
            self._publish()
            if isinstance(outcome, str):
                self._over, self._tasks.on_empty = True, self._wake.set
                while self._tasks and self._stopped is None:
                    await self._pause(None)
                return outcome
            if not isinstance(outcome, Move):
                await self._pause(outcome)

    async def _attempt(self, begun: asyncio.Future[None]) -> None:
        """Decides again and starts the action in one go, as other tasks may have taken long."""
        if begun.cancelled():
            return
        try:
            move = self._step(start=True)
        except Exception as error:
            begun.set_exception(error)
            return
        begun.set_result(None)
        if isinstance(move, Move) and inspect.isawaitable(started := self._act(move.action)):
            await started

    def _step(self, start: bool = False) -> Move | Ending | Fraction | None:
        """The move that is due, the ending, or the time to wait for, which is None for no limit."""
        pacer = self._pacer
        for _ in range(_BATCH):
            with self._lock:
                stopped = self._stopped is not None
                now = self._now() if self._stopped is None else self._stopped
                event = self._events[0] if self._events else None
            if event is None:
                break
            if pacer.run.advise() is None and isinstance(ending := pacer.wait(event[1]), str):
                return ending
            if not pacer.follow(*event):
                break
            self._events.popleft()
        else:
            return now
        move = pacer.run.advise()
        if move is None:
            outcome = pacer.wait(now)
            if stopped and not isinstance(outcome, str):
                return "finished" if pacer.may_end else "stopped"
            return outcome
        if stopped:
            return "stopped"
        if event is None and now < move.time:
            return move.time
        told = pacer.start_time(move, now)
        if start:
            pacer.record(move.action, told, now)
        return move

    def _keep(self, action: str, told: Fraction, measured: Fraction) -> None:
        if told != measured:
            self.adjusted[self.dropped + len(self.trace)] = measured
        self.trace.append((action, told))
        if self._history is not None and len(self.trace) > self._history:
            del self.trace[0]
            self.adjusted.pop(self.dropped, None)
            self.dropped += 1
        if self._on_step:
            self._unpublished.append(partial(self._on_step, action, told))

    def _publish(self) -> None:
        """Apart from the decisions, so that `on_step` never comes between one and its action."""
        while self._unpublished:
            with self._tasks.guard():
                self._unpublished.popleft()()

    def _now(self) -> Fraction:
        if self._origin is None:
            return Fraction(0)
        return (exact(self._clock()) - self._origin) / self._unit

    def _rouse(self) -> None:
        if self._loop:
            with contextlib.suppress(RuntimeError):  # the loop is closed, so the run is over
                self._loop.call_soon_threadsafe(self._wake.set)

    async def _pause(self, until: Fraction | None) -> None:
        """Until that time, or until there is news."""
        alarm = None if until is None else self._tasks.spawn(partial(self._ring, until))
        await self._wake.wait()
        self._wake.clear()
        if alarm:
            alarm.cancel()

    async def _ring(self, until: Fraction) -> None:
        if (left := until - self._now()) > 0:
            await self._sleep(max(left * self._unit, _NANOSECOND))
        self._wake.set()
