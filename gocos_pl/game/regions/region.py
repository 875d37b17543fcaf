"""Clock regions, each given by one valuation in it.

A value is a whole number of ticks times `GRAIN`, plus twice the rank of its fractional part. All
values past a clock's greatest constant are `ABOVE`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from gocos_pl.dbm.constraints import INF, Constraint, Constraints, Update, bound
from gocos_pl.game.claims import GRAIN

ABOVE = INF
INACTIVE = -1
"""The greatest constant of a clock that will be reset before it is read."""


def normalised(values: Iterable[int], maxima: Iterable[int]) -> tuple[int, ...]:
    """The representative of the region in which the values lie."""
    capped = [v if v <= m * GRAIN else ABOVE for v, m in zip(values, maxima, strict=True)]
    parts = sorted({0, *(value % GRAIN for value in capped)})
    return tuple(
        value if value == ABOVE else value - value % GRAIN + 2 * parts.index(value % GRAIN)
        for value in capped
    )


def delay_to_next(values: Iterable[int]) -> int | None:
    """A delay that leads into the next region, if there is one."""
    parts = [value % GRAIN for value in values if value != ABOVE]
    if not parts:
        return None
    return 1 if 0 in parts else GRAIN - max(parts)


class Region:
    """Interned by `Regions`. Both tuples begin with an entry for clock 0."""

    __slots__ = ("images", "later", "maxima", "thin", "values")

    def __init__(self, values: tuple[int, ...], maxima: tuple[int, ...]) -> None:
        self.values = values
        self.maxima = maxima
        self.thin = delay_to_next(values[1:]) == 1
        """Whether any delay leaves it."""
        self.later: Region | None = None
        self.images: dict[tuple[Update, tuple[int, ...]], Region] = {}

    def constraints(self) -> Constraints:
        found: list[Constraint] = []
        fractional = []
        for clock, value in list(enumerate(self.values))[1:]:
            whole, part = divmod(value, GRAIN)
            if value == ABOVE:
                found.append((0, clock, bound(-self.maxima[clock], True)))
            elif part:
                found += [(0, clock, bound(-whole, True)), (clock, 0, bound(whole + 1, True))]
                fractional.append((part, clock, whole))
            else:
                found += [(0, clock, bound(-whole, False)), (clock, 0, bound(whole, False))]
        for (part, i, whole), (next_part, j, next_whole) in pairwise(sorted(fractional)):
            found.append((i, j, bound(whole - next_whole, part < next_part)))
            if part == next_part:
                found.append((j, i, bound(next_whole - whole, False)))
        return tuple(found)

    def exit(self) -> Constraints:
        """The upper bound that expires when time leaves the region, if it ever does."""
        timed = [(v % GRAIN or GRAIN, -k) for k, v in enumerate(self.values) if k and v != ABOVE]
        if not timed:
            return ()
        clock = -max(timed)[1]
        whole = self.values[clock] // GRAIN
        return ((clock, 0, bound(whole, False) if self.thin else bound(whole + 1, True)),)


class Regions:
    def __init__(self) -> None:
        self._known: dict[tuple[tuple[int, ...], tuple[int, ...]], Region] = {}

    def of(self, values: Sequence[int], maxima: tuple[int, ...]) -> Region:
        key = (normalised(values, maxima), maxima)
        if key not in self._known:
            self._known[key] = Region(*key)
        return self._known[key]

    def later(self, region: Region) -> Region | None:
        """The time successor."""
        if region.later is None and (delay := delay_to_next(region.values[1:])):
            region.later = self.after(region, delay)
        return region.later

    def after(self, region: Region, delay: int) -> Region:
        """The region in which its valuation lies after a delay."""
        return self.of((0, *(value + delay for value in region.values[1:])), region.maxima)

    def image(self, region: Region, update: Update, maxima: tuple[int, ...]) -> Region:
        key = (update, maxima)
        if key not in region.images:
            region.images[key] = self.of([region.values[source] for source in update], maxima)
        return region.images[key]
