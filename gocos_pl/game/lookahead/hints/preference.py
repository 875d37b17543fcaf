"""Hints on what the controller should try first. None of this decides a verdict.

First comes what is due, then the task in the schedule's order, then the chores that something waits
for. The pass comes before the rest: other chores, what would undo something that is about to be
needed, and what the schedule has later.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING

from gocos_pl.arena.model import Place
from gocos_pl.arena.propositions import Is, Proposition, conjuncts, leaves, members, required, union
from gocos_pl.arena.sketch import Sketch
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import reachable
from gocos_pl.dbm.constraints import INF, constant_of
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.lookahead.relaxation.obligations import Eventually, Obligations
from gocos_pl.game.product import ProductNode

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule

Invariants = tuple[Proposition, ...]


class Hints:
    """What holds for all nodes of a game."""

    def __init__(self, obligations: Obligations, budget: Budget) -> None:
        self.facts = facts = obligations.facts
        self.obligations = obligations
        self.chores = facts.root.chores
        self.leads = _leads(facts.root)
        self.renews = cache(self._renews)
        self._budget = budget
        self._values: dict[tuple[int, tuple[int, ...]], dict[int, int]] = {}

    def values(self, place: Place, needs: Iterable[Is]) -> dict[int, int]:
        """Of the variables that the needs read. Prolog is asked once for each state."""
        variables = tuple(sorted({need.variable for need in needs}))
        if not variables:
            return {}
        if (key := (place.state, variables)) not in self._values:
            state = self.facts.outlook.state(place.number, variables, self._budget)
            self._values[key] = state.values
        return self._values[key]

    def rely_on_chores(self, node: ProductNode, sketch: Sketch) -> bool:
        """Whether the task needs something that only chores bring about."""
        invariants = self.obligations.invariants(node.shape)
        return bool(sketch.chores) and any(
            (achievers := self.facts.achievers(need.variable, need.values) & sketch.may)
            and not achievers & ~sketch.chores
            for event in members(sketch.may & ~sketch.chores)
            for need in self.obligations.needs(event, invariants)
        )

    def preference(
        self, node: ProductNode, point: Point, sketch: Sketch, schedule: PartialOrderSchedule | None
    ) -> Preference:
        situation = _Situation(self, node, point, sketch, schedule)
        offered = (steps[0].action for steps in node.place.mine)
        ranked = sorted(((situation.rank(one), one) for one in offered), key=lambda pair: pair[0])
        optional = self.chores & ~sketch.upcoming
        actions = [action for _, action in ranked]
        prompt = (one for one in actions if optional >> self.facts.numbers.get(one, 0) & 1)
        return Preference(actions, sum(not rank[0] for rank, _ in ranked), frozenset(prompt))

    def _renews(self, events: int, invariants: Invariants) -> bool:
        """Whether they raise an obligation, as a heartbeat does. To hurry those gains nothing."""
        asked = (
            term for event in members(events) for term in self.obligations.asked(event, invariants)
        )
        return any(isinstance(leaf, Eventually) for term in asked for leaf in leaves(term))


class _Situation:
    """What one node needs next."""

    def __init__(
        self,
        hints: Hints,
        node: ProductNode,
        point: Point,
        sketch: Sketch,
        schedule: PartialOrderSchedule | None,
    ) -> None:
        self._hints = hints
        self._facts = facts = hints.facts
        self._sketch = sketch
        self._schedule = schedule
        self._place = node.place
        self._invariants = hints.obligations.invariants(node.shape)
        self._must = sketch.must[0] if sketch.must else 0
        task = self._must & ~hints.chores
        needs = self._needs(members(sketch.upcoming & task))
        needs += [need for test in sketch.awaited for need in facts.literals(test)]
        closing = (facts.numbers.get(steps[0].action) for steps in node.place.theirs)
        tasks = (facts.events[event].task for event in closing if event is not None)
        self._kept = self._needs(facts.tasks[task].start for task in tasks if task is not None)
        """What the actions under way need."""
        pending = [
            (term, point[slot and slot + len(node.place.clocks)])
            for term, slot in hints.obligations.lone(node.shape)
            if isinstance(term, Eventually)
        ]
        goals = [need for term, _ in pending for need in facts.literals(term.body)]
        marks = schedule.marks if schedule else []
        self._values = hints.values(node.place, (*needs, *goals, *marks))
        self._ready = [need for need in needs if self._holds(need)]
        """What the next actions need, and have."""
        self._wanted = self._achieving(needs, task)
        self._dues = [
            (
                constant_of(term.timely) * GRAIN - age if term.bounded else INF,
                self._meeting(term),
            )
            for term, age in pending
        ]
        self._promised = union(met for _, met in self._dues if not met & task)
        """What only a step that the task does not force can bring about."""
        self._useful = self._achieving(goals, 0) | self._wanted | self._promised
        self._unmarked = sum(1 << k for k, mark in enumerate(marks) if not self._holds(mark))

    def rank(self, action: str) -> tuple[int, ...]:
        """The least is tried first. It begins with whether to pass is better."""
        hints, event = self._hints, self._facts.numbers.get(action)
        if event is None:
            return False, 3
        whole = self._facts.whole(event)
        helps = whole | hints.leads.get(event, 0)
        owed, chore = bool(self._sketch.upcoming >> event & 1), bool(hints.chores >> event & 1)
        occurrence = self._schedule.occurrence(event, self._sketch) if self._schedule else None
        scheduled = bool(self._schedule) and not chore
        awaited = helps & self._wanted or (
            helps & self._promised and not hints.renews(helps, self._invariants)
        )
        later = (
            not (owed or awaited)
            or bool(self._schedule and self._schedule.shunned >> event & 1)
            or bool(occurrence and not occurrence.ready(self._sketch, self._unmarked))
            or (not scheduled and not whole & self._wanted and self._harms(event, self._ready))
            or (chore and self._harms(event, self._kept))
        )
        due = min((left for left, met in self._dues if met & whole), default=INF)
        if owed and due < INF and not scheduled:
            return later, 0, due
        if owed and not chore:
            aimless = not (occurrence or self._must >> event & 1 or helps & self._useful)
            return later, 1, aimless, occurrence.rank if occurrence else INF
        return later, 2, not whole & self._useful, not helps & self._useful, due, not owed

    def _holds(self, need: Is) -> bool:
        return bool(self._values[need.variable] & need.values)

    def _needs(self, events: Iterable[int]) -> list[Is]:
        needs = self._hints.obligations.needs
        return [need for event in events for need in needs(event, self._invariants)]

    def _meeting(self, term: Eventually) -> int:
        """The events that bring an obligation nearer to being met."""
        if (events := required(term.body)) > 0:
            return events
        unmet = (need for need in self._facts.literals(term.body) if not self._holds(need))
        return union(self._facts.achievers(need.variable, need.values) for need in unmet)

    def _achieving(self, needs: list[Is], anyway: int) -> int:
        """The events that meet a need, or the need of one that does, unless one comes `anyway`."""
        facts, hints, wanted = self._facts, self._hints, 0
        for _ in range(3):
            unmet = (need for need in needs if not self._holds(need))
            options = (
                facts.achievers(one.variable, one.values) & self._sketch.may for one in unmet
            )
            found = union(events for events in options if not events & anyway)
            wanted |= found
            needs = self._needs(map(facts.opening, members(found & hints.chores)))
            if not needs:
                break
            self._values = self._values | hints.values(self._place, needs)
        return wanted

    def _harms(self, event: int, needs: list[Is]) -> bool:
        whole, own = self._facts.whole(event), conjuncts(self._facts.events[event].precondition)
        harmed = (need for need in needs if need not in own)
        return any(self._facts.achievers(need.variable, ~need.values) & whole for need in harmed)


def _leads(root: Sketch) -> dict[int, int]:
    """For the events in a loop or a choice, those that can follow in the same pass through it."""
    leads: dict[int, int] = {}
    outer = reachable([root], lambda one: one.parts if one.kind in ("seq", "conc") else ())
    bodies = (part for one in outer if one.kind not in ("seq", "conc") for part in one.parts)
    for sketch in reachable(bodies, lambda one: one.parts):
        if sketch.kind == "seq" and len(sketch.parts) == 2:
            for event in members(sketch.parts[0].may):
                leads[event] = leads.get(event, 0) | sketch.parts[1].may
    return leads
