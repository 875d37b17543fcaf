"""The moment that a controller names, as `Run.advise` picks it, for a whole zone at once.

It is the first moment of the window. A window that opens with an excluded end has none: there the
controller names the moment one of its ticks inside, or the middle if that comes sooner. The middle
is no zone, so it is bracketed, the more closely the finer the grain.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import (
    ZERO,
    Constraints,
    bound,
    constant_of,
    is_strict,
    lowers,
    opened,
    shifted,
    uppers,
)
from gocos_pl.dbm.zone import Zone


class Naming(NamedTuple):
    """Throughout `zone`, the named moment is when `clock` reads `least`, or lies below `most`."""

    zone: Zone
    clock: int
    least: int
    most: int
    ends: Constraints = ()
    """More upper bounds on a moment that is bracketed, counted from the window's end."""

    def possible(self, slack: int) -> Constraints:
        """Every moment from the named one to `slack` after it, and more if it is bracketed."""
        ends = tuple((i, j, shifted(limit, slack)) for i, j, limit in self.ends)
        return self._between(self.least, self.most + slack, self.least != self.most) + ends

    def certain(self, slack: int) -> Constraints:
        """As `possible`, but fewer moments if it is bracketed."""
        return self._between(self.most, self.least + slack, False)

    def _between(self, first: int, last: int, strict: bool) -> Constraints:
        return (0, self.clock, bound(-first, strict)), (self.clock, 0, bound(last, strict))


class Namer(NamedTuple):
    """Its fields count the ticks of the zones. `grain` divides `tick`."""

    tick: int
    """The controller's own."""
    slack: int
    """The one that the controller was made for, and keeps free at the end of each window."""
    grain: int

    def namings(self, zone: Zone, window: Constraints, entry: int) -> Iterator[Naming]:
        """Requires the window to lie ahead throughout the zone, where the clock `entry` is 0."""
        starts = (*lowers(window), (0, entry, ZERO))
        rest = [zone]
        for _, clock, start in starts:
            value, closed = -constant_of(start), not is_strict(start)
            decisive = [
                (clock, other, bound(value + constant_of(theirs), closed and is_strict(theirs)))
                for _, other, theirs in starts
            ]
            for part in federation.constrain(rest, decisive):
                if closed:
                    yield Naming(part, clock, value, value)
                else:
                    yield from self._inside(part, uppers(window), clock, value)
            rest = federation.without(rest, decisive)

    def _inside(self, zone: Zone, ends: Constraints, clock: int, value: int) -> Iterator[Naming]:
        """Splits by half the window's width: at least a tick, then grain by grain downwards."""
        classes = [(self.tick, False, self.tick)]
        for half in range(self.tick - self.grain, -1, -self.grain):
            classes += [(half, True, half + self.grain), (half, False, half)]
        rest = [zone]
        for least, strict, most in classes:
            needed = value + 2 * least + self.slack
            wide = [(end, clock, bound(constant_of(b) - needed, strict)) for end, _, b in ends]
            before = opened((i, 0, shifted(b, -self.slack - least)) for i, _, b in ends)
            for part in federation.constrain(rest, wide):
                yield Naming(part, clock, value + least, value + most, before if strict else ())
            rest = federation.without(rest, wide)
