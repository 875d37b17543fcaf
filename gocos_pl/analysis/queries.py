"""Decides situation formulas. The truth of one in a state is a federation of clock values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from gocos_pl.analysis.reachability import Hop, Lead, ZoneGraph, at_once, passages, walk
from gocos_pl.analysis.timeline import Event, Timeline
from gocos_pl.arena.model import Model, clock_update, with_model
from gocos_pl.arena.queries import After, Along, Condition, Conjunction, Negation, Query, QueryArena
from gocos_pl.base.budget import Budget
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import meets, renamed
from gocos_pl.dbm.federation import Federation
from gocos_pl.dbm.zone import Zone
from gocos_pl.errors import LimitReached
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import TRUE
from gocos_pl.mtl.monitor import Monitor, Shape, with_enough_clocks


@dataclass(frozen=True)
class Answer:
    holds: bool | None
    """None if a limit was reached."""
    reason: str
    witness: Timeline | None = None
    """A run after which the formula fails. It is empty if the initial state shows that."""

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "witness": self.witness and self.witness.to_json()}


def answer(arena: QueryArena, budget: Budget) -> Answer:
    try:
        with budget.guarded():
            return with_model(arena, (), budget, lambda model: _Checker(arena, model).answer())
    except LimitReached as limit:
        return Answer(None, str(limit))


class _Position(NamedTuple):
    place: int
    shape: Shape


class _Executions:
    """The timed executions of a program. The goals are final ones at which the modality fails."""

    def __init__(self, checker: _Checker, modality: After | Along, monitor: Monitor) -> None:
        self._checker = checker
        self._model = checker.model
        self._modality = modality
        self._monitor = monitor
        self.crowded = False

    @property
    def greatest(self) -> int:
        return self._model.greatest

    def hops(self, state: _Position, zone: Zone) -> Iterator[Hop]:
        place = self._model.place(state.place)
        if place.final and isinstance(self._modality, After):
            failing = [zone]
            for good in self._checker.truth(self._modality.operand, place.state):
                failing = federation.without(failing, good.constraints())
            yield from (Hop(at_once(part), None) for part in failing)
        elif place.final and not state.shape.satisfied:
            yield Hop(at_once(zone), None)
        if state.shape.crowded:
            self.crowded = True
            return
        slots = (0, *range(len(place.clocks) + 1, zone.size))
        for passage in passages(zone, place.deadline):
            for step in place.steps:
                for case in self._monitor.cases(state.shape, step.letter):
                    if part := passage.within(step.guard + renamed(case.guard, slots)):
                        target = self._model.place(step.target).clocks
                        update = clock_update(place.clocks, step.resets, target)
                        update += tuple(slots[slot] for slot in case.update[1:])
                        yield Hop(part, step, update, _Position(step.target, case.shape))


class _Checker:
    def __init__(self, arena: QueryArena, model: Model) -> None:
        self._arena = arena
        self.model = model
        self._size = 1 + sum(not clock.durative for clock in arena.clocks)
        self._everywhere = Zone.universe(self._size)
        self._leads: dict[tuple[int, int, Zone], list[Lead]] = {}
        self._initial: dict[str, str] = {}

    def answer(self) -> Answer:
        origin = Zone.origin(self._size)
        for world, state in enumerate(self._arena.initial_states):
            if not self.truth(self._arena.query, state, origin):
                events: list[Event] = []
                zero = [Fraction(0)] * self._size
                reason = self._refute(self._arena.query, False, state, origin, zero, events)
                witness = Timeline(
                    world, self._initial, tuple(events), "finished", True, False, (), reason
                )
                return Answer(False, reason, witness)
        return Answer(True, "the formula holds initially, in every world")

    def truth(self, query: Query, state: int, zone: Zone | None = None) -> Federation:
        """The part of the zone in which the query holds."""
        zone = zone or self._everywhere
        match query:
            case Condition():
                return [zone] if self._arena.holds(query, state) else []
            case Negation(operand):
                return federation.subtraction([zone], self.truth(operand, state, zone))
            case Conjunction(operands):
                part = [zone]
                for operand in operands:
                    part = part and federation.intersection(part, self.truth(operand, state, zone))
                return part
            case _:
                declared = tuple(range(self._size))
                failing = (lead.zone.image(declared) for lead in self._failing(query, state, zone))
                return federation.merged(federation.subtraction([zone], failing))

    def _failing(self, modality: After | Along, state: int, zone: Zone) -> list[Lead]:
        key = (id(modality), state, zone)
        if key in self._leads:
            return self._leads[key]
        model, start = self.model, self._arena.enter(modality.program, state)
        formula = modality.formula if isinstance(modality, Along) else TRUE
        for monitor in with_enough_clocks(formula, model.ticks, model.budget):
            shape = monitor.initial(start.letter)
            fresh = len(model.place(start.configuration).clocks) + shape.slots + 1 - self._size
            entry = zone.image((*range(self._size), *[0] * fresh))
            system = _Executions(self, modality, monitor)
            graph = ZoneGraph(system, _Position(start.configuration, shape), entry, model.budget)
            if zone == Zone.origin(self._size):
                leads = list(filter(None, [graph.first_goal()]))
            else:
                graph.explore()
                leads = list(graph.leads(graph.goals()))
            if not system.crowded or federation.includes((lead.zone for lead in leads), [entry]):
                break
        self._leads[key] = leads
        return leads

    def _refute(
        self,
        query: Query,
        actual: bool,
        state: int,
        zone: Zone,
        values: Sequence[Fraction],
        events: list[Event],
    ) -> str:
        """Why the query has the unwanted truth `actual`. A run that shows it joins `events`."""
        match query:
            case Negation(operand):
                return self._refute(operand, not actual, state, zone, values, events)
            case Conjunction(()):
                return "the formula is false in every state"
            case Conjunction(operands):
                culprits = [
                    operand
                    for operand in (reversed(operands) if actual else operands)
                    if actual or not self._true_at(operand, state, zone, values)
                ]
                return self._refute(culprits[0], actual, state, zone, values, events)
            case After() | Along() if not actual:
                return self._run(query, state, zone, values, events)
        where = "after this run" if events else "in the initial state"
        return f"{query.text} {'holds' if actual else 'does not hold'} {where}"

    def _true_at(self, query: Query, state: int, zone: Zone, values: Sequence[Fraction]) -> bool:
        return any(meets(values, part.constraints()) for part in self.truth(query, state, zone))

    def _run(
        self,
        modality: After | Along,
        state: int,
        zone: Zone,
        values: Sequence[Fraction],
        events: list[Event],
    ) -> str:
        leads = self._failing(modality, state, zone)
        values = [*values, *[Fraction(0)] * (leads[0].zone.size - self._size)]
        lead = next(lead for lead in leads if meets(values, lead.zone.constraints()))
        strides, vertex, values = walk(lead, values, self.model.tick.denominator)
        begin = events[-1].time if events else Fraction(0)
        start = self._arena.enter(modality.program, state)
        if not events:
            self._initial = self._arena.fluents(start.configuration)
        letters, times = [start.letter], [begin]
        for step, ticks in strides[:-1]:
            letters.append(step.letter)
            times.append(begin + ticks * self.model.tick)
            fluents = partial(self._arena.fluents, step.target)
            events.append(Event(step.action, times[-1], step.owner, fluents))
        if isinstance(modality, Along):
            fault = Evaluation(letters, times).fault(modality.formula)
            assert fault
            return f"on this run, {fault.text}"
        assert isinstance(vertex.state, _Position)
        last = self.model.place(vertex.state.place).state
        values = values[: self._size]
        return self._refute(modality.operand, False, last, self._everywhere, values, events)
