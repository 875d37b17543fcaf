"""The least makespan of a node's relaxation, over its scenarios. Times are in ticks from now."""

from __future__ import annotations

from typing import NamedTuple

from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.hints.dispatch import Dispatch
from gocos_pl.game.lookahead.hints.scheduler import dearest_first
from gocos_pl.game.lookahead.proofs.analysis import Analysis
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.proofs.prover import Prover
from gocos_pl.game.product import ProductNode
from gocos_pl.game.thresholds import FAILURE_CREDIT, FAILURE_EFFORT, MAKESPAN_EFFORT
from gocos_pl.scheduling.problem import Infeasible, Scheduled


class Makespan(NamedTuple):
    bound: int
    """If above 0, the environment can make every winning controller take a step so late."""
    found: int
    """That of the best schedule. It proves nothing."""


def makespan(prover: Prover, node: ProductNode, point: Point) -> Makespan | None:
    """None if the node has no relaxation, or if that is lost."""
    base = prover.analysis(node)
    if not (isinstance(base, Analysis) and (calm := _least(base, point, MAKESPAN_EFFORT))):
        return None
    worst, limit = calm, prover.cost + FAILURE_CREDIT
    for failure, delay in dearest_first(prover, base):
        if prover.cost >= limit or calm.found + delay <= worst.bound:
            break
        relaxed = prover.relaxed(node, failure=failure)
        if isinstance(relaxed, Analysis) and (own := _least(relaxed, point, FAILURE_EFFORT)):
            worst = Makespan(*map(max, worst, own))
    return worst


def _least(analysis: Analysis, point: Point, effort: int) -> Makespan | None:
    """Each point of a network is a position of the run, and so no later than its last step."""
    instance = Instance(analysis.projection, point)
    dispatch, assign = Dispatch(instance), bool(analysis.assignment.resources)
    if not dispatch.feasible:
        return None
    bound = max(dispatch.times)
    found = max(dispatch.times) if dispatch.greedy() and not assign else None
    if found != bound:
        answer = analysis.answer(instance, "makespan", effort, assign)
        if isinstance(answer, Infeasible):
            return None
        bound = max(bound, answer.bound)
        found = max(answer.times) if isinstance(answer, Scheduled) else found
    # What a strict bound adds is less than a tick, and can be made as small as one likes.
    now = -(-point[instance.origin] // GRAIN)
    bound, found = (time // instance.units - now for time in (bound, found or bound))
    return Makespan(bound, max(bound, found))
