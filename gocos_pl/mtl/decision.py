"""Decision trees on the ages in slots. A step asks few questions, and these record which."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar

from gocos_pl.dbm.constraints import Constraint, Constraints, complement, negation

T = TypeVar("T")

Younger = Callable[[int, int], bool]
"""Whether the age in a slot meets an upper bound."""


@dataclass(frozen=True, slots=True)
class Fork(Generic[T]):
    slot: int
    limit: int
    younger: T | Fork[T]
    older: T | Fork[T]


def decision(step: Callable[[Younger], T], known: Constraints, by_age: bool) -> T | Fork[T]:
    """Runs `step` once for each leaf. With `by_age`, lower slots are at least as old.

    A question is left out if its answer follows from what is known, or changes nothing.
    """
    asked: list[Constraint] = []

    def younger(slot: int, limit: int) -> bool:
        for i, j, bound in (*known, *asked):
            if (i == slot or (by_age and 0 < i < slot)) and bound <= limit:
                return True
            if (j == slot or (by_age and j > slot)) and complement(bound) >= limit:
                return False
        asked.append((slot, 0, limit))
        return True

    tree: T | Fork[T] = step(younger)
    while asked:
        last = asked.pop()
        older = decision(step, (*known, *asked, negation(last)), by_age)
        if older != tree:
            tree = Fork(last[0], last[2], tree, older)
    return tree


def leaves(tree: T | Fork[T]) -> Iterator[tuple[Constraints, T]]:
    """Each with its guard. The guards partition the valuations."""
    unvisited: list[tuple[Constraints, T | Fork[T]]] = [((), tree)]
    while unvisited:
        guard, tree = unvisited.pop()
        if isinstance(tree, Fork):
            question = (tree.slot, 0, tree.limit)
            unvisited.append((tightened(guard, (negation(question),)), tree.older))
            unvisited.append((tightened(guard, (question,)), tree.younger))
        else:
            yield guard, tree


def tightened(guard: Constraints, more: Constraints) -> Constraints:
    """Requires each new bound to be tighter than those before it on the same side of its slot."""
    sides: dict[tuple[int, int], Constraint] = {c[:2]: c for c in guard + more}
    return tuple(sides.values())
