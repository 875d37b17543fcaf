"""What `gocos run` answers to each line."""

from __future__ import annotations

from copy import copy
from fractions import Fraction
from typing import Any

from gocos_pl.analysis.traces.json_steps import line_step
from gocos_pl.analysis.traces.timebase import Timebase, Warn, is_first
from gocos_pl.base.times import readable, written
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.journal import Journal
from gocos_pl.controller.journal_lines import JournalEntry
from gocos_pl.controller.run import location_of
from gocos_pl.errors import FormatError, ObservationError

_FIRST = "first_stamp"
"""The key in a journal's header for the stamp that `--origin first` has found."""


class Dialogue:
    """A line is in the journal before it is answered. If it cannot be, `FormatError` is raised."""

    def __init__(
        self,
        controller: Controller,
        world: int | None,
        origin: object,
        unit: object,
        warn: Warn,
        journal: Journal | None = None,
    ) -> None:
        self._run = journal.run if journal else controller.start(world)
        self._forever = controller.objective == "forever"
        self._journal = journal
        if journal and is_first(origin) and journal.under_way.steps:
            if _FIRST not in journal.header:
                raise FormatError(
                    "the journal was not begun with --origin first; give --origin the time stamp "
                    "of its time 0"
                )
            origin = journal.header[_FIRST]
        self._seeks_origin = is_first(origin)
        if self._seeks_origin and (history := contents_of(controller).history) and history.time:
            raise FormatError(
                "this controller goes on from a trace, so the next step is not at time 0; "
                "give --origin the time stamp of that trace's time 0"
            )
        try:
            self._timebase = Timebase(origin, unit, warn)
        except ValueError as error:  # the options themselves were checked
            raise FormatError(f"the journal's {_FIRST} is damaged: {error}") from None
        if journal:
            if journal.broken:
                raise ObservationError(
                    f"{journal.broken}; plan again from there with `gocos synth --after`"
                )
            if journal.time:
                self._timebase.trust_origin()
            self._run.wait(journal.time)
            journal.flush()

    def opening(self) -> dict[str, Any]:
        """On going on from a journal, it also says what was under way."""
        if not (self._journal and self._journal.under_way.steps):
            return self.standing()
        running = [started.action for started in self._journal.under_way.actions()]
        return {**self.standing(), "running": running, "unconfirmed": self._journal.unconfirmed}

    def reply(self, line: str) -> dict[str, Any]:
        try:
            if step := line_step(line, lambda _, doubt: self._timebase.warn("keys", doubt)):
                self._follow(*step[1:])
        except (ValueError, ObservationError) as error:
            return {"error": str(error)}
        if self._journal:
            self._journal.flush()
        return self.standing()

    def _follow(self, action: str | None, stamp: object) -> None:
        # A line that is refused changes nothing, so it must not fix the origin or the day either.
        timebase, journal = copy(self._timebase), self._journal
        if action is not None:
            time, offered = timebase.time(stamp), location_of(self._run).transitions_for(action)
            self._run.observe(action, time)
            if journal:
                if self._seeks_origin:
                    journal.note({_FIRST: stamp})
                journal.add(JournalEntry(action, time, time, offered[0].owner == "controller"))
            self._seeks_origin = False
        elif (moment := timebase.moment(stamp)) is not None:
            self._run.wait(moment)
            if journal:
                journal.add_time(moment)
        self._timebase = timebase

    def standing(self) -> dict[str, Any]:
        advice = None
        if move := self._run.advise():
            advice = {
                k: written(v) if isinstance(v, Fraction) else v for k, v in vars(move).items()
            }
            if (stamp := self._timebase.stamp(move.time)) is not None:
                advice["stamp"] = readable(stamp)
        idle = {"idle": self._run.idle} if self._forever else {}
        return {"advice": advice, "finished": self._run.finished, **idle}
