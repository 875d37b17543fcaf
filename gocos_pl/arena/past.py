"""Where a history leaves a run: its configuration, its clocks and its pending obligations."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple
from weakref import WeakKeyDictionary

from gocos_pl.arena.configurations import Arena, Bound, Start, Step
from gocos_pl.arena.history import History
from gocos_pl.base.terms import steps_named
from gocos_pl.mtl.monitor import Monitor, Shape


class Refusal(NamedTuple):
    """The step with that index is not offered."""

    step: int
    reason: str


@dataclass(frozen=True, eq=False)
class Past:
    """A history in one world of an arena."""

    origin: int
    """The configuration at time 0."""
    steps: list[Step]
    times: list[Fraction]
    """That of each step."""
    resets: dict[int, Fraction]
    """When each clock was last zero. One that is missing has run since time 0."""
    time: Fraction
    trackings: WeakKeyDictionary[Monitor, tuple[Shape, list[Fraction]]] = field(
        default_factory=WeakKeyDictionary, repr=False
    )
    """Where each monitor stands after it, as a search asks that again and again."""


def replayed(
    arena: Arena, start: Start, history: History, resets: dict[int, Fraction]
) -> Start | Refusal:
    """The start after a history, which is a fact: guards and `exog_limit` are not checked.

    `resets` are those of the clocks that were not zero at time 0.
    """
    number, steps, resets = start.configuration, [], dict(resets)
    for index, (action, time) in enumerate(history.steps):
        step = _offered(arena, number, action)
        if step is None:
            return Refusal(index, arena.why_not(arena.unlimited(number), action))
        for clock in step.resets:
            resets[clock] = time
        steps.append(step)
        number = step.target
    times = [time for _, time in history.steps]
    past = Past(start.configuration, steps, times, resets, history.time)
    return Start(number, start.letter, past)


def _offered(arena: Arena, number: int, action: str) -> Step | None:
    if found := steps_named(arena.follow(number).steps, action):
        return found[0]
    steps = arena.follow(arena.unlimited(number)).steps
    return next((step for step in steps_named(steps, action) if step.owner == "exogenous"), None)


def overrun(arena: Arena, start: Start) -> tuple[Bound, Fraction] | None:
    """A deadline that time has passed while it was in force, and what its clock reads by now.

    It counts only if it is still in force and broken. One that has come into force at this very
    moment just allows no delay.
    """
    if (past := start.past) is None:
        return None
    # The configurations since the last delay began, latest first.
    places, index = [start.configuration], len(past.steps)
    while index and past.times[index - 1] == past.time:
        index -= 1
        places.append(past.steps[index - 1].target if index else past.origin)
    for bound in arena.follow(start.configuration).deadlines if past.time else ():
        reading = past.time - past.resets.get(bound.clock, 0)
        broken = reading >= bound.value if bound.relation == "<" else reading > bound.value
        if broken and reading and all(bound in arena.follow(k).deadlines for k in places):
            return bound, reading
    return None


def start_time(start: Start) -> Fraction:
    return start.past.time if start.past else Fraction(0)


def clock_readings(start: Start, clocks: Iterable[int]) -> list[Fraction]:
    """In the domain's unit. A clock that the arena does not know begins at the start."""
    past = start.past
    if past is None:
        return [Fraction(0) for _ in clocks]
    return [past.time - past.resets.get(k, 0 if k >= 0 else past.time) for k in clocks]


def monitor_at(start: Start, monitor: Monitor, tick: Fraction) -> tuple[Shape, list[Fraction]]:
    """Its shape at a start, and the age in each slot from 1 on, in the domain's unit."""
    past = start.past
    if past is None:
        shape = monitor.initial(start.letter)
        return shape, [Fraction(0)] * shape.slots
    if monitor not in past.trackings:
        from gocos_pl.mtl.tracking import Tracking  # only a game after a trace needs it

        tracking = Tracking(monitor, tick, start.letter)
        for step, time in zip(past.steps, past.times, strict=True):
            tracking.step(step.letter, time)
        shape, births = tracking.shape()
        past.trackings[monitor] = shape, [past.time - birth for birth in births]
    return past.trackings[monitor]
