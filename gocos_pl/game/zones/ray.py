"""Reasoning along the ray of valuations that delays reach from one point.

A convex set meets the ray in one stretch of delays. If stretches cover the ray without a gap, they
do so from every valuation that meets a few constraints, which `Argument` collects. That is the safe
timed predecessor, restricted to the one convex piece that holds the point.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gocos_pl.dbm.constraints import (
    INF,
    Constraint,
    Constraints,
    Update,
    lowers,
    negation,
    satisfies,
    span,
    uppers,
)
from gocos_pl.game.claims import GRAIN, Claim, Point


class Stretch(NamedTuple):
    """The delays from `low` to `high`, as in `span`, at which the ray meets `constraints`."""

    low: int
    high: int
    constraints: Constraints
    claim: Claim | None = None
    """The claim in which a step lands there, if that is what the constraints say."""


def successor(point: Point, delay: int, update: Update) -> Point:
    """The point after a delay and an update, moved within its region to make it even again."""
    values = [point[source] + delay if source else 0 for source in update]
    parts = sorted({value % GRAIN for value in values})
    return tuple(value - value % GRAIN + 2 * parts.index(value % GRAIN) for value in values)


def gaps(low: int, high: int, stretches: Iterable[Stretch]) -> list[tuple[int, int]]:
    """The parts of the delays from `low` to `high` that no stretch covers, in order."""
    found = []
    for start, end in sorted([stretch[:2] for stretch in stretches]):
        if start > high or low > high:
            break
        if start > low:
            found.append((low, start - 1))
        if end >= low:
            low = end + 1
    if low <= high:
        found.append((low, high))
    return found


def _most_general(stretches: Sequence[Stretch], start: int, closer: Stretch | None) -> Stretch:
    """Of those that hold `start`, the one that is likely to narrow the zone least."""
    fitting = [stretch for stretch in stretches if stretch.low <= start <= stretch.high]
    if len(fitting) == 1:
        return fitting[0]
    if closer is None or closer.low <= start:
        return max(fitting, key=lambda s: (s.high, -len(s.constraints)))
    # To reach the closer is enough. A claim then beats a guard, which brings in one more clock.
    enough = closer.low - 1
    return max(fitting, key=lambda s: (min(s.high, enough), bool(s.claim), -len(s.constraints)))


class Argument:
    """Facts about the ray from `point`, each with the constraints under which it stays true."""

    def __init__(self, point: Point, deadline: Constraints) -> None:
        self._point = point
        self._deadline = deadline
        self._missed = next((c for c in deadline if not satisfies(point, GRAIN, (c,))), None)
        """A deadline that is already past. Then time stands still, and the ray is one point."""
        self.constraints: list[Constraint] = [negation(self._missed)] if self._missed else []
        self.uses: dict[Claim, None] = {}

    def stretch(self, constraints: Constraints) -> Stretch:
        return Stretch(*span(self._point, GRAIN, constraints), constraints)

    def outside(self, guard: Constraints) -> list[Stretch]:
        """Stretches for the delays at which a guard fails."""
        return [self.stretch((negation(constraint),)) for constraint in guard]

    def reaches(self, goal: Constraints) -> None:
        """Some allowed delay leads into `goal`."""
        if self._missed:
            self.constraints += goal
            return
        goal += self._deadline
        self.constraints += [c for c in goal if c[0]]
        self._order(uppers(goal), lowers(goal), touching=False)

    def covers(
        self, stretches: Sequence[Stretch], end: int = INF, closer: Stretch | None = None
    ) -> list[Stretch]:
        """Picks stretches that leave no gap from delay 0 to `end`, or to the last allowed delay.

        Up to a finite `end`, the caller must keep that delay below the last one's upper bounds.
        """
        late = [] if self._missed or end < INF else self.outside(self._deadline)
        chain = self.chain([*stretches, *late], 0, 0 if self._missed else end, closer)
        self.constraints += chain[0].constraints if self._missed else lowers(chain[0].constraints)
        if late and any(chain[-1] is stretch for stretch in late):
            self.constraints += self._deadline
        return chain

    def chain(
        self, stretches: Sequence[Stretch], start: int, end: int, closer: Stretch | None = None
    ) -> list[Stretch]:
        """Picks few stretches that leave no gap from `start` to `end`. There must be such.

        `closer` is an endless one among them on which the caller's argument rests anyway.
        """
        chain: list[Stretch] = []
        while start <= end:
            if chain and closer and closer.low <= start:
                best = closer
            else:
                best = _most_general(stretches, start, closer)
            self.constraints += [c for c in best.constraints if c[0] and c[1]]
            if chain:
                self._order(uppers(chain[-1].constraints), lowers(best.constraints), touching=True)
            if best.claim:
                self.uses[best.claim] = None
            chain.append(best)
            start = best.high + 1
        return chain

    def _order(self, ends: Constraints, starts: Constraints, touching: bool) -> None:
        """The lower bounds `starts` come true before an upper bound in `ends` expires.

        With `touching`, it is enough that no instant lies between the two.
        """
        for i, _, upper in ends:
            for _, j, lower in starts:
                if i != j:
                    weak = (upper | lower if touching else upper & lower) & 1
                    self.constraints.append((i, j, (upper & ~1) + (lower & ~1) + weak))
