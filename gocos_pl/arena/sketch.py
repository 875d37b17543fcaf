"""The sketch of a remaining program: its ground events, in their order.

A sketch allows every sequence of events that the program does, exogenous ones left out, and often
more. Sets of events are bit sets.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Literal, TypeVar

from gocos_pl.arena.programs import GroundProgram
from gocos_pl.arena.propositions import (
    TRUE,
    UNKNOWN,
    Proposition,
    Some,
    conjunction,
    disjunction,
    members,
    union,
)

Kind = Literal["step", "test", "seq", "conc", "choice", "star", "while", "iconc"]

P = TypeVar("P", "Sketch", GroundProgram)

Counts = tuple[int, ...]
"""A multiset: entry k holds the events that come more than k times."""

LARGEST = 40_000
"""The size past which a sketch is not written out."""

_MOST = 64
"""Events are counted up to here, and so are the tests under which a part is entered."""


class Sketch:
    """`star`, `while` and `iconc` may take their one part any number of times, or break it off."""

    __slots__ = (
        "awaited",
        "chores",
        "event",
        "kind",
        "last_test",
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
        self.last_test: Proposition = TRUE
        """It holds where the program goes on after this one, or ends."""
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
            if self.kind == "seq" and (part.kind != "seq" or part.parts):
                self.last_test = part.last_test
            front = self.kind == "conc" or (front and part.transparent)

    def _choose(self) -> None:
        common = zip(*(part.must for part in self.parts), strict=False)
        self.must = tuple(filter(None, (reduce(int.__and__, level) for level in common)))
        self.last_test = _any_of(part.last_test for part in self.parts)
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
    sketch.last_test = condition
    return sketch


def flattened(sketch: P, kind: Kind) -> list[P]:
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


def conditions_on_events(sketch: Sketch) -> dict[int, Proposition]:
    """What the program tests at the instant of an event, if it does so wherever it has that."""
    entries: dict[Sketch, dict[Proposition, None]] = {}
    places: dict[int, dict[Proposition, None]] = {}
    unvisited = [(sketch, TRUE)]
    while unvisited:
        part, tested = unvisited.pop()
        known = entries.setdefault(part, {})
        tested = tested if len(known) < _MOST else TRUE
        if TRUE not in known and tested not in known:
            known[tested] = None
            unvisited += _entered(part, tested)
            for event in members(part.may if part.kind == "step" else 0):
                places.setdefault(event, {})[tested] = None
    return {event: disjunction(tests) for event, tests in places.items() if TRUE not in tests}


def _entered(sketch: Sketch, tested: Proposition) -> Iterator[tuple[Sketch, Proposition]]:
    """Its parts, each with what is tested at the instant of that part's first step."""
    for part in sketch.parts:
        yield part, tested if sketch.kind in ("seq", "choice") else TRUE
        if sketch.kind == "seq":
            # An unknown test may be a `wait`, which lets time pass between a test and the step.
            instant = part.kind == "test" and part.test is not UNKNOWN
            tested = conjunction([tested, part.test]) if instant else part.last_test


def _any_of(tests: Iterable[Proposition]) -> Proposition:
    """Each alternative comes once, though nested choices can repeat it exponentially often."""
    parts = (one for test in tests for one in (test.parts if isinstance(test, Some) else (test,)))
    return disjunction(dict.fromkeys(parts))


def _sum(first: Counts, second: Counts) -> Counts:
    if not first or not second:
        return first or second
    total = [0] * (len(first) + len(second) + 1)
    for i, ours in enumerate((-1, *first)):
        for j, theirs in enumerate((-1, *second)):
            total[i + j] |= ours & theirs
    return tuple(filter(None, total[1 : _MOST + 1]))
