"""Where a program leaves open what to do, again and again. Only that needs a planner."""

from __future__ import annotations

from collections.abc import Iterator

from gocos_pl.arena.model import Place
from gocos_pl.arena.propositions import AtLeast, Is, leaves, members, union
from gocos_pl.arena.sketch import Sketch, flattened
from gocos_pl.base.graphs import postorder
from gocos_pl.game.lookahead.relaxation.facts import Facts


class OpenChoices:
    def __init__(self, facts: Facts, endless: bool) -> None:
        """If no branch prepares for another, an `endless` game just takes the most urgent."""
        self._numbers = facts.numbers
        repeated = facts.root.twice & facts.controlled
        found = {
            events & repeated: None
            for branches, events in (_choices(facts.root) if repeated else ())
            if (events & repeated).bit_count() > 1 and (not endless or _linked(branches, facts))
        }
        self._choices = list(found)
        """For each, the controller's events that settle it."""

    def __bool__(self) -> bool:
        return bool(self._choices)

    def at(self, place: Place) -> bool:
        """Whether two branches of one are on offer, which those of an `if` never are."""
        numbers = (self._numbers.get(steps[0].action) for steps in place.mine)
        offered = union(1 << number for number in numbers if number is not None)
        return any((events & offered).bit_count() > 1 for events in self._choices)


def _choices(root: Sketch) -> Iterator[tuple[list[Sketch], int]]:
    """The branches of each, and the events with which they begin."""
    firsts: dict[Sketch, int] = {}
    for sketch in postorder([root], lambda sketch: sketch.parts):
        firsts[sketch] = _first(sketch, firsts)
        if sketch.kind == "choice":
            yield flattened(sketch, "choice"), firsts[sketch]
    if not root.must:  # the choice among its optional loops is all that there is to do
        yield [one for one in firsts if one.kind in ("star", "iconc")], root.chores


def _first(sketch: Sketch, firsts: dict[Sketch, int]) -> int:
    if sketch.kind == "step":
        return sketch.may
    if sketch.kind != "seq":
        return union(firsts[part] for part in sketch.parts)
    found = 0
    for part in sketch.parts:
        found |= firsts[part]
        if part.must and not part.transparent:
            break
    return found


def _linked(branches: list[Sketch], facts: Facts) -> bool:
    """Whether one branch can bring about what another needs."""
    everything = union(branch.may for branch in branches)
    for branch in branches:
        others, needs = everything & ~branch.may, [*branch.awaited]
        needs += [facts.events[event].precondition for event in members(branch.may)]
        for leaf in (leaf for need in needs for leaf in leaves(need)):
            if isinstance(leaf, AtLeast) and facts.changers & others:
                return True
            if isinstance(leaf, Is) and facts.achievers(leaf.variable, leaf.values) & others:
                return True
    return False
