"""Runs a controller in real time. `docs/executor.md` describes it."""

from __future__ import annotations

import asyncio
import contextlib
import inspect
import logging
import os
import threading
from collections import deque
from collections.abc import Awaitable, Callable, Hashable
from fractions import Fraction
from functools import partial

from gocos_pl.base.times import Time, exact
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.epilogue import Epilogue
from gocos_pl.controller.journal import Journal
from gocos_pl.controller.pacing import Conclusion, Pacer
from gocos_pl.controller.run import Move
from gocos_pl.controller.stopwatch import NANOSECOND, Stopwatch
from gocos_pl.controller.tasks import Tasks, to_its_end
from gocos_pl.controller.under_way import UnderWay, part_of
from gocos_pl.errors import ObservationError

_log = logging.getLogger("gocos_pl")

_HISTORY = 1000
"""How many steps `trace` keeps under `forever`, unless the caller says otherwise."""

_BATCH = 100
"""After so many events in a row, other tasks get a turn."""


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
        clock: Callable[[], Time] | None = None,
        sleep: Callable[[Fraction], Awaitable[object]] = _sleep,
        journal: str | os.PathLike[str] | None = None,
    ) -> None:
        """`unit`, `clock` and `sleep` count seconds; `tolerance` is in the domain's unit.

        `act` and `on_broken` may be plain or `async` functions, and `on_step` is a plain one.
        A plain one must not block. A `journal` that exists is read at once, and the run goes on
        from its end.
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
        self._act, self._on_broken, self._on_step = act, on_broken, on_step
        self._sleep = sleep
        self._unpublished: deque[Callable[[], object]] = deque()
        self._tasks = Tasks(on_failure=self.stop)
        self._calls: dict[Hashable, asyncio.Task[None]] = {}
        """The call of `act` that started each action under way."""
        self._wake = asyncio.Event()
        # Reading the clock and the queue is one step under the lock, so that times never go back.
        # It is reentrant, since a signal handler may call `stop` while it is held.
        self._lock = threading.RLock()
        self._events: deque[tuple[str, Fraction]] = deque()
        self._loop: asyncio.AbstractEventLoop | None = None
        self._stopped: Fraction | None = None
        """When `stop` was first called. Nothing later counts for the run."""
        self._fault: ObservationError | None = None
        self._over = self._closed = False

        self._journal = None
        if journal is None:
            run, self._under_way = controller.start(world), UnderWay(contents_of(controller))
            past = contents_of(controller).history
            for action, time in past.steps if past else ():
                self._under_way.follow(action)
                self._remember(action, time, time)
        else:
            self._journal = Journal(journal, controller, world, self._remember)
            run, self._under_way = self._journal.run, self._journal.under_way
        self._epilogue = Epilogue(self._journal) if self._journal else None
        start = self._journal.time if self._journal else run.time
        self._watch = Stopwatch(clock, self._unit, tolerance, start)
        resolution = self._watch.resolution
        self._pacer = Pacer(controller, run, tolerance, resolution, self._keep, self._journal)
        if self._journal:
            self._resume(self._journal)

    def _resume(self, journal: Journal) -> None:
        try:
            self._watch.resume(journal.header)
        except BaseException:
            journal.abandon()
            raise
        for warning in journal.warnings:
            _log.warning("%s", warning)

    @property
    def lateness(self) -> Fraction:
        """The longest that an action was overdue, in the domain's unit. Choose a slack above it."""
        return self._pacer.lateness

    @property
    def running(self) -> list[str]:
        """Each action `A` that has had its `start(A)` and has not closed, the oldest first."""
        return [started.action for started in self._under_way.actions()]

    @property
    def unconfirmed(self) -> str | None:
        """The last step of the journal as it was found, if that is the controller's.

        It was written just before `act` was to be called, so it may not have begun.
        """
        return self._journal.unconfirmed if self._journal else None

    def notify(self, action: str) -> None:
        """Says that the environment takes this action now. Any thread may call it."""
        action = str(action)
        with self._lock:
            live = self._stopped is None and not self._over
            if live or (self._journal and not self._journal.closed):
                now = self._watch.now()
                if live and not self._watch.fault:
                    self._events.append((action, now))
                elif self._epilogue:
                    self._epilogue.report(action, None if self._watch.fault else now)
        self._release(action)
        self._rouse()
        if self._epilogue:
            self._epilogue.write()

    def stop(self) -> None:
        """Makes `run` return without starting another action. Any thread may call it."""
        with self._lock:
            if self._stopped is None:
                self._stopped = self._pacer.run.time
                with contextlib.suppress(Exception):  # even a clock that fails cannot prevent it
                    self._stopped = self._watch.now()
        self._rouse()

    def close(self) -> None:
        """Stops, and gives the journal up; during a run, as soon as that has stopped.

        Raises `FormatError` if lines are left that cannot be written. Any thread may call it.
        """
        self.stop()
        with self._lock:
            self._closed, unused = True, self._loop is None
        if unused:
            self._begin_epilogue(broken=False)
        if self._epilogue:
            self._epilogue.close()

    def __enter__(self) -> Executor:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def run(self) -> Conclusion:
        """Time 0 is now, unless it goes on from a journal or a trace.

        Without `on_broken`, a broken assumption raises `ObservationError`.
        """
        with self._lock:
            if self._loop or self._closed:
                why = "runs only once" if self._loop else "that is closed cannot run"
                raise RuntimeError(f"an executor {why}; make another")
            self._watch.start()
            self._loop = asyncio.get_running_loop()
        outcome: Conclusion | ObservationError | None = None
        try:
            try:
                outcome = await self._follow()
            finally:
                self._over = True
                self._publish()
                self._tasks.cancel()
                await to_its_end(self._wind_down(outcome))
            if not isinstance(outcome, ObservationError):
                return outcome
            if self._on_broken is None:
                raise outcome
            return "broken"
        finally:
            await self._tasks.join()

    async def _wind_down(self, outcome: Conclusion | ObservationError | None) -> None:
        """The journal comes before the handler, which may read it or end the process."""
        await self._tasks.settle()
        with self._tasks.guard():
            self._begin_epilogue(broken=isinstance(outcome, ObservationError))
        if isinstance(outcome, ObservationError) and self._on_broken:
            with self._tasks.guard():
                if inspect.isawaitable(handled := self._on_broken(outcome)):
                    await handled

    async def _follow(self) -> Conclusion | ObservationError:
        self._flush()
        if self._journal and self._journal.broken:
            return self._journal.broken
        while True:
            try:
                outcome = self._step()
                if isinstance(outcome, Move):
                    begun = asyncio.get_running_loop().create_future()
                    self._tasks.spawn(partial(self._attempt, begun))
                    await begun
            except ObservationError as error:
                return error
            if not isinstance(outcome, Move):  # the disk must not come before an action's timing
                self._flush()
            self._publish()
            if isinstance(outcome, str):
                if outcome != "stopped" and self._journal:
                    self._journal.close()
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
        if not isinstance(move, Move):
            return
        self._release(move.action)
        part, key = part_of(move.action)
        if part == "start" and (call := asyncio.current_task()):
            self._calls[key] = call
        if inspect.isawaitable(started := self._act(move.action)):
            await started

    def _release(self, step: str) -> None:
        """Once an action has closed, the user is free to cancel what its call of `act` awaits."""
        part, key = part_of(step)
        if part not in (None, "start") and (call := self._calls.pop(key, None)):
            self._tasks.excuse(call)

    def _step(self, start: bool = False) -> Move | Conclusion | Fraction | None:
        """The move that is due, the ending, or the time to wait for, which is None for no limit."""
        pacer = self._pacer
        if start:
            self._note_clock()
        for _ in range(_BATCH):
            with self._lock:
                stopped = self._stopped is not None
                now = self._watch.now() if self._stopped is None else self._stopped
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
        if (fault := self._watch.fault or self._fault) and not stopped:
            raise fault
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
            pacer.start(move, told, now)
            if self._journal:  # the slack must cover the write
                pacer.lateness = max(pacer.lateness, self._now() - move.time)
        return move

    def _keep(self, action: str, told: Fraction, measured: Fraction) -> None:
        self._remember(action, told, measured)
        if not self._journal:
            self._under_way.follow(action)
        if self._on_step:
            self._unpublished.append(partial(self._on_step, action, told))

    def _remember(self, action: str, told: Fraction, measured: Fraction) -> None:
        if told != measured:
            self.adjusted[self.dropped + len(self.trace)] = measured
        self.trace.append((action, told))
        if self._history is not None and len(self.trace) > self._history:
            del self.trace[0]
            self.adjusted.pop(self.dropped, None)
            self.dropped += 1

    def _publish(self) -> None:
        """Apart from the decisions, so that `on_step` never comes between one and its action."""
        while self._unpublished:
            with self._tasks.guard():
                self._unpublished.popleft()()

    def _now(self) -> Fraction:
        with self._lock:
            return self._watch.now()

    def _note_clock(self) -> None:
        if self._journal and (news := self._watch.news()):
            self._journal.note(news)

    def _flush(self) -> None:
        if self._journal:
            self._note_clock()
            self._journal.flush()

    def _begin_epilogue(self, broken: bool) -> None:
        with self._lock:  # a `notify` that has seen the run going on must be in the queue
            self._over, unfollowed = True, list(self._events)
        if self._epilogue:
            self._epilogue.begin(self._pacer, unfollowed, broken)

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
            self._tasks.cancel(alarm)

    async def _ring(self, until: Fraction) -> None:
        if (left := until - self._now()) > 0:
            await self._sleep(max(left * self._unit, NANOSECOND))
        self._wake.set()


def break_run(executor: Executor, fault: ObservationError) -> None:
    """For a broken assumption that is no step. For the package's own use, as are the next two."""
    executor._fault = executor._fault or fault
    executor._rouse()


def journal_of(executor: Executor) -> Journal | None:
    return executor._journal


def under_way_of(executor: Executor) -> UnderWay:
    return executor._under_way
