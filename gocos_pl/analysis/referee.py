"""Follows one concrete run through the model, with exact times and no automaton."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise

from gocos_pl.analysis.times import Times
from gocos_pl.arena.configurations import Arena, Bound, Configuration, Start, Step
from gocos_pl.base.intervals import Interval
from gocos_pl.base.terms import steps_named
from gocos_pl.base.times import readable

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

    early = False
    """Whether it came too soon by a clock that has not been reset since time 0."""


class Referee:
    def __init__(self, arena: Arena, start: Start, word: bool = True) -> None:
        """Without `word`, it keeps no `letters` and `times`, and so needs no room for the run."""
        self.arena = arena
        self.number = start.configuration
        self.configuration: Configuration = arena.follow(self.number)
        self.now = Fraction(0)
        self.steps = 0
        self.letter = start.letter
        """That of the last position."""
        self.letters = [start.letter]
        self.times = Times([self.now])
        self._word = word
        self._resets: dict[int, Fraction] = {}
        if past := start.past:
            self.letters += [step.letter for step in past.steps]
            self.times = Times([self.now, *past.times])
            self.now, self.steps, self.letter = past.time, len(past.steps), self.letters[-1]
            self._resets.update(past.resets)

    def steps_for(self, action: str) -> list[Step]:
        """One for each alternative of the action's guard."""
        if found := steps_named(self.configuration.steps, action):
            return found
        raise IllegalStep(self.arena.why_not(self.number, action))

    def step_at(self, action: str, time: Fraction) -> Step:
        """Raises `IllegalStep` unless the action can happen at that time."""
        steps = self.steps_for(action)
        self._check_order(time)
        for step in steps:
            if not any(self.broken(step.guard, time)):
                break
        else:
            raise self._illegal(
                [next(self.broken(s.guard, time)) for s in steps], time, "its guard"
            )
        self._check_deadlines(time)
        return step

    def wait(self, time: Fraction) -> None:
        """Lets time pass without a step. Raises `IllegalStep` if it cannot pass that far."""
        self._check_order(time)
        self._check_deadlines(time)
        self.now = time

    def _check_order(self, time: Fraction) -> None:
        if time < self.now:
            raise IllegalStep(f"time runs backwards: it was {readable(self.now)} before")

    def _check_deadlines(self, time: Fraction) -> None:
        if time != self.now and (past := list(self.broken(self.configuration.deadlines, time))):
            raise self._illegal([min(past, key=self.moment)], time, "a deadline")

    def take(self, action: str, time: Fraction) -> Step:
        step = self.step_at(action, time)
        for clock in step.resets:
            self._resets[clock] = time
        self.number, self.configuration = step.target, self.arena.follow(step.target)
        self.now, self.steps, self.letter = time, self.steps + 1, step.letter
        if self._word:
            self.letters.append(step.letter)
            self.times.append(time)
        return step

    def after(self, trace: Iterable[tuple[str, Fraction]]) -> Referee:
        """Takes all the steps, and gives itself."""
        for action, time in trace:
            self.take(action, time)
        return self

    def objection(self, action: str, named: Fraction, latest: Fraction) -> str | None:
        """Why the controller may not advise an action that happens from `named` to `latest`."""
        time = named
        try:
            steps = self.steps_for(action)
            if steps[0].owner != "controller":
                return f"the controller advises {action}, which belongs to the environment"
            for time in self._telling(steps, named, latest):
                self.step_at(action, time)
        except IllegalStep as illegal:
            late = f"it may be as late as {readable(time)}, and then " * (time != named)
            return f"the controller advises {action} at {readable(named)}, but {late}{illegal}"
        return None

    def _telling(self, steps: list[Step], first: Fraction, last: Fraction) -> list[Fraction]:
        """A time in each stretch in which the guards stay the same."""
        if first == last:
            return [first]
        edges = {self.moment(bound) for step in steps for bound in step.guard}
        inner = sorted(edge for edge in edges if first < edge < last)
        middles = [(one + other) / 2 for one, other in pairwise([first, *inner, last])]
        return [first, last, *inner, *middles]

    def window(self, step: Step) -> Interval | None:
        """The absolute times at which the step can be taken, if it is enabled."""
        return next((window for _, window in self.enabled([step])), None)

    def enabled(self, steps: Iterable[Step]) -> Iterator[tuple[Step, Interval]]:
        now = self.now
        due = self._limits(self.configuration.deadlines, "<", "=<", "=")
        # An end is a time, and whether that time itself is allowed. The present always is.
        due = [max(min(due), (now, True))] if due else []
        for step in steps:
            starts = (
                (time, not closed) for time, closed in self._limits(step.guard, ">", ">=", "=")
            )
            low, low_open = max([(now, False), *starts])
            high, closed = min(due + self._limits(step.guard, "<", "=<", "="), default=(None, True))
            if not (window := Interval(low, high, low_open, not closed)).empty:
                yield step, window

    def expiry(self, step: Step) -> tuple[bool, Fraction]:
        """Orders steps by the time at which their guards stop holding."""
        ends = [time for time, _ in self._limits(step.guard, "<", "=<", "=")]
        return not ends, min(ends, default=self.now)

    def moment(self, bound: Bound) -> Fraction:
        """When the bound's clock reads its value, unless it is reset."""
        reset = self._resets.get(bound.clock)
        return bound.value if reset is None else reset + bound.value

    def broken(self, bounds: Iterable[Bound], time: Fraction) -> Iterator[Bound]:
        return (one for one in bounds if not _RELATIONS[one.relation](time, self.moment(one)))

    def written(self, bound: Bound) -> str:
        name, durative = self.arena.clocks[bound.clock]
        return f"{'time in ' * durative}{name} {bound.relation} {readable(bound.value)}"

    def reading(self, bound: Bound, time: Fraction) -> str:
        """What the bound's clock reads at that time."""
        return readable(time - self._resets.get(bound.clock, 0))

    def _limits(self, bounds: Iterable[Bound], *relations: str) -> list[tuple[Fraction, bool]]:
        return [(self.moment(b), "=" in b.relation) for b in bounds if b.relation in relations]

    def _illegal(self, bounds: list[Bound], time: Fraction, kind: str) -> IllegalStep:
        """Any one of the bounds would have to hold. It names the most narrowly missed."""
        nearest = min(bounds, key=lambda one: abs(time - self.moment(one)))
        kind = "a duration" if self.arena.clocks[nearest.clock].durative else kind
        if len(bounds) > 1:
            kind = f"each of the {len(bounds)} alternatives of its guard. In the nearest"
        illegal = IllegalStep(
            f"it breaks {kind}: {self.written(nearest)} must hold, "
            f"but it is {self.reading(nearest, time)}"
        )
        too_soon = "<" not in nearest.relation and time <= nearest.value
        illegal.early = too_soon and nearest.clock not in self._resets
        return illegal
