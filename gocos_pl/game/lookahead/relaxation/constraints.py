"""A node's relaxation: its layout, with all that the requirements, tests and guards add to it."""

from __future__ import annotations

from itertools import product

from gocos_pl.arena.configurations import Bound
from gocos_pl.arena.propositions import FALSE, TRUE, Proposition, members
from gocos_pl.dbm.constraints import ZERO, bound
from gocos_pl.game.lookahead.relaxation.consequences import (
    Before,
    Consequence,
    Consequences,
    Needs,
    Reaches,
    Subgoal,
    Throughout,
    common,
)
from gocos_pl.game.lookahead.relaxation.cumulative import add_cumulatives
from gocos_pl.game.lookahead.relaxation.delete_relaxation import RelaxedPlanningGraph
from gocos_pl.game.lookahead.relaxation.goals import add_distances
from gocos_pl.game.lookahead.relaxation.layout import Layout
from gocos_pl.game.lookahead.relaxation.locks import add_locks
from gocos_pl.game.lookahead.relaxation.obligations import Obligation, Obligations, Timed
from gocos_pl.game.lookahead.relaxation.quantities import add_refills
from gocos_pl.game.lookahead.relaxation.reasons import Awaits, Source, Within
from gocos_pl.game.lookahead.relaxation.setups import add_setups
from gocos_pl.game.lookahead.relaxation.stnu import NOW
from gocos_pl.game.product import ProductNode
from gocos_pl.mtl.notation import notation


