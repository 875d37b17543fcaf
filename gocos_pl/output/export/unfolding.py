"""A plain timed automaton with the controller's runs: fixed clocks, resets and no silent steps.

A state remembers the mode, which of the fixed clocks stands for each of the location's, and, where
guards must not compare two clocks, the outcome of each comparison that is still to come. A delay
changes no difference, so that outcome is settled when the later of the two clocks is reset.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gocos_pl.arena.configurations import Owner
from gocos_pl.base.graphs import grouped, reachable
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm.constraints import (
    Constraint,
    Constraints,
    Update,
    constant_of,
    negation,
    renamed,
    tightest,
)
from gocos_pl.dbm.zone import Zone
from gocos_pl.errors import FormatError
from gocos_pl.output.export.modes import is_diagonal, singling_out, surveys
from gocos_pl.output.export.placings import Placings, in_order, swaps

MOST_STATES = 200_000

SPARE_PLACINGS = 1000
"""If more placings are needed than these and four for each location, edges swap clocks instead."""


class Dialect(NamedTuple):
    name: str
    diagonals: bool
    """Whether a guard may compare two clocks."""
    copies: bool
    """Whether a clock may be assigned another's value."""
    largest: int
    """The greatest constant."""


class TimedEdge(NamedTuple):
    action: str
    owner: Owner
    guard: Constraints
    resets: tuple[int, ...]
    target: int
    swaps: tuple[tuple[int, int], ...] = ()
    """The pairs of clocks that exchange their values, before the resets."""


class TimedState(NamedTuple):
    name: str
    final: bool
    idle: bool
    urgent: bool
    invariant: Constraints
    edges: list[TimedEdge]


class TimedAutomaton(NamedTuple):
    clocks: int
    states: list[TimedState]
    starts: dict[int, int]
    """The first state of each world."""
    swapping: bool
    """Whether edges may swap clocks."""
    indexed: bool
    """Whether they do so by swapping variables that point into an array of clocks."""

    def actions(self) -> set[str]:
        return {edge.action for state in self.states for edge in state.edges}


class _Key(NamedTuple):
    location: int
    mode: int
    placing: Update
    """The fixed clock for each of the location's."""
    facts: Constraints


_LOST = _Key(-1, 0, (0,), ())
"""Where the controller cannot follow. No run of a correct one gets there."""


def unfolded(contents: Contents, worlds: Sequence[int], dialect: Dialect) -> TimedAutomaton:
    unfolding = _Unfolding(contents, worlds, dialect)
    automaton = unfolding.automaton(swapping=False) or unfolding.automaton(swapping=True)
    assert automaton
    for state in automaton.states:
        for constraints in (state.invariant, *(edge.guard for edge in state.edges)):
            for _, _, limit in constraints:
                if (constant := abs(constant_of(limit))) > dialect.largest:
                    raise FormatError(
                        f"{dialect.name} cannot hold the constant {constant:,} of "
                        f"{state.name}: the limit is {dialect.largest:,}, counted in ticks of "
                        f"1/{contents.scale} of the domain's unit"
                    )
    return automaton


