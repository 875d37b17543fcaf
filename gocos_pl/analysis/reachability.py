"""Reachability in a timed system without players.

The forward graph may hold too much: extrapolation is not exact where guards compare two clocks,
and loops are widened. So every answer is then computed backwards inside that graph, which is exact.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, Protocol

from gocos_pl.base.budget import Budget
from gocos_pl.controller.choices import lies_ahead
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import (
    Constraints,
    Update,
    advance,
    delays,
    meets,
    opened,
    renamed,
    uppers,
)
from gocos_pl.dbm.federation import Federation
from gocos_pl.dbm.zone import Zone

_LAPS = 4
"""How often a run may come back to a state before its zone is widened."""


class Passage(NamedTuple):
    """From any valuation of `entry`, to any of `firing` that time leads to, if it may pass."""

    entry: Zone
    delay: bool
    firing: Zone
    strictly: bool = False
    """Whether some time must pass."""

    def within(self, constraints: Constraints) -> Passage | None:
        firing = self.firing.constrain(constraints)
        return self._replace(firing=firing) if firing else None

    def outside(self, *alternatives: Constraints) -> list[Passage]:
        rest = [self.firing]
        for constraints in alternatives:
            rest = federation.without(rest, constraints)
        return [self._replace(firing=part) for part in rest]

    def before(self, constraints: Constraints) -> Zone | None:
        """The part of `entry` from which it can end in the constraints."""
        firing = self.firing.constrain(constraints)
        if firing and self.delay:
            ends = uppers(firing.constraints()) if self.strictly else ()
            firing = firing.past().constrain(opened(ends))
        return firing and self.entry.intersection(firing)


def at_once(zone: Zone) -> Passage:
    return Passage(zone, False, zone)


def passages(zone: Zone, deadline: Constraints) -> list[Passage]:
    """The allowed delays from a zone. Where a deadline is past, that is only zero."""
    found = [at_once(part) for part in zone.without(deadline)] if deadline else []
    if (entry := zone.constrain(deadline)) and (firing := entry.future().constrain(deadline)):
        found.append(Passage(entry, True, firing))
    return found


def disabled(zone: Zone, guards: Iterable[Constraints], deadline: Constraints) -> Federation:
    """The part of a zone from which no allowed delay meets any of the guards."""
    timely, overdue = federation.constrain([zone], deadline), zone.without(deadline)
    for guard in guards:
        if not timely and not overdue:
            break
        timely = federation.without(timely, lies_ahead(guard + deadline))
        overdue = federation.without(overdue, guard)
    return timely + overdue


class Hop(NamedTuple):
    passage: Passage
    label: Any
    """The system's own account of it."""
    update: Update = (0,)
    target: Hashable | None = None
    """None marks what the search looks for."""


class System(Protocol):
    @property
    def greatest(self) -> int:
        """The greatest constant so far. It affects only how much work is done."""

    def hops(self, state: Any, zone: Zone) -> Iterable[Hop]: ...


class Vertex:
    __slots__ = ("arrivals", "parent", "state", "zone")

    def __init__(self, state: Hashable, zone: Zone, parent: Vertex | None) -> None:
        self.state = state
        self.zone = zone
        self.parent = parent
        self.arrivals: list[tuple[Vertex, Hop]] = []


class Lead(NamedTuple):
    """From every valuation of `zone`, `hop` can be taken into the next lead, or is the goal."""

    vertex: Vertex
    zone: Zone
    hop: Hop | None
    next: Lead | None


class Stride(NamedTuple):
    label: Any
    time: Fraction
    """In ticks since the start of the walk."""


