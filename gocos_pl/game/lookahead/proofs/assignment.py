"""Choices that compete for resources, as where a job may go to any of several machines.

A run takes one branch of each choice that must come, and with it that branch's actions, in their
order. Mutexes hold for them as for any other job.
"""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from gocos_pl.arena.propositions import TRUE
from gocos_pl.arena.sketch import Sketch, flattened
from gocos_pl.game.lookahead.relaxation.layout import ChoicePoint, Job, Layout, Picks
from gocos_pl.game.lookahead.relaxation.mutex import cliques
from gocos_pl.game.thresholds import MOST_JOBS


class OptionalJob(NamedTuple):
    """A job that only one branch has. Options are numbered in the order of their branch."""

    fork: int
    branch: int
    number: int
    task: int
    length: int
    behind: tuple[int, ...]
    """The ends of the actions under way that are mutex with it."""


class Assignment:
    def __init__(self, layout: Layout, mutexes: list[int]) -> None:
        self.forks = layout.forks
        self.options = _options(layout, mutexes)
        jobs = layout.coming
        self.resources: list[list[Job | OptionalJob]] = []
        """Those on which an option meets something that the program does not order with it."""
        if not self.options or len(jobs) + len(self.options) > MOST_JOBS:
            return
        claimants: list[Job | OptionalJob] = [*jobs, *self.options]
        claimants.sort(key=self.span)
        for own in cliques(claimants, lambda one, other: mutexes[one.task] >> other.task & 1):
            spans = pairwise(map(self.span, own))
            ordered = all(a == b or layout.precedes(a[1], b[0]) for a, b in spans)
            if not ordered and any(isinstance(one, OptionalJob) for one in own):
                self.resources.append(own)

    def span(self, one: Job | OptionalJob) -> tuple[int, int]:
        if isinstance(one, Job):
            return one.start, one.end
        return self.forks[one.fork].first, self.forks[one.fork].last

    def balanced(self) -> list[int]:
        """A branch for each fork: the longest fork first, to where there is least work so far."""
        loads = [sum(one.length for one in own if isinstance(one, Job)) for own in self.resources]
        work = [[Counter[int]() for _ in fork.branches] for fork in self.forks]
        for resource, own in enumerate(self.resources):
            for one in own:
                if isinstance(one, OptionalJob):
                    work[one.fork][one.branch][resource] += one.length
        chosen = [0] * len(work)
        for fork in sorted(range(len(work)), key=lambda k: -min(w.total() for w in work[k])):
            ends = [max((loads[r] + w[r] for r in w), default=0) for w in work[fork]]
            chosen[fork] = ends.index(min(ends))
            for resource, length in work[fork][chosen[fork]].items():
                loads[resource] += length
        return chosen

    def picks(self, chosen: list[int]) -> Picks:
        """For the forks that compete, and that no test decides."""
        competing = {
            one.fork for own in self.resources for one in own if isinstance(one, OptionalJob)
        }
        free = ((self.forks[k], chosen[k]) for k in sorted(competing) if _is_free(self.forks[k]))
        return {fork.choice: fork.branches[branch] for fork, branch in free}


def _options(layout: Layout, mutexes: list[int]) -> list[OptionalJob]:
    facts, running = layout.facts, layout.under_way
    # A job that the relaxation has added may be the very occurrence that a branch holds.
    laid = {job.task for job in layout.coming}
    found: list[OptionalJob] = []
    for number, fork in enumerate(layout.forks):
        for branch, sketch in enumerate(fork.branches):
            for item in flattened(sketch, "seq"):
                task = facts.started_by(item.event) if item.kind == "step" else None
                if task is not None and task not in laid:
                    behind = tuple(job.end for job in running if mutexes[task] >> job.task & 1)
                    length = layout.duration(task)
                    found.append(OptionalJob(number, branch, len(found), task, length, behind))
    return found


def _is_free(fork: ChoicePoint) -> bool:
    items: list[Sketch] = [item for one in fork.branches for item in flattened(one, "seq")]
    return all(item.test is TRUE for item in items)