class _Unfolding:
    def __init__(self, contents: Contents, worlds: Sequence[int], dialect: Dialect) -> None:
        self._locations = contents.locations
        self._starts = {world: contents.starts[world] for world in worlds}
        self._dialect = dialect
        self._surveys = surveys(contents, self._starts)
        self._entries = {
            number: [
                (position, singling_out(part, survey.entry))
                for position, mode in enumerate(survey.modes)
                for part in mode.entries
            ]
            for number, survey in self._surveys.items()
        }
        self._watched = {} if dialect.diagonals else self._comparisons()
        self._placings = Placings({n: self._locations[n].clocks for n in self._surveys})

    def automaton(self, swapping: bool) -> TimedAutomaton | None:
        """None if, without `swapping`, the locations need too many placings."""
        self._swapping = swapping
        self._placed: set[tuple[int, Update]] = set()
        self._keys: list[_Key] = []
        self._numbers: dict[_Key, int] = {}
        self._copies: Counter[int] = Counter()
        starts = {}
        for world, start in self._starts.items():
            size = len(self._locations[start].clocks) + 1
            [(_, _, mode, facts)] = self._ways_in(Zone.origin(1), (0,) * size, start)
            starts[world] = self._number(start, mode, (0,) * size, facts)
        states = []
        for key in self._keys:  # The list grows as targets are met.
            if not swapping and len(self._placed) > SPARE_PLACINGS + 4 * len(self._surveys):
                return None
            states.append(self._state(key))
        clocks = max(max(key.placing) for key in self._keys)
        indexed = swapping and not self._dialect.copies
        return TimedAutomaton(clocks, states, starts, swapping, indexed)

    def _comparisons(self) -> dict[int, list[Constraint]]:
        """For each location, the comparisons of two clocks whose outcome must be remembered."""

        def undecided(number: int, constraints: Constraints) -> Iterator[tuple[int, Constraint]]:
            zone = self._surveys[number].entry
            for one in filter(is_diagonal, constraints):
                if not (zone.implies(one) or zone.implies(negation(one))):
                    yield number, min(one, negation(one))

        def before(watched: tuple[int, Constraint]) -> Iterator[tuple[int, Constraint]]:
            for source, update in sources[watched[0]]:
                yield from undecided(source, renamed([watched[1]], update))

        sources: dict[int, set[tuple[int, Update]]] = defaultdict(set)
        asked: list[tuple[int, Constraint]] = []
        for number, survey in self._surveys.items():
            for step, guard in (one for mode in survey.modes for one in mode.steps):
                asked += undecided(number, guard)
                if step.target in self._surveys:
                    sources[step.target].add((number, step.update))
                    for _, entry in self._entries[step.target]:
                        asked += undecided(number, renamed(entry, step.update))
        return grouped(sorted(reachable(asked, before)))

    def _ways_in(
        self, zone: Zone, update: Update, target: int
    ) -> list[tuple[Zone, Constraints, int, Constraints]]:
        """Splits the valuations before a step: each part, its guard, and the mode and facts."""
        ways = []
        for mode, entry in self._entries[target]:
            before = renamed(entry, update)
            if part := zone.constrain(before):
                guard = tuple(c for c in before if not zone.implies(c))
                ways.append((part, guard, mode, Constraints()))
        for comparison in self._watched.get(target, ()):
            finer = []
            for part, guard, mode, facts in ways:
                for fact in (comparison, negation(comparison)):
                    before = renamed([fact], update)
                    if half := part.constrain(before):
                        extra = () if half is part else before
                        finer.append((half, guard + extra, mode, (*facts, fact)))
            ways = finer
        return ways

    def _number(self, location: int, mode: int, kept: Update, facts: Constraints) -> int:
        """The state for a step after which each clock is the fixed one of `kept`, or zero."""
        if self._surveys[location].modes[mode].rule is None:
            return self._numbered(_LOST)
        if self._swapping:
            return self._numbered(_Key(location, mode, in_order(kept), facts))
        placing = self._placings.after(location, kept)
        self._placed.add((location, placing))
        return self._numbered(_Key(location, mode, placing, facts))

    def _numbered(self, key: _Key) -> int:
        if key not in self._numbers:
            if len(self._keys) >= MOST_STATES:
                raise FormatError(
                    f"{self._dialect.name} would need more than {MOST_STATES:,} locations for "
                    "this controller, since its rules and renamed clocks must be unfolded"
                )
            self._numbers[key] = len(self._keys)
            self._keys.append(key)
        return self._numbers[key]

    def _state(self, key: _Key) -> TimedState:
        if key == _LOST:
            return TimedState("lost", False, False, False, (), [])
        mode = self._surveys[key.location].modes[key.mode]
        self._copies[key.location] += 1
        copy = self._copies[key.location]
        name = f"L{key.location}" if copy == 1 else f"L{key.location}_{copy}"
        invariant = tightest(renamed(mode.invariant, key.placing))
        edges = list(dict.fromkeys(self._edges(key)))
        location = self._locations[key.location]
        return TimedState(name, location.final, location.idle, mode.urgent, invariant, edges)

    def _edges(self, key: _Key) -> Iterator[TimedEdge]:
        mode = self._surveys[key.location].modes[key.mode]
        staying = mode.staying().constrain(key.facts)
        for step, guard in mode.steps:
            firing = staying and staying.constrain(guard)
            if firing is None:
                continue
            if step.target is None:
                if (written := self._guard(guard, key)) is not None:
                    yield TimedEdge(step.action, step.owner, written, (), self._numbered(_LOST))
                continue
            kept = tuple(key.placing[clock] for clock in step.update)
            for _, extra, entered, facts in self._ways_in(firing, step.update, step.target):
                if (written := self._guard(guard + extra, key)) is not None:
                    target = self._number(step.target, entered, kept, facts)
                    arrival = self._keys[target]
                    pairs = zip(kept[1:], arrival.placing[1:], strict=False)  # `lost` has no clocks
                    resets = tuple(sorted(new for old, new in pairs if not old))
                    moved = swaps(kept) if self._swapping and arrival != _LOST else ()
                    yield TimedEdge(step.action, step.owner, written, resets, target, moved)

    def _guard(self, constraints: Constraints, key: _Key) -> Constraints | None:
        """On the fixed clocks, or None if it cannot hold."""
        if not self._dialect.diagonals:  # the facts have decided those
            constraints = tuple(c for c in constraints if not is_diagonal(c))
        guard = renamed(constraints, key.placing)
        return None if any(i == j for i, j, _ in guard) else tightest(guard)
