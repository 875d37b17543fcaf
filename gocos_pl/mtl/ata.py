"""The one-clock alternating timed automaton of a formula, after Ouaknine and Worrell.

There is a location for each temporal subformula. Transitions are evaluated for the letter at hand,
so the alphabet is never enumerated. A since is read like an atom, from a bit that the monitor adds
to the letter. Time is counted in ticks.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from operator import or_
from typing import NamedTuple

from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import BELOW_ZERO, INF, ZERO, bound, constant_of
from gocos_pl.mtl.decision import Younger
from gocos_pl.mtl.formula import And, Atom, Formula, Not, Or, Since, Until, subformulas
from gocos_pl.mtl.past import AGELESS, NEWBORN, Recall, TemporalOperator

ClockedLocation = tuple[int, int]
"""A location, and the slot of the clock that holds its age. Lower slots are at least as old."""

AtaConfiguration = frozenset[ClockedLocation]
"""A conjunction. It accepts the end of the word if it holds no until."""

Disjunction = frozenset[AtaConfiguration]

EVERYTHING: Disjunction = frozenset({frozenset()})
NOTHING: Disjunction = frozenset()


@dataclass(frozen=True)
class AtaLocation(TemporalOperator):
    until: bool
    """Whether it is an until, and not a release."""

    @property
    def timed(self) -> bool:
        return self.early != BELOW_ZERO or self.timely != INF


@dataclass(frozen=True)
class _Term:
    """A formula in negation normal form: a literal, a junction of terms, or a location."""

    kind: str
    parts: tuple[int, ...]


class _Scope(NamedTuple):
    """Three sets of bits."""

    letter: int = 0
    """What a term reads at the present position."""
    locations: int = 0
    """The locations in it, at any depth."""
    recalls: int = 0
    """Likewise the sinces."""


class Automaton:
    def __init__(
        self,
        formulas: Sequence[Formula],
        ticks: Callable[[Fraction], int],
        check: Callable[[], None] = lambda: None,
    ) -> None:
        """It accepts what satisfies any of the formulas.

        `check` is called in the loops that can grow exponentially, to raise at a user's limit.
        """
        self.locations: list[AtaLocation] = []
        self.labels: list[Until] = []
        """The subformula of each location. One made as a `ripe` twin has that of the original."""
        self.ripe: list[int] = []
        """For each location, the one to which it moves when its interval has begun."""
        self.recalls: list[Recall] = []
        self.recall_labels: list[Since] = []
        """The subformula of each recall."""
        self.effort = sys.maxsize
        """The rounds that those loops may still take. Whoever lowers it must watch `exhausted`."""
        parts = subformulas(Or(tuple(formulas)))
        self._width = 1 + max((part.index for part in parts if isinstance(part, Atom)), default=0)
        self._ticks = ticks
        self._check = check
        self._location_numbers: dict[AtaLocation, int] = {}
        self._recall_numbers: dict[Recall, int] = {}
        self._terms: list[_Term] = []
        self._term_numbers: dict[_Term, int] = {}
        self._scopes: list[_Scope] = []
        self._translated: dict[tuple[int, bool], int] = {}
        self._unfolded: dict[tuple[int, int], Disjunction] = {}
        self._roots = [self._translate(formula, True) for formula in formulas]

    @property
    def exhausted(self) -> bool:
        """If so, every loop ends at once as if the word were lost, and no step is to be trusted."""
        return self.effort < 0

    def spend(self) -> bool:
        """Counts one round of such a loop, and tells whether it may be taken."""
        self._check()
        self.effort -= 1
        return self.effort >= 0

    def components(self) -> list[list[int]]:
        """The terms of its formulas, in groups that have no location in common."""
        groups: list[tuple[int, list[int]]] = []
        seen = 0
        for root in dict.fromkeys(self._roots):
            own, roots = self._scopes[root].locations, [root]
            for group in [group for group in groups if group[0] & own] if seen & own else ():
                groups.remove(group)
                own, roots = own | group[0], group[1] + roots
            groups.append((own, roots))
            seen |= own
        return [roots for _, roots in groups]

    def successors(
        self, configurations: Iterable[AtaConfiguration], letter: int, younger: Younger
    ) -> Disjunction:
        """The configurations after one more position. Asks about an age only where it matters."""
        reached: list[AtaConfiguration] = []
        for configuration in configurations:
            models = EVERYTHING
            for obligation in sorted(configuration):
                models = self._both(models, self._transition(obligation, letter, younger))
                if not models:
                    break
            if models == EVERYTHING:
                return EVERYTHING
            reached += models
        return self.minimal(reached)

    def accepts(self, configuration: AtaConfiguration) -> bool:
        return not any(self.locations[location].until for location, _ in configuration)

    def untouched(self, disjunction: Disjunction, letter: int) -> bool:
        """Whether the letter neither meets nor breaks any obligation, so that each just waits."""
        for location in self._pending(disjunction):
            waiting = (EVERYTHING, NOTHING) if location.until else (NOTHING, EVERYTHING)
            if (self.unfold(location.left, letter), self.unfold(location.right, letter)) != waiting:
                return False
        return True

    def read_by(self, disjunction: Collection[AtaConfiguration]) -> set[int]:
        """The operands of its obligations, and of the sinces that those may yet ask about."""
        recalls = [self.recalls[number] for number in bits(self.recalls_ahead(disjunction))]
        return {*_operands(self._pending(disjunction)), *_operands(recalls)}

    def atoms(self, terms: Iterable[int]) -> int:
        """The bits of a letter that the terms read."""
        return self.without_past(self._scope(terms).letter)

    def without_past(self, letter: int) -> int:
        return letter & ((1 << self._width) - 1)

    def bit_of(self, recall: int) -> int:
        return 1 << (self._width + recall)

    def recalls_ahead(self, disjunction: Iterable[AtaConfiguration]) -> int:
        """The sinces that may be asked about at any later position, as bits."""
        return self._scope(_operands(self._pending(disjunction))).recalls if self.recalls else 0

    def recalls_needed(self, terms: Iterable[int], letter: int) -> int:
        """The sinces on which the terms depend at this position, given its atoms."""
        found = 0
        for number in terms:
            if read := self._scopes[number].letter >> self._width:
                term = self._terms[number]
                if term.kind == "literal":
                    found |= read
                    continue
                decisive = EVERYTHING if term.kind == "or" else NOTHING
                needs = {part: self.recalls_needed([part], letter) for part in term.parts}
                if all(
                    need or self.unfold(part, letter) != decisive for part, need in needs.items()
                ):
                    found = reduce(or_, needs.values(), found)
        return found

    def _pending(self, disjunction: Iterable[AtaConfiguration]) -> Iterator[AtaLocation]:
        return (self.locations[number] for c in disjunction for number, _ in c)

    def _transition(
        self, obligation: ClockedLocation, letter: int, younger: Younger
    ) -> Disjunction:
        number, slot = obligation
        location = self.locations[number]
        over = NOTHING if location.until else EVERYTHING
        left, right = self.unfold(location.left, letter), self.unfold(location.right, letter)
        if left == over and right == over:
            return over
        if location.timely != INF and not younger(slot, location.timely):
            return over
        early = location.early != BELOW_ZERO and younger(slot, location.early)
        if not early:
            number = self.ripe[number]
        if not self.locations[number].timed:
            slot = AGELESS
        elif (location.early if early else location.timely) == ZERO:
            slot = NEWBORN
        stay: Disjunction = frozenset({frozenset({(number, slot)})})
        if location.until:
            waiting = self._both(left, stay)
            return waiting if early else self.minimal(right | waiting)
        waiting = self.minimal(left | stay)
        return waiting if early else self._both(right, waiting)

    def unfold(self, number: int, letter: int) -> Disjunction:
        """What a term asks of the later positions, given the letter at the present one."""
        key = (number, letter & self._scopes[number].letter)
        if key not in self._unfolded:
            term = self._terms[number]
            if term.kind == "literal":
                atom, sign = term.parts
                models = EVERYTHING if letter >> atom & 1 == sign else NOTHING
            elif term.kind == "location":
                slot = NEWBORN if self.locations[term.parts[0]].timed else AGELESS
                models = frozenset({frozenset({(term.parts[0], slot)})})
            elif term.kind == "or":
                models = self.minimal(m for part in term.parts for m in self.unfold(part, letter))
            else:
                models = EVERYTHING
                for part in term.parts:
                    models = self._both(models, self.unfold(part, letter))
            self._unfolded[key] = models
        return self._unfolded[key]

    def _both(self, first: Disjunction, second: Disjunction) -> Disjunction:
        if first == EVERYTHING or not second:
            return second
        if second == EVERYTHING or not first:
            return first
        return self.minimal(self.strongest(one | other) for one in first for other in second)

    def implies(self, first: ClockedLocation, second: ClockedLocation) -> bool:
        """Whether every continuation that meets the first obligation meets the second."""
        if first == second:
            return True
        if self.ripe[first[0]] != self.ripe[second[0]]:
            return False
        one, other = self.locations[first[0]], self.locations[second[0]]
        if one.timely == INF:
            # The older one, or the one whose interval has begun, has the larger window left.
            if first[0] != second[0] and AGELESS not in (first[1], second[1]):
                return False
            return (first[1] > second[1]) == one.until
        return one.early == other.early == BELOW_ZERO and (first[1] < second[1]) == one.until

    def strongest(self, configuration: AtaConfiguration) -> AtaConfiguration:
        """Without the obligations that another implies."""
        if len({self.ripe[number] for number, _ in configuration}) == len(configuration):
            return configuration
        return frozenset(
            weak
            for weak in configuration
            if not any(strong != weak and self.implies(strong, weak) for strong in configuration)
        )

    def entails(self, first: AtaConfiguration, second: AtaConfiguration) -> bool:
        return all(any(self.implies(strong, weak) for strong in first) for weak in second - first)

    def minimal(self, configurations: Iterable[AtaConfiguration]) -> Disjunction:
        """Without the configurations that entail another."""
        kept: list[tuple[int, AtaConfiguration]] = []
        seen = set()
        for new in configurations:
            if new in seen:
                continue
            seen.add(new)
            if not self.spend():
                return EVERYTHING
            # One bit for each family of locations rules most pairs out at once.
            bits = sum({1 << self.ripe[number] for number, _ in new})
            if not any(not old & ~bits and self.entails(new, other) for old, other in kept):
                kept = [(old, c) for old, c in kept if bits & ~old or not self.entails(c, new)]
                kept.append((bits, new))
        return frozenset(configuration for _, configuration in kept)

    def _translate(self, formula: Formula, positive: bool) -> int:
        key = (id(formula), positive)
        if key not in self._translated:
            self._translated[key] = self._translation(formula, positive)
        return self._translated[key]

    def _translation(self, formula: Formula, positive: bool) -> int:
        match formula:
            case Atom(index):
                return self._term(_Term("literal", (index, int(positive))), _Scope(1 << index))
            case Not(operand):
                return self._translate(operand, not positive)
            case And(operands) | Or(operands):
                parts = tuple(self._translate(operand, positive) for operand in operands)
                kind = "and" if isinstance(formula, And) == positive else "or"
                return self._term(_Term(kind, parts), self._scope(parts))
            case Until(interval, left, right):
                sides = self._translate(left, positive), self._translate(right, positive)
                number = self._location(
                    AtaLocation(*sides, *self._ends(interval), positive), formula
                )
                _, locations, recalls = self._scope(sides)
                scope = _Scope(0, locations | 1 << self.ripe[number], recalls)
                return self._term(_Term("location", (number,)), scope)
            case Since(interval, left, right):
                sides = self._translate(left, positive), self._translate(right, positive)
                early, timely = self._ends(interval)
                width = constant_of(timely) - constant_of(early)
                joining = bound(width, interval.low_open and interval.high_open)
                number = self._recall(Recall(*sides, early, timely, positive, joining), formula)
                scope = _Scope(self.bit_of(number), 0, self._scope(sides).recalls | 1 << number)
                return self._term(_Term("literal", (self._width + number, int(positive))), scope)

    def _ends(self, interval: Interval) -> tuple[int, int]:
        early = bound(self._ticks(interval.low), not interval.low_open)
        if interval.high is None:
            return early, INF
        return early, bound(self._ticks(interval.high), interval.high_open)

    def _scope(self, terms: Iterable[int]) -> _Scope:
        scopes = (self._scopes[term] for term in terms)
        return _Scope(*(reduce(or_, column) for column in zip(*scopes, strict=True)))

    def _term(self, term: _Term, scope: _Scope) -> int:
        if term not in self._term_numbers:
            self._term_numbers[term] = len(self._terms)
            self._terms.append(term)
            self._scopes.append(scope)
        return self._term_numbers[term]

    def _location(self, location: AtaLocation, label: Until) -> int:
        """Once its interval has begun, an obligation moves to a ripe twin that starts at 0.

        Ripe obligations are ordered by implication, so only the unripe ones can pile up.
        """
        if location not in self._location_numbers:
            ripe = replace(location, early=BELOW_ZERO)
            twin = None if ripe == location else self._location(ripe, label)
            self._location_numbers[location] = len(self.locations)
            self.ripe.append(len(self.locations) if twin is None else twin)
            self.locations.append(location)
            self.labels.append(label)
        return self._location_numbers[location]

    def _recall(self, recall: Recall, label: Since) -> int:
        if recall not in self._recall_numbers:
            self._recall_numbers[recall] = len(self.recalls)
            self.recalls.append(recall)
            self.recall_labels.append(label)
        return self._recall_numbers[recall]


def _operands(operators: Iterable[TemporalOperator]) -> Iterator[int]:
    return (term for operator in operators for term in (operator.left, operator.right))


def bits(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1
