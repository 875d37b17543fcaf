"""A specification as a conjunction of small clauses, however it was written."""

from __future__ import annotations

from collections.abc import Iterator

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl.formula import TRUE, And, Formula, Not, Or, Until, always, mentions, negated


def conjuncts(formula: Formula) -> list[Formula]:
    """Through negations too. None of them is a conjunction."""
    conjunction, parts = _flattened(formula, True)
    return parts if conjunction or len(parts) == 1 else [formula]


def disjuncts(formula: Formula) -> list[Formula]:
    return [negated(part) for part in conjuncts(negated(formula))]


def _flattened(formula: Formula, positive: bool) -> tuple[bool, list[Formula]]:
    """Whether the formula, or else its negation, is a conjunction or a disjunction, and of what."""
    if isinstance(formula, Not):
        return _flattened(formula.operand, not positive)
    if not isinstance(formula, And | Or):
        return True, [formula if positive else Not(formula)]
    conjunction = isinstance(formula, And) == positive
    flat = [(operand, *_flattened(operand, positive)) for operand in formula.operands]
    flat = [(operand, kind, parts) for operand, kind, parts in flat if parts or kind != conjunction]
    if len(flat) == 1:
        return flat[0][1:]
    joined = []
    for operand, kind, parts in flat:
        whole = operand if positive else negated(operand)
        joined += parts if kind == conjunction or len(parts) == 1 else [whole]
    return conjunction, joined


def as_always(formula: Formula) -> tuple[Interval, Formula] | None:
    """The interval and the operand, if the formula is an always."""
    match formula:
        case Not(Until(interval, left, right)) if left == TRUE:
            return interval, negated(right)
    return None


def clauses(formula: Formula) -> Iterator[Formula]:
    """Its conjuncts, with each always at the top split over the promises that it makes."""
    for conjunct in conjuncts(formula):
        found = as_always(conjunct)
        parts = [one for part in conjuncts(found[1]) for one in _promises(part)] if found else []
        if found and len(parts) > 1:
            yield from (always(found[0], part) for part in parts)
        else:
            yield conjunct


def _promises(formula: Formula) -> list[Formula]:
    """Turns `A → (F ∧ G)` into `A → F` and `A → G`, if only F and G speak of the future."""
    present: list[Formula] = []
    future: list[Formula] = []
    for part in disjuncts(formula):
        (future if mentions(part, Until) else present).append(part)
    if len(future) != 1 or len(promises := conjuncts(future[0])) == 1:
        return [formula]
    return [Or((*present, promise)) for promise in promises]
