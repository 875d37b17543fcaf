"""The determinised ATA of a few clauses that share subformulas: one factor of the monitor."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import partial

from gocos_pl.dbm.constraints import INF, ZERO, Constraints, Update
from gocos_pl.mtl.ata import EVERYTHING, AtaConfiguration, Automaton, Disjunction
from gocos_pl.mtl.decision import Fork, Younger, decision
from gocos_pl.mtl.memory import Memory, piles_up, readers, remembered, renumbered, with_past
from gocos_pl.mtl.past import AGELESS, NEWBORN


class Part:
    """Interned, so identity is equality. Its slots are numbered from 1 by age, the oldest first."""

    def __init__(
        self, automaton: Automaton, disjunction: Disjunction, memory: Memory, crowded: bool
    ) -> None:
        self.disjunction = disjunction
        self.memory = memory
        self.crowded = crowded
        self.satisfied = not any(map(automaton.accepts, disjunction))
        self.lost = disjunction == EVERYTHING
        self.terms = automaton.read_by(disjunction)
        """The terms whose values at the next position decide its step."""
        self.atoms = automaton.atoms(self.terms)
        self.deadlines, self.patient = _deadlines(automaton, disjunction)
        """It is patient if no delay can lose it before one of those deadlines has passed."""
        pending = (automaton.locations[n] for n, _ in {one for c in disjunction for one in c})
        self.expiring = sum(location.until and location.timely != INF for location in pending)
        """How many of its obligations go away, and free their clocks, just by time passing."""
        self.stay: PartStep = (self, tuple(range(len(_slots(disjunction, memory)))))
        self.steps: dict[int, PartStep | Fork[PartStep]] = {}
        self.tidy_steps = {} if self.expiring else self.steps


PartStep = tuple[Part, Update]


class Parts:
    def __init__(self, automaton: Automaton, ages: int, forget: bool) -> None:
        self._automaton = automaton
        self._ages = ages
        self._forget = forget
        self._known: dict[tuple[Disjunction, Memory], Part] = {}
        self._order: dict[tuple[Part, Part], bool] = {}
        self.lost = self.numbered(EVERYTHING, ())[0]

    def initial(self, terms: Iterable[int], letter: int) -> Part:
        """After position 0, where no since holds."""
        automaton = self._automaton
        letter = automaton.without_past(letter)
        reached = automaton.minimal(c for term in terms for c in automaton.unfold(term, letter))
        return self._outcome(reached, (), letter, lambda slot, limit: True)[0]

    def step(self, part: Part, letter: int, tidy: bool) -> PartStep | Fork[PartStep]:
        """Within the part's deadlines. It is `part.stay` itself if nothing changes.

        If the letter touches no obligation, their ages are not compared with their intervals,
        unless `tidy` asks to drop those that have expired. Such a step adds no obligation, so
        none can pile up through this.
        """
        letter &= part.atoms
        steps = part.tidy_steps if tidy else part.steps
        if letter not in steps:
            lazy = part.patient and not (tidy and part.expiring)
            tree = decision(partial(self._step, part, letter, lazy), part.deadlines, by_age=True)
            steps[letter] = part.stay if tree == part.stay else tree
        return steps[letter]

    def step_at(self, part: Part, letter: int, younger: Younger) -> PartStep:
        """At given ages. With many slots, that is far cheaper than to list the cases."""
        return self._step(part, letter & part.atoms, False, younger)

    def keep_at_most(self, parts: int) -> None:
        """Empties the table of interned parts if it is larger. They must not be compared then."""
        if len(self._known) > parts:
            self._known.clear()

    def at_least_as_good(self, part: Part, other: Part) -> bool:
        """Requires the slots that both have to hold the same ages."""
        if (part, other) not in self._order:
            self._order[part, other] = part.memory == other.memory and all(
                any(self._automaton.entails(ours, theirs) for theirs in other.disjunction)
                for ours in part.disjunction
            )
        return self._order[part, other]

    def _step(self, part: Part, letter: int, lazy: bool, younger: Younger) -> PartStep:
        automaton = self._automaton
        if automaton.exhausted:
            return self.lost.stay
        letter = with_past(automaton, part.memory, part.terms, letter, younger)
        reached = part.disjunction
        if not (lazy and automaton.untouched(reached, letter)):
            reached = self._with_twins(automaton.successors(reached, letter, younger), younger)
        while self._forget and (crowded := self._crowded(reached)):
            newest = max((n, slot) for c in reached for n, slot in c if n in crowded)
            reached = frozenset(c for c in reached if newest not in c)
        return self._outcome(reached, part.memory, letter, younger)

    def _with_twins(self, reached: Disjunction, younger: Younger) -> Disjunction:
        """Obligations begun at one instant share a clock, or a burst would use them all up."""
        reborn = {number for c in reached for number, slot in c if slot == NEWBORN}
        rivals = [slot for c in reached for n, slot in c if n in reborn and slot != NEWBORN]
        if not rivals or not younger(twin := max(rivals), ZERO):
            return reached
        return self._automaton.minimal(
            self._automaton.strongest(frozenset((n, NEWBORN if s >= twin else s) for n, s in c))
            for c in reached
        )

    def _outcome(
        self, reached: Disjunction, memory: Memory, letter: int, younger: Younger
    ) -> PartStep:
        ahead, most = self._automaton.recalls_ahead(reached), self._ages if self._forget else INF
        memory = remembered(self._automaton, memory, ahead, letter, younger, most)
        return self.numbered(reached, memory)

    def _crowded(self, configurations: Iterable[AtaConfiguration]) -> list[int]:
        """The locations that are pending at more ages than the limit."""
        pending = {obligation for c in configurations for obligation in c}
        ages = Counter(number for number, slot in pending if slot != AGELESS)
        return [number for number, count in ages.items() if count > self._ages]

    def numbered(self, disjunction: Disjunction, memory: Memory) -> PartStep:
        """The part for these, in which the slots keep their order but leave no gaps."""
        slots = _slots(disjunction, memory)
        number = {slot: position for position, slot in enumerate(slots)}
        key = (
            frozenset(frozenset((n, number[slot]) for n, slot in c) for c in disjunction),
            renumbered(memory, number),
        )
        if key not in self._known:
            crowded = piles_up(memory, self._ages) or bool(self._crowded(disjunction))
            self._known[key] = Part(self._automaton, *key, crowded)
        return self._known[key], tuple(0 if slot == NEWBORN else slot for slot in slots)


def _slots(disjunction: Disjunction, memory: Memory) -> list[int]:
    pending = {slot for c in disjunction for _, slot in c}
    return sorted({AGELESS, *pending, *(slot for _, slot in readers(memory))})


def _deadlines(automaton: Automaton, disjunction: Disjunction) -> tuple[Constraints, bool]:
    """The bounds past which any step loses, and whether time alone can lose in no other way.

    A release that expires is met. If it stood alone, that leaves the empty configuration.
    """
    due, patient = [], True
    for configuration in disjunction:
        for number, slot in configuration:
            location = automaton.locations[number]
            if not location.until and location.timely != INF:
                if len(configuration) == 1:
                    due.append((slot, 0, location.timely))
                else:
                    patient = False
    needed: Constraints = ()
    for deadline in sorted(due):
        if not needed or deadline[2] < needed[-1][2]:
            needed += (deadline,)
    return needed, patient
