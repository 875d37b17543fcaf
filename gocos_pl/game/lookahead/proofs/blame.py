"""Narrows down why an instance has no schedule, by leaving out one thing at a time."""

from __future__ import annotations

from typing import NamedTuple

from gocos_pl.base.budget import Budget
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.proofs.project import project_of
from gocos_pl.game.lookahead.relaxation.layout import Resource
from gocos_pl.game.lookahead.relaxation.reasons import Within
from gocos_pl.game.thresholds import BLAMING_EFFORT, MOST_BLAMED
from gocos_pl.scheduling.problem import Infeasible, Project
from gocos_pl.scheduling.solver import solve


class Blame(NamedTuple):
    """With these, and all least lags and durations, there is still no schedule."""

    resources: list[Resource]
    lags: list[Within]
    """Greatest ones."""
    deadlines: bool


def blame(instance: Instance, budget: Budget) -> Blame:
    project, layout = project_of(instance), instance.projection.layout

    def narrows(fewer: Project) -> bool:
        nonlocal project
        if lost := solve(fewer, "any", BLAMING_EFFORT, budget) == Infeasible():
            project = fewer
        return lost

    lags, resources = layout.greatest_lags(), list(instance.projection.resources)
    deadlines = not (lags and narrows(project._replace(dues={})))
    # A machine that no number counts has no name, so little is gained by leaving it out.
    for k in [k for k, one in enumerate(resources) if one.name][:MOST_BLAMED][::-1]:
        rest = [*project.resources[:k], *project.resources[k + 1 :]]
        if rest and narrows(project._replace(resources=rest)):
            del resources[k]
    for lag in lags[: 4 * MOST_BLAMED]:
        if narrows(project._replace(lags=[one for one in project.lags if one[:2] != lag[:2]])):
            lags.remove(lag)
    return Blame(resources, lags, deadlines)
