"""The scenario in which every action takes its longest: a scheduling problem with exclusions.

The environment can bring it about, so every winning controller has a schedule for it.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from gocos_pl.arena.propositions import members
from gocos_pl.dbm.constraints import ZERO, Constraint, Constraints, add, negation, satisfies
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.exclusion import cliques
from gocos_pl.game.lookahead.layout import Job, Layout, Resource

_JOBS = 600
"""Among more jobs than this, the exclusions are ignored."""


class Overload(NamedTuple):
    """Jobs that exclude each other take longer than their common window."""

    constraints: Constraints
    jobs: list[Job]
    room: int
    """In ticks, at the point for which it was found."""


class Scenario:
    def __init__(
        self, layout: Layout, rivals: list[int], missed: Container[tuple[int, int]] = ()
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
            self.edges.append((end, start, ZERO - 2 * most))
            self.edges += [(start, end, ZERO + 2 * most)] if start >= self.past else []
        self.resources = [*map(Resource, self._rivalries(rivals)), *layout.locks]
        """Those on which the order is open."""

    def _rivalries(self, rivals: list[int]) -> Iterator[list[Job]]:
        ancestors = self.layout.ancestors
        jobs = [job for job in self.layout.jobs if job.start >= self.past]
        by_task: dict[int, int] = {}
        for k, job in enumerate(jobs):
            by_task[job.task] = by_task.get(job.task, 0) | 1 << k
        jobs = [
            job
            for job in jobs
            if job.thread or rivals[job.task].bit_count() > 1 or by_task[job.task].bit_count() > 1
        ]
        if len(jobs) > _JOBS:
            return
        neighbours = [
            sum(
                1 << k
                for k, other in enumerate(jobs)
                if rivals[job.task] >> other.task & 1 or (job.thread and job.thread is other.thread)
            )
            for job in jobs
        ]
        for clique in cliques(neighbours):
            own = [jobs[k] for k in members(clique)]
            if not all(ancestors[b.start] >> a.end & 1 for a, b in pairwise(own)):
                yield own

    def overload(self, point: Point) -> Overload | None:
        for jobs, units in self.resources:
            if units == 1 and (found := self._overload(jobs, point)):
                return found
        return None

    def _overload(self, jobs: list[Job], point: Point) -> Overload | None:
        heads, tails = self._distances
        windows = []
        for job in jobs:
            # Times are in grains from now. Each comes with the clock that it is measured by.
            releases = [(-point[c] - (b >> 1) * GRAIN, c, b) for c, b in heads[job.start].items()]
            dues = [
                ((b >> 1) * GRAIN + (b & 1) - point[c], c, b) for c, b in tails[job.end].items()
            ]
            if releases and dues:
                windows.append((min(dues), max(releases), job))
        windows.sort(key=lambda window: window[0])
        for opening in sorted({release[0] for _, release, _ in windows}):
            inside, total = [], 0
            for window in windows:
                if window[1][0] >= opening:
                    inside.append(window)
                    total += window[2].length
                    if opening + total * GRAIN >= window[0][0]:
                        found = _overbooked(inside, total)
                        if satisfies(point, GRAIN, found):
                            room = (window[0][0] - opening) // GRAIN
                            return Overload(found, [job for *_, job in inside], room)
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
        found: list[dict[int, int]] = [{} for _ in edges]
        for clock in range(self.past):
            found[clock][clock] = ZERO
            waiting, effort = deque([clock]), 50 * len(self.edges)
            while waiting and effort > 0:  # a bound that is not the tightest is still true
                point = waiting.popleft()
                effort -= len(edges[point])
                for other, limit in edges[point]:
                    total = add(found[point][clock], limit)
                    if other >= self.past and total < found[other].get(clock, total + 1):
                        found[other][clock] = total
                        waiting.append(other)
        return found


_Moment = tuple[int, int, int]


def _overbooked(windows: list[tuple[_Moment, _Moment, Job]], total: int) -> Constraints:
    """Where the jobs fit between no release and no due time of theirs."""
    dues: dict[int, int] = {}
    releases: dict[int, int] = {}
    for (_, clock, due), (_, reset, release), _ in windows:
        dues[clock] = max(due, dues.get(clock, due))
        releases[reset] = max(release, releases.get(reset, release))
    fits: list[Constraint] = [
        (clock, reset, add(due, release) - 2 * total)
        for clock, due in dues.items()
        for reset, release in releases.items()
    ]
    return tuple(negation((i, j, limit)) for i, j, limit in fits if i != j or limit >= ZERO)
