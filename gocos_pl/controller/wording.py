"""Constraints in words that a user can check against a clock."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from gocos_pl.base.times import readable
from gocos_pl.dbm.constraints import Constraint, Constraints, constant_of, is_strict, meets

_SHOWN = 6


def comparison(constraint: Constraint, scale: int) -> tuple[int, int, str, Fraction]:
    """The constraint as clock i, minus clock j unless that is 0, a relation and a time."""
    i, j, limit = constraint
    time = Fraction(constant_of(limit), scale)
    if i:
        return i, j, "<" if is_strict(limit) else "<=", time
    return j, 0, ">" if is_strict(limit) else ">=", -time


def describe(constraint: Constraint, clocks: Sequence[str], scale: int) -> str:
    i, j, relation, time = comparison(constraint, scale)
    measured = f"{clocks[i - 1]} - {clocks[j - 1]}" if j else clocks[i - 1]
    return f"{measured} {relation} {readable(time)}"


def broken_bound(
    constraints: Constraints, ticks: Sequence[Fraction], clocks: Sequence[str], scale: int
) -> str | None:
    """The first constraint that the valuation breaks, with the value that breaks it."""
    for i, j, limit in constraints:
        if not meets(ticks, ((i, j, limit),)):
            value = (ticks[i] - ticks[j] if i else ticks[j]) / scale
            return f"{describe((i, j, limit), clocks, scale)}, but it is {readable(value)}"
    return None


def broken_guard(
    guards: Sequence[Constraints], ticks: Sequence[Fraction], clocks: Sequence[str], scale: int
) -> str | None:
    """If the valuation meets none of a guard's alternatives, the bound that each one sets."""
    broken = [broken_bound(guard, ticks, clocks, scale) for guard in dict.fromkeys(guards)]
    if None in broken:
        return None
    bounds = list(dict.fromkeys(map(str, broken)))
    if len(bounds) > _SHOWN + 1:
        bounds[_SHOWN:] = [f"one of {len(bounds) - _SHOWN} more windows"]
    return "; or ".join(bounds)
