"""Formulas of MTL. Every temporal operator is an abbreviation over the strict until."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal


@dataclass(frozen=True)
class Interval:
    low: Fraction = Fraction(0)
    high: Fraction | None = None
    """None for infinity."""
    low_open: bool = False
    high_open: bool = False
    parameter: Literal["low", "high", "both"] | None = None
    """The ends at which `tighten`'s parameter stands. Their values are placeholders."""

    def starts_after(self, time: Fraction) -> bool:
        return time < self.low or (self.low_open and time == self.low)

    def ends_before(self, time: Fraction) -> bool:
        if self.high is None:
            return False
        return time > self.high or (self.high_open and time == self.high)

    def __contains__(self, time: Fraction) -> bool:
        return not self.starts_after(time) and not self.ends_before(time)

    def __str__(self) -> str:
        high = "∞)" if self.high is None else f"{self.high}{')' if self.high_open else ']'}"
        return f"{'(' if self.low_open else '['}{self.low}, {high}"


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


Formula = Atom | Not | And | Or | Until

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
    later = And((left, Until(interval, left, right)))
    return Or((right, later)) if Fraction(0) in interval else later


def operands(formula: Formula) -> tuple[Formula, ...]:
    match formula:
        case Atom():
            return ()
        case Not(operand):
            return (operand,)
        case Until(_, left, right):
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


@dataclass(frozen=True)
class Requirement:
    """One `require` or `forbid`. `formula` is what must hold, so a `forbid` is negated."""

    formula: Formula
    text: str
    """As the user would write it, such as `forbid(eventually(hot))`."""
    file: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return f"{self.text} ({place})" if place else self.text
