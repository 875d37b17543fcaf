"""The ground theory in the form that planners use: a state is a set of facts, and some amounts.

A fact is a value of a variable, and a set of them is one integer. What the outlook could not read
is taken to hold, so a plan may count on more than the domain allows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from gocos_pl.arena.events import Events
from gocos_pl.arena.outlook import GroundEvent, State, Theory
from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    All,
    AtLeast,
    Is,
    Occurs,
    Proposition,
    Some,
    conjuncts,
    leaves,
    members,
    union,
)

Amounts = tuple[int | None, ...]
"""Of the quantities. None is an amount that is not known."""

Test = Callable[[int, Amounts], bool]
"""Of the facts and the amounts."""


class Operator(NamedTuple):
    """An event. A condition is the facts that it rules out, and a test for the rest, if any."""

    barred: int
    test: Test | None
    keeps: int
    adds: int
    conditional: tuple[tuple[int, Test | None, int, int], ...]
    """Each has those four fields again. The one that wins comes last."""
    changes: tuple[tuple[Test, int, bool, int | None], ...]
    """A condition, and then as `Change`."""


class Strips(Events):
    def __init__(self, theory: Theory) -> None:
        super().__init__(theory)
        self._offsets = [0]
        for variable in theory.variables:
            self._offsets.append(self._offsets[-1] + len(variable.values))
        self.size = self._offsets[-1]
        """The number of facts. Bit `size + k` says, where an atom asks, that event k has come."""
        self.firsts = sum(1 << offset for offset in self._offsets[:-1])
        """The first value of each variable, which is `false` or the one that it starts with."""
        self.test = cache(self._test)
        self.reads = cache(self._reads)
        self.operators = [self._operator(event) for event in theory.events]
        self._index()

    def facts(self, variable: int, values: int = -1) -> int:
        low, high = self._offsets[variable : variable + 2]
        return (values & (1 << high - low) - 1) << low

    def encoded(self, state: State) -> tuple[int, Amounts]:
        facts = union(self.facts(*pair) for pair in state.values.items())
        amounts = map(state.amounts.get, range(len(self.theory.quantities)))
        return facts, tuple(None if amount is None else int(amount) for amount in amounts)

    def possible(self, facts: int, amounts: Amounts) -> int:
        """The events whose preconditions hold, but for the exogenous ones."""
        found = 0
        for key in (-1, *members(facts & self._keys)):
            for bit, barred, test in self._keyed[key]:
                if not facts & barred and (test is None or test(facts, amounts)):
                    found |= bit
        return found

    def allows(self, event: int, facts: int, amounts: Amounts) -> bool:
        barred, test = self.operators[event][:2]
        return not facts & barred and (test is None or test(facts, amounts))

    def after(self, event: int, facts: int, amounts: Amounts) -> tuple[int, Amounts]:
        _, _, keeps, adds, conditional, changes = self.operators[event]
        result = facts & keeps | adds
        for barred, test, keeps, adds in conditional:
            if not facts & barred and (test is None or test(facts, amounts)):
                result = result & keeps | adds
        if not changes:
            return result, amounts
        changed = list(amounts)
        for applies, quantity, relative, amount in changes:
            if applies(facts, amounts):
                old = amounts[quantity] if relative else 0
                changed[quantity] = None if old is None or amount is None else old + amount
        return result, tuple(changed)

    def writes(self, number: int) -> int:
        """The variables that an event may change, and past those the quantities."""
        event, past = self.events[number], len(self.theory.variables)
        changed = union(1 << past + change.quantity for change in event.changes)
        return changed | union(1 << effect.variable for effect in event.effects)

    def _reads(self, proposition: Proposition) -> int:
        """As `writes`."""
        found = 0
        for leaf in leaves(proposition):
            if isinstance(leaf, Is):
                found |= 1 << leaf.variable
            elif isinstance(leaf, AtLeast):
                found |= 1 << len(self.theory.variables) + leaf.quantity
        return found

    def _test(self, proposition: Proposition) -> Test:
        match proposition:
            case Is() | All():
                barred, rest = self._split(proposition)
                if rest is None:
                    return lambda facts, _: not facts & barred
                return lambda facts, amounts: not facts & barred and rest(facts, amounts)
            case Some(parts):
                return self._any(parts)
            case AtLeast(quantity, sign):
                least = proposition.least
                return lambda _, amounts: (
                    (held := amounts[quantity]) is None or sign * held >= least
                )
            case Occurs(events):
                wanted = events << self.size
                return lambda facts, _: bool(facts & wanted)
        return _never if proposition is FALSE else _always

    def _any(self, parts: Iterable[Proposition]) -> Test:
        enough, cases = 0, []
        for part in parts:
            if isinstance(part, Is):
                enough |= self.facts(part.variable, part.values)
            else:
                cases.append(self._split(part))

        def holds(facts: int, amounts: Amounts) -> bool:
            if facts & enough:
                return True
            for barred, test in cases:
                if not facts & barred and (test is None or test(facts, amounts)):
                    return True
            return False

        return holds

    def _split(self, proposition: Proposition) -> tuple[int, Test | None]:
        barred, tests = 0, []
        for part in conjuncts(proposition):
            if isinstance(part, Is):
                barred |= self.facts(part.variable, ~part.values)
            elif (test := self.test(part)) is not _always:
                tests.append(test)
        if len(tests) > 1:
            return barred, lambda facts, amounts: all(test(facts, amounts) for test in tests)
        return barred, tests[0] if tests else None

    def _operator(self, event: GroundEvent) -> Operator:
        open_to_doubt = {variable for variable, _, when in event.effects if when is not TRUE}
        keeps, adds, conditional = -1, 0, []
        for variable, value, when in reversed(event.effects):
            others, fact = ~self.facts(variable), self.facts(variable, value)
            if variable in open_to_doubt:
                conditional.append((*self._split(when), others, fact))
            else:
                keeps, adds = keeps & others, adds & others | fact
        changes = tuple(
            (self.test(when), quantity, relative, _whole(amount))
            for quantity, relative, amount, when in reversed(event.changes)
        )
        return Operator(*self._split(event.precondition), keeps, adds, tuple(conditional), changes)

    def _index(self) -> None:
        """Files each operator under one fact that it needs, so that a state looks at few."""
        self._keyed: dict[int, list[tuple[int, int, Test | None]]] = {-1: []}
        for number, event in enumerate(self.events):
            needed = (
                self.facts(part.variable, part.values)
                for part in conjuncts(event.precondition)
                # The first value is mostly `false`, which holds of most variables.
                if isinstance(part, Is) and part.values != 1
            )
            keys = [fact.bit_length() - 1 for fact in needed if fact.bit_count() == 1]
            if event.owner != "exogenous":
                key = min(keys, key=lambda key: len(self._keyed.get(key, ())), default=-1)
                self._keyed.setdefault(key, []).append((1 << number, *self.operators[number][:2]))
        self._keys = sum(1 << key for key in self._keyed if key >= 0)


def _whole(amount: Fraction | None) -> int | None:
    return None if amount is None else int(amount)


def _always(facts: int, amounts: Amounts) -> bool:
    return True


def _never(facts: int, amounts: Amounts) -> bool:
    return False
