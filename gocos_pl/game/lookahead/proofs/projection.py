"""The projection of an STNU in which every action takes its longest: a scheduling problem.

The environment can bring it about, so every winning controller has a schedule for it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from gocos_pl.base.graphs import propagate
from gocos_pl.dbm.constraints import (
    INF,
    ZERO,
    Constraint,
    Constraints,
    add,
    bound,
    constant_of,
    greatest,
    negation,
    satisfies,
)
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.relaxation.layout import Job, Layout, Resource
from gocos_pl.game.lookahead.relaxation.mutex import cliques
from gocos_pl.game.thresholds import MOST_JOBS


class Overload(NamedTuple):
    """Some jobs need more of a resource than it has within their common window."""

    constraints: Constraints
    resource: Resource
    """With just those jobs."""
    room: int
    """In ticks, at the point for which it was found."""


class Projection:
    def __init__(
        self, layout: Layout, mutexes: list[int], missed: Container[tuple[int, int]] = ()
    ) -> None:
        """The bounds between the pairs of points in `missed` are left out."""
        self.layout = layout
        self.past = layout.network.past
        self.edges = [
            (first, second, limit)
            for second, arrivals in enumerate(layout.network.into)
            for first, (limit, _) in arrivals.items()
            if (first, second) not in missed
        ]
        """Each bounds the time from its first point to its second."""
        for start, end, _, most, _, _ in layout.network.links:
            self.edges.append((end, start, bound(-most, False)))
            self.edges += [(start, end, bound(most, False))] if start >= self.past else []
        self.resources = [*map(Resource, self._cliques(mutexes)), *layout.locks]
        """Those on which the order is open."""

    def _cliques(self, mutexes: list[int]) -> Iterator[list[Job]]:
        def exclude(job: Job, other: Job) -> object:
            return mutexes[job.task] >> other.task & 1 or (
                job.thread and job.thread is other.thread
            )

        coming = self.layout.coming
        counts = Counter(job.task for job in coming)
        jobs = [
            j for j in coming if j.thread or max(mutexes[j.task].bit_count(), counts[j.task]) > 1
        ]
        for own in cliques(jobs, exclude) if len(jobs) <= MOST_JOBS else ():
            if not all(self.layout.precedes(a.end, b.start) for a, b in pairwise(own)):
                yield own

    def overload(self, point: Point) -> Overload | None:
        return next(filter(None, (self._overload(one, point) for one in self.resources)), None)

    def _overload(self, resource: Resource, point: Point) -> Overload | None:
        heads, tails = self._distances
        windows = []
        amounts, capacity = dict(resource.uses), resource.capacity
        # Where no two fit together, each of them keeps the whole resource busy.
        shares = dict.fromkeys(amounts, capacity) if resource.unary else amounts
        for job in resource.jobs:
            # Times are in grains from now. Each comes with the clock that it is measured by.
            releases = [
                (-point[c] - constant_of(b) * GRAIN, c, b) for c, b in heads[job.start].items()
            ]
            dues = [(greatest(b, GRAIN) + 1 - point[c], c, b) for c, b in tails[job.end].items()]
            if releases and dues and job.start >= self.past:
                windows.append((min(dues), max(releases), job))
        windows.sort(key=lambda window: window[0])
        for opening in sorted({release[0] for _, release, _ in windows}):
            inside, work = [], 0
            for window in windows:
                if window[1][0] >= opening:
                    inside.append(window)
                    work += window[2].length * shares[window[2]]
                    if (window[0][0] - opening) * capacity <= work * GRAIN:
                        found = _overbooked(inside, work // capacity, work % capacity > 0)
                        if satisfies(point, GRAIN, found):
                            jobs = [job for *_, job in inside]
                            own = resource._replace(jobs=jobs, amounts=[amounts[j] for j in jobs])
                            return Overload(found, own, (window[0][0] - opening) // GRAIN)
        return None

    @cached_property
    def _distances(self) -> tuple[list[dict[int, int]], list[dict[int, int]]]:
        """For each point, the bounds on the time from it to each reset, and from each to it."""
        into: list[list[tuple[int, int]]] = [[] for _ in self.layout.events]
        onward: list[list[tuple[int, int]]] = [[] for _ in self.layout.events]
        for first, second, limit in self.edges:
            into[second].append((first, limit))
            onward[first].append((second, limit))
        return self._from_each_reset(into), self._from_each_reset(onward)

    def _from_each_reset(self, edges: list[list[tuple[int, int]]]) -> list[dict[int, int]]:
        """A bound that is not the tightest is still true, so the effort is limited."""
        effort = 50 * len(edges)
        # A strict bound is one unit less, and no path that is followed has a tick's worth of them.
        units = effort + 2
        arcs = [[(p, greatest(b, units)) for p, b in own if p >= self.past] for own in edges]
        found: list[dict[int, int]] = [{} for _ in edges]
        for clock in range(self.past):
            gains = [-INF] * len(edges)
            gains[clock] = 0
            propagate(gains, arcs, [clock], effort)
            for point, gain in enumerate(gains):
                if gain > -INF:
                    found[point][clock] = bound(-(gain // units), gain % units > 0)
        return found


_WindowEnd = tuple[int, int, int]


def _overbooked(
    windows: list[tuple[_WindowEnd, _WindowEnd, Job]], total: int, more: bool
) -> Constraints:
    """Where no release and due time of the jobs are `total` apart, or else `more` than that."""
    dues: dict[int, int] = {}
    releases: dict[int, int] = {}
    for (_, clock, due), (_, reset, release), _ in windows:
        dues[clock] = max(due, dues.get(clock, due))
        releases[reset] = max(release, releases.get(reset, release))
    fits: list[Constraint] = [
        (clock, reset, add(add(due, release), bound(-total, more)))
        for clock, due in dues.items()
        for reset, release in releases.items()
    ]
    return tuple(negation((i, j, limit)) for i, j, limit in fits if i != j or limit >= ZERO)
