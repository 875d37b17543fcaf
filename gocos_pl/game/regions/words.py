"""Canonical words, and the well-quasi-order on them.

A canonical word holds the regions of the clocks that the controller sees and of the ages in one
ATA configuration. A set of words that agree on the visible clocks is all that a controller can know
once an obligation has no clock.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from gocos_pl.dbm.constraints import satisfies
from gocos_pl.game.claims import GRAIN
from gocos_pl.game.regions.region import ABOVE, INACTIVE, delay_to_next, normalised
from gocos_pl.mtl.ata import Automaton
from gocos_pl.mtl.past import AGELESS, NEWBORN

Aged = tuple[int, int]
"""A location of the ATA with its age, written as a region's values are."""

Group = frozenset[tuple[int, int]]
"""Names with whole numbers of ticks. A location's name is its number, a clock's is negative."""


class Word:
    def __init__(self, clocks: tuple[int, ...], obligations: frozenset[Aged]) -> None:
        """The clocks, clock 0 first, and the ages must be normalised together."""
        self.clocks = clocks
        self.obligations = obligations

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Word):
            return NotImplemented
        return self.obligations == other.obligations and self.clocks == other.clocks

    def __hash__(self) -> int:
        return hash((self.clocks, self.obligations))

    @cached_property
    def groups(self) -> list[Group]:
        """Those past their constants, those at a whole tick, then by increasing fractional part."""
        named = [(-k, value) for k, value in enumerate(self.clocks) if k]
        parts: dict[int, set[tuple[int, int]]] = {-1: set(), 0: set()}
        for name, value in (*named, *self.obligations):
            whole, part = (0, -1) if value == ABOVE else divmod(value, GRAIN)
            parts.setdefault(part, set()).add((name, whole))
        return [frozenset(parts[part]) for part in sorted(parts)]

    def embeds_in(self, other: Word) -> bool:
        """Monotone domination. The larger word has more to meet before it accepts."""
        if len(self.obligations) > len(other.obligations):
            return False
        ours, theirs = self.groups, other.groups
        if not (ours[0] <= theirs[0] and ours[1] <= theirs[1]):
            return False
        rest = iter(theirs[2:])
        return all(any(group <= candidate for candidate in rest) for group in ours[2:])


def dominates(better: Iterable[Word], worse: Iterable[Word]) -> bool:
    """The powerset order: whatever breaks the specification from `better` does from `worse`."""
    return all(any(low.embeds_in(high) for low in worse) for high in better)


def minimal(words: Iterable[Word], check: Callable[[], None]) -> frozenset[Word]:
    kept: list[Word] = []
    for word in sorted(set(words), key=lambda word: len(word.obligations)):
        check()
        if not any(low.embeds_in(word) for low in kept):
            kept.append(word)
    return frozenset(kept)


def canonical(
    automaton: Automaton, clocks: Iterable[int], maxima: tuple[int, ...], aged: Iterable[Aged]
) -> Word:
    pending = list(aged)
    locations = [automaton.locations[number] for number, _ in pending]
    limits = [location.greatest_constant if location.timed else INACTIVE for location in locations]
    values = normalised((*clocks, *(age for _, age in pending)), (*maxima, *limits))
    ages = zip((number for number, _ in pending), values[len(maxima) :], strict=True)
    return Word(values[: len(maxima)], frozenset(ages))


def time_successors(automaton: Automaton, word: Word, maxima: tuple[int, ...]) -> Iterator[Word]:
    """The word itself, and each that time leads to, in order."""
    while True:
        yield word
        delay = delay_to_next((*word.clocks[1:], *(age for _, age in word.obligations)))
        if delay is None:
            return
        clocks = (0, *(value + delay for value in word.clocks[1:]))
        word = canonical(automaton, clocks, maxima, ((n, a + delay) for n, a in word.obligations))


def letter_successors(automaton: Automaton, word: Word, letter: int) -> Iterator[list[Aged]]:
    """The ATA configurations that a letter leads to, with ages on the scale of `word`."""
    ages = [ABOVE, *sorted({age for _, age in word.obligations}, reverse=True)]
    slots = {age: slot for slot, age in enumerate(ages)}
    configuration = frozenset(
        (number, slots[age] if automaton.locations[number].timed else AGELESS)
        for number, age in word.obligations
    )

    def younger(slot: int, limit: int) -> bool:
        return satisfies((0, ages[slot]), GRAIN, ((1, 0, limit),))

    for reached in automaton.successors([configuration], letter, younger):
        yield [(number, 0 if slot == NEWBORN else ages[slot]) for number, slot in reached]
