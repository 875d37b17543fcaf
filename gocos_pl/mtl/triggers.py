"""What a requirement waits for. A run in which that never comes meets it without effort."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl.clauses import as_always, clauses, conjuncts, disjuncts
from gocos_pl.mtl.formula import (
    FALSE,
    And,
    Atom,
    Formula,
    Not,
    Since,
    Until,
    always,
    eventually,
    mentions,
    negated,
    subformulas,
)


class BoundedAlways(NamedTuple):
    """An always that asks nothing of a run with no position in its interval."""

    formula: Formula
    interval: Interval
    trigger: Formula | None
    """Where this holds, the interval begins to count. If None, it counts from time 0."""
    empty: Formula
    """Holds of the words in which it is opened, at least once, on no position at all."""


def triggers(formula: Formula) -> list[Formula]:
    """The antecedents that raise its obligations. They hold no until, but may hold a since."""
    found = (_antecedent(rule[1])[0] for rule in map(as_always, clauses(formula)) if rule)
    return list(dict.fromkeys(trigger for trigger in found if trigger))


def windows(formula: Formula) -> Iterator[BoundedAlways]:
    """Each always with a timed interval, at the top or as the promise of a trigger."""
    for conjunct in conjuncts(formula):
        if (rule := as_always(conjunct)) and rule[0] != Interval():
            yield BoundedAlways(conjunct, rule[0], None, always(rule[0], FALSE))
    for scope, body in filter(None, map(as_always, clauses(formula))):
        trigger, promises = _antecedent(body)
        for promise in promises:
            if trigger and (rule := as_always(promise)) and rule[0] != Interval():
                opened = And((trigger, always(rule[0], FALSE)))
                yield BoundedAlways(promise, rule[0], trigger, eventually(scope, opened))


def _antecedent(body: Formula) -> tuple[Formula | None, list[Formula]]:
    """Reads the operand of an always as an implication, and gives its two sides."""
    parts = disjuncts(body)
    readings: tuple[Callable[[Formula], bool], ...] = (
        lambda part: not mentions(part, Until),
        lambda part: not mentions(part, Until, Since),
        lambda part: isinstance(part, Not) and not mentions(part, Until, Since),
        lambda part: isinstance(part, Not) and _is_event(part),
    )
    for is_premise in readings:
        premises = [negated(part) for part in parts if is_premise(part)]
        if 0 < len(premises) < len(parts):
            trigger = premises[0] if len(premises) == 1 else And(tuple(premises))
            return trigger, [part for part in parts if not is_premise(part)]
    return None, parts


def _is_event(formula: Formula) -> bool:
    atoms = (part for part in subformulas(formula) if isinstance(part, Atom))
    return not mentions(formula, Until, Since) and all(a.text.startswith("occurs(") for a in atoms)
