"""All that the relaxation of one node can prove."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import Constraints, constant_of, satisfies
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.proofs.assignment import Assignment
from gocos_pl.game.lookahead.proofs.controllability import Conflict, conflicts, reasons
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.proofs.projection import Overload, Projection
from gocos_pl.game.lookahead.relaxation.layout import Failure, Layout
from gocos_pl.game.lookahead.relaxation.reasons import Contradiction, Distance, ProofKind
from gocos_pl.scheduling.problem import Criterion, Infeasible, Scheduled, SchedulerAnswer


class Proof(NamedTuple):
    """That the node is lost where the clocks meet the constraints."""

    kind: ProofKind
    constraints: Constraints
    detail: Contradiction | Conflict | Overload | Instance | FailureScenario | None = None


class FailureScenario(NamedTuple):
    """What is proved of the relaxation in which a task fails."""

    failure: Failure
    proof: Proof
    relaxed: Analysis | Contradiction


class Analysis:
    def __init__(self, layout: Layout, mutexes: list[int], budget: Budget) -> None:
        """The layout holds the node's whole relaxation."""
        self.layout = layout
        self.mutexes = mutexes
        self.budget = budget
        self.conflicts = conflicts(layout.network, budget.check)

    @cached_property
    def projection(self) -> Projection:
        return Projection(self.layout, self.mutexes)

    @cached_property
    def assignment(self) -> Assignment:
        return Assignment(self.layout, self.mutexes)

    def proof(self, point: Point) -> Proof | None:
        """By the checks that take polynomial time."""
        found = [one for one in self.conflicts if satisfies(point, GRAIN, one.constraints)]
        if found:
            conflict = min(found, key=lambda one: (len(one.constraints), -_depth(one, point)))
            far = self.layout.distances and any(type(r) is Distance for r in reasons(conflict.path))
            return Proof("goal" if far else "network", conflict.constraints, conflict)
        if overload := self.projection.overload(point):
            return Proof("overload", overload.constraints, overload)
        return None

    def solve(
        self, instance: Instance, criterion: Criterion, effort: int, assign: bool = False
    ) -> Scheduled | Proof | None:
        """By CP-SAT. With `assign` it also picks the branch of each choice."""
        found = self.answer(instance, criterion, effort, assign)
        if isinstance(found, Infeasible):
            return Proof("assignment" if assign else "schedule", instance.zone, instance)
        return found if isinstance(found, Scheduled) else None

    def answer(
        self,
        instance: Instance,
        criterion: Criterion,
        effort: int,
        assign: bool = False,
        delays: Sequence[tuple[int, int]] = (),
    ) -> SchedulerAnswer:
        """With `delays`, as a project has them, it proves nothing: a controller can reorder."""
        from gocos_pl.game.lookahead.proofs.project import project_of  # only hard problems need it
        from gocos_pl.scheduling.solver import solve

        project = project_of(instance, self.assignment if assign else None)
        return solve(project._replace(delays=delays), criterion, effort, self.budget)


def _depth(conflict: Conflict, point: Point) -> int:
    """How far inside its zone the point lies. The deepest is likely to cover most."""
    rooms = (constant_of(b) * GRAIN - point[i] + point[j] for i, j, b in conflict.constraints)
    return min(rooms, default=0)
