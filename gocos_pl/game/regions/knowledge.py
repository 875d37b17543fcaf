"""The subset construction on canonical words: what a controller knows with too few clocks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import Update, satisfies
from gocos_pl.game.claims import GRAIN
from gocos_pl.game.regions import words as canonical_words
from gocos_pl.game.regions.region import ABOVE, Region, Regions, normalised
from gocos_pl.game.regions.words import Aged, Word
from gocos_pl.mtl.memory import Memory, piles_up, readers, remembered, renumbered, with_past
from gocos_pl.mtl.monitor import Monitor, Shape
from gocos_pl.mtl.past import AGELESS, NEWBORN

_Reached = list[tuple[tuple[int, ...], list[Aged]]]
"""ATA configurations, each with the visible clocks on whose scale its ages are."""

_Clocks = dict[int, int]
"""Clocks after a step, each by its source, with its greatest constant."""


class Knowledge(NamedTuple):
    """The visible clocks are the place's, then the controller's timers, then the memory's."""

    region: Region
    words: frozenset[Word]
    memory: Memory


def spelled_out(shape: Shape, region: Region) -> Knowledge:
    """What a shape stands for, if its slots are the last clocks of the region."""
    values = region.values
    clocks = (AGELESS, *range(len(values) - shape.slots, len(values)))
    words = frozenset(
        Word(values, frozenset((n, values[clocks[s]] if s else ABOVE) for n, s in pending))
        for pending in shape.configurations
    )
    return Knowledge(region, words, renumbered(shape.memory, clocks))


class Determinisation:
    def __init__(self, monitor: Monitor, regions: Regions, budget: Budget) -> None:
        self._automaton = monitor.automaton
        self._ages = monitor.ages
        self._regions = regions
        self._budget = budget

    def within(self, region: Region, words: Iterable[Word], memory: Memory) -> Knowledge:
        """Keeps each time successor of the words in which the visible clocks lie in `region`."""
        found = []
        for word in words:
            inside = False
            for later in canonical_words.time_successors(self._automaton, word, region.maxima):
                self._budget.count()
                if normalised(later.clocks, region.maxima) == region.values:
                    inside = True
                    found.append(later)
                elif inside:
                    break
        return Knowledge(region, canonical_words.minimal(found, self._budget.check), memory)

    def step(
        self, known: Knowledge, letter: int, first: int, update: Update, maxima: tuple[int, ...]
    ) -> tuple[Update, Knowledge] | None:
        """All that a letter may have done to the ATA, or None if the memory piles up.

        `first` is the first clock that is not the place's. `update` and `maxima` give the clocks of
        the next place.
        """
        automaton, (region, words, memory) = self._automaton, known

        def younger(clock: int, limit: int) -> bool:
            return satisfies(region.values, GRAIN, ((clock, 0, limit),))

        pending = [word.obligations for word in words]
        letter = with_past(automaton, memory, automaton.read_by(pending), letter, younger)
        reached = [
            (word.clocks, aged)
            for word in words
            for aged in canonical_words.letter_successors(automaton, word, letter)
        ]
        timers = self._timers(known, first, reached)
        memory = remembered(automaton, memory, automaton.recalls_ahead(pending), letter, younger)
        if piles_up(memory, self._ages):
            return None
        kept, memory = self._clocks_of(memory, len(update) + len(timers))
        update, maxima = (*update, *timers, *kept), (*maxima, *timers.values(), *kept.values())
        successors = [
            canonical_words.canonical(automaton, (clocks[k] for k in update), maxima, aged)
            for clocks, aged in reached
        ]
        return update, self.within(self._regions.image(region, update, maxima), successors, memory)

    def _timers(self, known: Knowledge, first: int, reached: _Reached) -> _Clocks:
        """Keeps those that time an obligation, and resets a free one for a new obligation.

        None is taken over from the memory, or they would be boundless in number.
        """
        ripe, locations = self._automaton.ripe, self._automaton.locations
        remembering = {clock for _, clock in readers(known.memory)}
        own = [k for k in range(first, len(known.region.values)) if k not in remembering]
        timing: dict[int, set[int]] = {}
        for clocks, aged in reached:
            sources = {clocks[k]: k for k in own}
            for number, age in aged:
                if age != ABOVE and (age == 0 or age in sources):
                    timing.setdefault(sources[age] if age else 0, set()).add(number)
        newborn = timing.pop(0, set())
        timers = {source: known.region.maxima[source] for source in sorted(timing)}
        families = [{ripe[number] for number in timed} for timed in timing.values()]
        if any(sum(ripe[n] in family for family in families) < self._ages for n in newborn):
            timers[0] = max(locations[number].greatest_constant for number in newborn)
        return timers

    def _clocks_of(self, memory: Memory, first: int) -> tuple[_Clocks, Memory]:
        """The clocks that a memory reads, and the same memory with those numbered from `first`."""
        maxima: dict[int, int] = {}
        for number, slot in readers(memory):
            if slot != AGELESS:
                greatest = self._automaton.recalls[number].greatest_constant
                maxima[slot] = max(greatest, maxima.get(slot, 0))
        clocks = {AGELESS: AGELESS} | {slot: first + k for k, slot in enumerate(maxima)}
        sources = {0 if slot == NEWBORN else slot: greatest for slot, greatest in maxima.items()}
        return sources, renumbered(memory, clocks)
