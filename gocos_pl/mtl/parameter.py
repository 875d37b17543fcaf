"""Specifications with one parameter at the ends of intervals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from gocos_pl.mtl.formula import (
    FALSE,
    And,
    Atom,
    Formula,
    Interval,
    Not,
    Or,
    PendingUntilIncl,
    Since,
    Until,
    operands,
    until_incl,
)


def occurrences(formula: Formula, positive: bool = True) -> Iterator[tuple[Interval, set[bool]]]:
    """Each interval with the parameter, and whether a greater value makes the formula easier.

    An until or since gets easier as its interval grows, so at both ends it pulls both ways.
    """
    if isinstance(formula, Until | Since) and (ends := formula.interval.parameter):
        easier = {"high": {positive}, "low": {not positive}, "both": {True, False}}
        yield formula.interval, easier[ends]
    for operand in operands(formula):
        yield from occurrences(operand, positive != isinstance(formula, Not))


def instantiated(formula: Formula, value: Fraction | None) -> Formula:
    """None stands for infinity. An until or since whose interval comes out empty is false."""
    match formula:
        case Atom():
            return formula
        case Not(operand):
            return Not(instantiated(operand, value))
        case And(parts) | Or(parts):
            return type(formula)(tuple(instantiated(part, value) for part in parts))
        case Until(interval, left, right) | Since(interval, left, right):
            if interval.parameter == "high":
                interval = replace(interval, high=value, parameter=None)
            elif interval.parameter:
                if value is None:
                    return FALSE
                interval = replace(interval, low=value, parameter=None)
            if interval.empty:
                return FALSE
            build = until_incl if isinstance(formula, PendingUntilIncl) else type(formula)
            return build(interval, instantiated(left, value), instantiated(right, value))
