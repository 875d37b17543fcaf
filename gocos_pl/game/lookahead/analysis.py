"""All that the relaxation of one node can prove, and the schedule that it suggests."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import Constraints, satisfies
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.assignment import Assignment
from gocos_pl.game.lookahead.layout import Layout
from gocos_pl.game.lookahead.network import Conflict
from gocos_pl.game.lookahead.reasons import Hopeless, Kind
from gocos_pl.game.lookahead.scenario import Overload, Scenario
from gocos_pl.game.lookahead.schedule import Aim, Dispatch, Instance

_OPTIMISING = 50
"""The most effort for a better schedule, which is only a hint."""


class Proof(NamedTuple):
    """That the node is lost where the clocks meet the constraints."""

    kind: Kind
    constraints: Constraints
    detail: Hopeless | Conflict | Overload | None = None


class Analysis:
    def __init__(self, layout: Layout, rivals: list[int], budget: Budget) -> None:
        """The layout holds the node's whole relaxation."""
        self.layout = layout
        self.rivals = rivals
        self._budget = budget
        self.conflicts: Sequence[Conflict] = layout.network.conflicts(budget.check)

    @cached_property
    def scenario(self) -> Scenario:
        return Scenario(self.layout, self.rivals)

    @cached_property
    def assignment(self) -> Assignment:
        return Assignment(self.layout, self.rivals)

    def proof(self, point: Point) -> Proof | None:
        """By the checks that take polynomial time."""
        found = [one for one in self.conflicts if satisfies(point, GRAIN, one.constraints)]
        if found:
            conflict = min(found, key=lambda one: (len(one.constraints), -_depth(one, point)))
            return Proof("network", conflict.constraints, conflict)
        if overload := self.scenario.overload(point):
            return Proof("overload", overload.constraints, overload)
        return None

    def schedule(self, point: Point, effort: int, roomy: bool) -> Dispatch | Proof | None:
        """A schedule, or the proof that there is none. If `roomy`, one with time to spare.

        With no `effort`, only a greedy one is tried.
        """
        instance = Instance(self.scenario, point)
        dispatch = Dispatch(instance)
        if not self.scenario.resources or not dispatch.feasible:
            return dispatch if dispatch.feasible else None
        greedy = dispatch.greedy()
        if greedy and not (roomy and dispatch.tight):
            return dispatch
        if not effort:
            return None
        times = not roomy or solved(instance, "early", min(effort, _OPTIMISING), self._budget)
        if times is True and not greedy:
            times = solved(instance, "any", effort, self._budget)
        if times is False:
            return Proof("schedule", instance.zone)
        if times is True:
            return dispatch if greedy else None
        dispatch = Dispatch(instance)
        dispatch.follow(times)
        return dispatch

    def assign(self, point: Point, effort: int, roomy: bool) -> list[int] | Proof | None:
        """A branch for each fork with which there is a schedule, or the proof that none has one."""
        instance, rest = Instance(self.scenario, point), (self._budget, self.assignment)
        chosen = not roomy or solved(instance, "early", min(effort, _OPTIMISING), *rest)
        if chosen is True:
            chosen = solved(instance, "any", effort, *rest)
        if chosen is False:
            return Proof("assignment", instance.zone)
        return None if chosen is True else chosen


def solved(
    instance: Instance, goal: Aim, effort: int, budget: Budget, assignment: Assignment | None = None
) -> list[int] | bool:
    """As `cpsat.solve`. Without OR-Tools the search has to find out by itself."""
    try:
        from gocos_pl.game.lookahead import cpsat
    except ImportError:
        return True
    return cpsat.solve(instance, goal, effort, budget, assignment)


def _depth(conflict: Conflict, point: Point) -> int:
    """How far inside its zone the point lies. The deepest is likely to cover most."""
    rooms = ((limit >> 1) * GRAIN - point[i] + point[j] for i, j, limit in conflict.constraints)
    return min(rooms, default=0)
