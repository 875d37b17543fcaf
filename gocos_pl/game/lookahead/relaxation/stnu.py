"""Simple temporal networks with uncertainty (STNUs), with a past.

The first points are the moments at which the clocks were last reset, and point 0 is the present.
"""

from __future__ import annotations

from typing import Generic, NamedTuple, TypeAlias, TypeVar

R = TypeVar("R")

NOW = 0

Derivation: TypeAlias = "tuple[object, Derivation] | None"
"""A linked list of reasons and further paths, which are tuples. The paths share their tails."""


class ContingentLink(NamedTuple):
    """The environment puts `end` from `least` to `most` ticks after `start`."""

    start: int
    end: int
    least: int
    most: int
    quick: object
    """The reason to give where the least duration matters."""
    slow: object


class STNU(Generic[R]):
    def __init__(self, past: int) -> None:
        self.past = past
        self.into: list[dict[int, tuple[int, R | Derivation]]] = [{} for _ in range(past)]
        """`into[q][p]` bounds the time of q minus that of p, and gives the reason."""
        self.links: list[ContingentLink] = []
        self.hindsight: set[int] = set()
        """The points that may be known only afterwards, such as which of two steps it was."""

    def point(self, hindsight: bool) -> int:
        self.into.append({})
        if hindsight:
            self.hindsight.add(len(self.into) - 1)
        return len(self.into) - 1

    def bound(self, first: int, second: int, limit: int, reason: R | Derivation) -> None:
        """The time from `first` to `second` meets the bound."""
        known = self.into[second].get(first)
        if known is None or limit < known[0]:
            self.into[second][first] = limit, reason
