"""The specification, as a plan has to respect it.

Conditions that must always hold can be thousands, and are checked only at the events that may break
them. All other requirements are left to the game's own monitor.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    UNKNOWN,
    All,
    AtLeast,
    Is,
    Junction,
    Occurs,
    Proposition,
    conjunction,
    disjunction,
    given,
    leaves,
    members,
    union,
)
from gocos_pl.base.graphs import grouped
from gocos_pl.dbm.constraints import INF, greatest
from gocos_pl.game.claims import GRAIN
from gocos_pl.game.lookahead.relaxation.obligations import Always, Eventually, Obligations
from gocos_pl.game.planning.strips import Strips, Test
from gocos_pl.mtl.monitor import Shape
from gocos_pl.mtl.parts import Part


class Aim(NamedTuple):
    """What has to hold at some later position, for an obligation to be met."""

    condition: Proposition
    slot: int
    due: int
    """The greatest age of that slot at which it can, or `INF`."""


class Requirements:
    def __init__(self, strips: Strips, obligations: Obligations, root: Shape) -> None:
        self._strips = strips
        self._obligations = obligations
        atoms = strips.theory.atoms
        self._unread = sum(1 << k for k, atom in enumerate(atoms) if UNKNOWN in leaves(atom))
        self._plain = {part: found for part in root.parts if (found := self._invariants(part))}
        self.invariants = [one for found in self._plain.values() for one in found]
        self.guarded: list[list[Proposition]] = [[] for _ in strips.events]
        """For each event, the invariants that it may break."""
        self._watch()
        self.monitored = cache(self._monitored)
        self.aims = cache(self._aims)
        self.horizons = cache(self._horizons)
        self.atoms = cache(self._atoms)
        self.checks = cache(self._checks)

    def _invariants(self, part: Part) -> list[Proposition]:
        """Empty unless the part asks for nothing else."""
        if len(part.stay[1]) > 1 or part.memory:
            return []
        found = []
        for (term, _), *others in self._obligations.clauses(Shape((part,), ((0,),), 0)):
            if others or not (isinstance(term, Always) and term.invariant):
                return []
            found.append(term.body)
        plain = all(isinstance(x, Is | AtLeast | Occurs) for body in found for x in leaves(body))
        return found if plain else []

    def _watch(self) -> None:
        strips = self._strips
        effects = ((k, effect) for k, event in enumerate(strips.events) for effect in event.effects)
        writers = grouped((effect.variable, (k, effect.value)) for k, effect in effects)
        everything = (1 << len(strips.events)) - 1
        for invariant in self.invariants:
            breakers: set[int] = set()
            for leaf in leaves(invariant):
                if isinstance(leaf, Is):
                    written = writers.get(leaf.variable, ())
                    breakers.update(number for number, value in written if value & ~leaf.values)
                else:
                    events = (
                        everything & ~leaf.events if isinstance(leaf, Occurs) else strips.changers
                    )
                    breakers.update(members(events))
            for number in breakers:
                self.guarded[number].append(invariant)

    def _checks(self, event: int) -> Test | None:
        """Of the state after the event, with the event's own bit."""
        asked = self.guarded[event]
        return self._strips.test(conjunction(asked)) if asked else None

    def needs(self, number: int) -> Proposition:
        """What the invariants ask after the event, of the variables that it leaves alone."""
        if not self.guarded[number]:
            return TRUE
        effects, written = self._strips.events[number].effects, self._strips.writes(number)
        unsure = {variable for variable, _, when in effects if when is not TRUE}
        values = {v: value for v, value, _ in reversed(effects) if v not in unsure}

        def left(term: Proposition) -> Proposition:
            if isinstance(term, Junction):
                join = conjunction if isinstance(term, All) else disjunction
                return join(map(left, term.parts))
            return TRUE if self._strips.reads(term) & written else term

        return conjunction(left(given(one, values, 1 << number)) for one in self.guarded[number])

    def _monitored(self, shape: Shape) -> Shape | None:
        """Without the invariants, the horizons, and the parts whose atoms could not be read."""
        kept = [
            (part, wires)
            for part, wires in zip(shape.parts, shape.wiring, strict=True)
            if not (part in self._plain or part.atoms & self._unread or self._only_ends(part))
        ]
        if len(kept) == len(shape.parts):
            return shape
        parts, wiring = tuple(part for part, _ in kept), tuple(wires for _, wires in kept)
        return Shape(parts, wiring, shape.slots) if kept else None

    def _only_ends(self, part: Part) -> bool:
        alone = Shape((part,), (part.stay[1],), len(part.stay[1]) - 1)
        return len(self.horizons(alone)) == len(part.disjunction) > 0

    def _horizons(self, shape: Shape) -> list[tuple[int, int]]:
        """The slots with an age after which no step may come. That is a deadline for everything."""
        return [
            (slot, greatest(term.early, GRAIN))
            for term, slot in self._obligations.lone(shape)
            if isinstance(term, Always) and term.body is FALSE and not term.bounded and slot
        ]

    def _atoms(self, shape: Shape) -> list[tuple[int, Test]]:
        """Those that the shape reads, each with its bit."""
        atoms = self._strips.theory.atoms
        read = members(shape.atoms & (1 << len(atoms)) - 1)
        return [(1 << k, self._strips.test(atoms[k])) for k in read]

    def _aims(self, shape: Shape) -> list[Aim]:
        found = []
        for clause in self._obligations.clauses(shape):
            if all(isinstance(term, Eventually) for term, _ in clause):
                (term, slot), *others = clause
                assert isinstance(term, Eventually)
                due = INF if others or not term.bounded else greatest(term.timely, GRAIN)
                found.append(Aim(disjunction(_sooner_or_later(t) for t, _ in clause), slot, INF))
                if due < INF:
                    found.append(Aim(term.body, slot, due))
        return found

    def reads(self, event: int) -> int:
        """The variables on which it depends whether the event breaks an invariant."""
        return union(map(self._strips.reads, self.guarded[event]))


def _sooner_or_later(term: Proposition) -> Proposition:
    """All that has to hold at some time, in whichever order."""
    if isinstance(term, Eventually):
        return _sooner_or_later(term.body)
    if isinstance(term, Junction):  # not by `conjunction`, for which a variable has one value
        return type(term)(tuple(map(_sooner_or_later, term.parts)))
    return term
