"""The sketch of a remaining program: its ground events, in their order.

A sketch allows every sequence of events that the program does, exogenous ones left out, and often
more. Sets of events are bit sets.
"""

from __future__ import annotations

from functools import reduce
from typing import Literal

from gocos_pl.arena.propositions import TRUE, Proposition, union

Kind = Literal["step", "test", "seq", "conc", "choice", "star", "while", "iconc"]

Counts = tuple[int, ...]
"""A multiset: entry k holds the events that come more than k times."""

LARGEST = 40_000
"""The size past which a sketch is not written out."""

_MOST = 64
"""Events are counted up to here."""


class Sketch:
    """`star`, `while` and `iconc` may take their one part any number of times, or break it off."""

    __slots__ = (
        "awaited",
        "chores",
        "event",
        "kind",
        "may",
        "must",
        "parts",
        "serial",
        "size",
        "skippable",
        "test",
        "transparent",
        "twice",
        "upcoming",
    )

    def __init__(self, kind: Kind, parts: tuple[Sketch, ...] = ()) -> None:
        self.kind = kind
        self.parts = parts
        self.event = -1
        """Of a step. An action's first closing stands for all of them."""
        self.test = TRUE
        self.may: int = union(part.may for part in parts)
        self.twice: int = union(part.twice for part in parts)
        """The events that may come more than once."""
        self.must: Counts = ()
        self.serial: bool = kind not in ("conc", "iconc") and all(part.serial for part in parts)
        """Whether no two of its actions can be under way at once."""
        unfolds = kind in ("seq", "conc", "choice")
        self.size: int = 1 + sum(part.size for part in parts if unfolds)
        """Written out, down to its loops. Procedures can double it again and again."""
        # The rest are hints, and decide no verdict.
        self.chores: int = union(part.chores for part in parts)
        """The events of loops that may be left out."""
        self.skippable: bool = all(part.skippable for part in parts)
        self.transparent: bool = all(part.transparent for part in parts)
        """Whether it can end without beginning an action."""
        self.upcoming = 0
        """The first action that each thread has to begin."""
        self.awaited: tuple[Proposition, ...] = ()
        """The tests that come before those."""
        if kind in ("seq", "conc"):
            self._join()
        elif kind == "choice":
            self._choose()
        elif parts:
            self._repeat()

    def _join(self) -> None:
        seen, front = 0, True
        for part in self.parts:
            self.twice |= seen & part.may
            seen |= part.may
            self.must = _sum(self.must, part.must)
            if front:
                self.upcoming |= part.upcoming
                self.awaited += part.awaited
            front = self.kind == "conc" or (front and part.transparent)

    def _choose(self) -> None:
        common = zip(*(part.must for part in self.parts), strict=False)
        self.must = tuple(filter(None, (reduce(int.__and__, level) for level in common)))
        self.skippable = any(part.skippable for part in self.parts)
        self.transparent = any(part.transparent for part in self.parts)
        if self.skippable:
            self.chores = self.may
        else:
            self.upcoming = union(part.upcoming for part in self.parts)

    def _repeat(self) -> None:
        self.twice = self.may
        self.transparent = True
        self.skippable = self.kind != "while"
        if self.skippable:
            self.chores = self.may
        else:
            body = self.parts[0]
            self.upcoming = body.upcoming or body.may
            self.chores = self.chores if body.upcoming else 0

    def count(self, event: int) -> int:
        """How often the event must still come."""
        return sum(level >> event & 1 for level in self.must)


def step(event: int, alternatives: int, closes: bool) -> Sketch:
    """One of the `alternatives` happens. The first of them is `event`."""
    sketch = Sketch("step")
    sketch.event, sketch.may, sketch.must = event, alternatives, (1 << event,)
    sketch.skippable, sketch.transparent = False, closes
    sketch.upcoming = 0 if closes else 1 << event
    return sketch


def test(condition: Proposition) -> Sketch:
    sketch = Sketch("test")
    sketch.test, sketch.skippable, sketch.awaited = condition, False, (condition,)
    return sketch


def flattened(sketch: Sketch, kind: Kind) -> list[Sketch]:
    """The items of a sequence, or the threads of a `conc`. These nest as deep as they are long."""
    found, unvisited = [], [sketch]
    while unvisited:
        part = unvisited.pop()
        if part.kind == kind:
            unvisited += reversed(part.parts)
        else:
            found.append(part)
    return found


def closing(sketch: Sketch) -> int:
    """The events of a choice that no branch has but as its very last step."""
    if sketch.kind != "choice":
        return 0
    sooner = 0
    for branch in sketch.parts:
        items = flattened(branch, "seq")
        ends_in_step = bool(items) and items[-1].kind == "step"
        sooner |= union(item.may for item in items[: len(items) - ends_in_step])
    return sketch.may & ~sooner


def _sum(first: Counts, second: Counts) -> Counts:
    if not first or not second:
        return first or second
    total = [0] * (len(first) + len(second) + 1)
    for i, ours in enumerate((-1, *first)):
        for j, theirs in enumerate((-1, *second)):
            total[i + j] |= ours & theirs
    return tuple(filter(None, total[1 : _MOST + 1]))
