"""Zones: convex sets of clock valuations, as canonical difference bound matrices."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import ceil
from operator import ge

from gocos_pl.base.graphs import propagate
from gocos_pl.dbm.constraints import INF, ZERO, Constraint, Constraints, Update, bound


class Zone:
    """A non-empty zone, never changed once made. An operation that may empty it returns None.

    `matrix[i * size + j]` is the tightest bound on clock i minus clock j; `size` counts clock 0.
    """

    __slots__ = ("_constraints", "matrix", "size")

    def __init__(self, size: int, matrix: list[int]) -> None:
        self.size = size
        self.matrix = matrix
        self._constraints: Constraints | None = None

    @staticmethod
    @cache
    def universe(size: int) -> Zone:
        matrix = [ZERO] * size + [INF] * (size * (size - 1))
        matrix[:: size + 1] = [ZERO] * size
        return Zone(size, matrix)

    @staticmethod
    def origin(size: int) -> Zone:
        return Zone(size, [ZERO] * (size * size))

    @staticmethod
    def around(valuation: Sequence[Fraction]) -> Zone:
        """The least zone that holds a valuation. No constraint tells its members apart."""
        if not any(valuation):
            return Zone.origin(len(valuation))
        gaps = (one - other for one in valuation for other in valuation)
        return Zone(len(valuation), [bound(ceil(gap), gap.denominator > 1) for gap in gaps])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Zone) and self.matrix == other.matrix

    def __hash__(self) -> int:
        return hash(tuple(self.matrix))

    def __repr__(self) -> str:
        return f"Zone({self.size}, {self.constraints()})"

    def includes(self, other: Zone) -> bool:
        return all(map(ge, self.matrix, other.matrix))

    def between(self, i: int, j: int) -> Constraint:
        """The tightest constraint on clock i minus clock j."""
        return i, j, self.matrix[i * self.size + j]

    def implies(self, constraint: Constraint) -> bool:
        i, j, limit = constraint
        return self.matrix[i * self.size + j] <= limit

    def constrain(self, constraints: Iterable[Constraint]) -> Zone | None:
        size, matrix = self.size, self.matrix
        for i, j, limit in constraints:
            if limit >= matrix[i * size + j]:
                continue
            back = matrix[j * size + i]
            if back != INF and limit + back - ((limit | back) & 1) < ZERO:
                return None
            if matrix is self.matrix:
                matrix = matrix[:]
            _tighten(matrix, size, i, j, limit)
        return self if matrix is self.matrix else Zone(size, matrix)

    def intersection(self, other: Zone) -> Zone | None:
        size = self.size
        return self.constrain(
            (k // size, k % size, theirs)
            for k, (ours, theirs) in enumerate(zip(self.matrix, other.matrix, strict=True))
            if theirs < ours
        )

    def without(self, constraints: Sequence[Constraint]) -> list[Zone]:
        """Disjoint zones for the valuations that break at least one of the constraints."""
        if self.constrain(constraints) is None:
            return [self]
        pieces = []
        rest = self
        for i, j, limit in constraints:
            outside = rest.constrain(((j, i, 1 - limit),))
            if outside is not None:
                pieces.append(outside)
                inside = rest.constrain(((i, j, limit),))
                assert inside is not None
                rest = inside
        return pieces

    def lowest(self, grain: int) -> tuple[int, ...]:
        """The least even point inside, counted in `grain`ths. Requires `grain` > 2 * `size`."""
        size, point = self.size, [0] * self.size
        rows = (enumerate(self.matrix[k : k + size]) for k in range(0, size * size, size))
        arcs = [[(j, (b >> 1) * grain - 2 * (~b & 1)) for j, b in row if b != INF] for row in rows]
        propagate(point, arcs, range(size), INF)
        return tuple(point)

    def hull(self, other: Zone) -> Zone:
        """The least zone that includes both."""
        return Zone(self.size, list(map(max, self.matrix, other.matrix)))

    def future(self, strictly: bool = False) -> Zone:
        """Every valuation that a delay leads to, or with `strictly` a delay above zero."""
        matrix = self.matrix[:]
        if strictly:
            matrix[1 : self.size] = [limit & ~1 for limit in matrix[1 : self.size]]
        matrix[self.size :: self.size] = [INF] * (self.size - 1)
        return Zone(self.size, matrix)

    def past(self) -> Zone:
        """Every valuation from which a delay leads here."""
        size, matrix = self.size, self.matrix[:]
        for j in range(1, size):
            matrix[j] = min(matrix[size + j :: size])
        return Zone(size, matrix)

    def image(self, update: Update) -> Zone:
        """The valuations after `update`, which may reset, rename, copy and drop clocks."""
        size, matrix = self.size, self.matrix
        return Zone(len(update), [matrix[i * size + j] for i in update for j in update])

    def extrapolated(self, greatest: int) -> Zone:
        """A superset, one of finitely many, that forgets the constants above `greatest`."""
        high, low = bound(greatest, False), bound(-greatest, True)
        if all(low <= limit <= high or limit == INF for limit in self.matrix):
            return self
        return self._closure(INF if limit > high else max(limit, low) for limit in self.matrix)

    def widened(self, later: Zone) -> Zone:
        """A superset of both, without the bounds of this zone that `later` breaks."""
        pairs = zip(self.matrix, later.matrix, strict=True)
        return self._closure(ours if ours >= theirs else INF for ours, theirs in pairs)

    def _closure(self, bounds: Iterable[int]) -> Zone:
        """Floyd and Warshall's, of bounds that some valuation meets."""
        size, matrix = self.size, list(bounds)
        matrix[:size] = [min(limit, ZERO) for limit in matrix[:size]]
        for via in range(size):
            onward = [(k, b) for k, b in enumerate(matrix[via * size :][:size]) if b != INF]
            for row in range(0, size * size, size):
                if (first := matrix[row + via]) != INF:
                    _relax(matrix, row, first, onward)
        return Zone(size, matrix)

    def constraints(self) -> Constraints:
        """Few constraints that describe this zone, given that no clock is negative."""
        if self._constraints is None:
            self._constraints = self._minimal()
        return self._constraints

    def _minimal(self) -> Constraints:
        size, matrix = self.size, self.matrix
        leader = self._leaders()
        candidates = []
        for i in range(size):
            if leader[i] != i:
                candidates += [(i, leader[i]), (leader[i], i)]
            else:
                candidates += [(i, j) for j in range(size) if j != i and leader[j] == j]
        return self._essential(((i, j, matrix[i * size + j]) for i, j in candidates), leader)

    def essential(self, constraints: Iterable[Constraint]) -> Constraints:
        """Drops what is redundant from constraints that describe exactly this zone.

        Unlike `constraints`, this never brings in a new constant.
        """
        return self._essential(sorted(set(constraints)), self._leaders())

    def _leaders(self) -> list[int]:
        """For each clock, the first one from which it keeps a fixed distance."""
        size, matrix = self.size, self.matrix
        leader = list(range(size))
        for i in range(1, size):
            for j in range(i):
                there = matrix[i * size + j]
                if there & 1 and there + matrix[j * size + i] == 2 * ZERO:
                    leader[i] = j
                    break
        return leader

    def _essential(self, constraints: Iterable[Constraint], leader: list[int]) -> Constraints:
        size, matrix = self.size, self.matrix
        kept = []
        for i, j, limit in constraints:
            row = i * size
            if limit != matrix[row + j] or limit == INF or i == j or (i == 0 and limit == ZERO):
                continue
            # A detour through a clock tied to either end may rest on this very constraint.
            for k in range(size):
                first = matrix[row + k]
                if first != INF and leader[k] != leader[i] and leader[k] != leader[j]:
                    second = matrix[k * size + j]
                    if second != INF and first + second - ((first | second) & 1) <= limit:
                        break
            else:
                kept.append((i, j, limit))
        return tuple(kept)


