"""Difference constraints on clocks, and the delays for which they hold.

Clocks count from 1; clock 0 is always zero. A bound `< c` is the integer 2c and `<= c` is 2c + 1,
so that the tighter bound is the smaller integer. Code outside this package may compare bounds, with
each other and with `ZERO` and `INF`. For all else it calls the functions here.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from math import lcm

from gocos_pl.base.intervals import Interval

Constraint = tuple[int, int, int]
"""`(i, j, bound)` bounds clock i minus clock j."""

Constraints = tuple[Constraint, ...]

Update = tuple[int, ...]
"""For each clock after a step, the clock whose value it takes. Entry 0 is 0, and 0 resets."""

LARGEST = 1 << 128
"""Constants stay below this, so no sum of them comes near `INF`."""

INF = 1 << 256
ZERO = 1
"""The bound `<= 0`."""
BELOW_ZERO = 0
"""The bound `< 0`, which no delay meets."""


def bound(constant: int, strict: bool) -> int:
    return 2 * constant + (not strict)


def constant_of(limit: int) -> int:
    return limit >> 1


def is_strict(limit: int) -> bool:
    return not limit & 1


def shifted(limit: int, ticks: int) -> int:
    """The finite bound with `ticks` added to its constant, and as strict as before."""
    return limit + 2 * ticks


def complement(limit: int) -> int:
    """The bound that -x meets exactly where x breaks `limit`."""
    return 1 - limit


def greatest(limit: int, grain: int) -> int:
    """The greatest whole number of `grain`ths of a tick that meets the bound."""
    return (limit >> 1) * grain + (limit & 1) - 1


def add(first: int, second: int) -> int:
    """The sum of two finite bounds, which is strict if either is."""
    return first + second - ((first | second) & 1)


def add_weakly(first: int, second: int) -> int:
    """As `add`, but strict only if both are."""
    return first + second - (first & second & 1)


def negation(constraint: Constraint) -> Constraint:
    i, j, limit = constraint
    return j, i, 1 - limit


def renamed(constraints: Iterable[Constraint], update: Sequence[int]) -> Constraints:
    """What must hold before `update` for the constraints to hold after it."""
    return tuple(
        [(update[i], update[j], b) for i, j, b in constraints if update[i] != update[j] or b < ZERO]
    )


def scaled(constraints: Iterable[Constraint], factor: int | Fraction) -> Constraints:
    """Requires the products to be integers."""
    return tuple((i, j, 2 * int((b >> 1) * factor) + (b & 1)) for i, j, b in constraints)


def tightest(constraints: Iterable[Constraint]) -> Constraints:
    """The least bound on each pair of clocks, in the order of the pairs."""
    best = {(i, j): limit for i, j, limit in sorted(constraints, reverse=True)}
    return tuple((i, j, limit) for (i, j), limit in reversed(best.items()))


def uppers(constraints: Iterable[Constraint]) -> Constraints:
    return tuple([c for c in constraints if c[0] and not c[1]])


def lowers(constraints: Iterable[Constraint]) -> Constraints:
    return tuple([c for c in constraints if c[1] and not c[0]])


def opened(constraints: Iterable[Constraint]) -> Constraints:
    """With every bound made strict."""
    return tuple((i, j, limit & ~1) for i, j, limit in constraints)


def satisfies(point: Sequence[int], grain: int, constraints: Iterable[Constraint]) -> bool:
    """Whether the valuation `point / grain` meets the constraints."""
    for i, j, b in constraints:  # noqa: SIM110, as a generator takes twice the time
        if point[i] - point[j] >= (b >> 1) * grain + (b & 1):
            return False
    return True


def stays_broken(
    after: Sequence[int], grain: int, constraints: Constraints, update: Update
) -> bool:
    """Whether `after`, which `update` has made, breaks a bound that no delay before that mends."""
    for i, j, b in constraints:
        if after[i] - after[j] >= (b >> 1) * grain + (b & 1) and (update[i] or not update[j]):
            return True
    return False


def span(point: Sequence[int], grain: int, constraints: Iterable[Constraint]) -> tuple[int, int]:
    """The least and greatest delay after which `point / grain` meets the constraints.

    `grain` and all of `point` must be even. Then every boundary lies at an even delay, an odd one
    stands for the open interval around it, and plain integers describe open and closed ends
    alike. The first is above the second if there is no such delay; the second may be `INF`.
    """
    low, high = 0, INF
    for i, j, b in constraints:
        room = (b >> 1) * grain + (b & 1) - 1 - point[i] + point[j]
        if i and not j:
            if room < high:
                high = room
        elif j and not i:
            if -room > low:
                low = -room
        elif room < 0:
            return 1, 0
    return low, high


def allowed_delay(point: Sequence[int], grain: int, deadline: Iterable[Constraint]) -> int:
    """The greatest allowed delay, as in `span`. A delay of 0 is allowed even past a deadline."""
    return max(0, span(point, grain, deadline)[1])


def as_point(values: Sequence[Fraction]) -> tuple[list[int], int]:
    """A valuation as the even point and grain that `span` needs."""
    grain = 2 * lcm(*(value.denominator for value in values))
    return [value.numerator * (grain // value.denominator) for value in values], grain


def as_interval(low: int, high: int, grain: int) -> Interval:
    """The delays that a non-empty result of `span` stands for."""
    last = None if high >= INF else Fraction(high + (high & 1), grain)
    return Interval(Fraction(low - (low & 1), grain), last, bool(low & 1), bool(high & 1))


def delays(
    values: Sequence[Fraction], constraints: Iterable[Constraint], deadline: Constraints = ()
) -> Interval | None:
    """The allowed delays after which the valuation meets the constraints, if there are any."""
    point, grain = as_point(values)
    low, high = span(point, grain, constraints)
    high = min(high, allowed_delay(point, grain, deadline))
    return as_interval(low, high, grain) if low <= high else None


def meets(values: Sequence[Fraction], constraints: Iterable[Constraint]) -> bool:
    return satisfies(*as_point(values), constraints)


def advance(values: Sequence[Fraction], delay: Fraction, update: Update) -> tuple[Fraction, ...]:
    """The valuation after a delay and then an update."""
    return tuple(values[source] + delay if source else Fraction(0) for source in update)
