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
from typing import Any, Literal

from gocos_pl.base.times import Time, exact, readable
from gocos_pl.controller.automaton import Transition
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.run import Move, Run, window_of
from gocos_pl.dbm.constraints import delays
from gocos_pl.errors import ObservationError
from gocos_pl.mtl.formula import Interval

Ending = Literal["finished", "stuck", "broken", "stopped"]

_NANOSECOND = Fraction(1, 10**9)


def _monotonic() -> Fraction:
    return time.perf_counter_ns() * _NANOSECOND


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
        clock: Callable[[], Time] = _monotonic,
        sleep: Callable[[Fraction], Awaitable[object]] = _sleep,
    ) -> None:
        """`unit`, `clock` and `sleep` count seconds; `tolerance` is in the domain's unit.

        `act` and `on_broken` may be plain or `async` functions. A plain one must not block.
        """
        self._unit, self._tolerance = exact(unit), exact(tolerance)
        if self._unit <= 0 or self._tolerance < 0:
            raise ValueError("the unit must be above zero, and the tolerance must not be below it")
        self.trace: list[tuple[str, Fraction]] = []
        """Each action so far, with the time that the controller was told."""
        self.adjusted: dict[int, Fraction] = {}
        """By position in `trace`, the measured time wherever it differs from that."""
        self._run = controller.start(world)
        self._act, self._on_broken = act, on_broken
        self._clock, self._sleep = clock, sleep
        self._resolution = _NANOSECOND / self._unit
        self._tasks: set[asyncio.Future[Any]] = set()
        self._wake = asyncio.Event()
        # Reading the clock and the queue is one step under the lock, so that times never go back.
        # It is reentrant, since a signal handler may call `stop` while it is held.
        self._lock = threading.RLock()
        self._events: deque[tuple[str, Fraction]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._origin: Fraction | None = None
        self._closed = False

    def notify(self, action: str) -> None:
        """Says that the environment takes this action now. Any thread may call it."""
        with self._lock:
            if not self._closed:
                self._events.append((action, self._now()))
        self._rouse()

    def stop(self) -> None:
        """Makes `run` return without starting another action. Any thread may call it."""
        with self._lock:
            self._closed = True
        self._rouse()

    async def run(self) -> Ending:
        """Time 0 is now. Without `on_broken`, a broken assumption raises `ObservationError`."""
        with self._lock:
            if self._origin is not None:
                raise RuntimeError("an executor runs only once; make another")
            self._loop, self._origin = asyncio.get_running_loop(), exact(self._clock())
        try:
            ending = await self._follow()
            while ending != "broken" and not self._closed and self._busy():
                await self._pause(None)
            return ending
        finally:
            self.stop()
            for task in self._tasks:
                task.cancel()
            await asyncio.gather(*self._tasks, return_exceptions=True)

    async def _follow(self) -> Ending:
        while True:
            self._busy()
            try:
                outcome = self._step()
            except ObservationError as error:
                if self._on_broken is None:
                    raise
                if inspect.isawaitable(handled := self._on_broken(error)):
                    await handled
                return "broken"
            if isinstance(outcome, Move):
                if inspect.isawaitable(started := self._act(outcome.action)):
                    task = asyncio.ensure_future(started)
                    task.add_done_callback(lambda _: self._wake.set())
                    self._tasks.add(task)
                await asyncio.sleep(0)  # the action begins before the next one is decided
            elif isinstance(outcome, str):
                return outcome
            else:
                await self._pause(outcome)

    def _step(self) -> Move | Ending | Fraction | None:
        """The move to start, the ending, or the time to wait for, which is None for no limit."""
        while True:
            move = self._run.advise()
            with self._lock:
                event = self._events[0] if self._events else None
                now, closed = self._now(), self._closed
            if move is None and (ending := self._lapsed(event[1] if event else now)):
                return ending
            if event is None or not self._take(*event, move):
                break
            self._events.popleft()
        if closed:
            return "finished" if move is None and self._run.finished else "stopped"
        if move is None:
            last = _last_chance(_prospects(self._run))
            return None if last is None else last + self._tolerance + self._resolution
        if event is None and now < move.time:
            return move.time
        window = window_of(move)
        if (told := self._nearest(now, [window])) is None:
            raise self._overdue(f"{move.action} was due in {window}", now)
        self._record(move.action, told, now)
        return move

    def _lapsed(self, now: Fraction) -> Ending | None:
        """While the controller passes: how the run ends, if the environment can do no more."""
        prospects = _prospects(self._run)
        last = _last_chance(prospects)
        if prospects and (last is None or now <= last + self._tolerance):
            return None
        if self._run.finished:
            return "finished"
        owed = [
            f"{s.action} was due in {when}" for s, when in prospects if s.owner == "environment"
        ]
        if owed:
            raise self._overdue(" or ".join(owed[:4]), now)
        return "stuck"

    def _take(self, action: str, measured: Fraction, move: Move | None) -> bool:
        """Follows an event, unless it comes so late that the move must go first."""
        steps = self._run._location.transitions_for(str(action))
        if any(step.owner == "controller" for step in steps):
            raise ObservationError(f"{action} is the controller's action, so it is not an event")
        windows = [when for s in steps if s.target is not None and (when := _timing(self._run, s))]
        told = self._nearest(measured, windows)
        if told is None and move and window_of(move).ends_before(measured):
            return False
        # Where no time fits, the run says why.
        self._record(action, measured if told is None else told, measured)
        return True

    def _nearest(self, measured: Fraction, windows: list[Interval]) -> Fraction | None:
        """The time in a window that is nearest to the measured one, if within the tolerance."""
        if any(measured in window for window in windows):
            return measured
        ends = (w.early if w.starts_after(measured) else w.late for w in windows)
        near = [
            t for end in ends if abs((t := end(self._resolution)) - measured) <= self._tolerance
        ]
        return min(near, key=lambda told: abs(told - measured), default=None)

    def _record(self, action: str, told: Fraction, measured: Fraction) -> None:
        self._run.observe(action, told)
        if told != measured:
            self.adjusted[len(self.trace)] = measured
        self.trace.append((action, told))

    def _overdue(self, due: str, now: Fraction) -> ObservationError:
        tolerance = f"the tolerance is {readable(self._tolerance)}"
        return ObservationError(f"{due}, and has not happened by {readable(now)} ({tolerance})")

    def _now(self) -> Fraction:
        if self._origin is None:
            return Fraction(0)
        return (exact(self._clock()) - self._origin) / self._unit

    def _busy(self) -> bool:
        """Whether a call of `act` is still under way. Raises what one of them has raised."""
        for task in [task for task in self._tasks if task.done()]:
            self._tasks.remove(task)
            if not task.cancelled():
                task.result()
        return bool(self._tasks)

    def _rouse(self) -> None:
        if self._loop:
            with contextlib.suppress(RuntimeError):  # the loop is closed, so the run is over
                self._loop.call_soon_threadsafe(self._wake.set)

    async def _pause(self, until: Fraction | None) -> None:
        """Until that time, or until there is news."""
        waits: list[asyncio.Future[Any]] = [asyncio.ensure_future(self._wake.wait())]
        if until is not None:
            waits.append(asyncio.ensure_future(self._sleep_until(until)))
        try:
            done, _ = await asyncio.wait(waits, return_when=asyncio.FIRST_COMPLETED)
        finally:
            for wait in waits:
                wait.cancel()
        for wait in done:
            wait.result()
        self._wake.clear()

    async def _sleep_until(self, until: Fraction) -> None:
        if (left := until - self._now()) > 0:
            await self._sleep(max(left * self._unit, _NANOSECOND))


def _timing(run: Run, step: Transition) -> Interval | None:
    """When the environment can take the step, before the controller's window closes."""
    scale, now, move = run._scale, run.time, run.advise()
    ticks = [(now - reset) * scale for reset in run._resets]
    found = delays(ticks, step.guard + step.case, run._location.deadline)
    if found is None:
        return None
    ends = [] if found.high is None else [(now + found.high / scale, not found.high_open)]
    if move and move.latest is not None:
        ends.append((move.latest, not move.latest_open))
    high, closed = min(ends) if ends else (None, True)
    window = Interval(now + found.low / scale, high, found.low_open, not closed)
    return None if window.empty else window


def _prospects(run: Run) -> list[tuple[Transition, Interval]]:
    """The steps that can answer a pass. In a final configuration, no exogenous one can."""
    owners = ("environment",) if run.finished else ("environment", "exogenous")
    steps = (step for step in run._location.transitions if step.owner in owners)
    return [(step, window) for step in steps if (window := _timing(run, step))]


def _last_chance(prospects: list[tuple[Transition, Interval]]) -> Fraction | None:
    ends = [window.high for _, window in prospects if window.high is not None]
    return max(ends) if ends and len(ends) == len(prospects) else None
