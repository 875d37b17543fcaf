"""Simple times for a run: the earliest that lie on the coarsest grid that has any."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, count, takewhile
from math import lcm

from gocos_pl.dbm.constraints import Constraint, greatest

_SWEEPS = 40
"""A grid is given up after so many. Each sweep carries a bound back over at least one step."""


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
    """The least solution in whole grains, by Bellman and Ford."""
    above, below = grain.as_integer_ratio()
    most = [(i, j, greatest(limit, below) // above) for i, j, limit in differences]
    grains = [0] * size
    for _ in range(_SWEEPS):
        before = grains.copy()
        for i, j, gap in most:
            grains[j] = max(grains[j], grains[i] - gap)
        if grains[0]:
            break
        if grains == before:
            return [number * grain for number in grains]
    return None
