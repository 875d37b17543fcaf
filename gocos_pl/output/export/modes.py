"""Turns the ordered rules of each location into disjoint conditions on the clocks at entry.

A mode is a location together with the rule that applied there. Zones serve only to leave out what
no run can meet, so they may be too large, but never too small.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import reduce
from heapq import heappop, heappush
from typing import NamedTuple

from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.controller.choices import choices
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import Constraint, Constraints, uppers
from gocos_pl.dbm.zone import Zone

_WIDEN_AFTER = 3
_GIVE_UP_AFTER = 8
"""Visits to one location. Widening alone need not end, as the closure may bring a bound back."""


class LocationMode(NamedTuple):
    rule: int | None
    """None if no rule applies."""
    urgent: bool
    """Whether a deadline was past on entry, so that only a delay of zero is allowed."""
    invariant: Constraints
    entries: list[Zone]
    steps: list[tuple[Transition, Constraints]]
    """What can happen, and when."""

    def staying(self) -> Zone:
        """The valuations while the controller is in this mode."""
        entry = reduce(Zone.hull, self.entries)
        zone = entry if self.urgent else entry.future().constrain(self.invariant)
        assert zone is not None
        return zone


class LocationSurvey(NamedTuple):
    entry: Zone
    """Holds every valuation with which a run enters the location."""
    modes: list[LocationMode]


def surveys(contents: Contents, worlds: Iterable[int]) -> dict[int, LocationSurvey]:
    locations = contents.locations
    entries: dict[int, Zone] = {}
    for world in worlds:
        first = Zone.around([value * contents.scale for value in contents.valuation(world)])
        entries[contents.starts[world]] = first.hull(entries.get(contents.starts[world], first))
    found: dict[int, LocationSurvey] = {}
    visits: Counter[int] = Counter()
    pending = sorted(entries)
    while pending:
        number = heappop(pending)
        if number in found and found[number].entry == entries[number]:
            continue
        visits[number] += 1
        entry = entries[number]
        found[number] = LocationSurvey(entry, list(_modes(contents, locations[number], entry)))
        for target, arrival in _arrivals(found[number].modes):
            known = entries.get(target)
            if known is None:
                entries[target] = arrival
            elif known.includes(arrival):
                continue
            elif visits[target] < _WIDEN_AFTER:
                entries[target] = known.hull(arrival)
            elif visits[target] < _GIVE_UP_AFTER:
                entries[target] = known.widened(arrival)
            else:
                entries[target] = Zone.universe(known.size)
            heappush(pending, target)
    return found


def _arrivals(modes: Iterable[LocationMode]) -> Iterator[tuple[int, Zone]]:
    for mode in modes:
        staying = mode.staying()
        for step, guard in mode.steps:
            if step.target is not None and (firing := staying.constrain(guard)):
                yield step.target, firing.image(step.update)


def _modes(contents: Contents, location: Location, entry: Zone) -> Iterator[LocationMode]:
    for number, overdue, zones in choices(location, entry, contents.slack_ticks):
        entries = federation.merged(zones)
        if number is None:
            yield LocationMode(None, False, (), entries, [])
            continue
        rule = location.rules[number]
        closing = () if rule.action is None else uppers(rule.window)
        invariant = () if overdue else location.deadline + closing
        yield LocationMode(
            number, overdue, invariant, entries, list(_steps(contents, location, rule))
        )


def _steps(
    contents: Contents, location: Location, rule: Rule
) -> Iterator[tuple[Transition, Constraints]]:
    over = contents.may_end(location, rule)
    for step in location.transitions:
        if step.owner == "controller":
            if step.action == rule.action:
                yield step, rule.window + step.guard + step.case
        elif not (over and step.owner == "exogenous"):
            yield step, step.guard + step.case


def is_diagonal(constraint: Constraint) -> bool:
    return bool(constraint[0] and constraint[1])


def singling_out(part: Zone, whole: Zone) -> Constraints:
    """Few constraints that cut `part` out of `whole`, on single clocks where that will do."""
    if part == whole:
        return ()
    candidates = [c for c in part.constraints() if is_diagonal(c)]
    candidates += [part.between(*pair) for k in range(1, part.size) for pair in ((k, 0), (0, k))]
    return irredundant(candidates, whole)


def irredundant(constraints: Iterable[Constraint], known: Zone) -> Constraints:
    """Without those that follow from `known` and the rest. Differences are dropped first."""
    kept = [constraint for constraint in constraints if not known.implies(constraint)]
    for constraint in sorted(kept, key=is_diagonal, reverse=True):
        others = [other for other in kept if other != constraint]
        if (zone := known.constrain(others)) and zone.implies(constraint):
            kept = others
    return tuple(kept)
