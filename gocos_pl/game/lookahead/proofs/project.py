"""An instance as a project for the scheduler. Only hard problems import this module."""

from __future__ import annotations

from gocos_pl.dbm.constraints import INF
from gocos_pl.game.lookahead.proofs.assignment import Assignment, OptionalJob
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.relaxation.layout import Job
from gocos_pl.game.lookahead.relaxation.stnu import NOW
from gocos_pl.scheduling.problem import (
    Activity,
    Alternative,
    Cumulative,
    Lag,
    OptionalActivity,
    Project,
)


def project_of(instance: Instance, assignment: Assignment | None = None) -> Project:
    """Its first resources are the projection's. With an assignment, the choices are open too."""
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

    resources = [
        Cumulative([(activity(job), amount) for job, amount in one.uses], one.capacity)
        for one in instance.projection.resources
    ]
    for contending in assignment.resources if assignment else ():
        resources.append(Cumulative([(activity(one), 1) for one in contending]))
    lags = [Lag(*gap) for gap in instance.gaps]
    if any(job.start == NOW for one in instance.projection.resources for job in one.jobs):
        # What is held now has been taken before any point to come.
        lags += [Lag(point, NOW, 0) for point in range(instance.projection.past, instance.size)]
    return Project(
        instance.releases,
        {point: due for point, due in enumerate(instance.dues) if due < INF},
        lags,
        resources,
        [Alternative(one.first, one.last, own) for one, own in zip(forks, branches, strict=True)],
    )
