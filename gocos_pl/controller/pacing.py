"""A run against measured times: what is due, what is overdue, and what the tolerance excuses.

It reads no clock and waits for nothing. The executor does that.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Literal

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.controller.automaton import Transition
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.run import Move, location_of, timings, window_of
from gocos_pl.errors import ObservationError

Ending = Literal["finished", "stuck", "broken", "stopped"]

Keep = Callable[[str, Fraction, Fraction], None]
"""Gets each action, the time that the controller was told, and the measured time."""


class Pacer:
    """A broken assumption raises `ObservationError`, and changes nothing but `lateness`."""

    def __init__(
        self,
        controller: Controller,
        world: int | None,
        tolerance: Fraction,
        resolution: Fraction,
        keep: Keep,
    ) -> None:
        self.run = controller.start(world)
        self.lateness = Fraction(0)
        self._keep = keep
        self._forever = controller.objective == "forever"
        self._slack, self._tolerance, self._resolution = controller.slack, tolerance, resolution
        self._measured = Fraction(0)

    @property
    def may_end(self) -> bool:
        """Whether the run is over unless the environment takes a step of the program."""
        return not self._forever and self.run.finished and self.run.advise() is None

    def start_time(self, move: Move, now: Fraction) -> Fraction:
        """What to tell the controller if the advised action starts now."""
        window = window_of(move)
        self.lateness = max(self.lateness, now - move.time)
        if (told := self._nearest(now, [window])) is None:
            late = f"late by {readable(now - move.time)}, with a slack of {readable(self._slack)}"
            raise self._overdue(f"{move.action} was due in {window}", now, f"it is {late}; ")
        return told

    def follow(self, action: str, measured: Fraction) -> bool:
        """Follows an event, unless it comes so late that the advised action must go first."""
        # A signal handler's event can be stamped just before the last step, and queued after it.
        measured, move = max(measured, self._measured), self.run.advise()
        steps = location_of(self.run).transitions_for(action)
        if any(step.owner == "controller" for step in steps):
            raise ObservationError(f"{action} is the controller's action, so it is not an event")
        overtaken = False
        if move:
            self.lateness = max(self.lateness, measured - move.time)
            overtaken = window_of(move).ends_before(measured)
        if not overtaken:
            with contextlib.suppress(ObservationError):
                self.record(action, measured, measured)
                return True
        windows = [when for step, when in timings(self.run, steps) if step.target is not None]
        told = self._nearest(measured, windows)
        if told is None and overtaken:
            return False
        # Where no time fits, the run says why.
        self.record(action, measured if told is None else told, measured)
        return True

    def wait(self, now: Fraction) -> Ending | Fraction | None:
        """While the controller passes: how the run ends, or when to ask again, if ever."""
        if self._forever and self.run.idle and not location_of(self.run).deadline:
            return None
        prospects = list(self._prospects())
        ends = [window.high for _, window in prospects if window.high is not None]
        if len(ends) < len(prospects):
            return None
        if ends and now <= (last := max(ends) + self._tolerance):
            return last + self._resolution
        if self.may_end:
            return "finished"
        owed = [f"{s.action} was due in {w}" for s, w in prospects if s.owner == "environment"]
        if owed:
            raise self._overdue(" or ".join(owed[:4]), now)
        return None if self._forever else "stuck"

    def _prospects(self) -> Iterator[tuple[Transition, Interval]]:
        """The steps that can answer a pass. Where that can end the run, no exogenous one can."""
        owners = ("environment",) if self.may_end else ("environment", "exogenous")
        steps = location_of(self.run).transitions
        return timings(self.run, (step for step in steps if step.owner in owners))

    def _nearest(self, measured: Fraction, windows: list[Interval]) -> Fraction | None:
        """The time in a window that is nearest to the measured one, if within the tolerance."""
        if any(measured in window for window in windows):
            return measured
        ends = (w.early if w.starts_after(measured) else w.late for w in windows)
        near = [
            t for end in ends if abs((t := end(self._resolution)) - measured) <= self._tolerance
        ]
        return min(near, key=lambda told: abs(told - measured), default=None)

    def record(self, action: str, told: Fraction, measured: Fraction) -> None:
        self.run.observe(action, told)
        self._measured = measured
        self._keep(action, told, measured)

    def _overdue(self, due: str, now: Fraction, detail: str = "") -> ObservationError:
        detail += f"the tolerance is {readable(self._tolerance)}"
        return ObservationError(f"{due}, and has not happened by {readable(now)} ({detail})")
