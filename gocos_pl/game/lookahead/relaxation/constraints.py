"""A node's relaxation: its layout, with all that the requirements, tests and guards add to it."""

from __future__ import annotations

from collections.abc import Mapping

from gocos_pl.arena.configurations import Bound
from gocos_pl.arena.propositions import FALSE, TRUE, Proposition, members
from gocos_pl.dbm.constraints import INF, ZERO, bound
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
from gocos_pl.game.lookahead.relaxation.layout import Extent, Layout
from gocos_pl.game.lookahead.relaxation.locks import add_locks
from gocos_pl.game.lookahead.relaxation.obligations import Always, Obligation, Obligations, Timed
from gocos_pl.game.lookahead.relaxation.quantities import add_refills
from gocos_pl.game.lookahead.relaxation.reasons import Awaits, Contradiction, Source, Within
from gocos_pl.game.lookahead.relaxation.stnu import NOW
from gocos_pl.mtl.formula import Since
from gocos_pl.mtl.notation import notation


class Relaxation:
    """Raises `Contradiction` if it turns out that no times can meet it."""

    def __init__(
        self,
        layout: Layout,
        obligations: Obligations,
        clauses: list[list[Obligation]],
        clocks: tuple[int, ...],
        mutexes: list[int],
        relaxed: RelaxedPlanningGraph,
        forbidden: int,
        witnesses: Mapping[Since, int],
    ) -> None:
        """`clocks` are the place's, as the arena numbers them. The monitor's come after those."""
        self.layout = layout
        self.mutexes = mutexes
        self._obligations = obligations
        self._clocks = clocks
        points: dict[Source, int] = {one: slot + len(clocks) for one, slot in witnesses.items()}
        self._consequences = Consequences(layout, obligations, points)
        self._landmarks: dict[int, int] = {}
        """The first occurrence of each needed event that the program does not force."""
        self._standing: list[Throughout] = []
        self._amounts: list[Reaches] = []
        self._goals = [Subgoal(test, point) for point, test in layout.tests]
        self._reads: dict[int, int] = {}
        """For the position just before an event, that event."""
        self._unvisited = [point for point, events in enumerate(layout.events) if events]
        forced = len(layout.events)
        for clause in clauses:
            options = (self._consequences.of(t, slot and slot + len(clocks)) for t, slot in clause)
            self._require(common(options), clause[0].term if clause else TRUE)
        for point, test in layout.tests:
            self._require(self._consequences.of(test, point), test, point)
        try:
            while self._unvisited:
                point = self._unvisited.pop()
                self._visit(point, point >= forced)
        finally:
            # If a step on the way to a goal is impossible, it says more to name the goal.
            # The distances count on each action ending well, which one that fails does not.
            goals = layout.failure is None
            later = add_distances(layout, relaxed, self._goals, forbidden) if goals else []
        self._before_the_last_step(later)
        self._behind_running_mutexes()
        add_locks(layout, mutexes)
        lone = (clause[0].term for clause in clauses if len(clause) == 1)
        kept = (term.body for term in lone if isinstance(term, Always) and term.invariant)
        add_cumulatives(layout, kept, mutexes)
        layout.close_order()
        self._windows()
        add_refills(layout, self._amounts, mutexes)
        self._before_links()

    def _require(self, found: list[Consequence] | None, term: Proposition, point: int = 0) -> None:
        source = term.source if isinstance(term, Timed) else None
        if found is None:
            if source:
                wanted = notation(source, 200)
                raise Contradiction(
                    "obligation", f"nothing that can still happen settles {wanted}", source
                )
            what = self.layout.name(point) if self.layout.events[point] else "a test of the program"
            raise Contradiction(
                "obligation", f"nothing that can still happen makes {what} possible"
            )
        for one in found:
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
        if rule.point < self.layout.network.past or rule.term.timely != INF:
            return []
        return [p for p in self._consequences.concerned(rule.term.body) if p != rule.point]

    def _visit(self, point: int, landmark: bool) -> None:
        layout = self.layout
        number, *alternatives = members(layout.events[point])
        event = layout.facts.events[number]
        if event.task is None or layout.facts.tasks[event.task].start == number:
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
            s for s in layout.extents(possibly) if not self._after(point, s) and s.last != point
        ]
        earlier = [
            extent.first
            for extent in extents
            if extent.first == extent.last
            and not extent.events & ~surely
            and layout.ancestors[point] >> extent.first & 1
        ]
        if not earlier:
            return self._clocks.index(clock) + 1, not extents
        last = max(earlier)
        return last, all(s.last == last or layout.ancestors[last] >> s.last & 1 for s in extents)

    def _after(self, point: int, extent: Extent) -> bool:
        """Whether the program has all of the extent strictly after the point."""
        return bool(self.layout.ancestors[extent.first] >> point & 1)

    def _need(self, need: Needs, source: Source | None, term: Proposition) -> None:
        layout, (events, point, exactly) = self.layout, need
        reader = self._reads.get(point, point)
        extents = [s for s in layout.extents(events) if not self._after(reader, s)]
        extents = [extent for extent in extents if reader == point or extent.last != reader]
        if not extents:
            self._require(None, term, reader)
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
        whole = group if task is None else layout.facts.halves(task)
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
            if pending and term.body is FALSE and term.early and term.timely == INF:
                self._require([Within(anchor, p, term.early, term.source) for p in later], term)

    def _behind_running_mutexes(self) -> None:
        layout = self.layout
        coming = [job for job in layout.jobs if job.start >= layout.network.past]
        for job in layout.jobs[: len(layout.jobs) - len(coming)]:
            for other in coming:
                waits = layout.ancestors[other.start] >> job.end & 1
                if self.mutexes[job.task] >> other.task & 1 and not waits:
                    layout.order(job.end, other.start, True, Awaits(job.end, other.start, None))

    def _windows(self) -> None:
        """A window that opens at an event binds only what is known to come after that."""
        layout = self.layout
        for rule in list(self._standing):
            if layout.events[rule.point] and rule.term.timely != INF and not rule.term.early:
                for point in self._consequences.concerned(rule.term.body):
                    if point != rule.point and layout.ancestors[point] >> rule.point & 1:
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
    return last if all(p == last or layout.ancestors[last] >> p & 1 for p in points) else None
