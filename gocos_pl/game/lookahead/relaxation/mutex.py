"""Which durative actions can never be under way together, however the domain says so."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from typing import TypeVar

from gocos_pl.arena.propositions import FALSE, Is, Proposition, given, leaves, members, union
from gocos_pl.base.graphs import grouped
from gocos_pl.game.lookahead.relaxation.facts import Facts
from gocos_pl.game.thresholds import MOST_MUTEXES

J = TypeVar("J")


class Mutexes:
    """Sets of tasks are bit sets. A task excludes itself, as it cannot start while it runs."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self.mutexes = cache(self._mutexes)

    @cached_property
    def during(self) -> list[dict[int, int]]:
        """For each task, the values that variables have for as long as it runs."""
        return self._invariant[0]

    @cached_property
    def _invariant(self) -> tuple[list[dict[int, int]], list[int]]:
        """Guesses all that a start brings about, and drops guesses until the rest is inductive.

        It is true at first, since nothing runs.
        """
        facts = self._facts
        during = [dict(facts.after(1 << task.start)) for task in facts.tasks]
        while True:
            mutexes = self._by_preconditions(during)
            broken = [
                (known, variable)
                for task, known in enumerate(during)
                for variable in known
                if not self._lasts(variable, known, mutexes[task])
            ]
            if not broken:
                return during, mutexes
            for known, variable in broken:
                del known[variable]

    def _lasts(self, variable: int, known: dict[int, int], mutexes: int) -> bool:
        facts = self._facts
        for number in members(facts.achievers(variable, ~known[variable])):
            if (closed := facts.closed_by(number)) is not None and mutexes >> closed & 1:
                continue
            if given(facts.events[number].precondition, known) is not FALSE:
                return False
        return True

    def _by_preconditions(self, during: list[dict[int, int]]) -> list[int]:
        facts, holders = self._facts, _holders(during)
        blockers = []
        for task in facts.tasks:
            precondition = facts.events[task.start].precondition
            others = _concerned(precondition, holders)
            blockers.append({k for k in others if given(precondition, during[k]) is FALSE})
        return [
            1 << task | union(1 << other for other in own if task in blockers[other])
            for task, own in enumerate(blockers)
        ]

    def _mutexes(self, invariants: tuple[Proposition, ...]) -> list[int]:
        """For each task, those that it excludes in every run that keeps the invariants."""
        during, mutexes = self._invariant[0], list(self._invariant[1])
        holders = _holders(during)
        for invariant in invariants:
            for task in _concerned(invariant, holders):
                rest = given(invariant, during[task])
                for other in _concerned(rest, holders):
                    if given(rest, during[other]) is FALSE:
                        mutexes[task] |= 1 << other
                        mutexes[other] |= 1 << task
        return mutexes


def _holders(during: list[dict[int, int]]) -> dict[int, list[int]]:
    return grouped((variable, task) for task, known in enumerate(during) for variable in known)


def _concerned(proposition: Proposition, holders: dict[int, list[int]]) -> set[int]:
    variables = {leaf.variable for leaf in leaves(proposition) if isinstance(leaf, Is)}
    tasks = {task for variable in variables for task in holders.get(variable, ())}
    return tasks if len(tasks) <= MOST_MUTEXES else set()


def cliques(jobs: Sequence[J], exclude: Callable[[J, J], object]) -> Iterator[list[J]]:
    """Large sets of jobs that all exclude each other, such that each two that do share one."""
    neighbours = [sum(1 << k for k, other in enumerate(jobs) if exclude(j, other)) for j in jobs]
    uncovered = [bits & ~(1 << k) for k, bits in enumerate(neighbours)]
    for first in range(len(neighbours)):
        while uncovered[first]:
            clique, candidates = 1 << first, neighbours[first] & ~(1 << first)
            while candidates:
                new = next(members(candidates & uncovered[first] or candidates))
                clique |= 1 << new
                candidates &= neighbours[new] & ~(1 << new)
            for k in members(clique):
                uncovered[k] &= ~clique
            yield [jobs[k] for k in members(clique)]
