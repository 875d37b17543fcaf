"""The specification as a deterministic timed automaton, built on the fly.

Its locations are *shapes*: sets of configurations of the ATA for the undesired behaviour. Its
clocks are *slots*, numbered from 1 by age, the oldest first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import lcm
from typing import NamedTuple

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import INF, ZERO, Constraints, Update, advance, meets
from gocos_pl.errors import LimitReached
from gocos_pl.mtl.ata import (
    AGELESS,
    EVERYTHING,
    NEWBORN,
    AtaConfiguration,
    Automaton,
    Disjunction,
    Younger,
)
from gocos_pl.mtl.formula import Formula, Not, constants
from gocos_pl.mtl.notation import notation
from gocos_pl.mtl.semantics import TimedWord

CLOCK_LIMIT = 16
"""By default, the most ages at which one timed subformula may be pending."""

_DEAR = 400_000


class Shape:
    """Interned by its monitor, so identity is equality."""

    __slots__ = ("atoms", "cases", "configurations", "crowded", "lost", "satisfied", "slots")

    def __init__(self, automaton: Automaton, disjunction: Disjunction, crowded: bool) -> None:
        # Those that can lose the specification come first: they end a case split early.
        self.configurations = sorted(
            disjunction, key=lambda c: (not automaton.accepts(c), len(c), sorted(c))
        )
        self.satisfied = not any(map(automaton.accepts, disjunction))
        """Whether the word satisfies the specification if it ends here."""
        self.lost = disjunction == EVERYTHING
        """Whether no continuation does."""
        self.crowded = crowded
        """Whether it has more ages than the limit allows."""
        self.slots = max((slot for c in disjunction for _, slot in c), default=0)
        self.atoms = 0
        for configuration in disjunction:
            self.atoms |= automaton.atoms(configuration)
        self.cases: dict[int, list[Case]] = {}


class Case(NamedTuple):
    """Where the slots meet `guard`, the monitor updates them and goes to `shape`."""

    guard: Constraints
    shape: Shape
    update: Update


class Monitor:
    def __init__(
        self,
        specification: Formula,
        ticks: Callable[[Fraction], int],
        check: Callable[[], None] = lambda: None,
        ages: int = INF,
        forget: bool = False,
    ) -> None:
        """One location may be pending at `ages` different ages before a shape is `crowded`.

        With `forget`, the monitor instead drops the newest ways to fail. It then stands for a
        weaker specification: what breaks that one breaks the real one.
        """
        self.automaton = Automaton(Not(specification), ticks, check)
        self.ages = ages
        self._forget = forget
        self._shapes: dict[Disjunction, Shape] = {}

    def initial(self, letter: int) -> Shape:
        """All its slots start at zero."""
        return self._numbered(self.automaton.initial(letter))[0]

    def step(self, shape: Shape, letter: int, younger: Younger) -> tuple[Shape, Update]:
        automaton = self.automaton
        reached = automaton.successors(shape.configurations, letter, younger)
        # Obligations begun at one instant share a clock, or a burst of actions would use them up.
        reborn = {number for c in reached for number, slot in c if slot == NEWBORN}
        rivals = [slot for c in reached for n, slot in c if n in reborn and slot != NEWBORN]
        if rivals and younger(twin := max(rivals), ZERO):
            reached = automaton.minimal(
                automaton.strongest(frozenset((n, NEWBORN if s >= twin else s) for n, s in c))
                for c in reached
            )
        while self._forget and (crowded := self.crowded(reached)):
            newest = max((n, slot) for c in reached for n, slot in c if n in crowded)
            reached = frozenset(c for c in reached if newest not in c)
        return self._numbered(reached)

    def cases(self, shape: Shape, letter: int) -> list[Case]:
        """The steps on one letter. Their guards partition the valuations of the slots."""
        letter &= shape.atoms
        if letter not in shape.cases:
            found = []
            unexplored: list[Constraints] = [()]
            while unexplored:
                split = _Split(unexplored.pop(), unexplored)
                target, update = self.step(shape, letter, split.younger)
                found.append(Case(split.guard, target, update))
            shape.cases[letter] = found
        return shape.cases[letter]

    def crowded(self, configurations: Iterable[AtaConfiguration]) -> list[int]:
        """The locations that are pending at more ages than the limit."""
        pending = {obligation for c in configurations for obligation in c}
        ages = Counter(number for number, slot in pending if slot != AGELESS)
        return [number for number, count in ages.items() if count > self.ages]

    def slot_names(self, configurations: Iterable[AtaConfiguration], slots: int) -> list[str]:
        """For each slot, a name that tells the user what it times."""
        pending = sorted({obligation for c in configurations for obligation in c})
        first = {slot: number for number, slot in reversed(pending)}
        labels = self.automaton.labels
        return [f"age of {notation(labels[first[slot]], 60)}" for slot in range(1, slots + 1)]

    def shape(self, disjunction: Disjunction) -> Shape:
        """Requires its slots to be numbered from 1 without a gap."""
        if disjunction not in self._shapes:
            crowded = bool(self.crowded(disjunction))
            self._shapes[disjunction] = Shape(self.automaton, disjunction, crowded)
        return self._shapes[disjunction]

    def _numbered(self, disjunction: Disjunction) -> tuple[Shape, Update]:
        slots = sorted({AGELESS} | {slot for c in disjunction for _, slot in c})
        number = {slot: position for position, slot in enumerate(slots)}
        renumbered = frozenset(frozenset((n, number[slot]) for n, slot in c) for c in disjunction)
        return self.shape(renumbered), tuple(0 if slot == NEWBORN else slot for slot in slots)


class _Split:
    """Answers the questions about ages for one case, and leaves the other answers for later."""

    def __init__(self, guard: Constraints, unexplored: list[Constraints]) -> None:
        self.guard = guard
        self._unexplored = unexplored

    def younger(self, slot: int, limit: int) -> bool:
        for i, j, known in self.guard:
            if 0 < i <= slot and known <= limit:
                return True
            if j >= slot and 1 - known >= limit:
                return False
        self._unexplored.append(self._with((0, slot, 1 - limit)))
        self.guard = self._with((slot, 0, limit))
        return True

    def _with(self, constraint: tuple[int, int, int]) -> Constraints:
        return (*(c for c in self.guard if c[:2] != constraint[:2]), constraint)


def more_clocks(ages: int, limit: int, spent: int) -> int | None:
    """The next limit on ages to try after `spent` nodes, or None to give up.

    If obligations pile up without bound, each try costs far more than the last. So under the
    default limit the search also gives up once it has been dear.
    """
    if ages >= limit or (limit == CLOCK_LIMIT and ages >= 4 and spent * ages * ages > _DEAR):
        return None
    return min(limit, ages + 1 + ages // 4)


def with_enough_clocks(
    formula: Formula, ticks: Callable[[Fraction], int], budget: Budget
) -> Iterator[Monitor]:
    """Monitors with more and more clocks. The caller stops at the first that is never crowded."""
    ages, begin = 2, budget.nodes
    while True:
        yield Monitor(formula, ticks, budget.check, ages)
        if (more := more_clocks(ages, CLOCK_LIMIT, budget.nodes - begin)) is None:
            raise LimitReached(
                "the clock limit was reached: a timed subformula can be pending at more than "
                f"{ages} ages at once"
            )
        ages = more


def monitor_for(formula: Formula, check: Callable[[], None] = lambda: None) -> tuple[Monitor, int]:
    """A monitor on its own, with the number of its ticks in a unit of time."""
    scale = lcm(*(constant.denominator for constant in constants(formula)))
    return Monitor(formula, lambda constant: int(constant * scale), check), scale


def shapes_along(formula: Formula, word: TimedWord) -> Iterator[Shape]:
    """The monitor's shape at each position of a word."""
    monitor, scale = monitor_for(formula)
    shape = monitor.initial(word[0][0])
    ages: Sequence[Fraction] = [Fraction(0)] * (shape.slots + 1)
    yield shape
    for (_, before), (letter, time) in pairwise(word):
        ages = advance(ages, (time - before) * scale, tuple(range(len(ages))))
        shape, update = monitor.step(shape, letter, partial(_younger, ages))
        ages = [ages[source] for source in update]
        yield shape


def _younger(ages: Sequence[Fraction], slot: int, limit: int) -> bool:
    return meets(ages, ((slot, 0, limit),))


def irreparable(formula: Formula, word: TimedWord) -> bool:
    """Whether the monitor sees that no continuation of the word satisfies the formula."""
    return any(shape.lost for shape in shapes_along(formula, word))
