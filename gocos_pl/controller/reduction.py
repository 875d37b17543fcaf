"""Makes a controller small without changing what it does."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial

from gocos_pl.base.graphs import reachable
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.dbm.constraints import ZERO, Constraints, Update, renamed, tightest
from gocos_pl.dbm.federation import convex_union
from gocos_pl.dbm.zone import Zone

Predecessors = list[list[tuple[int, Update]]]
"""For each location, where the transitions into it come from, and their updates."""


def reduced(
    locations: Sequence[Location], roots: Sequence[int]
) -> tuple[list[Location], list[int], list[tuple[int, ...]]]:
    """The locations that remain, in the order in which runs meet them, and the new roots.

    Last come the clocks that each root keeps, by their old numbers.
    """
    # Large controllers repeat a few constraints and updates, so each is worked on once.
    binding = cache(_binding)
    tidy = [_tidied(location.mapped(binding)) for location in locations]
    sources = _sources(tidy)
    masks = _read_clocks(tidy, sources)
    tidy = _without_unread_clocks(tidy, masks)
    blocks = _bisimilar(tidy, sources)
    members = dict(zip(blocks, tidy, strict=True))  # Any member of a block can stand for it.

    def successors(block: int) -> list[int]:
        return [blocks[t.target] for t in members[block].transitions if t.target is not None]

    kept = list(reachable((blocks[root] for root in roots), successors))
    numbers = {block: number for number, block in enumerate(kept)}
    new = [numbers.get(block, -1) for block in blocks]
    clocks = [_clocks_in(masks[root])[1:] for root in roots]
    return [members[block].retargeted(new) for block in kept], [new[root] for root in roots], clocks


def _binding(constraints: Constraints) -> Constraints:
    """Without the looser of two bounds, and the lower bounds that every clock meets."""
    return tightest((i, j, limit) for i, j, limit in constraints if i or limit < ZERO)


def _tidied(location: Location) -> Location:
    """Drops the rules that an earlier one hides, and joins neighbours that say the same."""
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


def _sources(locations: Sequence[Location]) -> Predecessors:
    sources: Predecessors = [[] for _ in locations]
    for number, location in enumerate(locations):
        for transition in location.transitions:
            if transition.target is not None:
                sources[transition.target].append((number, transition.update))
    return sources


def _clocks_in(mask: int) -> tuple[int, ...]:
    return tuple(clock for clock in range(mask.bit_length()) if mask >> clock & 1)


def _read_clocks(locations: Sequence[Location], sources: Predecessors) -> list[int]:
    """For each location, a bit for clock 0 and for each clock whose value may yet be read."""
    masks = []
    for location in locations:
        pairs = {constraint[:2] for constraint in set(location.all_constraints())}
        masks.append(sum(1 << clock for clock in {0}.union(*pairs)))

    @cache
    def before(update: Update, mask: int) -> int:
        return sum({1 << update[clock] for clock in _clocks_in(mask)})

    # Last first, as most steps lead to a later location.
    pending = dict.fromkeys(range(len(locations)))
    while pending:
        number, _ = pending.popitem()
        for source, update in sources[number]:
            if more := before(update, masks[number]) & ~masks[source]:
                masks[source] |= more
                pending[source] = None
    return masks


def _without_unread_clocks(locations: Sequence[Location], masks: list[int]) -> list[Location]:
    @cache
    def numbering(mask: int) -> list[int]:
        return [(mask & (1 << clock) - 1).bit_count() for clock in range(mask.bit_length())]

    @cache
    def rename(constraints: Constraints, mask: int) -> Constraints:
        return renamed(constraints, numbering(mask))

    @cache
    def narrow(update: Update, mask: int, target_mask: int) -> Update:
        return tuple(numbering(mask)[update[clock]] for clock in _clocks_in(target_mask))

    result = []
    for location, mask in zip(locations, masks, strict=True):
        if mask & mask + 1:  # a clock is dropped from before one that is kept
            location = location.mapped(partial(rename, mask=mask))
        transitions = tuple(
            Transition(*step[:4], narrow(step.update, mask, masks[step.target]), step.target)
            if step.target is not None
            else step
            for step in location.transitions
        )
        clocks = tuple(location.clocks[clock - 1] for clock in _clocks_in(mask)[1:])
        result.append(location._replace(clocks=clocks, transitions=transitions))
    return result


def _bisimilar(locations: Sequence[Location], sources: Predecessors) -> list[int]:
    """The block of each location in the coarsest partition whose members behave alike."""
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
