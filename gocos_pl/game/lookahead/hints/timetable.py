"""The schedule of a controller that cannot win: it meets all bounds but one that cannot be met."""

from __future__ import annotations

from gocos_pl.dbm.constraints import ZERO
from gocos_pl.game.claims import Point
from gocos_pl.game.lookahead.hints.dispatch import Dispatch
from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule
from gocos_pl.game.lookahead.proofs.analysis import Analysis
from gocos_pl.game.lookahead.proofs.controllability import Conflict, reasons
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.proofs.projection import Projection
from gocos_pl.game.lookahead.relaxation.reasons import Within
from gocos_pl.scheduling.problem import Scheduled


def timetable(
    analysis: Analysis, point: Point, hard: bool
) -> tuple[PartialOrderSchedule, Instance]:
    """If it is `hard`, CP-SAT has been needed before, and looks for the least delay."""
    instance = Instance(analysis.projection, point)
    dispatch = Dispatch(instance)
    if not dispatch.feasible:
        missed = _missed(analysis, point)
        instance = Instance(Projection(analysis.layout, analysis.mutexes, missed), point)
        dispatch = Dispatch(instance)
    if not dispatch.greedy():
        dispatch = Dispatch(instance, lenient=True)
        best = hard and analysis.solve(instance, "tardiness", 10)
        if isinstance(best, Scheduled):
            dispatch.follow(best.times)
        else:
            dispatch.greedy()
    return PartialOrderSchedule(dispatch, False), instance


def _missed(analysis: Analysis, point: Point) -> set[tuple[int, int]]:
    """The greatest upper bound in a conflict."""
    proof = analysis.proof(point)
    found = reasons(proof.detail.path) if proof and isinstance(proof.detail, Conflict) else []
    bounds = [one for one in found if isinstance(one, Within) and one.limit >= ZERO]
    return {one[:2] for one in sorted(bounds, key=lambda one: one.limit)[-1:]}
