"""The ground theory without its deletes: a value that a variable has once had stays available.

It is a graph of conditions, each of which waits for all of its inputs or for any one. On that
graph, the heuristics h^max and LM-cut of classical planning bound the time to a goal from below.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator, Mapping
from functools import cache, cached_property
from typing import NamedTuple

from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    All,
    Is,
    Occurs,
    Proposition,
    Some,
    conjunction,
    disjunction,
    leaves,
    members,
    union,
)
from gocos_pl.arena.sketch import Sketch, conditions_on_events, flattened
from gocos_pl.base.graphs import reachable
from gocos_pl.game.lookahead.relaxation.facts import Facts

_ALWAYS, _NEVER = 0, 1


class Origin(NamedTuple):
    """A position of the run from which time is counted."""

    values: Mapping[int, int]
    """Those that each variable may have there."""
    events: int
    """Those that may come after it."""


class Distances(NamedTuple):
    times: dict[int, int]
    """For each vertex that can be reached, a time before which it does not hold."""
    supporters: dict[int, int]
    """The input that settled each one. Those that hold at the origin have none."""


class RelaxedPlanningGraph:
    """Has only the vertices on which some goal so far depends."""

    def __init__(self, facts: Facts) -> None:
        self._facts = facts
        self._inputs: list[list[int]] = [[], []]
        self._outputs: list[list[int]] = [[], []]
        self._waits_for_all = [False, False]
        self._conditions: dict[object, int] = {TRUE: _ALWAYS, FALSE: _NEVER}
        self._unwired: list[tuple[int, Callable[[], list[int]]]] = []
        self.values: dict[int, tuple[int, int]] = {}
        """The vertices at which a variable has the value with some index."""
        self.events: dict[int, int] = {}
        """The vertices at which an event happens."""
        self.runs: dict[int, tuple[int, int]] = {}
        """The vertices at which a task has run from start to end, in one case of its duration."""
        self._over: dict[int, int] = {}
        """For each task, the vertex at which it may close."""
        self.achievers = cache(self._achievers)
        self.steps = cache(self._steps)
        self._needs = cache(self._needed)
        self.effort = 0
        """The vertices that all searches have reached."""

    def vertex(self, goal: Proposition) -> int:
        found = self._condition(goal)
        while self._unwired:
            vertex, inputs = self._unwired.pop()
            self._inputs[vertex] = list(dict.fromkeys(inputs()))
            for one in self._inputs[vertex]:
                self._outputs[one].append(vertex)
        return found

    def distances(self, origin: Origin, costs: Mapping[int, int]) -> Distances:
        """h^max. A vertex takes its cost in time, once the inputs that it waits for are there."""
        queue = [(0, vertex, -1) for vertex in sorted(self._sources(origin))]
        barred = {vertex for vertex, event in self.events.items() if not origin.events >> event & 1}
        times: dict[int, int] = {}
        supporters: dict[int, int] = {}
        arrived: dict[int, int] = {}
        while queue:
            time, vertex, supporter = heapq.heappop(queue)
            if vertex in times:
                continue
            times[vertex] = time
            if supporter >= 0:
                supporters[vertex] = supporter
            for output in self._outputs[vertex]:
                arrived[output] = count = arrived.get(output, 0) + 1
                wanted = len(self._inputs[output]) if self._waits_for_all[output] else 1
                if count == wanted and output not in barred:
                    heapq.heappush(queue, (time + costs.get(output, 0), output, vertex))
        self.effort += len(times) + len(self.events) // 4
        return Distances(times, supporters)

    def landmark_cut(self, goal: int, origin: Origin, costs: Mapping[int, int], effort: int) -> int:
        """LM-cut: every way to the goal passes vertices whose costs add up to at least this.

        Each round finds some vertices of which every way has one, and charges them all the least of
        their costs. To stop when the `effort` is spent only makes the sum smaller.
        """
        left, total, limit = dict(costs), 0, self.effort + effort
        while self.effort < limit:
            times, supporters = self.distances(origin, left)
            if not times.get(goal):
                break
            cut, zone, seen = [], [goal], {goal}
            for vertex in zone:  # grows up to the vertices that cost something
                if left.get(vertex):
                    cut.append(vertex)
                    continue
                ways = [supporters[vertex]] if self._waits_for_all[vertex] else self._inputs[vertex]
                zone += (new := [one for one in ways if one in times and one not in seen])
                seen.update(new)
            least = min(left[vertex] for vertex in cut)
            total += least
            left.update((vertex, left[vertex] - least) for vertex in cut)
        return total

    def relaxed_plan(self, goal: int, found: Distances, concrete: bool = False) -> list[int]:
        """The vertices of one way to the goal. If `concrete`, only up to each value or event."""

        def needs(vertex: int) -> list[int]:
            last = concrete and (vertex in self.values or vertex in self.events)
            if last or vertex not in found.supporters:
                return []
            return (
                self._inputs[vertex] if self._waits_for_all[vertex] else [found.supporters[vertex]]
            )

        return list(reachable([goal], needs))

    def missing(self, goal: int, found: Distances, events: int) -> Iterator[tuple[int, bool]]:
        """The values and events that an unreachable goal waits for, the nearest first.

        With each comes whether none of the `events` would bring it about in any state.
        """

        def absent(vertex: int) -> list[int]:
            barred = vertex in self.events and not events >> self.events[vertex] & 1
            return [] if barred else [one for one in self._inputs[vertex] if one not in found.times]

        for vertex in reachable([goal], absent):
            if vertex in self.values:
                variable, index = self.values[vertex]
                yield vertex, not self._facts.achievers(variable, 1 << index) & events
            elif vertex in self.events:
                yield vertex, False

    def _achievers(self, goal: Proposition) -> int:
        """The events that may bring a part of the goal about, or enable one that it awaits."""
        found = 0
        for leaf in leaves(goal):
            if isinstance(leaf, Is) and leaf.variable not in self._facts.running:
                found |= self._facts.achievers(leaf.variable, leaf.values)
            elif isinstance(leaf, Occurs) and leaf.events > 0:
                needs = (self._needs(event) for event in members(leaf.events))
                found |= leaf.events | union(map(self.achievers, needs))
        return found

    def _steps(self, sketch: Sketch) -> Proposition:
        """A goal that asks for the events and tests of one way through the sketch, in any order."""
        if sketch.kind == "step":
            return Occurs(sketch.may)
        if sketch.kind not in ("seq", "conc", "choice"):
            return TRUE
        parts = flattened(sketch, sketch.kind)
        if sketch.kind == "choice":
            return disjunction(map(self.steps, parts))
        # A test with no step behind it may be passed only after the sketch is over.
        ends = [k for k, part in enumerate(parts) if part.kind == "step" and sketch.kind == "seq"]
        tests = (part.last_test for part in parts[: max(ends, default=0)])
        return conjunction([*map(self.steps, parts), *tests])

    def _sources(self, origin: Origin) -> Iterator[int]:
        yield _ALWAYS
        for vertex, (variable, index) in self.values.items():
            if origin.values[variable] >> index & 1:
                yield vertex
        for task, vertex in self._over.items():
            if origin.values[self._facts.tasks[task].running] & 2:  # it may be under way
                yield vertex

    def _added(self, key: object, waits_for_all: bool, inputs: Callable[[], list[int]]) -> int:
        """The inputs are wired later, as a map can be deeper than Python's stack."""
        if key not in self._conditions:
            self._conditions[key] = len(self._inputs)
            self._unwired.append((len(self._inputs), inputs))
            self._inputs.append([])
            self._outputs.append([])
            self._waits_for_all.append(waits_for_all)
        return self._conditions[key]

    def _condition(self, condition: Proposition) -> int:
        """What it cannot read, such as a quantity or a temporal formula, counts as true."""
        match condition:
            case Is(variable, values):
                count = len(self._facts.theory.variables[variable].values)
                indices = list(members(values & (1 << count) - 1))
                if len(indices) == 1:
                    return self._value(variable, indices[0])
                key = "any value", variable, values
                return self._added(key, False, lambda: [self._value(variable, k) for k in indices])
            case Occurs(events) if events > 0:
                key = "any event", events, 0
                return self._added(key, False, lambda: list(map(self._event, members(events))))
            case All(parts) | Some(parts):
                whole = isinstance(condition, All)
                return self._added(condition, whole, lambda: list(map(self._condition, parts)))
        return _NEVER if condition is FALSE else _ALWAYS

    def _value(self, variable: int, index: int) -> int:
        def effects() -> list[int]:
            return [
                self._both(self._event(event), self._condition(effect.condition))
                for event in members(self._facts.achievers(variable, 1 << index))
                for effect in self._facts.events[event].effects
                if effect.variable == variable and effect.value >> index & 1
            ]

        vertex = self._added(("value", variable, index), False, effects)
        self.values[vertex] = variable, index
        return vertex

    def _both(self, one: int, other: int) -> int:
        if other == _ALWAYS:
            return one
        return self._added(("both", one, other), True, lambda: [one, other])

    def _event(self, event: int) -> int:
        def inputs() -> list[int]:
            task, needs = self._facts.closed_by(event), self._condition(self._needs(event))
            return [needs] if task is None else [needs, self._closable(task)]

        vertex = self._added(("event", event), True, inputs)
        self.events[vertex] = event
        return vertex

    @cached_property
    def _tests(self) -> dict[int, Proposition]:
        return conditions_on_events(self._facts.root)

    def _needed(self, event: int) -> Proposition:
        return conjunction([self._facts.events[event].precondition, self._tests.get(event, TRUE)])

    def _closable(self, task: int) -> int:
        def runs() -> list[int]:
            return [self._run(task, case) for case in range(len(self._facts.tasks[task].cases))]

        self._over[task] = self._added(("over", task), False, runs)
        return self._over[task]

    def _run(self, task: int, case: int) -> int:
        own = self._facts.tasks[task]

        def inputs() -> list[int]:
            return [self._event(own.start), self._condition(own.cases[case][0])]

        vertex = self._added(("run", task, case), True, inputs)
        self.runs[vertex] = task, case
        return vertex
