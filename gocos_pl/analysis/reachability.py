"""Reachability in a timed system without players.

The forward graph may hold too much: extrapolation is not exact where guards compare two clocks,
and loops are widened. So every answer is then computed backwards inside that graph, which is exact.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter, OrderedDict, deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial
from itertools import count, islice
from typing import Any, NamedTuple, Protocol

from gocos_pl.analysis.grids import simplest_times
from gocos_pl.base.budget import Budget
from gocos_pl.controller.choices import lies_ahead
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import (
    Constraint,
    Constraints,
    Update,
    advance,
    bound,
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
    landing: Zone | None = None
    """If given, it counts only where it ends in this zone."""

    def ending_in(self, zone: Zone | None) -> Constraints:
        """What must hold as it fires, for it to lead into the zone."""
        zones = filter(None, (zone, self.landing))
        return renamed((c for one in zones for c in one.constraints()), self.update)

    def before(self, zone: Zone | None) -> Zone | None:
        """The valuations from which it can lead into the zone."""
        return self.passage.before(self.ending_in(zone))

    def after(self, start: Zone, end: Zone) -> Zone:
        """The part of `end` to which it leads. Requires `start` to lie before that."""
        _, delay, firing, strictly = self.passage
        moments = start.future(strictly) if delay else start
        fired = moments.constrain(firing.constraints() + self.ending_in(end))
        assert fired is not None
        return fired.image(self.update)


class System(Protocol):
    @property
    def greatest(self) -> int:
        """The greatest constant so far. It affects only how much work is done."""

    def hops(self, state: Any, zone: Zone) -> Iterable[Hop]: ...


class Vertex:
    __slots__ = ("arrivals", "state", "zone")

    def __init__(self, state: Any, zone: Zone) -> None:
        self.state = state
        self.zone = zone
        self.arrivals: dict[Vertex, list[Hop]] = {}
        """The hops that lead here, by their source."""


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


class Graph(ABC):
    """Its subclasses build it forwards, each in its own way."""

    def __init__(self, root: Vertex, budget: Budget) -> None:
        self.root = root
        self.valuation: Sequence[Fraction] = [Fraction(0)] * root.zone.size
        """The one from which runs are walked."""
        self.budget = budget
        self._origin = {root: root.zone}
        self._reached = dict(self._origin)
        """Valuations that runs really have."""
        self.expanded: dict[Vertex, list[Lead]] = {}
        """Each with its goals."""
        self._found = 0

    @abstractmethod
    def _expand_one(self) -> bool:
        """False if no vertex is waiting."""

    def _onward(self, vertex: Vertex, hops: Iterable[Hop]) -> Iterator[Hop]:
        """Notes the goals among the hops, and gives the others."""
        goals = self.expanded[vertex] = []
        for hop in hops:
            if hop.target is not None:
                yield hop
            elif zone := hop.before(None):
                goals.append(Lead(vertex, zone, hop, None))
        self._found += len(goals)

    def goals(self, wanted: Callable[[Any], bool] = lambda _: True) -> list[Lead]:
        """Those found so far whose labels are wanted. Some may not really be reachable."""
        leads = (lead for goals in self.expanded.values() for lead in goals)
        return [lead for lead in leads if lead.hop and wanted(lead.hop.label)]

    def explore(self, most: int | None = None) -> bool:
        """Expands so many vertices, or all. Gives whether the graph is complete."""
        return not all(self._expand_one() for _ in islice(count(), most))

    def first_goal(self, wanted: Callable[[Any], bool] = lambda _: True) -> Lead | None:
        """Explores until a goal can really be reached, and gives a way to it from the root."""
        asked = 0
        while self._expand_one():
            if self._found > 4 * asked:
                asked = self._found
                if lead := next(self.leads(self.goals(wanted)), None):
                    return lead
        return next(self.leads(self.goals(wanted)), None)

    def leads(self, goals: Iterable[Lead]) -> Iterator[Lead]:
        """Leads at the root that together hold all first valuations that lead to a goal."""
        return self._backwards(goals, self._origin)

    def reaches(self, goals: Iterable[Lead]) -> bool:
        """Whether a run reaches a goal. Later questions go back only as far as that run."""
        lead = next(self._backwards(goals, self._reached), None)
        zone = lead and lead.zone
        while zone and lead and lead.hop and lead.next:
            zone, lead = lead.hop.after(zone, lead.next.zone), lead.next
            self._reached[lead.vertex] = zone
        return lead is not None

    def _backwards(self, goals: Iterable[Lead], ends: dict[Vertex, Zone]) -> Iterator[Lead]:
        known: dict[Vertex, Federation] = {}
        waiting = deque(goals)
        while waiting:
            lead = waiting.popleft()
            zones = known.setdefault(lead.vertex, [])
            if any(zone.includes(lead.zone) for zone in zones):
                continue
            self.budget.count()
            zones.append(lead.zone)
            if lead.vertex in ends and (start := lead.zone.intersection(ends[lead.vertex])):
                yield lead._replace(zone=start)
            # Many hops share an update, and most of the work is to rename the zone by it.
            ending = cache(partial(renamed, lead.zone.constraints()))
            for source, hops in lead.vertex.arrivals.items():
                for hop in hops:
                    landing = hop.ending_in(None) if hop.landing else ()
                    if zone := hop.passage.before(ending(hop.update) + landing):
                        waiting.append(Lead(source, zone, hop, lead))


class ZoneGraph(Graph):
    """Keeps the zones of a state apart, and widens only along a loop."""

    def __init__(self, system: System, state: Hashable, zone: Zone, budget: Budget) -> None:
        super().__init__(Vertex(state, zone), budget)
        self._system = system
        self._vertices: dict[Hashable, list[Vertex]] = {state: [self.root]}
        self._parents: dict[Vertex, Vertex] = {}
        self._visits: Counter[Hashable] = Counter()
        self._waiting = OrderedDict.fromkeys([self.root])

    def _expand_one(self) -> bool:
        if not self._waiting:
            return False
        self.budget.count()
        vertex, _ = self._waiting.popitem(last=False)
        for hop in self._onward(vertex, self._system.hops(vertex.state, vertex.zone)):
            self._vertex(hop, vertex).arrivals.setdefault(vertex, []).append(hop)
        return True

    def _vertex(self, hop: Hop, parent: Vertex) -> Vertex:
        zone = hop.passage.firing.image(hop.update)
        known = self._vertices.setdefault(hop.target, [])
        for vertex in known:
            if vertex.zone.includes(zone):
                return vertex
        self._visits[hop.target] += 1
        if self._visits[hop.target] >= _LAPS:
            laps = [v for v in self._ancestors(parent) if v.state == hop.target]
            if len(laps) >= _LAPS:
                zone = laps[0].zone.widened(zone).extrapolated(self._system.greatest)
        vertex = Vertex(hop.target, zone)
        for smaller in [v for v in known if zone.includes(v.zone)]:
            known.remove(smaller)
            if smaller in self._waiting:
                del self._waiting[smaller]
                for source, hops in smaller.arrivals.items():
                    vertex.arrivals.setdefault(source, []).extend(hops)
        known.append(vertex)
        self._parents[vertex] = parent
        self._waiting[vertex] = None
        return vertex

    def _ancestors(self, vertex: Vertex | None) -> Iterator[Vertex]:
        while vertex:
            yield vertex
            vertex = self._parents.get(vertex)


def walk(
    lead: Lead, values: Sequence[Fraction], unit: int = 1
) -> tuple[list[Stride], Vertex, Sequence[Fraction]]:
    """Follows leads from a valuation in the first. Also gives the last vertex and valuation.

    From the zero valuation, the times are simple ones in the domain's unit, of `unit` ticks.
    """
    afresh = not any(values)
    times, labels = [Fraction(0)], []
    resets = [0] * lead.zone.size  # for each clock, an index into `times`
    differences: list[Constraint] = []

    def demand(constraints: Constraints, now: int) -> None:
        moments = [now, *resets[1:]]
        differences.extend((moments[j], moments[i], limit) for i, j, limit in constraints)

    while hop := lead.hop:
        delay = early_delay(hop, lead.next and lead.next.zone, values)
        assert delay is not None
        now, passage = len(times), hop.passage
        times.append(times[-1] + delay)
        labels.append(hop.label)
        differences.append((now - 1, now, bound(0, passage.delay and passage.strictly)))
        if not passage.delay:
            differences.append((now, now - 1, bound(0, False)))
        demand(passage.entry.constraints(), now - 1)
        demand(passage.firing.constraints() + hop.ending_in(None), now)
        if lead.next is None:
            break
        resets = [resets[clock] if clock else now for clock in hop.update]
        values, lead = advance(values, delay, hop.update), lead.next
    else:
        demand(lead.zone.constraints(), len(labels))
    if afresh:
        times = simplest_times(times, differences, unit)
        entered = times[-2 if lead.hop else -1]
        values = [Fraction(0), *(entered - times[reset] for reset in resets[1:])]
    return list(map(Stride, labels, times[1:])), lead.vertex, values


def early_delay(hop: Hop, target: Zone | None, values: Sequence[Fraction]) -> Fraction | None:
    """An early delay with which the hop leads from the valuation into `target`, if one does."""
    passage = hop.passage
    wanted = passage.firing.constraints() + hop.ending_in(target)
    if not meets(values, passage.entry.constraints()):
        return None
    if not passage.delay:
        return Fraction(0) if meets(values, wanted) else None
    window = delays(values, wanted)
    if window and passage.strictly and window.low == 0:
        window = replace(window, low_open=True)
    return None if window is None or window.empty else window.early()
