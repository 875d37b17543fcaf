"""What follows from the ground theory alone, in any configuration. Time is counted in ticks."""

from __future__ import annotations

from functools import cache, cached_property
from typing import NamedTuple

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.events import Events
from gocos_pl.arena.model import Model
from gocos_pl.arena.outlook import GroundEvent, Outlook
from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    Is,
    Proposition,
    conjuncts,
    disjunction,
    given,
    members,
)
from gocos_pl.arena.sketch import Sketch
from gocos_pl.base.graphs import grouped


class Lengths(NamedTuple):
    """Of a durative action. None is no bound."""

    least: int
    most: int | None
    longest: int | None
    """What the environment can make it last, whichever duration it has."""
    settled: bool
    """Whether it has one duration, from which the environment picks."""


class Gains(NamedTuple):
    """What the events add to a quantity times a sign. Those that leave it alone are not listed."""

    least: dict[int, int]
    most: dict[int, int]
    taking: int
    """The events that surely lower it."""
    giving: int
    """Those that may raise it."""
    unread: int
    """Those that may set it, or change it by an amount that is not known."""


class Facts(Events):
    def __init__(self, outlook: Outlook, root: Sketch, model: Model, start: Start) -> None:
        super().__init__(theory := outlook.theory)
        self.outlook = outlook
        self.root = root
        """The sketch of the whole program."""
        self.ticks = ticks = model.ticks
        past = {step.action for step in start.past.steps} if start.past else set()
        self.happened = self.where(lambda event: event.action in past)
        """The events of the trace after which the game begins."""
        self.sets = [self._sets(event) for event in theory.events]
        """For each event, the values to which it may change each variable."""
        self.writers = grouped((v, k) for k, variables in enumerate(self.sets) for v in variables)
        durations = (most or least for task in theory.tasks for least, most in task.durations)
        guards = (b.value for event in theory.events for guard in event.guards for b in guard)
        self.patience = 1 + sum(map(ticks, (*durations, *guards)))
        """How much longer than it must the environment lets an action without a bound go on."""
        self.achievers = cache(self._achievers)
        self.literals = cache(self._literals)
        self.after = cache(self._after)
        self.resetters = cache(self._resetters)
        self.gains = cache(self._gains)
        self.lengths = cache(self._lengths)

    @cached_property
    def guarded_ends(self) -> int:
        """The closings of the tasks whose end is bound by more than their durations."""
        found = 0
        for task in self.tasks:
            ends = [self.events[k] for k in members(task.closings)]
            ends = [end for end in ends if end.owner == "environment"]
            offered = disjunction(given(end.precondition, {task.running: -2}) for end in ends)
            if offered is not TRUE or any(end.guards != ((),) for end in ends):
                found |= task.closings
        return found

    @cached_property
    def failures(self) -> dict[int, int]:
        """The event by which a task fails, if neither a guard nor a `cancel` can forestall that."""
        events = ((k, self.events[k]) for k in members(self.exogenous))
        return {
            event.task: number
            for number, event in events
            if event.task is not None and event.guards == ((),)
            if not self.tasks[event.task].closings & self.controlled
        }

    def _gains(self, quantity: int, sign: int) -> Gains:
        least, most, unread = {}, {}, 0
        for number in members(self.changers):
            own = [one for one in self.events[number].changes if one.quantity == quantity]
            amounts = [sign * int(c.amount) for c in own if c.relative and c.amount is not None]
            if len(amounts) < len(own):
                unread |= 1 << number
            elif own:
                amounts += [] if any(one.condition is TRUE for one in own) else [0]
                least[number], most[number] = min(amounts), max(amounts)
        taking = sum(1 << number for number, gain in most.items() if gain < 0)
        giving = sum(1 << number for number, gain in most.items() if gain > 0)
        return Gains(least, most, taking, giving, unread)

    def _resetters(self, clock: int) -> tuple[int, int]:
        """The events that may reset a declared clock, and those that do."""
        possibly = self.where(lambda event: any(reset == clock for reset, _ in event.resets))
        return possibly, self.where(lambda event: (clock, TRUE) in event.resets)

    @staticmethod
    def _sets(event: GroundEvent) -> dict[int, int]:
        found: dict[int, int] = {}
        for variable, value, condition in event.effects:
            # An axiom that only keeps a value changes nothing.
            if given(condition, {variable: ~value}) is not FALSE:
                found[variable] = found.get(variable, 0) | value
        return found

    def _literals(self, proposition: Proposition) -> list[Is]:
        """Those that it cannot do without, but for those on what is running."""
        parts = (part for part in conjuncts(proposition) if isinstance(part, Is))
        return [part for part in parts if part.variable not in self.running]

    def _achievers(self, variable: int, values: int) -> int:
        """The events that may change the variable to one of the values."""
        writers = self.writers.get(variable, ())
        return sum(1 << event for event in writers if self.sets[event][variable] & values)

    def _after(self, events: int) -> dict[int, int]:
        """The values that variables can have after any one of the events, where that is known."""
        first, *others = (self._after_one(number) for number in members(events))
        for other in others:
            first = {key: values | other[key] for key, values in first.items() if key in other}
        return first

    def _after_one(self, number: int) -> dict[int, int]:
        event, sets = self.events[number], self.sets[number]
        found = {
            literal.variable: literal.values | sets.get(literal.variable, 0)
            for literal in conjuncts(event.precondition)
            if isinstance(literal, Is)
        }
        for variable, _, condition in event.effects:
            if condition is TRUE:
                found[variable] = sum({e.value for e in event.effects if e.variable == variable})
        return found

    def _lengths(self, number: int) -> Lengths:
        task = self.tasks[number]
        ends = [self.ticks(most) for _, most in task.durations if most is not None]
        most = max(ends) if ends and len(ends) == len(task.durations) else None
        if any(self.events[k].owner == "controller" for k in members(task.closings)):
            return Lengths(0, most, 0, False)
        least = min((self.ticks(least) for least, _ in task.durations), default=0)
        return Lengths(least, most, min(ends, default=None), len(task.durations) == 1)
