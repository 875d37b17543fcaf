"""Specifications with one parameter at the ends of intervals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl.formula import (
    FALSE,
    And,
    Atom,
    Formula,
    Not,
    Or,
    PendingUntilIncl,
    Since,
    Until,
    operands,
    polarities,
    subformulas,
    until_incl,
)


def occurrences(formula: Formula) -> Iterator[tuple[Interval, set[bool]]]:
    """Each interval with the parameter, and whether a greater value makes the formula easier.

    An until or since gets easier as its interval grows, so at both ends it pulls both ways.
    """
    for part, positive in polarities(formula):
        if isinstance(part, Until | Since) and (ends := part.interval.parameter):
            yield (
                part.interval,
                {"high": {positive}, "low": {not positive}, "both": {True, False}}[ends],
            )


def instantiated(formula: Formula, value: Fraction | None) -> Formula:
    """None stands for infinity. An until or since whose interval comes out empty is false."""
    made: dict[int, Formula] = {}
    for part in subformulas(formula):
        made[id(part)] = _rebuilt(part, [made[id(operand)] for operand in operands(part)], value)
    return made[id(formula)]


def _rebuilt(formula: Formula, parts: list[Formula], value: Fraction | None) -> Formula:
    match formula:
        case Atom():
            return formula
        case Not():
            return Not(*parts)
        case And() | Or():
            return type(formula)(tuple(parts))
        case Until(interval) | Since(interval):
            if interval.parameter == "high":
                interval = replace(interval, high=value, parameter=None)
            elif interval.parameter:
                if value is None:
                    return FALSE
                interval = replace(interval, low=value, parameter=None)
            if interval.empty:
                return FALSE
            build = until_incl if isinstance(formula, PendingUntilIncl) else type(formula)
            return build(interval, *parts)
