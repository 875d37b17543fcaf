"""What regions need to know in advance: the greatest tick, and each clock's greatest constant."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm

from gocos_pl.arena.configurations import Arena, Start, explored
from gocos_pl.arena.model import Model
from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import constant_of
from gocos_pl.game.regions.region import INACTIVE


class Survey:
    """Expands the whole arena, which is small beside its region graph."""

    def __init__(
        self, arena: Arena, start: Start, constants: Iterable[Fraction], budget: Budget
    ) -> None:
        configurations = explored(arena, [start.configuration], budget)
        found = set(constants)
        for configuration in configurations.values():
            found.update(bound.value for bound in configuration.deadlines)
            found.update(bound.value for step in configuration.steps for bound in step.guard)
        whole = gcd(*(constant.numerator for constant in found)) or 1
        self.model = Model(arena, Fraction(whole, lcm(*(c.denominator for c in found))), budget)
        self._maxima = _greatest_constants(self.model, list(configurations))

    def maxima(self, number: int) -> tuple[int, ...]:
        """For clock 0 and each clock of a place, the most it is compared with before a reset."""
        known = self._maxima[number]
        return (0, *(known.get(clock, INACTIVE) for clock in self.model.place(number).clocks))


def _greatest_constants(model: Model, numbers: list[int]) -> dict[int, dict[int, int]]:
    maxima: dict[int, dict[int, int]] = {number: {} for number in numbers}
    sources: dict[int, list[tuple[int, tuple[int, ...]]]] = {number: [] for number in numbers}
    reads = []
    for number in numbers:
        model.budget.check()
        place = model.place(number)
        for i, j, limit in {*place.deadline, *(c for step in place.steps for c in step.guard)}:
            reads.append((abs(constant_of(limit)), number, place.clocks[(i or j) - 1]))
        for step in place.steps:
            sources[step.target].append((number, step.resets))
    # The greatest constants spread first, so that no place is visited twice for one clock.
    for constant, reader, clock in sorted(reads, reverse=True):
        unvisited = [reader]
        while unvisited:
            number = unvisited.pop()
            if clock not in maxima[number]:
                maxima[number][clock] = constant
                unvisited += [source for source, resets in sources[number] if clock not in resets]
    return maxima
