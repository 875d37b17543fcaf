"""Reasonable orders between goals, after Koehler and Hoffmann (JAIR 2000).

One goal comes before another if it cannot be reached without undoing that other: a tower is built
from below. The relaxation undoes nothing, and so cannot see this.
"""

from __future__ import annotations

from functools import cache, reduce
from operator import and_

from gocos_pl.arena.propositions import (
    FALSE,
    Is,
    Proposition,
    Some,
    conjuncts,
    given,
    members,
    union,
)
from gocos_pl.game.planning.strips import Strips


class GoalOrders:
    def __init__(self, strips: Strips) -> None:
        self._strips = strips
        self._deletes: dict[int, int] = {}
        """For each action's first event."""
        self._undoes: list[int] = []
        """The same for each way: an action, start and end as one, under one effect's condition."""
        self._adders: dict[int, int] = {}
        self._needers: dict[int, int] = {}
        self._deleters: dict[int, int] = {}
        """Each gives a set of ways for a fact."""
        self._orders = cache(self._ordered)

    def setbacks(self, condition: Proposition, facts: int, plan: int) -> int:
        """Counts the goals that are not there to stay, and twice those that must be undone first.

        `plan` holds the events of a relaxed plan.
        """
        if not (orders := self._orders(condition)):
            return 0
        safe = facts & ~union([self._deletes.get(event, 0) for event in members(plan)])
        return sum([1 + bool(goal & facts) for goal, chain in orders if chain & ~safe])

    def _index(self) -> None:
        strips = self._strips
        for number in members(strips.controlled & ~strips.closings):
            event = strips.events[number]
            ends = 0 if event.task is None else strips.tasks[event.task].closings
            effects = [
                e for k in (number, *members(ends & -ends)) for e in strips.events[k].effects
            ]
            needs, deletes, ways = self._facts(event.precondition), 0, {0: 0}
            for variable, value, condition in effects:
                fact, when = strips.facts(variable, value), given(condition, {variable: ~value})
                more = self._facts(when) & ~strips.firsts
                if when is not FALSE:
                    ways[more] = ways.get(more, 0) | fact
                # What happens unless some fact holds is taken to happen.
                if when is not FALSE and not more and not isinstance(when, Some):
                    deletes = deletes & ~fact | strips.facts(variable) & ~fact
            self._deletes[number] = deletes
            for more, adds in ways.items():
                self._add(needs | more, adds & ~deletes, deletes)

    def _add(self, needs: int, adds: int, deletes: int) -> None:
        bit = 1 << len(self._undoes)
        self._undoes.append(deletes)
        for index, facts in (
            (self._needers, needs),
            (self._adders, adds),
            (self._deleters, deletes),
        ):
            for fact in members(facts):
                index[fact] = index.get(fact, 0) | bit

    def _facts(self, condition: Proposition) -> int:
        """Those that it cannot do without."""
        literals = (part for part in conjuncts(condition) if isinstance(part, Is))
        facts = (self._strips.facts(one.variable, one.values) for one in literals)
        return union(fact for fact in facts if fact.bit_count() == 1)

    def _ordered(self, condition: Proposition) -> list[tuple[int, int]]:
        """Each goal that is in some order, and then with all that come before it."""
        goals = list(members(self._facts(condition)))
        if len(goals) < 3:
            return []
        if not self._deletes:
            self._index()
        before = {}
        for goal in goals:
            blocked = self._blocked(goal)
            before[goal] = {
                g for g in goals if g != goal and not self._adders.get(g, -1) & ~blocked
            }
        for goal in goals:
            for others in before.values():
                if goal in others:
                    others |= before[goal]
        earlier = {g: {h for h in before[g] if g not in before[h]} for g in goals}
        ordered = (
            g for g in goals if earlier[g] or any(g in others for others in earlier.values())
        )
        return [(1 << g, sum(1 << h for h in (g, *earlier[g]))) for g in ordered]

    def _blocked(self, goal: int) -> int:
        """The ways that seem out of reach for as long as the goal is kept."""
        adders = self._adders
        if goal not in adders:
            return 0
        false = set(members(reduce(and_, (self._undoes[k] for k in members(adders[goal])))))
        while True:
            blocked = self._deleters.get(goal, 0) | union(self._needers.get(f, 0) for f in false)
            beyond = (fact for fact, actions in adders.items() if not actions & ~blocked)
            blocked |= union(self._needers.get(fact, 0) for fact in beyond if fact != goal)
            regained = {fact for fact in false if adders.get(fact, 0) & ~blocked}
            if not regained:
                return blocked
            false -= regained
