"""A controller is told its world. This says where it relies on that, as a robot may not know it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from gocos_pl.analysis.remarks.untested import followed
from gocos_pl.arena.worlds import Worlds, in_world
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import grouped
from gocos_pl.base.words import listed
from gocos_pl.controller.automaton import Location
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.wording import describe
from gocos_pl.dbm.constraints import lowers
from gocos_pl.domain import Problem

_PAIRS = 20_000
"""How many pairs of locations to compare."""

_Differences = dict[tuple[int, int], "tuple[str, str] | None"]
"""For two locations: what each advises after the same steps, if that ever differs."""


def unsensed_fluents(problem: Problem, controller: Controller, budget: Budget) -> Iterator[str]:
    contents = contents_of(controller)
    worlds, starts = contents.worlds, contents.starts
    known: _Differences = {}
    fluents: list[str] = []
    example = ""
    for first, second in _neighbours(worlds):
        differing = [name for name, value in worlds[first].items() if worlds[second][name] != value]
        if any(name in fluents for name in differing):
            continue
        budget.check()
        if found := _difference(contents, starts[first], starts[second], known):
            fluents += differing
            example = example or (
                f"{found[0]}{in_world(worlds, first)}, and {found[1]}{in_world(worlds, second)}"
            )
    if fluents:
        yield (
            f"This controller must be told its world, as it acts on {listed(fluents)} before any "
            f"step has shown it: after the same steps, it {example}. If the robot has to find "
            f"that out, declare senses(Action, {fluents[0]}) in place of unknown/2, and let the "
            "program take that action first."
        )


def _neighbours(worlds: Worlds) -> Iterator[tuple[int, int]]:
    """First the worlds that differ in one fluent, as they show which one matters."""
    for name in worlds[0] if len(worlds) > 1 else ():
        others = (tuple(value for key, value in world.items() if key != name) for world in worlds)
        for numbers in grouped((values, number) for number, values in enumerate(others)).values():
            yield from pairwise(numbers)
    yield from pairwise(range(len(worlds)))


def _difference(
    contents: Contents, first: int, second: int, known: _Differences
) -> tuple[str, str] | None:
    """Follows only the steps that both locations allow, since any other reveals the world."""
    pairs, seen = [(first, second)], {(first, second)}
    for pair in pairs:  # grows as pairs are found
        if pair[0] == pair[1] or len(known) + len(pairs) > _PAIRS:
            continue
        one, other = (contents.locations[number] for number in pair)
        if found := known[pair] if pair in known else _other_advice(one, other, contents.scale):
            known[first, second] = found
            return found
        if pair not in known:
            theirs = followed(other, contents.objective)
            for step in followed(one, contents.objective):
                for same in theirs:
                    after = (step.target or 0, same.target or 0)
                    if same.action == step.action and after not in seen:
                        seen.add(after)
                        pairs.append(after)
    known.update(dict.fromkeys(pairs))
    return None


def _other_advice(one: Location, other: Location, scale: int) -> tuple[str, str] | None:
    """Advice of each, if they have none in common. A window counts by where it opens."""

    def advice(location: Location) -> list[str]:
        found = []
        for _, action, window in location.rules:
            starts = " and ".join(describe(c, location.clocks, scale) for c in lowers(window))
            taking = f"takes {action} once {starts}" if starts else f"takes {action}"
            found.append("waits" if action is None else taking)
        return found

    ours, theirs = advice(one), advice(other)
    return (ours[0], theirs[0]) if ours and theirs and set(ours).isdisjoint(theirs) else None
