"""Schedules an instance by a dispatching rule, or takes the order of a given schedule."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import accumulate

from gocos_pl.base.graphs import propagate
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.relaxation.layout import Job, Resource
from gocos_pl.game.lookahead.relaxation.stnu import NOW
from gocos_pl.game.thresholds import MOST_JOBS, WIDTH


class _Pool:
    """The units of a resource, by the point at which each is free again."""

    def __init__(self, resource: Resource) -> None:
        self.coming = [(job, amount) for job, amount in resource.uses if job.start != NOW]
        self._free = {job.end: amount for job, amount in resource.uses if job.start == NOW}
        self._free[NOW] = resource.capacity - sum(self._free.values())

    def next(self, amount: int, times: list[int]) -> Iterator[tuple[int, int]]:
        """The points that free so many units first, each with its share."""
        for end in sorted(self._free, key=lambda end: (end != NOW, times[end])):
            if (share := min(amount, self._free[end])) > 0:
                amount -= share
                yield end, share

    def hand_over(self, amount: int, until: int, times: list[int]) -> list[int]:
        """Gives the points at which the units were freed."""
        shares = dict(self.next(amount, times))
        left = ((end, units - shares.get(end, 0)) for end, units in self._free.items())
        self._free = {end: units for end, units in left if units} | {until: amount}
        return list(shares)


class Dispatch:
    """The earliest times that meet an instance and the waits chosen so far."""

    def __init__(self, instance: Instance, lenient: bool = False) -> None:
        """If `lenient`, nothing has a latest time."""
        self.instance = instance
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
        claims: dict[Job, list[tuple[_Pool, int]]] = {}
        for resource in self.instance.projection.resources:
            pool = _Pool(resource)
            for job, amount in pool.coming:
                own = mutexes.setdefault(job, {})
                if resource.unary:
                    own.update(dict.fromkeys(resource.jobs))
                else:
                    claims.setdefault(job, []).append((pool, amount))

        def priority(job: Job) -> tuple[int, int, int]:
            time, *urgency = self._priority(job)
            for pool, amount in claims.get(job, ()):
                time = max([time, *(self.times[end] for end, _ in pool.next(amount, self.times))])
            return time, urgency[0], urgency[1]

        jobs = list(mutexes)
        queue = sorted((priority(job), k) for k, job in enumerate(jobs))
        while queue and self.feasible:
            known, k = heapq.heappop(queue)
            if (current := priority(job := jobs[k])) > known:  # it has been delayed since
                heapq.heappush(queue, (current, k))
                continue
            for pool, amount in claims.get(job, ()):
                self.feasible = self.feasible and self._take(pool, job, amount, self.times)
            for other in mutexes.pop(job):
                waits = other not in mutexes or self._wait(job.end, other.start)
                self.feasible = self.feasible and waits
        return self.feasible

    def follow(self, times: list[int]) -> None:
        """Takes the order on each resource from a schedule, by the chaining of Policella et al."""
        for resource in self.instance.projection.resources:
            pool = _Pool(resource)
            pool.coming.sort(key=lambda use: (times[use[0].start], times[use[0].end], use[0][:3]))
            for job, amount in pool.coming:
                self._take(pool, job, amount, times)

    def _take(self, pool: _Pool, job: Job, amount: int, times: list[int]) -> bool:
        """Gives the job the units that are free first by `times`, and has it wait for them."""
        ends = pool.hand_over(amount, job.end, times)
        return all(end == NOW or self._wait(end, job.start) for end in ends)

    def thin_out(self, with_margin: bool) -> None:
        """Spends time to spare on keeping few actions under way, for a smaller controller.

        Half the time before the tightest deadline is kept, and if `with_margin` all of it.
        """
        spare = min(due - time for time, due in zip(self.times, self._dues, strict=True))
        if spare < INF // 2:
            kept = spare if with_margin else -(-spare // 2)
            self._dues = [due - kept if due < INF else due for due in self._dues]
        waiting = self.layout.coming
        running: list[Job] = []
        self._urgency = self._latest()
        if len(waiting) > MOST_JOBS:
            return
        while waiting:
            job = min(waiting, key=self._priority)
            running = [one for one in running if self.times[one.end] > self.times[job.start]]
            first = min(running, key=lambda one: self.times[one.end], default=job)
            if len(running) < WIDTH or not self._wait(first.end, job.start):
                waiting.remove(job)
                running.append(job)

    @property
    def width(self) -> int:
        """The most jobs that are under way at once."""
        jobs, times = self.layout.jobs, self.times
        changes = sorted([(times[j.start], 1) for j in jobs] + [(times[j.end], -1) for j in jobs])
        return max(accumulate(change for _, change in changes), default=0)

    def spare(self) -> dict[int, int]:
        """For each task, by how many ticks it can end later, with all waits and deadlines kept."""
        mirrored, found = self._mirrored(INF, 200), dict[int, int]()
        for task, _, end, *_ in self.layout.jobs:
            ticks = (-mirrored[end] - self.times[end]) // self.instance.units
            found[task] = min(ticks, found.get(task, ticks))
        return found

    @property
    def tight(self) -> bool:
        """Whether some point has less than half of its time to spare."""
        return any(2 * time > due for time, due in zip(self.times, self._dues, strict=True))

    def _priority(self, job: Job) -> tuple[int, int, int]:
        return self.times[job.start], self._urgency[job.start], job.start

    def _wait(self, end: int, start: int) -> bool:
        """Puts the start after the end, if all times can still be met."""
        before = self.times[:] if self.times[end] > self.times[start] else self.times
        self._later[end].append((start, 0))
        # If the wait delays the very end that is waited for, it closes a cycle.
        due, self._dues[end] = self._dues[end], self.times[end]
        met = self._push([end])
        self._dues[end] = due
        if met:
            self.waits.append((end, start))
        else:
            self._later[end].pop()
            self.times = before
        return met

    def _push(self, changed: list[int]) -> bool:
        return propagate(self.times, self._later, changed, 200 * len(self.times), self._dues)

    def _latest(self) -> list[int]:
        """The last time for each point. Without a deadline, it is least where most must follow."""
        far = 2 * max([*self.times, *(due for due in self.instance.dues if due < INF)])
        return [-time for time in self._mirrored(far, 10)]

    def _mirrored(self, far: int, rounds: int) -> list[int]:
        """Minus the last time for each point, where none may come after `far`."""
        earlier: list[list[tuple[int, int]]] = [[] for _ in self.times]
        for point, arcs in enumerate(self._later):
            for other, gap in arcs:
                earlier[other].append((point, gap))
        mirrored = [-min(due, far) for due in self.instance.dues]
        propagate(mirrored, earlier, reversed(self._sequence), rounds * len(mirrored))
        return mirrored
