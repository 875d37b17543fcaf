"""Follows one concrete run through the model, with exact times and no automaton."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import partial

from gocos_pl.analysis.timeline import Ending, Event, Timeline, Violation
from gocos_pl.arena.configurations import Arena, Bound, Configuration, Objective, Start, Step
from gocos_pl.base.times import readable
from gocos_pl.controller.automaton import action_key
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Interval, Requirement
from gocos_pl.mtl.monitor import irreparable
from gocos_pl.mtl.semantics import holds

Trace = Sequence[tuple[str, Fraction]]

_RELATIONS = {
    "<": operator.lt,
    "=<": operator.le,
    "=": operator.eq,
    ">=": operator.ge,
    ">": operator.gt,
}


class IllegalStep(Exception):
    """The model rules a step out. The message says why."""


class Referee:
    def __init__(self, arena: Arena, start: Start) -> None:
        self._arena = arena
        self.number = start.configuration
        self.configuration: Configuration = arena.follow(self.number)
        self.letters = [start.letter]
        self.times = [Fraction(0)]
        self._resets: dict[int, Fraction] = {}

    @property
    def now(self) -> Fraction:
        return self.times[-1]

    def step_for(self, action: str) -> Step:
        steps = self.configuration.steps
        for step in steps:
            if step.action == action:
                return step
        key = action_key(action)
        for step in steps:
            if action_key(step.action) == key:
                return step
        raise IllegalStep(self._arena.why_not(self.number, action))

    def check(self, step: Step, time: Fraction) -> None:
        if time < self.now:
            raise IllegalStep(f"time runs backwards: the step before was at {readable(self.now)}")
        self._require(step.guard, time, "its guard")
        if time != self.now:
            self._require(self.configuration.deadlines, time, "a deadline")

    def take(self, action: str, time: Fraction) -> Step:
        step = self.step_for(action)
        self.check(step, time)
        for clock in step.resets:
            self._resets[clock] = time
        self.number, self.configuration = step.target, self._arena.follow(step.target)
        self.letters.append(step.letter)
        self.times.append(time)
        return step

    def window(self, step: Step) -> Interval | None:
        """The absolute times at which the step can be taken, if it is enabled."""
        now = self.now
        ends = self._limits(self.configuration.deadlines, "<", "=<", "=")
        # An end is a time, and whether that time itself is allowed. The present always is.
        ends = [max(min(ends), (now, True))] if ends else []
        ends += self._limits(step.guard, "<", "=<", "=")
        starts = [(time, not closed) for time, closed in self._limits(step.guard, ">", ">=", "=")]
        low, low_open = max([(now, False), *starts])
        high, closed = min(ends) if ends else (None, True)
        window = Interval(low, high, low_open, not closed)
        return None if window.empty else window

    def expiry(self, step: Step) -> tuple[bool, Fraction]:
        """Orders steps by the time at which their guards stop holding."""
        ends = [time for time, _ in self._limits(step.guard, "<", "=<", "=")]
        return not ends, min(ends, default=self.now)

    def where_stuck(self) -> str:
        reasons = [reason.headline for reason in self._arena.blocked(self.number)]
        for step in self.configuration.steps:
            if step.owner != "exogenous" and self.window(step) is None:
                reasons.append(f"no allowed delay meets the guard of {step.action}")
        waiting = [s.action for s in self.configuration.steps if s.owner == "exogenous"]
        if waiting:
            reasons.append(f"nothing obliges {' or '.join(waiting[:3])} to happen")
        return "; ".join((f"the program is stuck at {self.remaining()}", *reasons[:4]))

    def remaining(self) -> str:
        text = " or ".join(self._arena.remaining(self.number))
        return text if len(text) <= 200 else f"{text[:200]}..."

    def _limits(self, bounds: Iterable[Bound], *relations: str) -> list[tuple[Fraction, bool]]:
        return [
            (self._resets.get(clock, 0) + value, "=" in relation)
            for clock, relation, value in bounds
            if relation in relations
        ]

    def _require(self, bounds: Iterable[Bound], time: Fraction, kind: str) -> None:
        for clock, relation, limit in bounds:
            value = time - self._resets[clock] if clock in self._resets else time
            if not _RELATIONS[relation](value, limit):
                name, durative = self._arena.clocks[clock]
                measure = f"time in {name}" if durative else name
                raise IllegalStep(
                    f"it breaks {'a duration' if durative else kind}: "
                    f"{measure} {relation} {readable(limit)} must hold, but it is {readable(value)}"
                )


def narrate(
    arena: Arena,
    start: Start,
    requirements: Sequence[Requirement],
    world: int,
    trace: Trace,
    ending: Ending,
    loop_start: int | None = None,
    note: str = "",
    *,
    objective: Objective = "finish",
    slack: Fraction = Fraction(0),
    named: Mapping[int, Fraction] | None = None,
) -> Timeline:
    """Replays a legal trace, and judges its word by the definition."""
    referee = Referee(arena, start)
    events = []
    for action, time in trace:
        step = referee.take(action, time)
        state = partial(arena.fluents, step.target)
        events.append(Event(step.action, time, step.owner, state, (named or {}).get(len(events))))
    word = list(zip(referee.letters, referee.times, strict=True))
    evaluation = Evaluation(referee.letters, referee.times)
    failing = [r for r in requirements if not _holds(r, word, evaluation)]
    final = referee.configuration.final
    blamed = failing if ending in ("finished", "broken", "rested") else []
    if ending == "broken" and not final:
        blamed = [r for r in failing if irreparable(r.formula, word)] or failing
    violations = [Violation(r, fault) for r in blamed if (fault := evaluation.fault(r.formula))]
    violations.sort(key=lambda violation: violation.fault.position)
    if ending == "stuck":
        note = note or referee.where_stuck()
    elif ending == "loop" and loop_start is not None:
        steps = (
            f"step {len(trace)}"
            if loop_start + 1 == len(trace)
            else f"steps {loop_start + 1} to {len(trace)}"
        )
        note = f"the run need never end: {steps} can come again and again, at {referee.remaining()}"
    initial = arena.fluents(start.configuration)
    return Timeline(
        world,
        initial,
        tuple(events),
        ending,
        final,
        not failing,
        tuple(violations),
        note,
        loop_start,
    )


def _holds(requirement: Requirement, word: list[tuple[int, Fraction]], table: Evaluation) -> bool:
    """The definition takes quadratic time, so long words get the table, which agrees with it."""
    if len(word) <= 200:
        return holds(requirement.formula, word)
    return bool(table.truth(requirement.formula)[0])
