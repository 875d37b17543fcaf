"""A run against measured times: what is due, what is overdue, and what the tolerance excuses.

It reads no clock and waits for nothing. The executor does that.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from copy import copy
from fractions import Fraction
from typing import Literal

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.controller.automaton import Transition
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.journal import Journal, Keep
from gocos_pl.controller.journal_lines import JournalEntry
from gocos_pl.controller.run import Move, Run, location_of, timings, window_of
from gocos_pl.controller.stopwatch import decimal
from gocos_pl.errors import ObservationError

Conclusion = Literal["finished", "stuck", "broken", "stopped"]


class Pacer:
    """A broken assumption raises `ObservationError`, and leaves the run as it was."""

    def __init__(
        self,
        controller: Controller,
        run: Run,
        tolerance: Fraction,
        resolution: Fraction,
        keep: Keep,
        journal: Journal | None,
    ) -> None:
        self.run = run
        self.lateness = Fraction(0)
        self.missed: Fraction | None = None
        """The time at which a step was found to be overdue."""
        self._keep, self._journal = keep, journal
        self._forever = controller.objective == "forever"
        self._slack, self._tolerance, self._resolution = controller.slack, tolerance, resolution
        self._measured = run.time

    def for_journal_only(self) -> Pacer:
        """A twin that follows the same run when it is over, and tells nobody but the journal."""
        twin = copy(self)
        twin._keep = lambda *_: None
        return twin

    @property
    def may_end(self) -> bool:
        """Whether the run is over unless the environment takes a step of the program."""
        return not self._forever and self.run.finished and self.run.advise() is None

    def start_time(self, move: Move, now: Fraction) -> Fraction:
        """What to tell the controller if the advised action starts now."""
        window = window_of(move)
        self.lateness = max(self.lateness, now - move.time)
        if (told := self._nearest(now, [window])) is None:
            by = readable(decimal(now - move.time))
            late = f"late by {by}, with a slack of {readable(self._slack)}"
            raise self._overdue(f"{move.action} was due in {window}", now, f"it is {late}; ")
        return told

    def start(self, move: Move, told: Fraction, now: Fraction) -> None:
        """The advised action is about to begin. If the journal fails, it must not."""
        if self._journal:
            self._journal.commit(JournalEntry(move.action, told, now, own=True))
        self._record(move.action, told, now, own=True)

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
                self._record(action, measured, measured)
                return True
        windows = [when for step, when in timings(self.run, steps) if step.target is not None]
        told = self._nearest(measured, windows)
        if told is None and overtaken:
            return False
        # If no time fits, the run refuses the measured one, with a message that says why.
        self._record(action, measured if told is None else told, measured)
        return True

    def wait(self, now: Fraction) -> Conclusion | Fraction | None:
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
        """What may happen during a pass, and when. No exogenous step keeps a run from ending."""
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
        if self._journal:  # it may say that nothing has happened until later
            near = [told for told in near if told >= self._journal.time]
        return min(near, key=lambda told: abs(told - measured), default=None)

    def _record(self, action: str, told: Fraction, measured: Fraction, own: bool = False) -> None:
        self.run.observe(action, told)
        if self._journal and not own:
            self._journal.add(JournalEntry(action, told, measured))
        self._measured = measured
        self._keep(action, told, measured)

    def _overdue(self, due: str, now: Fraction, detail: str = "") -> ObservationError:
        self.missed = now
        detail += f"the tolerance is {readable(self._tolerance)}"
        return ObservationError(f"{due}, and has not happened by {readable(now)} ({detail})")
