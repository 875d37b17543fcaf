"""The one-clock alternating timed automaton of a formula, after Ouaknine and Worrell.

There is a location for each temporal subformula. Transitions are evaluated for the letter at hand,
so the alphabet is never enumerated. Time is counted in ticks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from gocos_pl.dbm.constraints import INF, ZERO, bound
from gocos_pl.mtl.formula import And, Atom, Formula, Not, Or, Until

Obligation = tuple[int, int]
"""A location, and the slot of the clock that holds its age. Lower slots are at least as old."""

AtaConfiguration = frozenset[Obligation]
"""A conjunction. It accepts the end of the word if it holds no until."""

Disjunction = frozenset[AtaConfiguration]

Younger = Callable[[int, int], bool]
"""Whether the age in a slot meets an upper bound."""

AGELESS = 0
NEWBORN = 1 << 20
"""The slot of the obligations that have age zero after the step at hand."""

EVERYTHING: Disjunction = frozenset({frozenset()})
NOTHING: Disjunction = frozenset()


@dataclass(frozen=True)
class Location:
    """An until, or else a release. Its operands are terms of the automaton."""

    until: bool
    left: int
    right: int
    early: int
    """An age that meets this upper bound lies before the interval; 0 if none does."""
    timely: int
    """An age that breaks this upper bound lies after the interval; INF if none does."""

    @property
    def timed(self) -> bool:
        return self.early != 0 or self.timely != INF

    @property
    def greatest_constant(self) -> int:
        return (self.early if self.timely == INF else self.timely) >> 1


@dataclass(frozen=True)
class _Term:
    """A formula in negation normal form: a literal, a junction of terms, or a location."""

    kind: str
    parts: tuple[int, ...]


class Automaton:
    def __init__(
        self,
        formula: Formula,
        ticks: Callable[[Fraction], int],
        check: Callable[[], None] = lambda: None,
    ) -> None:
        """`check` is called in the loops that can grow exponentially, so that it may stop them."""
        self.locations: list[Location] = []
        self.labels: list[Until] = []
        """The subformula of each location."""
        self.ripe: list[int] = []
        """For each location, the one to which it moves when its interval has begun."""
        self._ticks = ticks
        self._check = check
        self._location_numbers: dict[Location, int] = {}
        self._terms: list[_Term] = []
        self._term_numbers: dict[_Term, int] = {}
        self._masks: list[int] = []
        self._translated: dict[tuple[int, bool], int] = {}
        self._unfolded: dict[tuple[int, int], Disjunction] = {}
        self._root = self._translate(formula, True)

    def initial(self, letter: int) -> Disjunction:
        """The configurations after position 0."""
        return self._unfold(self._root, letter)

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

    def atoms(self, configuration: AtaConfiguration) -> int:
        """The bits of the next letter on which its successors depend."""
        mask = 0
        for number, _ in configuration:
            location = self.locations[number]
            mask |= self._masks[location.left] | self._masks[location.right]
        return mask

    def _transition(self, obligation: Obligation, letter: int, younger: Younger) -> Disjunction:
        number, slot = obligation
        location = self.locations[number]
        over = NOTHING if location.until else EVERYTHING
        left, right = self._unfold(location.left, letter), self._unfold(location.right, letter)
        if left == over and right == over:
            return over
        if location.timely != INF and not younger(slot, location.timely):
            return over
        early = location.early != 0 and younger(slot, location.early)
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

    def _unfold(self, number: int, letter: int) -> Disjunction:
        """What a term asks of the later positions, given the letter at the present one."""
        key = (number, letter & self._masks[number])
        if key not in self._unfolded:
            term = self._terms[number]
            if term.kind == "literal":
                atom, sign = term.parts
                models = EVERYTHING if letter >> atom & 1 == sign else NOTHING
            elif term.kind == "location":
                slot = NEWBORN if self.locations[term.parts[0]].timed else AGELESS
                models = frozenset({frozenset({(term.parts[0], slot)})})
            elif term.kind == "or":
                models = self.minimal(m for part in term.parts for m in self._unfold(part, letter))
            else:
                models = EVERYTHING
                for part in term.parts:
                    models = self._both(models, self._unfold(part, letter))
            self._unfolded[key] = models
        return self._unfolded[key]

    def _both(self, first: Disjunction, second: Disjunction) -> Disjunction:
        if first == EVERYTHING or not second:
            return second
        if second == EVERYTHING or not first:
            return first
        return self.minimal(self.strongest(one | other) for one in first for other in second)

    def implies(self, first: Obligation, second: Obligation) -> bool:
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
        return one.early == other.early == 0 and (first[1] < second[1]) == one.until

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
            self._check()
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
                return self._term(_Term("literal", (index, int(positive))), 1 << index)
            case Not(operand):
                return self._translate(operand, not positive)
            case And(operands) | Or(operands):
                parts = tuple(self._translate(operand, positive) for operand in operands)
                mask = 0
                for part in parts:
                    mask |= self._masks[part]
                kind = "and" if isinstance(formula, And) == positive else "or"
                return self._term(_Term(kind, parts), mask)
            case Until(interval, left, right):
                high = interval.high
                location = Location(
                    positive,
                    self._translate(left, positive),
                    self._translate(right, positive),
                    bound(self._ticks(interval.low), not interval.low_open),
                    INF if high is None else bound(self._ticks(high), interval.high_open),
                )
                return self._term(_Term("location", (self._location(location, formula),)), 0)

    def _term(self, term: _Term, mask: int) -> int:
        if term not in self._term_numbers:
            self._term_numbers[term] = len(self._terms)
            self._terms.append(term)
            self._masks.append(mask)
        return self._term_numbers[term]

    def _location(self, location: Location, label: Until) -> int:
        """Once its interval has begun, an obligation moves to a ripe twin that starts at 0.

        Ripe obligations are ordered by implication, so only the unripe ones can pile up.
        """
        if location not in self._location_numbers:
            twin = self._location(replace(location, early=0), label) if location.early else None
            self._location_numbers[location] = len(self.locations)
            self.ripe.append(len(self.locations) if twin is None else twin)
            self.locations.append(location)
            self.labels.append(label)
        return self._location_numbers[location]
