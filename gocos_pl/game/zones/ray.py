"""Reasoning along the ray of valuations that delays reach from one point.

A convex set meets the ray in one stretch of delays. If stretches cover the ray without a gap, they
do so from every valuation that meets a few constraints, which `Argument` collects. That is the safe
timed predecessor, restricted to the one convex piece that holds the point.

Delays are integers, as in `dbm.constraints.span`: an odd one stands for an open interval.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from operator import itemgetter, or_
from typing import NamedTuple

from gocos_pl.dbm.constraints import (
    INF,
    Constraint,
    Constraints,
    Update,
    add,
    add_weakly,
    bound,
    constant_of,
    greatest,
    negation,
    opened,
    renamed,
    shifted,
)
from gocos_pl.game.claims import GRAIN, Claim, Point

Span = tuple[int, int]
"""The delays from one to another."""

_CACHED = 1 << 14


class Convex:
    """A conjunction of constraints, sorted by what a delay does to them."""

    __slots__ = (
        "_ceilings",
        "_floors",
        "_gaps",
        "_outside",
        "all",
        "diagonals",
        "lowers",
        "uppers",
    )

    def __init__(self, constraints: Constraints) -> None:
        self.all = constraints
        lowers, uppers, diagonals = [], [], []
        self._floors, self._ceilings, self._gaps = [], [], []
        for constraint in constraints:
            i, j, limit = constraint
            room = greatest(limit, GRAIN)
            if i and not j:
                uppers.append(constraint)
                self._ceilings.append((i, room))
            elif j and not i:
                lowers.append(constraint)
                self._floors.append((j, -room))
            else:
                diagonals.append(constraint)
                self._gaps.append((i, j, room))
        self.lowers, self.uppers, self.diagonals = tuple(lowers), tuple(uppers), tuple(diagonals)
        self._outside: list[Convex] | None = None

    def span(self, point: Point) -> Span:
        """Where the ray from `point` meets it. The first is above the second if it does not."""
        for i, j, room in self._gaps:
            if point[i] - point[j] > room:
                return 1, 0
        low, high = 0, INF
        for i, room in self._floors:
            if room - point[i] > low:
                low = room - point[i]
        for i, room in self._ceilings:
            if room - point[i] < high:
                high = room - point[i]
        return low, high

    def outside(self) -> list[Convex]:
        """Half-spaces whose union is its complement."""
        if self._outside is None:
            self._outside = [convex((negation(constraint),)) for constraint in self.all]
        return self._outside


# Nodes that differ in their untimed part alone meet the same sets again and again.
convex = lru_cache(_CACHED)(Convex)


@lru_cache(_CACHED)
def before(constraints: Constraints, update: Update) -> Convex:
    """The valuations that `update` maps into the constraints."""
    return convex(renamed(constraints, update))


@lru_cache(_CACHED)
def within(goal: Convex, ticks: int) -> Convex:
    """The valuations from which a delay of at most `ticks` leads into `goal`.

    0 stands for a slack above zero but below every other: an open bound is then as good as met.
    """
    sooner = [
        (0, j, shifted(limit, ticks) if ticks else bound(constant_of(limit), False))
        for _, j, limit in goal.lowers
    ]
    return convex((*sooner, *goal.uppers, *goal.diagonals, *in_order(goal.lowers, goal.uppers)))


def in_order(starts: Constraints, ends: Constraints) -> list[Constraint]:
    """Where all the lower bounds `starts` come true before an upper bound in `ends` expires."""
    return [(i, j, add(a, b)) for i, _, a in ends for _, j, b in starts if i != j]


def _touching(starts: Constraints, ends: Constraints) -> list[Constraint]:
    """As `in_order`, but it is enough that no instant lies between the two."""
    return [(i, j, add_weakly(a, b)) for i, _, a in ends for _, j, b in starts if i != j]


class Stretch(NamedTuple):
    """The delays from `low` to `high`, at which the ray meets `set`."""

    low: int
    high: int
    set: Convex
    claim: Claim | None = None
    """The claim in which a step lands there, if that is what the set says."""


def successor(point: Point, delay: int, update: Update) -> Point:
    """The point after a delay and an update, moved within its region to make it even again."""
    values = [point[source] + delay if source else 0 for source in update]
    if not reduce(or_, values) % GRAIN:
        return tuple(values)
    parts = {value % GRAIN for value in values}
    shift = {part: 2 * k - part for k, part in enumerate(sorted(parts))}
    return tuple([value + shift[value % GRAIN] for value in values])


def gaps(low: int, high: int, covered: Sequence[Span | Stretch]) -> list[Span]:
    """The parts of the delays from `low` to `high` that are not covered, in order."""
    found = []
    for part in sorted(covered, key=itemgetter(0)) if len(covered) > 1 else covered:
        start, end = part[0], part[1]
        if start > high:
            break
        if end >= low:
            if start > low:
                found.append((low, start - 1))
            low = end + 1
    if low <= high:
        found.append((low, high))
    return found


def joined(spans: Iterable[Span]) -> list[Span]:
    """The same delays, in order, with neighbours made one."""
    found: list[Span] = []
    for low, high in sorted(spans):
        if found and low <= found[-1][1] + 1:
            found[-1] = found[-1][0], max(high, found[-1][1])
        else:
            found.append((low, high))
    return found


def _most_general(stretches: Sequence[Stretch], start: int, closer: Stretch | None) -> Stretch:
    """Of those that hold `start`, the one that is likely to narrow the zone least."""
    fitting = [stretch for stretch in stretches if stretch[0] <= start <= stretch[1]]
    if len(fitting) == 1:
        return fitting[0]
    if closer is None or closer.low <= start:
        return max(fitting, key=lambda s: (s.high, -len(s.set.all)))
    # A stretch need only reach as far as the closer. Of those that do, a claim is better than the
    # failure of a guard, since that would bring the guard's clock into the zone.
    enough = closer.low - 1
    return max(fitting, key=lambda s: (min(s.high, enough), bool(s.claim), -len(s.set.all)))


class Ray:
    """The valuations that allowed delays reach from `point`."""

    __slots__ = ("_outside", "deadline", "horizon", "missed", "point")

    def __init__(self, point: Point, deadline: Constraints) -> None:
        self.point = point
        self.deadline = convex(deadline)
        last = self.deadline.span(point)[1]
        self.horizon = max(0, last)
        """The greatest allowed delay."""
        self._outside: dict[Convex, list[Stretch]] = {}
        self.missed = self.first_past(self.deadline).set if last < 0 else None
        """Past a deadline time stands still, and the ray is one point."""

    def stretch(self, goal: Convex, claim: Claim | None = None) -> Stretch:
        return Stretch(*goal.span(self.point), goal, claim)

    def outside(self, guard: Convex) -> list[Stretch]:
        """Stretches for the delays at which a guard fails."""
        found = self._outside.get(guard)
        if found is None:
            stretches = map(self.stretch, guard.outside())
            found = self._outside[guard] = [one for one in stretches if one[0] <= one[1]]
        return found

    def first_past(self, bounds: Convex) -> Stretch:
        """The delays past the first of some upper bounds to expire."""
        return min(self.outside(bounds), key=itemgetter(0))

    def enables(self, guard: Constraints) -> bool:
        low, high = convex(guard).span(self.point)
        return low <= high and low <= self.horizon


class Argument:
    """Facts about a ray, each with the constraints on its point under which it stays true."""

    __slots__ = ("_ray", "constraints", "uses")

    def __init__(self, ray: Ray) -> None:
        self._ray = ray
        self.constraints: list[Constraint] = list(ray.missed.all) if ray.missed else []
        self.uses: dict[Claim, None] = {}

    def reaches(self, goal: Convex, ticks: int | None = None) -> None:
        """Some allowed delay leads into `goal`, with a slack of `ticks` as in `within`."""
        if self._ray.missed:
            self.constraints += goal.all
            return
        ends = goal.uppers + self._ray.deadline.uppers
        if ticks is not None:
            ends = (
                tuple([(i, 0, shifted(b, -ticks)) for i, _, b in ends]) if ticks else opened(ends)
            )
        self.constraints += ends
        self.constraints += goal.diagonals
        if goal.lowers:
            self.constraints += in_order(goal.lowers, ends)

    def covers(
        self, stretches: list[Stretch], end: int = INF, closer: Stretch | None = None
    ) -> list[Stretch]:
        """Picks stretches that leave no gap from delay 0 to `end`, or to the last allowed delay.

        Up to a finite `end`, the caller must keep that delay below the last one's upper bounds.
        """
        ray = self._ray
        for stretch in stretches:
            if not stretch[2].all:  # it holds everywhere
                if stretch.claim:
                    self.uses[stretch.claim] = None
                return [stretch]
        if ray.missed:
            chain = self.chain(stretches, 0, 0, closer)
            self.constraints += chain[0].set.all
            return chain
        late = ray.outside(ray.deadline) if end == INF else []
        chain = self.chain(stretches + late, 0, end, closer)
        self.constraints += chain[0].set.lowers
        for stretch in late:
            if chain[-1] is stretch:
                self.constraints += ray.deadline.all
        return chain

    def chain(
        self, stretches: Sequence[Stretch], start: int, end: int, closer: Stretch | None = None
    ) -> list[Stretch]:
        """Picks few stretches that leave no gap from `start` to `end`. There must be such.

        `closer` is an endless one among them on which the caller's argument rests anyway.
        """
        chain: list[Stretch] = []
        ends: Constraints = ()
        while start <= end:
            if chain and closer and closer[0] <= start:
                best = closer
            else:
                best = _most_general(stretches, start, closer)
            _, high, goal, claim = best
            self.constraints += goal.diagonals
            if ends:
                self.constraints += _touching(goal.lowers, ends)
            if claim:
                self.uses[claim] = None
            chain.append(best)
            start, ends = high + 1, goal.uppers
        return chain
