"""What the specification still demands at a node, in the terms of the ground theory."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    UNKNOWN,
    Is,
    Occurs,
    Proposition,
    conjunction,
    disjunction,
    given,
    leaves,
    members,
    negated,
    required,
    union,
)
from gocos_pl.dbm.constraints import BELOW_ZERO, INF, bound
from gocos_pl.game.lookahead.relaxation.facts import Facts
from gocos_pl.mtl.ata import Automaton
from gocos_pl.mtl.formula import And, Atom, Formula, Not, Or, Since, Until
from gocos_pl.mtl.monitor import Shape
from gocos_pl.mtl.past import AGELESS


@dataclass(frozen=True, eq=False)
class Timed(Proposition):
    body: Proposition
    early: int
    """A delay that meets this upper bound lies before the interval."""
    timely: int
    """One that breaks this lies after it."""
    source: Until | Since

    @property
    def delayed(self) -> bool:
        """Whether a delay of 0 lies before the interval."""
        return self.early > BELOW_ZERO

    @property
    def bounded(self) -> bool:
        return self.timely != INF


@dataclass(frozen=True, eq=False)
class Eventually(Timed):
    meanwhile: Proposition


class Once(Timed):
    """Whatever makes its body true, if that is yet to come, has not done so before.

    The body needs an event that comes at most once in a run, or is a value that is never lost.
    """


class Historically(Timed):
    """Its body has held at every earlier position within the interval."""


@dataclass(frozen=True, eq=False)
class Always(Timed):
    @property
    def invariant(self) -> bool:
        return not (self.delayed or self.bounded)


class Obligation(NamedTuple):
    term: Proposition
    slot: int
    """The monitor's clock for the moment from which its interval counts, or 0 for now."""


class Obligations:
    def __init__(self, facts: Facts, automaton: Automaton) -> None:
        self.facts = facts
        self._automaton = automaton
        self._unique = facts.root.may & ~facts.root.twice & ~facts.happened
        self.patience = facts.patience + sum(one.greatest_constant for one in automaton.locations)
        self._terms: dict[tuple[int, bool], tuple[Formula, Proposition]] = {}
        self._location = cache(self._broken)
        self.triggers = cache(self._triggers)
        self.lone = lru_cache(1024)(self._lone)
        self.invariants = lru_cache(1024)(self._invariants)
        self.forbidden = lru_cache(1024)(self._forbidden)
        self.needs = cache(self._needs)
        self.residue = cache(self._residue)

    def clauses(self, shape: Shape) -> list[list[Obligation]]:
        """One demand of each must be met. The automaton is that of the negated specification."""
        return [
            [Obligation(self._location(number), slot) for number, slot in configuration]
            for configuration in shape.configurations
        ]

    def witnesses(self, shape: Shape) -> dict[Since, int]:
        """For each `once` that has no upper bound, the monitor's clock for its first witness.

        It has one only while that witness is too young for the interval.
        """
        recalls, labels = self._automaton.recalls, self._automaton.recall_labels
        return {
            labels[number]: spans[0][0]
            for number, spans in (shape.memory if recalls else ())
            if recalls[number].timely == INF and spans[0][0] != AGELESS
            if self._term(labels[number].left, True) is TRUE
        }

    def _lone(self, shape: Shape) -> list[Obligation]:
        return [clause[0] for clause in self.clauses(shape) if len(clause) == 1]

    def _invariants(self, shape: Shape) -> tuple[Proposition, ...]:
        """What must hold at every later position."""
        lone = (term for term, _ in self.lone(shape))
        return tuple(term.body for term in lone if isinstance(term, Always) and term.invariant)

    def _forbidden(self, invariants: tuple[Proposition, ...]) -> int:
        """The events that break an invariant wherever they happen."""
        pairs = ((term, 1 << k) for term in invariants for k in members(self.triggers(term)))
        return union(event for term, event in pairs if self.residue(term, event) is FALSE)

    def asked(self, event: int, invariants: tuple[Proposition, ...]) -> list[Proposition]:
        """What the invariants that the event sets off ask at its position."""
        bound = (term for term in invariants if self.triggers(term) >> event & 1)
        return [self.residue(term, 1 << event) for term in bound]

    def asks(self, event: int, invariants: tuple[Proposition, ...]) -> list[Is]:
        return [one for term in self.asked(event, invariants) for one in self.facts.literals(term)]

    def _needs(self, event: int, invariants: tuple[Proposition, ...]) -> list[Is]:
        """What must hold just before the event, or at it."""
        precondition = self.facts.events[event].precondition
        return self.asks(event, invariants) + self.facts.literals(precondition)

    def _residue(self, term: Proposition, events: int) -> Proposition:
        """What is left of the term at the position of one of the events."""
        return given(term, self.facts.after(events), events)

    def _triggers(self, term: Proposition) -> int:
        """The events that make a part of the term false."""
        found = 0
        for leaf in leaves(term):
            if isinstance(leaf, Is):
                found |= self.facts.achievers(leaf.variable, ~leaf.values)
            elif isinstance(leaf, Occurs) and leaf.events < 0:
                found |= ~leaf.events
        if term is FALSE:
            return (1 << len(self.facts.events)) - 1
        return sum(1 << k for k in members(found) if self.residue(term, 1 << k) is not TRUE)

    def _broken(self, number: int) -> Proposition:
        location = self._automaton.locations[number]
        label = self._automaton.labels[number]
        return self._until(label, not location.until, location.early, location.timely)

    def _until(self, formula: Until, positive: bool, early: int, timely: int) -> Proposition:
        left, right = self._term(formula.left, True), self._term(formula.right, positive)
        if positive:
            return Eventually(right, early, timely, formula, left)
        return Always(right, early, timely, formula) if left is TRUE else UNKNOWN

    def _term(self, formula: Formula, positive: bool) -> Proposition:
        key = id(formula), positive
        if key not in self._terms:
            self._terms[key] = formula, self._translation(formula, positive)
        return self._terms[key][1]

    def _comes_once(self, body: Proposition) -> bool:
        if isinstance(body, Is):
            return not self.facts.achievers(body.variable, ~body.values)
        return required(body) > 0 and not required(body) & ~self._unique

    def _translation(self, formula: Formula, positive: bool) -> Proposition:
        match formula:
            case Atom(index):
                atom = self.facts.theory.atoms[index]
                return atom if positive else negated(atom)
            case Not(operand):
                return self._term(operand, not positive)
            case And(operands) | Or(operands):
                join = conjunction if isinstance(formula, And) == positive else disjunction
                return join(self._term(operand, positive) for operand in operands)
            case Until(interval) | Since(interval):
                ticks, high = self.facts.ticks, interval.high
                early = bound(ticks(interval.low), not interval.low_open)
                timely = INF if high is None else bound(ticks(high), interval.high_open)
                if isinstance(formula, Until):
                    return self._until(formula, positive, early, timely)
                body = self._term(formula.right, positive)
                if positive and self._comes_once(body):
                    return Once(body, early, timely, formula)
                if not positive and self._term(formula.left, True) is TRUE:
                    return Historically(body, early, timely, formula)
        return UNKNOWN