@lru_cache(1 << 13)
def zone_of(size: int, constraints: Constraints) -> Zone:
    """Requires that some valuation meets the constraints."""
    zone = Zone.universe(size).constrain(constraints)
    assert zone is not None
    return zone


def irredundant(constraints: Iterable[Constraint]) -> Constraints:
    """Drops the constraints that the others imply. Requires that some valuation meets them all."""
    tightest: dict[tuple[int, int], int] = {}
    for i, j, limit in constraints:
        if (limit < ZERO or (i and i != j)) and limit < tightest.get((i, j), INF):
            tightest[i, j] = limit
    return _irredundant(tuple(sorted(tightest.items())))


@lru_cache(1 << 13)
def _irredundant(bounds: tuple[tuple[tuple[int, int], int], ...]) -> Constraints:
    """Works on the clocks that occur, which are often few."""
    clocks = sorted({0, *[clock for pair, _ in bounds for clock in pair]})
    number = {clock: k for k, clock in enumerate(clocks)}
    packed = [(number[i], number[j], limit) for (i, j), limit in bounds]
    # Bounds on single clocks come last: they would fill the matrix, and each step would cost more.
    zone = Zone.universe(len(clocks)).constrain(sorted(packed, key=lambda c: not (c[0] and c[1])))
    assert zone is not None
    return tuple([(clocks[i], clocks[j], limit) for i, j, limit in zone.essential(packed)])


def _tighten(matrix: list[int], size: int, i: int, j: int, limit: int) -> None:
    """Adds one satisfiable constraint to a canonical matrix, and keeps it canonical."""
    onward = [(k, b) for k, b in enumerate(matrix[j * size : j * size + size]) if b != INF]
    for row in range(0, size * size, size):
        first = matrix[row + i]
        if first == INF:
            continue
        first = first + limit - ((first | limit) & 1)
        if first < matrix[row + j]:
            _relax(matrix, row, first, onward)


def _relax(matrix: list[int], row: int, first: int, onward: list[tuple[int, int]]) -> None:
    for k, second in onward:
        total = first + second - ((first | second) & 1)
        if total < matrix[row + k]:
            matrix[row + k] = total
