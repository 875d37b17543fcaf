"""Federations: finite unions of zones of one size, as lists that are never changed in place."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gocos_pl.dbm.constraints import INF, ZERO, Constraint, Constraints, add
from gocos_pl.dbm.zone import Zone

Federation = list[Zone]


def constrain(zones: Iterable[Zone], constraints: Sequence[Constraint]) -> Federation:
    return [part for zone in zones if (part := zone.constrain(constraints))]


def without(zones: Iterable[Zone], constraints: Sequence[Constraint]) -> Federation:
    return [part for zone in zones for part in zone.without(constraints)]


def intersection(first: Iterable[Zone], second: Sequence[Zone]) -> Federation:
    return reduced(part for one in first for other in second if (part := one.intersection(other)))


def subtraction(first: Iterable[Zone], second: Iterable[Zone]) -> Federation:
    rest = list(first)
    for zone in second:
        rest = [part for part in rest if not zone.includes(part)]
        if not rest:
            break
        rest = without(rest, zone.constraints())
    return rest


def includes(larger: Iterable[Zone], smaller: Iterable[Zone]) -> bool:
    return not subtraction(smaller, larger)


def reduced(zones: Iterable[Zone]) -> Federation:
    """Without the zones that another includes."""
    kept: Federation = []
    for zone in zones:
        if not any(other.includes(zone) for other in kept):
            kept = [other for other in kept if not zone.includes(other)]
            kept.append(zone)
    return kept


def merged(zones: Iterable[Zone]) -> Federation:
    """The same set, with any two zones replaced by their union where that is a zone."""
    kept: list[tuple[Zone, Constraints]] = []
    for zone in zones:
        entry = (zone, zone.constraints())
        position = 0
        while position < len(kept):
            union = convex_union(*entry, *kept[position])
            if union is None:
                position += 1
            else:
                entry = union
                del kept[position]
                position = 0
        kept.append(entry)
    return [zone for zone, _ in kept]


def convex_union(
    first: Zone, first_constraints: Constraints, second: Zone, second_constraints: Constraints
) -> tuple[Zone, Constraints] | None:
    """The union of two zones, if the constraints that both obey describe exactly that."""
    only_first = [c for c in first_constraints if not second.implies(c)]
    if not only_first:
        return first, first_constraints
    only_second = [c for c in second_constraints if not first.implies(c)]
    if not only_second:
        return second, second_constraints
    size = first.size
    if _leaves_a_corner(first.matrix, second.matrix, size, only_first, only_second):
        return None  # a quick test on their hull, which lies within the envelope
    shared = [c for c in first_constraints if c not in only_first]
    shared += [c for c in second_constraints if c not in only_second]
    envelope = Zone.universe(size).constrain(shared)
    assert envelope is not None
    if _leaves_a_corner(envelope.matrix, envelope.matrix, size, only_first, only_second):
        return None
    return envelope, envelope.essential(shared)


def _leaves_a_corner(
    one: list[int], other: list[int], size: int, ours: list[Constraint], theirs: list[Constraint]
) -> bool:
    """Whether a valuation in the hull of two matrices breaks one of `ours` and one of `theirs`.

    Each constraint alone must be breakable there, so only a cycle through both can be negative.
    """
    for i, j, first in ours:
        for k, m, second in theirs:
            there = max(one[i * size + m], other[i * size + m])
            back = max(one[k * size + j], other[k * size + j])
            if INF in (there, back) or add(add(1 - first, there), add(1 - second, back)) >= ZERO:
                return True
    return False
