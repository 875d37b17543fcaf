"""A recursion that counts down, read as the loop that it bounds.

The count makes the same state look new at each depth, and a greedy search that runs into the bound
stays there. So a plan is first sought without the bound. Once it is short, it mostly keeps it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, partial

from gocos_pl.game.planning.control import Control, Term


class Countdowns:
    def __init__(self, control: Control) -> None:
        self._control = control
        self._loops: dict[Term, Term] = {}
        """Each recursive call that has been made, by its body."""
        self.unbounded: Callable[[Term], Term] = cache(self._unbounded)

    def _unbounded(self, term: Term) -> Term:
        """Allows all that the term does, and is the same term if it has no such recursion.

        One is a choice that may stop, or go on to a choice that is the same but for its own end.
        """
        if term.kind == "call" or not term.parts:
            return term
        whole = self._control.rebuilt(term, [self.unbounded(part) for part in term.parts])
        if whole in self._loops or whole.kind != "choice":
            return self._loops.get(whole, whole)
        for inner in _tails(whole):
            may_stop = inner.kind == "choice" and any(part.kind == "test" for part in inner.parts)
            if may_stop and any(self._with(whole, inner, last) is inner for last in _tails(inner)):
                loop = self._control.recursion(partial(self._with, whole, inner))
                self._loops[loop.parts[0]] = loop
                return loop
        return whole

    def _with(self, term: Term, old: Term, new: Term) -> Term:
        """With `new` wherever it ends with `old`."""
        if term is old:
            return new
        if term.kind not in ("seq", "choice"):
            return term
        kept = term.parts[: term.kind == "seq"]
        ends = (self._with(part, old, new) for part in term.parts[len(kept) :])
        return self._control.rebuilt(term, [*kept, *ends])


def _tails(choice: Term) -> Iterator[Term]:
    """What each branch that is a sequence ends with."""
    for branch in choice.parts:
        tail = branch
        while tail.kind == "seq":
            tail = tail.parts[1]
        if tail is not branch:
            yield tail
