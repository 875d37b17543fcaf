"""Schedules an instance by a dispatching rule, or takes the order of a given schedule."""

from __future__ import annotations

from itertools import accumulate

from gocos_pl.base.graphs import propagate
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.relaxation.layout import Job, Resource
from gocos_pl.game.thresholds import MOST_JOBS, WIDTH


class Dispatch:
    """The earliest times that meet an instance and the waits chosen so far."""

    def __init__(self, instance: Instance, lenient: bool = False) -> None:
        """If `lenient`, nothing has a latest time."""
        self._instance = instance
        self.layout = instance.projection.layout
        self._dues = [INF] * instance.size if lenient else list(instance.dues)
        self._later: list[list[tuple[int, int]]] = [[] for _ in range(instance.size)]
        for first, second, gap in instance.gaps:
            if gap <= 0 or not lenient:
                self._later[second].append((first, gap))
        self.times = list(instance.releases)
        self.waits: list[tuple[int, int]] = []
        """Pairs of an end and a start that it has put in this order."""
        self._sequence = self.layout.sequence()
        self.feasible = self._push(self._sequence)
        self._urgency = self._latest()

    def greedy(self) -> bool:
        """Always starts the job that can start first, and of those the most urgent."""
        mutexes: dict[Job, dict[Job, None]] = {}
        for jobs, units in self._instance.projection.resources:
            for job in jobs if units == 1 else ():
                mutexes.setdefault(job, {}).update(dict.fromkeys(jobs))
        while mutexes and self.feasible:
            job = min(mutexes, key=self._priority)
            for other in mutexes.pop(job):
                self.feasible = self.feasible and (other not in mutexes or self._wait(job, other))
        shared = (one for one in self._instance.projection.resources if one.units > 1)
        self.feasible = self.feasible and all(self._share(one, self.times) for one in shared)
        return self.feasible

    def follow(self, times: list[int]) -> None:
        """Takes the order on each resource from a schedule."""
        for resource in self._instance.projection.resources:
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

    def thin_out(self, with_margin: bool) -> None:
        """Spends time to spare on keeping few actions under way, for a smaller controller.

        Half the time before the tightest deadline is kept, and if `with_margin` all of it.
        """
        spare = min(due - time for time, due in zip(self.times, self._dues, strict=True))
        if spare < INF // 2:
            kept = spare if with_margin else -(-spare // 2)
            self._dues = [due - kept if due < INF else due for due in self._dues]
        projection = self._instance.projection
        waiting = [job for job in projection.layout.jobs if job.start >= projection.past]
        running: list[Job] = []
        self._urgency = self._latest()
        if len(waiting) > MOST_JOBS:
            return
        while waiting:
            job = min(waiting, key=self._priority)
            running = [one for one in running if self.times[one.end] > self.times[job.start]]
            first = min(running, key=lambda one: self.times[one.end], default=job)
            if len(running) < WIDTH or not self._wait(first, job):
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

    def _priority(self, job: Job) -> tuple[int, int, int]:
        return self.times[job.start], self._urgency[job.start], job.start

    def _wait(self, job: Job, other: Job) -> bool:
        """Puts `other` after `job`, if all times can still be met."""
        before = self.times[:] if self.times[job.end] > self.times[other.start] else self.times
        self._later[job.end].append((other.start, 0))
        # If the wait delays the very end that is waited for, it closes a cycle.
        due, self._dues[job.end] = self._dues[job.end], self.times[job.end]
        met = self._push([job.end])
        self._dues[job.end] = due
        if met:
            self.waits.append((job.end, other.start))
        else:
            self._later[job.end].pop()
            self.times = before
        return met

    def _push(self, changed: list[int]) -> bool:
        return propagate(self.times, self._later, changed, 200 * len(self.times), self._dues)

    def _latest(self) -> list[int]:
        """The last time for each point. Without a deadline, it is least where most must follow."""
        far = 2 * max([*self.times, *(due for due in self._instance.dues if due < INF)])
        earlier: list[list[tuple[int, int]]] = [[] for _ in self.times]
        for point, arcs in enumerate(self._later):
            for other, gap in arcs:
                earlier[other].append((point, gap))
        mirrored = [-min(due, far) for due in self._instance.dues]
        propagate(mirrored, earlier, reversed(self._sequence), 10 * len(mirrored))
        return [-time for time in mirrored]
