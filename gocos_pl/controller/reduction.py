"""Makes a controller small without changing what it does."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from gocos_pl.controller.automaton import Location, Rule
from gocos_pl.dbm.constraints import ZERO, Constraints, renamed
from gocos_pl.dbm.federation import convex_union
from gocos_pl.dbm.zone import Zone


def reduced(
    locations: Sequence[Location], roots: Sequence[int]
) -> tuple[list[Location], list[int]]:
    """The locations that remain, in the order in which runs meet them, and the new roots."""
    tidy = _without_idle_clocks([_tidied(location) for location in locations])
    blocks = _bisimilar(tidy)
    numbers: dict[int, int] = {}
    kept: list[Location] = []

    def number(old: int) -> int:
        if blocks[old] not in numbers:
            numbers[blocks[old]] = len(kept)
            kept.append(tidy[old])
        return numbers[blocks[old]]

    new_roots = [number(root) for root in roots]
    for position, location in enumerate(kept):  # grows as targets are met
        transitions = tuple(
            t if t.target is None else t._replace(target=number(t.target))
            for t in location.transitions
        )
        kept[position] = location._replace(transitions=transitions)
    return kept, new_roots


def _tightest(constraints: Constraints) -> Constraints:
    best: dict[tuple[int, int], int] = {}
    for i, j, limit in sorted(constraints, reverse=True):
        if i or limit < ZERO:
            best[i, j] = limit
    return tuple(sorted((i, j, limit) for (i, j), limit in best.items()))


def _tidied(location: Location) -> Location:
    """Drops the rules that an earlier one hides, and joins neighbours that say the same."""
    location = location.mapped(_tightest)
    if len(location.rules) < 2:
        return location
    universe = Zone.universe(len(location.clocks) + 1)
    kept: list[tuple[Rule, Zone]] = []
    for rule in location.rules:
        zone = universe.constrain(rule.when)
        assert zone is not None
        if any(earlier.includes(zone) for _, earlier in kept):
            continue
        while kept and kept[-1][0][1:] == rule[1:]:
            union = convex_union(kept[-1][1], kept[-1][0].when, zone, rule.when)
            if union is None:
                break
            kept.pop()
            zone, rule = union[0], rule._replace(when=union[1])
        kept.append((rule, zone))
    return location._replace(rules=tuple(rule for rule, _ in kept))


def _sources(locations: Sequence[Location]) -> list[list[tuple[int, tuple[int, ...]]]]:
    sources: list[list[tuple[int, tuple[int, ...]]]] = [[] for _ in locations]
    for number, location in enumerate(locations):
        for transition in location.transitions:
            if transition.target is not None:
                sources[transition.target].append((number, transition.update))
    return sources


def _without_idle_clocks(locations: Sequence[Location]) -> list[Location]:
    """Keeps a clock only where its value may yet be read."""
    sources = _sources(locations)
    active: list[set[int]] = [{0} for _ in locations]
    read = [
        (number, clock)
        for number, location in enumerate(locations)
        for clock in {clock for i, j, _ in location.all_constraints() for clock in (i, j)}
    ]
    while read:
        number, clock = read.pop()
        if clock not in active[number]:
            active[number].add(clock)
            read += [(source, update[clock]) for source, update in sources[number]]
    order = [sorted(clocks) for clocks in active]
    result = []
    for location, kept in zip(locations, order, strict=True):
        new = [kept.index(k) if k in kept else 0 for k in range(len(location.clocks) + 1)]
        location = location.mapped(partial(renamed, update=new))
        transitions = tuple(
            t
            if t.target is None
            else t._replace(update=tuple(new[t.update[k]] for k in order[t.target]))
            for t in location.transitions
        )
        clocks = tuple(location.clocks[k - 1] for k in kept[1:])
        result.append(location._replace(clocks=clocks, transitions=transitions))
    return result


def _bisimilar(locations: Sequence[Location]) -> list[int]:
    """The block of each location in the coarsest partition whose members behave alike."""
    sources = _sources(locations)
    labels: dict[object, int] = {}
    blocks = [
        labels.setdefault((one[:4], one.idle, *(t[:5] for t in one.transitions)), len(labels))
        for one in locations
    ]
    members: list[set[int]] = [set() for _ in labels]
    for number, block in enumerate(blocks):
        members[block].add(number)
    # Only a location whose target has moved can differ from its block, so only those are looked at.
    touched = set(range(len(locations)))
    while touched:
        parts: dict[int, dict[tuple[int, ...], list[int]]] = {}
        for number in sorted(touched):
            targets = (t.target for t in locations[number].transitions)
            key = tuple(-1 if target is None else blocks[target] for target in targets)
            parts.setdefault(blocks[number], {}).setdefault(key, []).append(number)
        touched = set()
        for block, groups in parts.items():
            leaving = sorted(groups.values(), key=len)
            if sum(map(len, leaving)) == len(members[block]):
                leaving.pop()
            for group in leaving:
                members[block].difference_update(group)
                members.append(set(group))
                for number in group:
                    blocks[number] = len(members) - 1
                    touched.update(source for source, _ in sources[number])
    return blocks
