"""Endless runs in a zone graph: a greatest fixpoint, computed backwards and so exact."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from gocos_pl.analysis.reachability import Graph, Hop, Lead, Stride, Vertex, early_delay, walk
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import before_cycles, grouped
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import advance, bound
from gocos_pl.dbm.federation import Federation
from gocos_pl.dbm.zone import Zone

HopFilter = Callable[[Any, Any], bool]
"""Whether a hop may be part of the loop, given the state that it leaves and its label."""

_Onward = dict[Vertex, list[tuple[Hop, Vertex]]]


class Lasso(NamedTuple):
    """A run from the graph's first valuation, up to the end of one lap."""

    strides: list[Stride]
    start: int
    """How many strides come before the lap."""


def endless(graph: Graph, counts: HopFilter) -> Lasso | None:
    """A run that can go on forever by hops that count."""
    onward = _cycles(graph, counts)
    return _lasso(graph, onward, _greatest_fixpoint(onward, graph.budget), timed=False)


def zeno(graph: Graph, counts: HopFilter) -> Lasso | None:
    """As `endless`, within a bounded time.

    Such a run has a tail that takes less than a tick. One more clock, the last, times that tail.
    """
    onward = {
        vertex: [(brief, target) for hop, target in hops if (brief := _within_a_tick(hop))]
        for vertex, hops in _cycles(graph, counts).items()
    }
    alive = _greatest_fixpoint(onward, graph.budget, _with_a_clock)
    return _lasso(graph, onward, alive, timed=True)


def recurring(graph: Graph, counts: HopFilter) -> set[Any]:
    """Holds every state that such a run can visit again and again, and may hold more."""
    return {vertex.state for vertex in _cycles(graph, counts)}


def _cycles(graph: Graph, counts: HopFilter) -> _Onward:
    """Most vertices lie on no cycle, and fall away without a look at their zones."""
    onward: _Onward = {vertex: [] for vertex in graph.expanded}
    for vertex in onward:
        for source, hops in vertex.arrivals.items():
            onward[source] += [(hop, vertex) for hop in hops if counts(source.state, hop.label)]
    targets = {vertex: [target for _, target in hops] for vertex, hops in onward.items()}
    kept = before_cycles(targets) & before_cycles(_sources(onward))
    return {
        vertex: [(hop, target) for hop, target in hops if target in kept]
        for vertex, hops in onward.items()
        if vertex in kept
    }


def _sources(onward: _Onward) -> dict[Vertex, list[Vertex]]:
    return grouped((target, vertex) for vertex, hops in onward.items() for _, target in hops)


def _with_a_clock(zone: Zone) -> Zone:
    """With one more clock, which may have any value."""
    larger = Zone.universe(zone.size + 1).constrain(zone.constraints())
    assert larger is not None
    return larger


def _within_a_tick(hop: Hop) -> Hop | None:
    entry, firing, clock = hop.passage.entry, hop.passage.firing, hop.passage.entry.size
    passage = hop.passage._replace(entry=_with_a_clock(entry), firing=_with_a_clock(firing))
    brief = passage.within(((clock, 0, bound(1, True)),))
    return brief and hop._replace(passage=brief, update=(*hop.update, clock))


def _greatest_fixpoint(
    onward: _Onward, budget: Budget, lift: Callable[[Zone], Zone] = lambda zone: zone
) -> dict[Vertex, Federation]:
    alive = {vertex: [lift(vertex.zone)] for vertex in onward}
    sources, doubtful = _sources(onward), dict.fromkeys(alive)
    while doubtful:
        budget.count()
        vertex, _ = doubtful.popitem()
        zones = federation.merged(
            zone
            for hop, target in onward[vertex]
            for later in alive[target]
            if (zone := hop.before(later))
        )
        if not federation.includes(zones, alive[vertex]):
            alive[vertex] = zones
            doubtful.update((source, None) for source in sources.get(vertex, ()) if alive[source])
    return alive


def _lasso(
    graph: Graph, onward: _Onward, alive: dict[Vertex, Federation], timed: bool
) -> Lasso | None:
    # The tail's clock is only bounded from above, so wherever some value will do, 0 will.
    goals = (
        Lead(vertex, zone.image(tuple(range(vertex.zone.size))), None, None)
        for vertex in alive
        for zone in alive[vertex]
    )
    lead = next(graph.leads(goals), None)
    if lead is None:
        return None
    strides, vertex, values = walk(lead, graph.valuation)
    values = [*values, *[Fraction(0)] * timed]
    met: dict[Hashable, int] = {}
    while (key := (vertex, timed and _region(values))) not in met:
        met[key] = len(strides)
        hop, vertex, delay = next(
            (hop, target, delay)
            for hop, target in onward[vertex]
            for zone in alive[target]
            if (delay := early_delay(hop, zone, values)) is not None
        )
        strides.append(Stride(hop.label, (strides[-1].time if strides else 0) + delay))
        values = advance(values, delay, hop.update)
    return Lasso(strides, met[key])


def _region(values: Sequence[Fraction]) -> Hashable:
    """The same for two valuations that no constraint tells apart."""
    fractions = sorted({value % 1 for value in values})
    return tuple((value // 1, fractions.index(value % 1)) for value in values)
