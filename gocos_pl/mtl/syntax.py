"""Formulas in the syntax of domains, for messages that tell the user what to edit."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.mtl.formula import FALSE, TRUE, And, Atom, Formula, Not, Or, Since, Until
from gocos_pl.mtl.notation import cut_off

_Arguments = tuple[Formula | Interval, ...]


def written(formula: Formula, width: int = 200) -> str:
    """The formula as a user would write it, cut off after `width` characters."""
    return cut_off(_pieces(formula), width)


def _pieces(part: Formula | Interval) -> Iterator[str]:
    if isinstance(part, Atom):
        yield part.text
    elif isinstance(part, Interval):
        yield _interval(part)
    else:
        name, arguments = _term(part)
        yield name
        for position, argument in enumerate(arguments):
            yield ", " if position else "("
            yield from _pieces(argument)
        yield ")" if arguments else ""


def _term(formula: Not | And | Or | Until | Since) -> tuple[str, _Arguments]:
    """The abbreviation that gives the formula."""
    match formula:
        case Not(operand):
            return _negation(operand)
        case Until(interval, left, right):
            return _temporal(("eventually", "next", "until"), _optional(interval), left, right)
        case Since(interval, left, right):
            return _temporal(("once", "previous", "since"), (interval,), left, right)
    if until := inclusive_until(formula):
        names = ("eventually_incl", "", "until_incl")
        return _temporal(names, _optional(until.interval), until.left, until.right)
    match formula.operands:
        case ():
            return ("true" if formula == TRUE else "false"), ()
        case (Not(premise), conclusion) if isinstance(formula, Or):
            return "impl", (premise, conclusion)
    first, *rest = formula.operands
    others = rest[0] if len(rest) == 1 else type(formula)(tuple(rest))
    return ("and" if isinstance(formula, And) else "or"), (first, others)


def _negation(operand: Formula) -> tuple[str, _Arguments]:
    match inclusive_until(operand), operand:
        case Until(interval, And(()), Not(right)), _:
            return "always_incl", (*_optional(interval), right)
        case _, Until(interval, And(()), Not(right)):
            return "always", (*_optional(interval), right)
        case _, Until(interval, Not(left), Not(right)):
            return "release", (*_optional(interval), left, right)
        case _, Since(interval, And(()), Not(right)):
            return "historically", (interval, right)
    return "neg", (operand,)


def inclusive_until(formula: Formula) -> Until | None:
    """The strict until inside, if the formula is what `until_incl` unfolds to."""
    match formula:
        case Or((now, And((left, Until() as until)))) if now is until.right and left is until.left:
            return until
        case And((left, Until() as until)) if left is until.left:
            return until if Fraction(0) not in until.interval else None
    return None


def _temporal(
    names: tuple[str, str, str], interval: _Arguments, left: Formula, right: Formula
) -> tuple[str, _Arguments]:
    """`names` are for a left operand that is true, false, and anything else."""
    if left == TRUE or (left == FALSE and names[1]):
        return names[left == FALSE], (*interval, right)
    return names[2], (*interval, left, right)


def _optional(interval: Interval) -> _Arguments:
    return () if interval == Interval() else (interval,)


def _interval(interval: Interval) -> str:
    def end(side: str, value: Fraction | None, is_open: bool) -> str:
        text = "inf" if value is None else readable(value)
        text = "_" if interval.parameter in (side, "both") else text
        return f"open({text})" if is_open else text

    low = end("low", interval.low, interval.low_open)
    return f"[{low}, {end('high', interval.high, interval.high_open)}]"
