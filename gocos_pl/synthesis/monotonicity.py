"""Where a parameter may stand, which way it pulls, and which values it may take."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gocos_pl.arena.configurations import Objective
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic, DomainError
from gocos_pl.mtl.formula import Interval
from gocos_pl.mtl.parameter import occurrences


class _Place(NamedTuple):
    text: str
    file: str | None
    line: int | None
    eases: set[bool]
    """Whether a greater value helps the controller here. It may do both."""
    admits: Interval


def eases(problem: Problem, name: str, objective: Objective) -> bool:
    """Whether a greater value helps the controller. Raises `DomainError` if that depends."""
    directions: set[bool] = set()
    for place in _places(problem):
        directions |= place.eases
        if len(directions) > 1:
            raise _refusal(
                f"the verdict is not monotone in {name}: a greater value makes one part "
                f"easier and another harder, in {place.text}",
                place,
            )
    if not directions:
        raise DomainError([Diagnostic(f"the problem was loaded without the parameter {name}")])
    return directions.pop()


def admitted(problem: Problem, name: str) -> Interval:
    """The values with which the files would load. Raises `DomainError` if there is none."""
    values = Interval()
    for place in _places(problem):
        own = place.admits
        if (own.low, own.low_open) > (values.low, values.low_open):
            values = replace(values, low=own.low, low_open=own.low_open)
        if own.high is not None and not values.ends_before(own.high):
            values = replace(values, high=own.high, high_open=own.high_open)
        if values.empty:
            raise _refusal(f"no value of {name} fits both {place.text} and its other places", place)
    return values


def _places(problem: Problem) -> Iterator[_Place]:
    for one in problem.requirements:
        for interval, easier in occurrences(one.formula):
            yield _Place(one.text, one.file, one.line, easier, _holding_time(interval))


def _holding_time(interval: Interval) -> Interval:
    """The values for which the interval is not empty."""
    strict = interval.low_open or interval.high_open
    if interval.parameter == "high":
        return Interval(interval.low, None, low_open=strict)
    if interval.parameter == "low" and interval.high is not None:
        return Interval(Fraction(0), interval.high, high_open=strict)
    return Interval()


def _refusal(message: str, place: _Place) -> DomainError:
    return DomainError([Diagnostic(message, place.file, place.line)])
