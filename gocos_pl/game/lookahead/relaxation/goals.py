"""How soon a goal can hold, where the steps of a loop must bring it about.

The network has no points for those steps. So the delete relaxation measures the way to each goal,
from now and from the beginning of each loop that works towards it, and that becomes one edge.
`docs/proofs.md` has the argument.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    Is,
    conjuncts,
    given,
    members,
    union,
)
from gocos_pl.dbm.constraints import bound
from gocos_pl.game.lookahead.relaxation.consequences import Subgoal
from gocos_pl.game.lookahead.relaxation.delete_relaxation import (
    Distances,
    Origin,
    RelaxedPlanningGraph,
)
from gocos_pl.game.lookahead.relaxation.layout import Extent, Layout
from gocos_pl.game.lookahead.relaxation.reasons import Contradiction, Distance
from gocos_pl.game.lookahead.relaxation.stnu import NOW
from gocos_pl.game.thresholds import GOAL_ORIGINS, LANDMARK_CUT_EFFORT


def add_distances(
    layout: Layout, relaxed: RelaxedPlanningGraph, goals: list[Subgoal], forbidden: int
) -> list[int]:
    """Gives the points that turn out to lie after now. No winning run has a `forbidden` event.

    The points must still be ordered by the program alone.
    """
    repeated = layout.sketch.twice & union(block.events for block in layout.blocks)
    repeated &= ~union(block.events for block in layout.blocks if _is_retry(layout, block))
    if not repeated:
        return []
    choices = [
        Subgoal(relaxed.steps(one.choice), one.last, None, one.first) for one in layout.forks
    ]
    goals = [goal for goal in goals + choices if relaxed.achievers(goal.condition) & repeated]
    open_now = [one for one in goals if given(one.condition, layout.state.values) is not TRUE]
    loops = [block for block in layout.blocks if block.events & repeated]
    served: dict[int, dict[Subgoal, None]] = {NOW: dict.fromkeys(open_now)}
    for loop in loops:
        (first, _), *others = layout.earlier[loop.first]
        origin = loop.first if others else first
        known = _known_at(layout, origin)
        for goal in goals if origin != NOW and len(served) <= GOAL_ORIGINS else ():
            undone = goal in served[NOW] or given(goal.condition, known) is FALSE
            ahead = not layout.precedes(goal.point, loop.first)
            if undone and ahead and relaxed.achievers(goal.condition) & loop.events:
                served.setdefault(origin, {})[goal] = None
    vertices = {goal: relaxed.vertex(goal.condition) for own in served.values() for goal in own}
    later = []
    for origin, own in served.items() if vertices else ():
        ways = _Ways(layout, relaxed, origin, forbidden)
        for goal in (goal for goal in own if ways.lies_ahead(goal, vertices[goal])):
            if why := ways.out_of_reach(vertices[goal]):
                # If a step on the way to the goal is impossible too, it says more to name the goal.
                layout.contradiction = Contradiction("goal", why, goal.source)
                return []
            if ways.add_bound(goal, vertices[goal]):
                later.append(goal.point)
    return later


def _is_retry(layout: Layout, block: Extent) -> bool:
    """Whether it has one action to itself, whose first occurrence does all that any can do.

    That gets a point of its own if it is needed, which says as much and costs far less.
    """
    facts, first = layout.facts, block.events.bit_length() - 1
    task = facts.events[first].task if block.events else None
    if task is None or block.events != facts.halves(task):
        return False
    if len(layout.extents(1 << facts.tasks[task].start)) > 1:
        return False
    effects = (effect for k in members(block.events) for effect in facts.events[k].effects)
    return len(facts.tasks[task].cases) == 1 and all(one.condition is TRUE for one in effects)


def _known_at(layout: Layout, point: int) -> dict[int, int]:
    if layout.events[point]:
        return layout.facts.after(layout.events[point])
    tests = (part for at, test in layout.tests if at == point for part in conjuncts(test))
    return {part.variable: part.values for part in tests if isinstance(part, Is)}


class _Ways:
    """From one point of the program to the goals that lie after it."""

    def __init__(
        self, layout: Layout, relaxed: RelaxedPlanningGraph, point: int, forbidden: int
    ) -> None:
        self._layout = layout
        self._relaxed = relaxed
        self._point = point
        self._forbidden = forbidden
        self._extents = layout.extents(layout.sketch.may)

    def add_bound(self, goal: Subgoal, vertex: int) -> bool:
        """Whether the goal, which must lie ahead and within reach, takes time from here."""
        best = self._critical_path(vertex)
        plan = self._relaxed.relaxed_plan(vertex, self._distances)
        for costs in self._one_at_a_time:
            # No sum of landmarks exceeds the cost of a plan, and most plans are one chain.
            if sum(costs.get(one, 0) for one in plan) > best.ticks:
                ticks = self._relaxed.landmark_cut(vertex, self._origin, costs, LANDMARK_CUT_EFFORT)
                if ticks > best.ticks:
                    best = Distance(self._wanted(vertex), ticks)
        if best.ticks:
            self._layout.distances += 1
            self._layout.network.bound(goal.point, self._point, bound(-best.ticks, False), best)
        return best.ticks > 0

    def lies_ahead(self, goal: Subgoal, vertex: int) -> bool:
        """By the program's order, or because nothing up to the point can bring the goal about."""
        first = goal.point if goal.since is None else goal.since
        if self._point in (NOW, first) or self._layout.precedes(self._point, first):
            return self._point != goal.point
        return goal.since is None and vertex not in self._before.times

    def _is_over(self, extent: Extent) -> bool:
        point = self._point
        return extent.last == point or self._layout.precedes(extent.last, point)

    def _is_ahead(self, extent: Extent) -> bool:
        point = self._point
        begins_here = extent.first == point != extent.last
        return begins_here or self._layout.precedes(point, extent.first)

    @cached_property
    def _before(self) -> Distances:
        """All that can have held by the point."""
        events = union(one.events for one in self._extents if not self._is_ahead(one))
        return self._relaxed.distances(Origin(self._layout.state.values, events), {})

    @cached_property
    def _origin(self) -> Origin:
        layout, relaxed = self._layout, self._relaxed
        events = union(one.events for one in self._extents if not self._is_over(one))
        if self._point == NOW:
            return Origin(layout.state.values, events & ~self._forbidden)
        values = dict(layout.state.values)
        for vertex, (variable, index) in relaxed.values.items():
            if vertex in self._before.times:
                values[variable] |= 1 << index
        for variable, known in _known_at(layout, self._point).items():
            values[variable] &= known
        running = self._may_run()
        for task in layout.facts.tasks:
            if not task.closings & running:
                values[task.running] = 1
        return Origin(values, events & ~self._forbidden)

    def _may_run(self) -> int:
        """The closings of the tasks that may be under way at the point."""
        layout = self._layout
        beside = (one for one in layout.blocks if not (self._is_over(one) or self._is_ahead(one)))
        found = union(block.events for block in beside)
        for job in layout.jobs:
            closings = layout.facts.tasks[job.task].closings
            start, end = Extent(job.start, job.start, 0), Extent(job.end, job.end, 0)
            if closings & layout.certain_events and not (
                self._is_ahead(start) or self._is_over(end)
            ):
                found |= closings
        return found

    @cached_property
    def _durations(self) -> dict[int, int]:
        """For each vertex at which a task has run, the time that this has taken at least."""
        layout = self._layout
        runs = self._relaxed.runs
        return {vertex: layout.duration_in(task, case) for vertex, (task, case) in runs.items()}

    @cached_property
    def _costs(self) -> dict[int, int]:
        slack, controlled = self._layout.slack, self._layout.facts.controlled
        events = self._relaxed.events.items() if slack else ()
        return self._durations | {vertex: slack for vertex, k in events if controlled >> k & 1}

    @cached_property
    def _distances(self) -> Distances:
        return self._relaxed.distances(self._origin, self._costs)

    @cached_property
    def _one_at_a_time(self) -> list[dict[int, int]]:
        """For each loop without threads, the durations of the tasks that nothing else can start."""
        tasks, runs = self._layout.facts.tasks, self._relaxed.runs
        remaining = [one for one in self._extents if not self._is_over(one)]
        found = []
        for block in (one for one in remaining if one.serial):
            own = block.events & ~union(one.events for one in remaining if one is not block)
            costs = self._durations.items()
            found.append({v: cost for v, cost in costs if own >> tasks[runs[v][0]].start & 1})
        return found

    def _critical_path(self, goal: int) -> Distance:
        relaxed, (times, supporters) = self._relaxed, self._distances
        path = [goal]
        while path[-1] in supporters:
            path.append(supporters[path[-1]])
        named = (self._name(one) for one in path if one in relaxed.values or one in relaxed.events)
        tasks = tuple(relaxed.runs[one][0] for one in reversed(path) if one in relaxed.runs)
        late = sum(one in self._costs for one in path if one in relaxed.events)
        return Distance((next(named, ""),), times[goal], tasks, late)

    def _wanted(self, goal: int) -> tuple[str, ...]:
        relaxed, found = self._relaxed, self._distances
        parts = (one for one in relaxed.relaxed_plan(goal, found, True) if found.times[one])
        return tuple(
            self._name(one) for one in parts if one in relaxed.values or one in relaxed.events
        )

    def out_of_reach(self, goal: int) -> str | None:
        """Why it is, if it is."""
        if goal in self._distances.times:
            return None
        missing = list(self._relaxed.missing(goal, self._distances, self._origin.events))
        if not missing:
            return "nothing that can still happen brings the goal about"
        first = missing[0][0]
        line = f"nothing that can still happen brings {self._name(first)} about"
        roots = [self._name(one) for one, unachievable in missing[1:] if unachievable]
        events = self._relaxed.events
        barred = [one for one, _ in missing if one in events and self._forbidden >> events[one] & 1]
        if barred:
            return f"{line}, as a requirement rules {_some(map(self._name, barred))} out"
        return f"{line}, for want of {_some(iter(roots))}" if roots else line

    def _name(self, vertex: int) -> str:
        theory = self._layout.facts.theory
        if vertex in self._relaxed.events:
            return theory.events[self._relaxed.events[vertex]].action
        variable, index = self._relaxed.values[vertex]
        name, value = theory.variables[variable].name, theory.variables[variable].values[index]
        return {"true": name, "false": f"neg({name})"}.get(value, f"{name} = {value}")


def _some(names: Iterator[str]) -> str:
    *shown, more = [next(names, "") for _ in range(4)]
    return " or ".join(filter(None, shown)) + " or the like" * bool(more)
