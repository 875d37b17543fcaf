"""Formulas of MTL. Every temporal operator is an abbreviation over strict until and since."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from gocos_pl.base.intervals import Interval


@dataclass(frozen=True)
class Atom:
    """A condition or an `occurs`. It holds at a position whose letter has bit `index` set."""

    index: int
    text: str


@dataclass(frozen=True)
class Not:
    operand: Formula


@dataclass(frozen=True)
class And:
    operands: tuple[Formula, ...]


@dataclass(frozen=True)
class Or:
    operands: tuple[Formula, ...]


@dataclass(frozen=True)
class Until:
    interval: Interval
    left: Formula
    right: Formula


class PendingUntilIncl(Until):
    """An `until_incl` that waits for the parameter's value, which decides how it unfolds."""


@dataclass(frozen=True)
class Since:
    """The mirror image of `Until`. Its operands hold no until."""

    interval: Interval
    left: Formula
    right: Formula


Formula = Atom | Not | And | Or | Until | Since

TRUE: Formula = And(())
FALSE: Formula = Or(())


def eventually(interval: Interval, operand: Formula) -> Formula:
    return Until(interval, TRUE, operand)


def always(interval: Interval, operand: Formula) -> Formula:
    return Not(eventually(interval, Not(operand)))


def next_(interval: Interval, operand: Formula) -> Formula:
    return Until(interval, FALSE, operand)


def release(interval: Interval, left: Formula, right: Formula) -> Formula:
    return Not(Until(interval, Not(left), Not(right)))


def until_incl(interval: Interval, left: Formula, right: Formula) -> Formula:
    if interval.parameter:
        return PendingUntilIncl(interval, left, right)
    later = And((left, Until(interval, left, right)))
    return Or((right, later)) if Fraction(0) in interval else later


def once(interval: Interval, operand: Formula) -> Formula:
    return Since(interval, TRUE, operand)


def historically(interval: Interval, operand: Formula) -> Formula:
    return Not(once(interval, Not(operand)))


def previous(interval: Interval, operand: Formula) -> Formula:
    return Since(interval, FALSE, operand)


def negated(formula: Formula) -> Formula:
    return formula.operand if isinstance(formula, Not) else Not(formula)


def operands(formula: Formula) -> tuple[Formula, ...]:
    match formula:
        case Atom():
            return ()
        case Not(operand):
            return (operand,)
        case Until(_, left, right) | Since(_, left, right):
            return (left, right)
        case _:
            return formula.operands


def subformulas(formula: Formula) -> Iterator[Formula]:
    """Each subformula once, operands first. `until_incl` shares its operands, so this is a DAG."""
    seen: set[int] = set()

    def visit(part: Formula) -> Iterator[Formula]:
        if id(part) not in seen:
            seen.add(id(part))
            for operand in operands(part):
                yield from visit(operand)
            yield part

    return visit(formula)


def polarities(formula: Formula) -> Iterator[tuple[Formula, bool]]:
    """Each subformula, from the top, and whether the negations above it are even in number."""
    seen: set[tuple[int, bool]] = set()
    unvisited = [(formula, True)]
    while unvisited:
        part, positive = unvisited.pop()
        if (id(part), positive) not in seen:
            seen.add((id(part), positive))
            yield part, positive
            inner = positive != isinstance(part, Not)
            unvisited += [(operand, inner) for operand in reversed(operands(part))]


def mentions(formula: Formula, *operators: type[Until | Since]) -> bool:
    return any(isinstance(part, operators) for part in subformulas(formula))


def constants(formula: Formula) -> Iterator[Fraction]:
    for part in subformulas(formula):
        if isinstance(part, Until | Since):
            yield part.interval.low
            if part.interval.high is not None:
                yield part.interval.high


@dataclass(frozen=True)
class Requirement:
    """One `require` or `forbid`. `formula` is what must hold, so a `forbid` is negated."""

    formula: Formula = field(repr=False)
    text: str
    """As the user would write it, such as `forbid(eventually(hot))`."""
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{self.text} ({place})" if place else self.text


def specification(requirements: Iterable[Requirement]) -> Formula:
    return And(tuple(requirement.formula for requirement in requirements))
