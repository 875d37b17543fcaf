"""What `gocos run` answers to each line."""

from __future__ import annotations

from copy import copy
from fractions import Fraction
from typing import Any

from gocos_pl.analysis.traces.json_steps import line_step
from gocos_pl.analysis.traces.timebase import Timebase
from gocos_pl.base.times import readable, written
from gocos_pl.controller.controller import Controller
from gocos_pl.errors import ObservationError


class Dialogue:
    def __init__(self, controller: Controller, world: int | None, timebase: Timebase) -> None:
        self._run = controller.start(world)
        self._forever = controller.objective == "forever"
        self._timebase = timebase
        self._begun = False

    def reply(self, line: str) -> dict[str, Any]:
        # A line that is refused changes nothing, so it must not fix the origin either.
        timebase = self._timebase if self._begun else copy(self._timebase)
        try:
            if step := line_step(line):
                _, action, stamp = step
                if action is not None:
                    self._run.observe(action, timebase.time(stamp))
                    self._timebase, self._begun = timebase, True
                elif (time := timebase.moment(stamp)) is not None:
                    self._run.wait(time)
        except (ValueError, ObservationError) as error:
            return {"error": str(error)}
        return self.standing()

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
