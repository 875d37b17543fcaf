"""A zone graph that is no larger than the controller: one zone for each rule in each state.

The exact zones of a closed loop record the order of past steps, and multiply with it. A controller
hardly cares: it wins wherever the condition of a rule holds. So all that enters a rule is joined in
one convex hull, which is widened if it keeps growing, but never beyond that condition. This is an
invariant, and for a sound controller most often an inductive proof: it holds no goal at all.

Any goal that it does hold is followed backwards, which is exact as each hop keeps the part of the
target in which its rule is really chosen. So the hulls decide only how much work is done.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple, Protocol

from gocos_pl.analysis.reachability import Graph, Hop, Vertex
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import postorder
from gocos_pl.controller.automaton import Location
from gocos_pl.controller.choices import choices, lies_ahead
from gocos_pl.dbm.constraints import INF, ZERO, Constraints
from gocos_pl.dbm.federation import Federation
from gocos_pl.dbm.zone import Zone

_WIDEN_AFTER = 1
_FORGET_AFTER = 4
"""Expansions of one vertex. Then it keeps only the order of its clocks, and its fence."""


class Mode(NamedTuple):
    """A state together with the rule that applies in it."""

    state: Any
    rule: int | None
    overdue: bool


class Entrance(NamedTuple):
    mode: Mode
    zones: Federation
    fence: Constraints
    """Holds wherever the mode is entered, from any zone."""


class ModalSystem(Protocol):
    def entrances(self, state: Any, zone: Zone) -> Iterable[Entrance]:
        """A partition of the zone."""

    def hops(self, mode: Mode, zone: Zone) -> Iterable[Hop]:
        """Their targets are states."""

    def rank(self, state: Any) -> int:
        """Most hops should lead to a higher one. It affects only how much work is done."""


class _Hull(Vertex):
    __slots__ = ("bounds", "expansions", "targets", "waiting")

    def __init__(self, mode: Mode, zone: Zone) -> None:
        super().__init__(mode, zone)
        self.bounds = zone.matrix
        """They only ever grow, which ends the widening. The zone is their closure in the fence."""
        self.expansions = 0
        self.waiting = False
        self.targets: set[Vertex] = set()


class HullGraph(Graph):
    def __init__(
        self, system: ModalSystem, state: Hashable, valuation: Sequence[Fraction], budget: Budget
    ) -> None:
        """The valuation counts ticks, and need not be whole: all of its region behaves alike."""
        zone = Zone.around(valuation)
        [(mode, _, _)] = system.entrances(state, zone)
        root = _Hull(mode, zone)
        super().__init__(root, budget)
        self.valuation = valuation
        self._system = system
        self._hulls = {mode: root}
        self._order = count()
        self._now = (0, -1)
        """The sweep through the ranks, and the rank within it."""
        self._waiting: list[tuple[int, int, int, _Hull]] = []
        self._schedule(root)

    def _expand_one(self) -> bool:
        if not self._waiting:
            return False
        self.budget.count()
        sweep, rank, _, hull = heappop(self._waiting)
        self._now = sweep, rank
        hull.waiting = False
        hull.expansions += 1
        for target in hull.targets:
            del target.arrivals[hull]
        hull.targets = set()
        for hop in self._onward(hull, self._system.hops(hull.state, hull.zone)):
            image = hop.passage.firing.image(hop.update)
            for entrance in self._system.entrances(hop.target, image):
                target = self._joined(entrance)
                hull.targets.add(target)
                target.arrivals.setdefault(hull, []).extend(
                    hop if zone is image else hop._replace(landing=zone) for zone in entrance.zones
                )
        return True

    def _joined(self, entrance: Entrance) -> _Hull:
        mode, (zone, *more), fence = entrance
        for other in more:
            zone = zone.hull(other)
        hull = self._hulls.get(mode)
        if hull is None:
            hull = self._hulls[mode] = _Hull(mode, zone)
        elif hull.zone.includes(zone):
            return hull
        elif hull.expansions < _WIDEN_AFTER:
            hull.zone = hull.zone.hull(zone)
            hull.bounds = hull.zone.matrix
        else:
            keep = hull.expansions < _FORGET_AFTER
            hull.bounds = [
                ours if keep and ours >= theirs else ZERO if max(ours, theirs) <= ZERO else INF
                for ours, theirs in zip(hull.bounds, zone.matrix, strict=True)
            ]
            size = zone.size
            bounds = [(k // size, k % size, b) for k, b in enumerate(hull.bounds) if b != INF]
            widened = Zone.universe(size).constrain((*fence, *bounds))
            assert widened is not None
            hull.zone = widened
        self._schedule(hull)
        return hull

    def _schedule(self, hull: _Hull) -> None:
        if not hull.waiting:
            hull.waiting = True
            sweep, now = self._now
            rank = self._system.rank(hull.state.state)
            heappush(self._waiting, (sweep + (rank <= now), rank, next(self._order), hull))


def entrances(state: Hashable, location: Location, zone: Zone, slack: int) -> Iterator[Entrance]:
    for number, overdue, zones in choices(location, zone, slack):
        fence: Constraints = ()
        if number is not None:
            when, action, window = location.rules[number]
            ahead = lies_ahead(window + location.deadline, 0 if action is None else slack)
            fence = when + (window if overdue else ahead)
        yield Entrance(Mode(state, number, overdue), zones, fence)


def ranks(locations: Sequence[Location], starts: Iterable[int]) -> dict[int, int]:
    """The reverse postorder, in which only a transition that closes a cycle leads downwards."""

    def targets(number: int) -> Iterator[int]:
        return (step.target for step in locations[number].transitions if step.target is not None)

    return {number: len(locations) - k for k, number in enumerate(postorder(starts, targets))}
