"""Hands an instance to the scheduler. Only hard problems import this module."""

from __future__ import annotations

from collections.abc import Sequence

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.lookahead.proofs.assignment import Assignment, OptionalJob
from gocos_pl.game.lookahead.proofs.instance import Aim, Instance
from gocos_pl.game.lookahead.relaxation.layout import Job
from gocos_pl.scheduling import solver
from gocos_pl.scheduling.problem import (
    Activity,
    Alternative,
    Criterion,
    Cumulative,
    Infeasible,
    Lag,
    OptionalActivity,
    Project,
    Scheduled,
)

_CRITERIA: dict[Aim, Criterion] = {"any": "any", "early": "earliness", "nearly": "tardiness"}


def solve(
    instance: Instance, goal: Aim, effort: int, budget: Budget, assignment: Assignment | None
) -> list[int] | bool:
    """The times, or False if there are none, or True if `effort` did not settle that.

    With an assignment it gives the branch of each fork, in place of the times.
    """
    answer = solver.solve(_project(instance, assignment), _CRITERIA[goal], effort, budget)
    if isinstance(answer, Scheduled):
        return answer.branches if assignment else answer.times
    return not isinstance(answer, Infeasible)


def _project(instance: Instance, assignment: Assignment | None) -> Project:
    units = instance.units
    forks = assignment.forks if assignment else []
    branches: list[list[list[OptionalActivity]]] = [[[] for _ in one.branches] for one in forks]
    optional = []
    for option in assignment.options if assignment else ():
        own = branches[option.fork][option.branch]
        own.append(OptionalActivity(*option[:2], len(own), option.length * units, option.behind))
        optional.append(own[-1])

    def activity(one: Job | OptionalJob) -> Activity | OptionalActivity:
        if isinstance(one, OptionalJob):
            return optional[one.number]
        return Activity(one.start, one.end, one.length * units)

    shared: list[tuple[Sequence[Job | OptionalJob], int]] = [*instance.projection.resources]
    shared += [(own, 1) for own in assignment.resources] if assignment else []
    return Project(
        instance.releases,
        {point: due for point, due in enumerate(instance.dues) if due < INF},
        [Lag(*gap) for gap in instance.gaps],
        [Cumulative([(activity(one), 1) for one in jobs], most) for jobs, most in shared],
        [Alternative(one.first, one.last, own) for one, own in zip(forks, branches, strict=True)],
    )
