"""Plays steps at exact times, and writes down the run. Its callers choose the steps.

All times are in ticks until the run is written down.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Generic, NamedTuple, TypeVar

from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.model import TimedStep
from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import (
    Constraints,
    advance,
    allowed_delay,
    as_interval,
    as_point,
    span,
)
from gocos_pl.game.claims import GRAIN, Node, Point
from gocos_pl.game.product import Edge, ProductNode
from gocos_pl.game.zones.ray import joined

M = TypeVar("M")

NO_TIME = Fraction(0)


class Counterplay(NamedTuple):
    trace: list[tuple[str, Fraction]]
    ending: Ending
    loop_start: int | None
    named: dict[int, Fraction]
    """For each step of the trace that came late, the time that the controller had named."""


@dataclass(eq=False)
class Moment(Generic[M]):
    """A run so far."""

    reached: Node
    values: Sequence[Fraction]
    memory: M
    """What the one who chooses the steps wants to remember."""
    time: Fraction = NO_TIME
    steps: int = 0
    step: TimedStep | None = None
    before: Moment[M] | None = None
    late: Fraction = NO_TIME
    """By how much the step came after the time that the controller had named."""

    @property
    def broken(self) -> bool:
        """Whether the specification is lost."""
        return not isinstance(self.reached, ProductNode) or self.reached.shape.lost

    @property
    def node(self) -> ProductNode:
        assert isinstance(self.reached, ProductNode)
        return self.reached

    @property
    def point(self) -> Point:
        """The clocks, rounded. That is near enough for hints."""
        return tuple([value.numerator * GRAIN // value.denominator for value in self.values])

    def after(
        self, edge: Edge, delay: Fraction, reached: Node, memory: M, late: Fraction = NO_TIME
    ) -> Moment[M]:
        values, time = advance(self.values, delay, edge.update or (0,)), self.time + delay
        return Moment(reached, values, memory, time, self.steps + 1, edge.step, self, late)

    def delays(self, constraints: Constraints, allowed: bool = True) -> Interval | None:
        """After which the constraints hold. If `allowed`, only those that the deadlines allow."""
        point, grain, horizon = self._scaled
        low, high = span(point, grain, constraints)
        high = min(high, horizon) if allowed else high
        return as_interval(low, high, grain) if low <= high else None

    def nameable(self, guards: Sequence[Constraints], slack: int) -> list[Interval]:
        """The delays from which one of the guards holds throughout the slack."""
        point, grain, horizon = self._scaled
        spans = (span(point, grain, guard) for guard in guards)
        allowed = joined((low, last) for low, high in spans if low <= (last := min(high, horizon)))
        found = (sooner(as_interval(low, high, grain), 0, slack) for low, high in allowed)
        return [interval for interval in found if not interval.empty]

    @cached_property
    def _scaled(self) -> tuple[list[int], int, int]:
        point, grain = as_point(self.values)
        return point, grain, allowed_delay(point, grain, self.node.place.deadline)

    def history(self) -> Iterator[Moment[M]]:
        """This moment and all before it, the latest first."""
        moment: Moment[M] | None = self
        while moment:
            yield moment
            moment = moment.before

    def ancestor(self, steps: int) -> Moment[M]:
        return next(moment for moment in self.history() if moment.steps <= steps)

    def written(self, tick: Fraction, ending: Ending, loop_start: int | None = None) -> Counterplay:
        past = list(self.history())[::-1]
        trace = [(one.step.action, one.time * tick) for one in past if one.step]
        named = {one.steps - 1: (one.time - one.late) * tick for one in past if one.late}
        return Counterplay(trace, ending, loop_start, named)


@dataclass
class RunEnd(Generic[M]):
    moment: Moment[M]
    ending: Ending
    loop_start: int | None = None
    needless: bool = False
    """Whether the controller broke the specification itself, when it had another choice."""


def sooner(interval: Interval, low: int, high: int) -> Interval:
    """With each end moved back by so much."""
    last = None if interval.high is None else interval.high - high
    return Interval(interval.low - low, last, interval.low_open, interval.high_open)
