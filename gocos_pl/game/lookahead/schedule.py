"""A scenario at given clock values, in whole units, and a quick way to schedule it."""

from __future__ import annotations

from collections import deque
from itertools import accumulate
from typing import Literal, NamedTuple

from gocos_pl.dbm.constraints import INF, Constraint, Constraints
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.layout import Job, Resource
from gocos_pl.game.lookahead.scenario import Scenario

Aim = Literal["any", "early", "nearly"]
"""Any schedule, the one with most time before the deadlines, or one that misses them least."""

_WIDTH = 3
"""Where there is time to spare, a schedule keeps at most so many actions under way."""


class Instance:
    """The clocks are rounded in the controller's favour, so `zone` is lost if it has no schedule.

    A unit is so small a part of a tick that taking one off each strict bound loses no schedule.
    """

    def __init__(self, scenario: Scenario, point: Point) -> None:
        past, edges = scenario.past, scenario.edges
        self.scenario = scenario
        self.units = units = 1 + sum(not limit & 1 for *_, limit in edges)
        self.size = len(scenario.layout.events)
        self.releases = [0] * self.size
        self.dues = [INF] * self.size
        self.gaps: list[tuple[int, int, int]] = []
        # Time counts from the reset of a clock with a deadline, so that waiting keeps the zone.
        origin = next((first for first, second, _ in edges if first < past <= second), 0)
        self.origin = origin
        zone: dict[Constraint, None] = {}
        for first, second, limit in edges:
            gap = (limit >> 1) * units - (not limit & 1)
            if min(first, second) >= past:
                self.gaps.append((first, second, gap))
            elif second >= past:
                reset = -((point[first] - point[origin]) // GRAIN)
                zone[origin, first, 2 * reset + 1] = None
                self.dues[second] = min(self.dues[second], reset * units + gap)
            elif first >= past:
                reset = (point[origin] - point[second]) // GRAIN
                zone[second, origin, 1 - 2 * reset] = None
                self.releases[first] = max(self.releases[first], reset * units - gap)
        self.zone: Constraints = tuple(c for c in zone if c[0] != c[1])


class Schedule(NamedTuple):
    times: list[int]
    """In the instance's units."""
    waits: list[tuple[int, int]]
    """Pairs of an end and a start that the schedule puts in this order."""


class Dispatch:
    """The earliest times that meet an instance and the waits chosen so far."""

    def __init__(self, instance: Instance, lenient: bool = False) -> None:
        """If `lenient`, nothing has a latest time."""
        self._instance = instance
        self.layout = instance.scenario.layout
        self._dues = [INF] * instance.size if lenient else instance.dues
        self._later: list[list[tuple[int, int]]] = [[] for _ in range(instance.size)]
        for first, second, gap in instance.gaps:
            if gap <= 0 or not lenient:
                self._later[second].append((first, gap))
        self.times = list(instance.releases)
        self.waits: list[tuple[int, int]] = []
        self._sequence = self.layout.sequence()
        self.feasible = self._push(deque(self._sequence))
        self._urgency = self._latest()

    def greedy(self) -> bool:
        """Always starts the job that can start first, and of those the most urgent."""
        rivals: dict[Job, dict[Job, None]] = {}
        for jobs, units in self._instance.scenario.resources:
            for job in jobs if units == 1 else ():
                rivals.setdefault(job, {}).update(dict.fromkeys(jobs))
        while rivals and self.feasible:
            job = min(rivals, key=self._priority)
            for other in rivals.pop(job):
                self.feasible = self.feasible and (other not in rivals or self._wait(job, other))
        shared = (one for one in self._instance.scenario.resources if one.units > 1)
        self.feasible = self.feasible and all(self._share(one, self.times) for one in shared)
        return self.feasible

    def follow(self, times: list[int]) -> None:
        """Takes the order on each resource from a schedule."""
        for resource in self._instance.scenario.resources:
            self._share(resource, times)

    def _share(self, resource: Resource, times: list[int]) -> bool:
        """Gives each job, in the order of `times`, the unit that is free first."""
        holders: list[Job] = []
        for job in sorted(resource.jobs, key=lambda job: (times[job.start], times[job.end], job)):
            if len(holders) == resource.units:
                first = min(holders, key=lambda holder: times[holder.end])
                holders.remove(first)
                if not self._wait(first, job):
                    return False
            holders.append(job)
        return True

    def thin_out(self, roomy: bool) -> None:
        """A controller must know every order in which the running actions can end.

        Half the time before the tightest deadline is kept, and if `roomy` all of it.
        """
        spare = min(due - time for time, due in zip(self.times, self._dues, strict=True))
        if spare < INF // 2:
            kept = spare if roomy else -(-spare // 2)
            self._dues = [due - kept if due < INF else due for due in self._dues]
        scenario = self._instance.scenario
        waiting = [job for job in scenario.layout.jobs if job.start >= scenario.past]
        running: list[Job] = []
        self._urgency = self._latest()
        if len(waiting) > 600:
            return
        while waiting:
            job = min(waiting, key=self._priority)
            running = [one for one in running if self.times[one.end] > self.times[job.start]]
            first = min(running, key=lambda one: self.times[one.end], default=job)
            if len(running) < _WIDTH or not self._wait(first, job):
                waiting.remove(job)
                running.append(job)

    @property
    def width(self) -> int:
        """The most jobs that are under way at once."""
        jobs, times = self.layout.jobs, self.times
        changes = sorted([(times[j.start], 1) for j in jobs] + [(times[j.end], -1) for j in jobs])
        return max(accumulate(change for _, change in changes), default=0)

    @property
    def tight(self) -> bool:
        """Whether some point has less than half of its time to spare."""
        return any(2 * time > due for time, due in zip(self.times, self._dues, strict=True))

    def schedule(self) -> Schedule:
        return Schedule(self.times, self.waits)

    def _priority(self, job: Job) -> tuple[int, int, int]:
        return self.times[job.start], self._urgency[job.start], job.start

    def _wait(self, job: Job, other: Job) -> bool:
        """Puts `other` after `job`, if all times can still be met."""
        before = self.times[:] if self.times[job.end] > self.times[other.start] else self.times
        self._later[job.end].append((other.start, 0))
        if self._push(deque([job.end]), job.end):
            self.waits.append((job.end, other.start))
            return True
        self._later[job.end].pop()
        self.times = before
        return False

    def _push(self, changed: deque[int], fixed: int = -1) -> bool:
        """A new wait can be met unless it delays the very end that is waited for."""
        times, dues, effort = self.times, self._dues, 200 * len(self.times)
        while changed:
            point = changed.popleft()
            effort -= 1
            if times[point] > dues[point] or effort < 0:
                return False
            for other, gap in self._later[point]:
                if times[point] - gap > times[other]:
                    if other == fixed:
                        return False
                    times[other] = times[point] - gap
                    changed.append(other)
        return True

    def _latest(self) -> list[int]:
        """Roughly, the last time for each point. Without a deadline, what has most behind it."""
        far = 2 * max([*self.times, *(due for due in self._instance.dues if due < INF)])
        latest = [min(due, far) for due in self._instance.dues]
        for _ in range(3):
            for point in reversed(self._sequence):
                for other, gap in self._later[point]:
                    latest[point] = min(latest[point], latest[other] + gap)
        return latest
