"""Hints on what the controller should try first. None of this decides a verdict."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from gocos_pl.arena.propositions import Is, Occurs, Proposition, conjuncts, members
from gocos_pl.arena.sketch import Sketch
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.lookahead.demands import Demands, Eventually
from gocos_pl.game.lookahead.facts import Facts
from gocos_pl.game.product import ProductNode

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.plan import Plan

Values = Callable[[Sequence[int]], dict[int, int]]
"""Looks up variables in the node's state."""


class Hints:
    def __init__(self, facts: Facts, demands: Demands, root: Sketch) -> None:
        self._facts = facts
        self._demands = demands
        self._root = root
        self._running = {task.running for task in facts.tasks}
        self._leads = _leads(root)
        self.needs = cache(self._needs)

    def rely_on_chores(self, node: ProductNode, sketch: Sketch) -> bool:
        """Whether the task needs something that only chores bring about."""
        invariants = self._demands.invariants(node.shape)
        return bool(sketch.chores) and any(
            (achievers := self._facts.achievers(need.variable, need.values) & sketch.may)
            and not achievers & ~sketch.chores
            for event in members(sketch.may & ~sketch.chores)
            for need in self.needs(event, invariants)
            if need.variable not in self._running
        )

    def preference(
        self, node: ProductNode, point: Point, sketch: Sketch, plan: Plan | None, look_up: Values
    ) -> Preference:
        """What is due, then the task, then the chores that it waits for; the rest after the pass."""
        facts, invariants = self._facts, self._demands.invariants(node.shape)
        offered = [
            (steps[0].action, facts.numbers.get(steps[0].action)) for steps in node.place.mine
        ]
        must = sketch.must[0] if sketch.must else 0
        chores = self._root.chores
        next_up = sketch.upcoming & must & ~chores
        needs = [need for event in members(next_up) for need in self.needs(event, invariants)]
        needs = [
            need for need in needs + _literals(sketch.awaited) if need.variable not in self._running
        ]
        kept = [need for event in self._under_way(node) for need in self.needs(event, invariants)]
        kept = [need for need in kept if need.variable not in self._running]
        pending = list(self._pending(node, point))
        goals = _literals(body for _, body in pending)
        values = look_up(sorted({need.variable for need in (*needs, *kept, *goals)}))
        wanted = self._wanted(needs, values, sketch, must & ~chores, look_up)
        useful = self._wanted(goals, values, sketch, 0, look_up) | wanted
        guarded = [need for need in needs if values[need.variable] & need.values]
        ranked: list[tuple[bool, tuple[int, ...], str]] = []
        prompt = set()
        for action, event in offered:
            if event is None:
                ranked.append((False, (3,), action))
                continue
            whole = self._whole(event)
            helps = whole | self._leads.get(event, 0)
            owed = bool(sketch.upcoming >> event & 1)
            chore = bool(chores >> event & 1)
            entry = plan.entry(event, sketch) if plan else None
            harmful = (chore or not plan) and not whole & wanted and self._harms(event, guarded)
            harmful = harmful or (chore and self._harms(event, kept))
            due = min((left for left, body in pending if self._meets(whole, body)), default=INF)
            late = (
                bool(harmful)
                or not (owed or helps & wanted)
                or bool(entry and not entry.ready(sketch))
            )
            if owed and due < INF and (chore or not plan):
                key: tuple[int, ...] = (0, due)
            elif not chore and owed:
                aimless = not (must >> event & 1 or helps & useful)
                key = (1, aimless, entry.rank if entry else INF)
            else:
                key = (2, not whole & useful, not helps & useful, due, not owed)
            if chore and not owed:
                prompt.add(action)
            ranked.append((late, key, action))
        ranked.sort(key=lambda one: one[:2])
        count = sum(not late for late, _, _ in ranked)
        return Preference([action for *_, action in ranked], count, frozenset(prompt))

    def _whole(self, event: int) -> int:
        task = self._facts.events[event].task
        return 1 << event if task is None else self._facts.halves(task)

    def _under_way(self, node: ProductNode) -> Iterator[int]:
        facts = self._facts
        for steps in node.place.theirs:
            event = facts.numbers.get(steps[0].action)
            if event is not None and (task := facts.events[event].task) is not None:
                yield facts.tasks[task].start

    def _needs(self, event: int, invariants: tuple[Proposition, ...]) -> list[Is]:
        demands = self._demands
        bound = (term for term in invariants if demands.triggers(term) >> event & 1)
        required = _literals(demands.residue(term, 1 << event) for term in bound)
        return required + _literals([self._facts.events[event].precondition])

    def _pending(self, node: ProductNode, point: Point) -> Iterator[tuple[int, Proposition]]:
        """What is still to come about, with the time that is left for it."""
        for term, slot in self._demands.lone(node.shape):
            if isinstance(term, Eventually):
                age = point[slot and slot + len(node.place.clocks)]
                yield INF if term.timely == INF else (term.timely >> 1) * GRAIN - age, term.body

    def _meets(self, events: int, body: Proposition) -> bool:
        parts = conjuncts(body)
        return any(
            (isinstance(part, Occurs) and part.events > 0 and part.events & events)
            or (isinstance(part, Is) and self._facts.achievers(part.variable, part.values) & events)
            for part in parts
        )

    def _wanted(
        self, needs: list[Is], values: dict[int, int], sketch: Sketch, anyway: int, look_up: Values
    ) -> int:
        """The events that meet a need, or the need of one that does, unless one comes `anyway`."""
        facts, wanted = self._facts, 0
        for _ in range(3):
            found = 0
            for need in needs:
                achievers = facts.achievers(need.variable, need.values) & sketch.may
                if not values[need.variable] & need.values and not achievers & anyway:
                    found |= achievers
            wanted |= found
            firsts = (next(members(self._whole(k))) for k in members(found & self._root.chores))
            needs = _literals(facts.events[first].precondition for first in firsts)
            needs = [need for need in needs if need.variable not in self._running]
            if not needs:
                break
            values = look_up(sorted({need.variable for need in needs}))
        return wanted

    def _harms(self, event: int, needs: list[Is]) -> bool:
        whole = self._whole(event)
        own = conjuncts(self._facts.events[event].precondition)
        harmed = (need for need in needs if need not in own)
        return any(self._facts.achievers(need.variable, ~need.values) & whole for need in harmed)


def _literals(propositions: Iterable[Proposition]) -> list[Is]:
    return [part for one in propositions for part in conjuncts(one) if isinstance(part, Is)]


def _leads(root: Sketch) -> dict[int, int]:
    """For the events in a loop or a choice, those that can follow in the same pass through it."""
    leads: dict[int, int] = {}
    unvisited, seen = [(root, False)], set()
    while unvisited:
        sketch, inside = item = unvisited.pop()
        if item not in seen:
            seen.add(item)
            if inside and sketch.kind == "seq" and len(sketch.parts) == 2:
                for event in members(sketch.parts[0].may):
                    leads[event] = leads.get(event, 0) | sketch.parts[1].may
            inside = inside or sketch.kind not in ("seq", "conc")
            unvisited += [(part, inside) for part in sketch.parts]
    return leads
