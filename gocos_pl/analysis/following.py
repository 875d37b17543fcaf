"""Judges a run while it happens, in memory that only its pending obligations make grow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from gocos_pl.analysis.monitoring import Candidates
from gocos_pl.analysis.referee import Referee
from gocos_pl.analysis.timeline import Violation
from gocos_pl.analysis.traces import Entry
from gocos_pl.analysis.traces.timebase import Timebase
from gocos_pl.arena.configurations import DeepeningNeeded, Objective
from gocos_pl.base.times import readable, written
from gocos_pl.domain import Problem
from gocos_pl.errors import FormatError, LimitReached
from gocos_pl.mtl.evaluation import Fault
from gocos_pl.mtl.formula import TRUE, Requirement
from gocos_pl.mtl.monitor import monitor_for
from gocos_pl.mtl.notation import notation
from gocos_pl.mtl.tracking import Tracking

_KEPT_LINES = 1000
"""Recursion without an action has the run read again. It must show within so many lines."""

_KEPT_PARTS = 2000
"""For each requirement. They are only a cache."""


@dataclass(frozen=True)
class Standing:
    """How a run stands after a line. If it is illegal, the rest speaks of the lines before it."""

    time: Fraction
    legal: bool
    violations: tuple[Violation, ...]
    """The requirements that no later step can mend."""
    finished: bool
    satisfied: bool
    """Whether the word would satisfy the specification if it ended here."""
    world: int
    """Of those that fit the run, the one in which it fares best."""
    objective: Objective
    illegal: str | None = None
    """The illegal line, with the bound that it breaks."""

    @property
    def accepted(self) -> bool:
        """What `monitor` would say if the run ended here."""
        done = self.objective == "forever" or (self.finished and self.satisfied)
        return self.legal and not self.violations and done

    def to_json(self) -> dict[str, Any]:
        return {
            "time": written(self.time),
            "legal": self.legal,
            "violations": [violation.to_json() for violation in self.violations],
            "finished": self.finished,
            "satisfied": self.satisfied,
            "illegal": self.illegal,
        }


class _Obligations:
    """The requirements along the run in one world."""

    def __init__(self, requirements: list[Requirement], trackings: list[Tracking]) -> None:
        self._open = list(zip(requirements, trackings, strict=True))
        self.violations: tuple[Violation, ...] = ()
        for requirement, tracking in self._open:
            if tracking.lost:
                self._break(requirement, Fault(0, Fraction(0), None, "the initial state breaks it"))

    @property
    def satisfied(self) -> bool:
        return not self.violations and all(one.satisfied for _, one in self._open)

    def follow(self, entry: Entry, referee: Referee) -> None:
        """The referee has accepted the line."""
        time = entry.time
        for requirement, tracking in self._open:
            if missed := tracking.missed(time):
                until, window = missed
                wanted = "an action" if until.right == TRUE else notation(until.right, 200)
                text = f"{wanted} was due in {window}, and that time passed without it"
                self._break(requirement, Fault(referee.steps, time, window, text))
            elif entry.action is not None:
                tracking.step(referee.letter, time)
                if tracking.lost:
                    step = f"{entry.action} at time {readable(time)} (step {referee.steps})"
                    self._break(requirement, Fault(referee.steps, time, None, f"{step} breaks it"))

    def _break(self, requirement: Requirement, fault: Fault) -> None:
        self._open = [pair for pair in self._open if pair[0] is not requirement]
        self.violations += (Violation(requirement, fault),)


class Watcher:
    """Made by `follow`. Tell it each step as it happens, and now and then the time."""

    def __init__(
        self,
        problem: Problem,
        world: int | None,
        objective: Objective,
        timebase: Timebase,
        deeper: Iterator[Problem],
    ) -> None:
        """`deeper` gives the problem with its recursion unfolded further and further."""
        self._world, self._objective, self._timebase = world, objective, timebase
        self._deeper = deeper
        self._lines = 0
        self._kept: list[Entry] | None = []
        self._cut = False
        try:
            self._begin(problem)
        except DeepeningNeeded:
            self._deepen()
        self.standing = self._judged(Fraction(0))
        """After the last line."""

    def observe(self, action: str | None, time: Any) -> Standing:
        """A step. An illegal one ends the judging, and is the answer to all that follows."""
        place = f"line {self._lines + 1}"
        try:
            when = self._timebase.moment(time) if action is None else self._timebase.time(time)
        except ValueError as error:
            raise FormatError(f"{place}: {error}") from None
        return self.read(Entry(None if action is None else str(action), when or Fraction(0), place))

    def wait(self, time: Any) -> Standing:
        """Says that nothing has happened until then. A step may still come at that time."""
        return self.observe(None, time)

    def read(self, entry: Entry) -> Standing:
        """For the package's own use: an entry that is in the domain's time already."""
        if not self.standing.legal:
            return self.standing
        try:
            self._take(entry)
            shallow = False
        except DeepeningNeeded:
            if self._kept is None:
                raise
            shallow = True
        self._lines += 1
        if self._kept is not None:
            self._kept.append(entry)
            if shallow or (self._cut and self._candidates.illegal):
                self._deepen()
            if len(self._kept) > _KEPT_LINES and not self._cut:
                self._kept = None
        self.standing = self._judged(entry.time)
        return self.standing

    def conclude(self) -> Standing:
        """For a run that is over. Only a recursion that was cut off can change its standing."""
        standing = self.standing
        while self._cut and standing.legal and not standing.accepted and not standing.violations:
            if standing.finished or not self._deepen():
                break
            standing = self.standing = self._judged(standing.time)
        return standing

    def _begin(self, problem: Problem) -> None:
        warn = partial(self._timebase.warn, "world")
        candidates = Candidates(problem, self._world, warn, word=False)
        monitors = [monitor_for(requirement.formula) for requirement in problem.requirements]
        self._candidates, self._monitors = candidates, [monitor for monitor, _ in monitors]
        self._obligations = {
            world: _Obligations(
                problem.requirements,
                [Tracking(one, Fraction(1, scale), referee.letter) for one, scale in monitors],
            )
            for world, referee in candidates.referees.items()
        }

    def _take(self, entry: Entry) -> None:
        if self._candidates.take(entry) and entry.header is None:
            for world, referee in self._candidates.referees.items():
                self._obligations[world].follow(entry, referee)
        for monitor in self._monitors:
            monitor.parts.keep_at_most(_KEPT_PARTS)

    def _deepen(self) -> bool:
        """Reads the run again at greater depths, until it is legal. False if there is no more."""
        assert self._kept is not None
        deepened = False
        while True:
            state = vars(self).copy()
            try:
                self._begin(next(self._deeper))
                for entry in self._kept:
                    self._take(entry)
            except (LimitReached, StopIteration):
                if not self._cut:
                    raise
                vars(self).update(state)
                return deepened
            self._cut = deepened = True
            if not self._candidates.illegal:
                return True

    def _judged(self, time: Fraction) -> Standing:
        illegal, standings = self._candidates.illegal, []
        for world, referee in self._candidates.referees.items():
            own = self._obligations[world]
            how = own.violations, referee.configuration.final, own.satisfied
            standings.append(Standing(time, not illegal, *how, world, self._objective, illegal))
        if len(standings) == 1:
            return standings[0]
        return max(standings, key=lambda one: (one.accepted, not one.violations, one.satisfied))
