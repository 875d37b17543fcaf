"""Simple times for a run: the earliest that lie on the coarsest grid that has any."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, count, takewhile
from math import lcm

from gocos_pl.base.graphs import propagate
from gocos_pl.dbm.constraints import INF, Constraint, greatest

_VISITS = 100
"""A grid is given up after so many visits to each time, on average."""


def simplest_times(
    times: list[Fraction], differences: Sequence[Constraint], unit: int
) -> list[Fraction]:
    """Times that meet the bounds on their differences as `times` do, and are no harder to read.

    All count ticks, of which `unit` make one of the domain's. The first time is 0, and stays so.
    """
    finest = lcm(*((time / unit).denominator for time in times))
    for parts in takewhile(lambda parts: parts < finest, _divisions(unit)):
        if found := _earliest(len(times), differences, Fraction(unit, parts)):
            return found
    return times


def _divisions(unit: int) -> Iterator[int]:
    coarse = (parts for parts in (1, 2, 4, 5, 10, 20, 100) if parts < unit)
    return chain(coarse, (unit << halvings for halvings in count()))


def _earliest(
    size: int, differences: Sequence[Constraint], grain: Fraction
) -> list[Fraction] | None:
    """The least solution in whole grains."""
    above, below = grain.as_integer_ratio()
    arcs: list[list[tuple[int, int]]] = [[] for _ in range(size)]
    for i, j, limit in differences:
        arcs[i].append((j, greatest(limit, below) // above))
    grains, latest = [0] * size, [0] + [INF] * (size - 1)
    found = propagate(grains, arcs, range(size), _VISITS * size, latest)
    return [number * grain for number in grains] if found else None
