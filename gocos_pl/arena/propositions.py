"""Ground conditions in negation normal form, as far as the outlook could read them.

Sets of values and of events are bit sets, and a negative number is the complement of one.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from operator import or_


class Proposition:
    """Equal only to itself, so that it is a cheap key."""


TRUE, FALSE, UNKNOWN = Proposition(), Proposition(), Proposition()


@dataclass(frozen=True, eq=False)
class Is(Proposition):
    variable: int
    values: int


@dataclass(frozen=True, eq=False)
class AtLeast(Proposition):
    """`sign * quantity >= limit`, or above it if `strict`."""

    quantity: int
    sign: int
    limit: Fraction
    strict: bool

    @property
    def least(self) -> int:
        """The least integer that meets it, as `sign * quantity`."""
        return self.limit // 1 + 1 if self.strict else -(-self.limit // 1)


@dataclass(frozen=True, eq=False)
class Occurs(Proposition):
    events: int


@dataclass(frozen=True, eq=False)
class Junction(Proposition):
    parts: tuple[Proposition, ...]

    @cached_property
    def literals(self) -> dict[int, Is]:
        """Those of its parts, by their variables."""
        return {part.variable: part for part in self.parts if isinstance(part, Is)}


class All(Junction):
    pass


class Some(Junction):
    pass


def conjunction(parts: Iterable[Proposition]) -> Proposition:
    return _junction(All, TRUE, FALSE, parts)


def disjunction(parts: Iterable[Proposition]) -> Proposition:
    return _junction(Some, FALSE, TRUE, parts)


def _junction(
    kind: type[Junction],
    neutral: Proposition,
    decisive: Proposition,
    parts: Iterable[Proposition],
) -> Proposition:
    kept: list[Proposition] = []
    places: dict[int, int] = {}
    for part in parts:
        if part is decisive:
            return decisive
        for one in part.parts if isinstance(part, kind) else (part,):
            if isinstance(one, Is) and (k := places.setdefault(one.variable, len(kept))) < len(
                kept
            ):
                other = kept[k]
                assert isinstance(other, Is)
                values = one.values & other.values if kind is All else one.values | other.values
                if values in (0, -1):
                    return decisive
                kept[k] = Is(one.variable, values)
            elif one is not neutral:
                kept.append(one)
    return kept[0] if len(kept) == 1 else kind(tuple(kept)) if kept else neutral


def negated(proposition: Proposition) -> Proposition:
    match proposition:
        case Is(variable, values):
            return Is(variable, ~values)
        case Occurs(events):
            return Occurs(~events)
        case AtLeast(quantity, sign, limit, strict):
            return AtLeast(quantity, -sign, -limit, not strict)
        case All(parts):
            return Some(tuple(map(negated, parts)))
        case Some(parts):
            return All(tuple(map(negated, parts)))
    return {TRUE: FALSE, FALSE: TRUE}.get(proposition, UNKNOWN)


def given(proposition: Proposition, values: dict[int, int], events: int = -1) -> Proposition:
    """What is left of it where each variable has one of its `values`, after one of `events`."""
    if isinstance(proposition, Is):
        if (possible := values.get(proposition.variable)) is None:
            return proposition
        return _decided(proposition, proposition.values, possible)
    if isinstance(proposition, Occurs):
        return _decided(proposition, proposition.events, events)
    if not isinstance(proposition, Junction):
        return proposition
    join, decisive = (conjunction, FALSE) if isinstance(proposition, All) else (disjunction, TRUE)
    if len(proposition.parts) > 2 * len(values):  # a quantifier may have thousands of instances
        literals = proposition.literals
        touched = [given(literals[variable], values) for variable in values if variable in literals]
        if decisive in touched:
            return decisive
        if not touched and len(literals) == len(proposition.parts):
            return proposition
    return join(given(part, values, events) for part in proposition.parts)


def _decided(proposition: Proposition, wanted: int, possible: int) -> Proposition:
    return FALSE if not possible & wanted else proposition if possible & ~wanted else TRUE


def conjuncts(proposition: Proposition) -> tuple[Proposition, ...]:
    return proposition.parts if isinstance(proposition, All) else (proposition,)


def required(term: Proposition) -> int:
    """It can hold only at one of these events."""
    events = -1
    for part in conjuncts(term):
        if isinstance(part, Occurs):
            events &= part.events
        elif isinstance(part, Some):
            events &= union(map(required, part.parts))
    return events


def leaves(proposition: Proposition) -> Iterator[Proposition]:
    if isinstance(proposition, Junction):
        for part in proposition.parts:
            yield from leaves(part)
    else:
        yield proposition


def union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def members(bits: int) -> Iterator[int]:
    """Of a set that is no complement."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest
