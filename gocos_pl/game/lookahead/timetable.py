"""The schedule of a controller that cannot win: it meets all bounds but one that cannot be met."""

from __future__ import annotations

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import ZERO
from gocos_pl.game.claims import Point
from gocos_pl.game.lookahead.analysis import Analysis, solved
from gocos_pl.game.lookahead.network import Conflict, reasons
from gocos_pl.game.lookahead.plan import Plan
from gocos_pl.game.lookahead.reasons import Within
from gocos_pl.game.lookahead.scenario import Scenario
from gocos_pl.game.lookahead.schedule import Dispatch, Instance


def timetable(
    analysis: Analysis, point: Point, hard: bool, budget: Budget
) -> tuple[Plan, Instance]:
    """If it is `hard`, CP-SAT has been needed before, and looks for the least delay."""
    instance = Instance(analysis.scenario, point)
    dispatch = Dispatch(instance)
    if not dispatch.feasible:
        missed = _missed(analysis, point)
        instance = Instance(Scenario(analysis.layout, analysis.rivals, missed), point)
        dispatch = Dispatch(instance)
    if not dispatch.greedy():
        dispatch = Dispatch(instance, lenient=True)
        best = hard and solved(instance, "nearly", 10, budget)
        if isinstance(best, list):
            dispatch.follow(best)
        else:
            dispatch.greedy()
    return Plan(analysis.layout, dispatch.schedule(), False), instance


def _missed(analysis: Analysis, point: Point) -> set[tuple[int, int]]:
    """The greatest upper bound in a conflict."""
    proof = analysis.proof(point)
    found = reasons(proof.detail.path) if proof and isinstance(proof.detail, Conflict) else []
    bounds = [one for one in found if isinstance(one, Within) and one.limit >= ZERO]
    return {one[:2] for one in sorted(bounds, key=lambda one: one.limit)[-1:]}