class ZoneGraph:
    def __init__(self, system: System, state: Hashable, zone: Zone, budget: Budget) -> None:
        self._system = system
        self.budget = budget
        self.root = Vertex(state, zone, None)
        self._vertices: dict[Hashable, list[Vertex]] = {state: [self.root]}
        self._visits: Counter[Hashable] = Counter()
        self._waiting = deque([self.root])
        self._unexpanded = {self.root}
        self.expanded: list[Vertex] = []
        self.goals: list[Lead] = []

    def explore(self, enough: Callable[[], bool] = lambda: False) -> None:
        """Builds the forward graph. Asks `enough` each time the goals found have doubled."""
        asked = 0
        while self._waiting:
            vertex = self._waiting.popleft()
            if vertex not in self._unexpanded:
                continue
            self._unexpanded.remove(vertex)
            self.expanded.append(vertex)
            self.budget.count()
            for hop in self._system.hops(vertex.state, vertex.zone):
                if hop.target is not None:
                    self._vertex(hop, vertex).arrivals.append((vertex, hop))
                elif zone := hop.passage.before(()):
                    self.goals.append(Lead(vertex, zone, hop, None))
            if len(self.goals) > 2 * asked:
                asked = len(self.goals)
                if enough():
                    return

    def first_goal(self) -> Lead | None:
        """Explores until a goal can really be reached from the root, and gives a way to it."""
        found: list[Lead] = []

        def reached() -> bool:
            found.extend(next(([lead] for lead in self.leads(self.goals)), []))
            return bool(found)

        self.explore(reached)
        return found[0] if found or reached() else None

    def _vertex(self, hop: Hop, parent: Vertex) -> Vertex:
        zone = hop.passage.firing.image(hop.update)
        known = self._vertices.setdefault(hop.target, [])
        for vertex in known:
            if vertex.zone.includes(zone):
                return vertex
        self._visits[hop.target] += 1
        if self._visits[hop.target] >= _LAPS:
            laps = [v for v in _ancestors(parent) if v.state == hop.target]
            if len(laps) >= _LAPS:
                zone = laps[0].zone.widened(zone).extrapolated(self._system.greatest)
        vertex = Vertex(hop.target, zone, parent)
        for smaller in [v for v in known if zone.includes(v.zone)]:
            known.remove(smaller)
            if smaller in self._unexpanded:
                self._unexpanded.remove(smaller)
                vertex.arrivals += smaller.arrivals
        known.append(vertex)
        self._unexpanded.add(vertex)
        self._waiting.append(vertex)
        return vertex

    def leads(self, goals: Iterable[Lead]) -> Iterator[Lead]:
        """Leads at the root that together hold all valuations from which a goal is reached."""
        known: dict[Vertex, Federation] = {}
        waiting = deque(goals)
        while waiting:
            self.budget.check()
            lead = waiting.popleft()
            zones = known.setdefault(lead.vertex, [])
            if any(zone.includes(lead.zone) for zone in zones):
                continue
            zones.append(lead.zone)
            if lead.vertex is self.root:
                yield lead
            constraints = lead.zone.constraints()
            for source, hop in lead.vertex.arrivals:
                if zone := hop.passage.before(renamed(constraints, hop.update)):
                    waiting.append(Lead(source, zone, hop, lead))


def walk(lead: Lead, values: Sequence[Fraction]) -> tuple[list[Stride], Vertex, Sequence[Fraction]]:
    """Follows leads from a valuation in the first. Also gives the last vertex and valuation."""
    strides: list[Stride] = []
    time = Fraction(0)
    while lead.hop:
        delay = early_delay(lead.hop, lead.next and lead.next.zone, values)
        assert delay is not None
        time += delay
        strides.append(Stride(lead.hop.label, time))
        if lead.next is None:
            break
        values, lead = advance(values, delay, lead.hop.update), lead.next
    return strides, lead.vertex, values


def early_delay(hop: Hop, target: Zone | None, values: Sequence[Fraction]) -> Fraction | None:
    """An early delay with which the hop leads from the valuation into `target`, if one does."""
    passage = hop.passage
    wanted = passage.firing.constraints() + (
        renamed(target.constraints(), hop.update) if target else ()
    )
    if not meets(values, passage.entry.constraints()):
        return None
    if not passage.delay:
        return Fraction(0) if meets(values, wanted) else None
    window = delays(values, wanted)
    if window and passage.strictly and window.low == 0:
        window = replace(window, low_open=True)
    return None if window is None or window.empty else window.early()


def _ancestors(vertex: Vertex | None) -> Iterator[Vertex]:
    while vertex:
        yield vertex
        vertex = vertex.parent