class Relaxation:
    def __init__(
        self, layout: Layout, obligations: Obligations, node: ProductNode, mutexes: list[int]
    ) -> None:
        self.layout = layout
        self.mutexes = mutexes
        self._obligations = obligations
        self._shape = node.shape
        self._clocks = clocks = node.place.clocks
        """As the arena numbers them. The monitor's come after those."""
        witnesses = obligations.witnesses(node.shape).items()
        points: dict[Source, int] = {one: slot + len(clocks) for one, slot in witnesses}
        self._consequences = Consequences(layout, obligations, points)
        self._landmarks: dict[int, int] = {}
        """The first occurrence of each needed event that the program does not force."""
        self._standing: list[Throughout] = []
        self._amounts: list[Reaches] = []
        self._goals = [Subgoal(test, point) for point, test in layout.tests]
        self._reads: dict[int, int] = {}
        """For the position just before an event, that event."""
        self._unvisited = [point for point, events in enumerate(layout.events) if events]

    def complete(self, clauses: list[list[Obligation]], relaxed: RelaxedPlanningGraph) -> None:
        layout, mutexes, offset = self.layout, self.mutexes, len(self._clocks)
        forced, invariants = len(layout.events), self._obligations.invariants(self._shape)
        for clause in clauses:
            options = (self._consequences.of(term, slot and slot + offset) for term, slot in clause)
            self._require(common(options), clause[0].term if clause else TRUE)
        for point, test in layout.tests:
            self._require(self._consequences.of(test, point), test, point)
        if layout.contradiction:
            return
        while self._unvisited and not layout.contradiction:
            point = self._unvisited.pop()
            self._visit(point, point >= forced)
        # The distances count on each action ending well, which one that fails does not.
        forbidden = self._obligations.forbidden(invariants)
        later = [] if layout.failure else add_distances(layout, relaxed, self._goals, forbidden)
        if layout.contradiction:
            return
        self._before_the_last_step(later)
        self._behind_running_mutexes()
        add_locks(layout, mutexes)
        add_cumulatives(layout, invariants, mutexes)
        layout.close_order()
        self._windows()
        add_refills(layout, self._amounts, mutexes)
        self._before_links()
        add_setups(layout, self._obligations, invariants, mutexes)

    def _require(self, found: list[Consequence] | None, term: Proposition, point: int = 0) -> None:
        if self.layout.contradiction:
            return
        source = term.source if isinstance(term, Timed) else None
        if found is None:
            what = self.layout.name(point) if self.layout.events[point] else "a test of the program"
            does = f"settles {notation(source, 200)}" if source else f"makes {what} possible"
            self.layout.refute("obligation", f"nothing that can still happen {does}", source)
        for one in found or ():
            if isinstance(one, Within):
                self.layout.network.bound(one.first, one.second, one.limit, one)
            elif isinstance(one, Before):
                self.layout.order(*one[:3], Awaits(one.first, one.second, one.source))
            elif isinstance(one, Needs):
                self._need(one, source, term)
            elif isinstance(one, Subgoal):
                self._goals.append(one)
            elif isinstance(one, Reaches):
                self._amounts.append(one)
            else:
                self._standing.append(one)
                for other in self._concerned(one):
                    self._require(self._consequences.bound_by(*one, other), one.term)

    def _concerned(self, rule: Throughout) -> list[int]:
        """The forced points that a rule binds in any order, unless it has bound them already."""
        if rule.point < self.layout.network.past or rule.term.bounded:
            return []
        return [p for p in self._consequences.concerned(rule.term.body) if p != rule.point]

    def _visit(self, point: int, landmark: bool) -> None:
        layout = self.layout
        number, *alternatives = members(layout.events[point])
        event = layout.facts.events[number]
        if layout.facts.closed_by(number) is None:
            found = self._consequences.of(event.precondition, NOW)
            position = self._just_before(point) if found else point
            found = found and self._consequences.of(event.precondition, position)
            self._goals.append(Subgoal(event.precondition, position))
            self._require(found, event.precondition, point)
        if not alternatives and event.guards != ((),):
            guards = (self._guard(point, guard) for guard in event.guards)
            self._require(common(guards), TRUE, point)
        for rule in list(self._standing) if landmark else ():
            concerned = self._obligations.triggers(rule.term.body) & layout.events[point]
            if concerned and rule.point < layout.network.past:
                self._require(self._consequences.bound_by(*rule, point), rule.term)

    def _just_before(self, point: int) -> int:
        """The position whose state an event's precondition reads."""
        layout = self.layout
        before = layout.point(0, [NOW])
        layout.order(before, point, True)
        layout.ancestors[before] |= layout.ancestors[point]
        self._reads[before] = point
        return before

    def _guard(self, point: int, guard: tuple[Bound, ...]) -> list[Consequence]:
        found: list[Consequence] = []
        for clock, relation, value in guard:
            ticks = self.layout.facts.ticks(value)
            reset, exact = self._last_reset(clock, point)
            if exact and relation in ("<", "=<", "="):
                found.append(Within(reset, point, bound(ticks, relation == "<"), None))
            if relation in (">", ">=", "="):
                found.append(Within(point, reset, bound(-ticks, relation == ">"), None))
        return found

    def _last_reset(self, clock: int, point: int) -> tuple[int, bool]:
        """A point no later than the clock's last reset before this one, and whether it is that."""
        layout, (possibly, surely) = self.layout, self.layout.facts.resetters(clock)
        extents = [
            s
            for s in layout.extents(possibly)
            if not layout.precedes(point, s.first) and s.last != point
        ]
        earlier = [
            extent.first
            for extent in extents
            if extent.first == extent.last
            and not extent.events & ~surely
            and layout.precedes(extent.first, point)
        ]
        if not earlier:
            return self._clocks.index(clock) + 1, not extents
        last = max(earlier)
        return last, all(s.last == last or layout.precedes(s.last, last) for s in extents)

    def _need(self, need: Needs, source: Source | None, term: Proposition) -> None:
        layout, (events, point, exactly) = self.layout, need
        reader = self._reads.get(point, point)
        extents = [s for s in layout.extents(events) if not layout.precedes(reader, s.first)]
        extents = [extent for extent in extents if reader == point or extent.last != reader]
        if not extents:
            self._require(None, term, reader)
            return
        if len(extents) == 1 and extents[0].first == extents[0].last:
            first = extents[0].first
        else:
            soonest = [s.first if events & s.events & ~s.closing else s.last for s in extents]
            first = self._landmark(events) or _least(layout, soonest)
        if first != point:
            layout.order(first, point, False, Awaits(first, point, source))
        if not exactly:
            return
        once = first in self._landmarks.values() and not layout.sketch.twice & layout.events[first]
        last = first if once else _greatest(layout, [extent.last for extent in extents])
        if last is not None:
            layout.network.bound(last, point, ZERO, None)

    def _landmark(self, events: int) -> int | None:
        """If they all stand for one step that only choices and loops hold: its first occurrence."""
        layout = self.layout
        event = next(members(events))
        group, task = layout.facts.alternatives(event), layout.facts.events[event].task
        whole = layout.facts.whole(event)
        endless = task is not None and not layout.facts.tasks[task].closings
        # An attempt that is known to fail may be forced, and the end is still to come.
        forced = group if layout.counts_attempts(task) else whole
        if events & ~group or layout.certain_events & forced or endless:
            return None
        if group not in self._landmarks:
            blocks, first = [b for b in layout.blocks if b.events & whole], len(layout.events)
            layout.occurrence(event, blocks[0] if len(blocks) == 1 else None)
            for point in range(first, len(layout.events)):
                self._landmarks.setdefault(layout.events[point], point)
                self._unvisited.append(point)
        return self._landmarks[group]

    def _before_the_last_step(self, later: list[int]) -> None:
        """An `always` that fails at every event binds each later position too."""
        for term, anchor in self._standing:
            pending = anchor < self.layout.network.past
            if pending and term.body is FALSE and term.delayed and not term.bounded:
                self._require([Within(anchor, p, term.early, term.source) for p in later], term)

    def _behind_running_mutexes(self) -> None:
        layout = self.layout
        for job, other in product(layout.under_way, layout.coming):
            if self.mutexes[job.task] >> other.task & 1:
                layout.wait(other.start, job.end)

    def _windows(self) -> None:
        """A window that opens at an event binds only what is known to come after that."""
        layout = self.layout
        for rule in list(self._standing):
            if layout.events[rule.point] and rule.term.bounded and not rule.term.delayed:
                for point in self._consequences.concerned(rule.term.body):
                    if point != rule.point and layout.precedes(rule.point, point):
                        self._require(self._consequences.bound_by(*rule, point), rule.term)

    def _before_links(self) -> None:
        """What must precede an end has to beat the least duration: it cannot wait and see."""
        layout, network = self.layout, self.layout.network
        for link in network.links:
            for point, _ in layout.earlier[link.end]:
                if point >= network.past and point != link.start and point not in network.hindsight:
                    network.bound(link.start, point, bound(link.least, False), (link.quick, None))


def _least(layout: Layout, points: list[int]) -> int:
    """A point that none of them precedes."""
    shared = -1
    for point in points:
        shared &= layout.ancestors[point] | 1 << point
    return max(shared.bit_length() - 1, NOW)


def _greatest(layout: Layout, points: list[int]) -> int | None:
    last = max(points)
    return last if all(p == last or layout.precedes(p, last) for p in points) else None
