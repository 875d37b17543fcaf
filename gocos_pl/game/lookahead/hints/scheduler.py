"""Finds a schedule for a node: a greedy one if that meets every bound, and else CP-SAT's."""

from __future__ import annotations

from typing import NamedTuple

from gocos_pl.game.claims import Point
from gocos_pl.game.lookahead.hints.dispatch import Dispatch
from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule
from gocos_pl.game.lookahead.proofs.analysis import Analysis, Proof
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.proofs.prover import Prover
from gocos_pl.game.lookahead.relaxation.layout import Failure
from gocos_pl.game.product import ProductNode
from gocos_pl.game.thresholds import MOST_PAIRS, OPTIMISING_EFFORT, WIDTH
from gocos_pl.scheduling.problem import Scheduled


class Scheduler(NamedTuple):
    """Its methods hand on the proof if CP-SAT shows that there is no schedule."""

    prover: Prover
    node: ProductNode
    point: Point
    with_margin: bool
    """Whether lateness or exogenous steps call for a schedule with time to spare."""

    def schedule(self, effort: int, in_turn: bool) -> PartialOrderSchedule | Proof | None:
        """With `in_turn`, it may put all steps of the controller in one order."""
        analysis = self.prover.analysis(self.node)
        if not isinstance(analysis, Analysis):
            return None
        found = self._assigned(analysis, effort) or self._ordered(analysis, effort)
        if not isinstance(found, Dispatch):
            return found
        if in_turn := in_turn and found.width >= WIDTH:
            found.thin_out(self.with_margin)
        if effort and found.layout is analysis.layout and (robust := self._robust(analysis, found)):
            return PartialOrderSchedule(robust, False)
        return PartialOrderSchedule(found, in_turn)

    def refutation(self, relaxed: Analysis, effort: int) -> Proof | None:
        """Of another relaxation of the node: by the quick proofs, or else by CP-SAT."""
        found = relaxed.proof(self.point) or self._ordered(relaxed, effort)
        return found if isinstance(found, Proof) else None

    def _robust(self, analysis: Analysis, usual: Dispatch) -> Dispatch | None:
        """An order that leaves time for any retry, if the usual one leaves none or too little."""
        delays = {one.task: delay for one, delay in dearest_first(self.prover, analysis) if delay}
        resources, instance = analysis.projection.resources, usual.instance
        machines = resources and all(one.unary for one in resources)
        if not (delays and machines) or usual.layout.greatest_lags():
            return None

        def margin(dispatch: Dispatch) -> int:
            spare = dispatch.spare()
            return min(spare[task] - delay for task, delay in delays.items())

        if margin(usual) > 0 or sum(len(one.jobs) ** 2 for one in resources) > MOST_PAIRS:
            return None
        jobs = (job for job in analysis.layout.jobs if job.task in delays)
        late = [(job.end, delays[job.task] * instance.units) for job in jobs]
        found = analysis.answer(instance, "earliness", OPTIMISING_EFFORT, delays=late)
        if not isinstance(found, Scheduled):
            return None
        robust = Dispatch(instance)
        robust.follow(found.times)
        return robust if margin(robust) > margin(usual) else None

    def _ordered(self, analysis: Analysis, effort: int) -> Dispatch | Proof | None:
        """Orders the jobs on each resource. With no `effort`, only the greedy order is tried."""
        instance = Instance(analysis.projection, self.point)
        dispatch = Dispatch(instance)
        if not analysis.projection.resources or not dispatch.feasible:
            return dispatch if dispatch.feasible else None
        greedy = dispatch.greedy()
        if greedy and not (self.with_margin and dispatch.tight):
            return dispatch
        found = self._solved(analysis, instance, effort, False, needed=not greedy)
        if not isinstance(found, Scheduled):
            return found or (dispatch if greedy and effort else None)
        dispatch = Dispatch(instance)
        dispatch.follow(found.times)
        return dispatch

    def _assigned(self, analysis: Analysis, effort: int) -> Dispatch | Proof | None:
        """A schedule that also settles the choices which compete for resources."""

        def taking(branches: list[int], effort: int) -> Dispatch | None:
            picks = analysis.assignment.picks(branches)
            narrowed = picks and self.prover.relaxed(self.node, picks=picks)
            found = isinstance(narrowed, Analysis) and self._ordered(narrowed, effort)
            # What is proved of these branches says nothing about the others.
            return found if isinstance(found, Dispatch) else None

        if not analysis.assignment.resources:
            return None
        if easy := taking(analysis.assignment.balanced(), 0):
            return easy
        found = self._solved(analysis, Instance(analysis.projection, self.point), effort, True)
        return taking(found.branches, effort) if isinstance(found, Scheduled) else found

    def _solved(
        self, analysis: Analysis, instance: Instance, effort: int, assign: bool, needed: bool = True
    ) -> Scheduled | Proof | None:
        """Unless an answer is `needed`, it only looks for one with more time to spare."""
        found = None
        if effort and self.with_margin:
            found = analysis.solve(instance, "earliness", min(effort, OPTIMISING_EFFORT), assign)
        if effort and needed and found is None:
            found = analysis.solve(instance, "any", effort, assign)
        return found


def dearest_first(prover: Prover, analysis: Analysis) -> list[tuple[Failure, int]]:
    """The failures that can come, each with the ticks that its retries may take."""
    layout, found = analysis.layout, []
    running = {job.task for job in layout.under_way}
    for failure in prover.failures(analysis):
        again = layout.sketch.may if failure.task in running else layout.sketch.twice
        retried = again >> layout.facts.tasks[failure.task].start & 1
        found.append((failure, retried * failure.times * layout.duration(failure.task)))
    return sorted(found, key=lambda pair: -pair[1])
