"""The guide that proves losses and follows a schedule, as far as that pays.

A proof costs far more than a node. So proofs are paid from a credit, to which each node adds a
little, and each proof that succeeds adds more than it has cost.
"""

from __future__ import annotations

from gocos_pl.arena.sketch import Sketch
from gocos_pl.game import thresholds
from gocos_pl.game.claims import Finding, Point
from gocos_pl.game.guidance import Foreseen, Preference
from gocos_pl.game.lookahead.hints.failures import critical, failure_proof
from gocos_pl.game.lookahead.hints.guide import HintingGuide
from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule
from gocos_pl.game.lookahead.hints.scheduler import Scheduler
from gocos_pl.game.lookahead.proofs.analysis import Analysis, Proof
from gocos_pl.game.lookahead.proofs.prover import Prover
from gocos_pl.game.lookahead.relaxation.facts import Facts
from gocos_pl.game.product import Product, ProductNode


class ProvingGuide(HintingGuide):
    """Requires a game that must finish or is endless, and a monitor that forgives nothing."""

    def __init__(self, product: Product, facts: Facts, eager: bool) -> None:
        super().__init__(product, facts)
        self.slack, self.endless = product.rules.slack, product.rules.goal.endless
        self.prover = Prover(product.model, self.obligations, product.rules)
        self.root_schedule: PartialOrderSchedule | None = None
        self._eager = eager
        self._credit: list[int] = []
        """What may be spent on entering a node, and what after one of its moves is refuted."""
        self._schedules: dict[int, PartialOrderSchedule] = {}
        """For the configurations in which the root's schedule has been replaced."""
        self._patience: dict[ProductNode, int] = {}
        """The nodes that may be spent beneath a node before it is scheduled once more."""

    def loss(self, node: ProductNode, point: Point, spent: int) -> Finding | None:
        if self._credit:
            proof = self._proof(node, point, spent)
        else:
            proof = self.prover.proof(node, point)
            self._credit = [min(20 * self.prover.cost, thresholds.FIRST_CREDIT)] * 2
        return proof and self.finding(proof)

    def preference(self, node: ProductNode, point: Point) -> Preference | None:
        """In an endless game, the hints know only what to do about chores."""
        if self.endless and not self.hints.chores:
            return None
        found = super().preference(node, point)
        schedule = self._schedules.get(node.place.number, self.root_schedule)
        if not (schedule and schedule.timed and (found or len(node.place.mine) == 1)):
            return found
        found = found or Preference([node.place.mine[0][0].action], 1, frozenset())
        return self.on_time(node, point, schedule, found)

    def finding(self, proof: Proof) -> Finding:
        self.product.model.budget.prunings[proof.kind] += 1
        return Finding(False, proof.constraints, [], Foreseen())

    def schedule(
        self, node: ProductNode, point: Point, sketch: Sketch | None
    ) -> PartialOrderSchedule | None:
        known = self._schedules.get(node.place.number, self.root_schedule)
        if sketch and known and known.is_stale(sketch):
            self._reschedule(node, point, thresholds.NODE_EFFORT)
        if own := self._schedules.get(node.place.number):
            self._schedules.update((step.target, own) for step in node.place.steps)
        return own or known

    def scheduled(
        self, node: ProductNode, point: Point, effort: int
    ) -> PartialOrderSchedule | Proof | None:
        """A schedule from there on, or the proof that there is none, if `effort` settles that."""
        sketch = self.sketch(node)
        # The relaxation leaves chores out, so its times are too rough to put all threads in turn.
        in_turn = sketch is not None and not self.hints.rely_on_chores(node, sketch)
        with_margin = bool(self.slack or self.facts.exogenous)
        return Scheduler(self.prover, node, point, with_margin).schedule(effort, in_turn)

    def failure(
        self, node: ProductNode, point: Point, schedule: PartialOrderSchedule | None, credit: int
    ) -> Proof | None:
        """That some failure loses. The `schedule` from there, if any, tells which ones cannot."""
        if self.endless or not self.facts.failures:
            return None
        scheduler = Scheduler(self.prover, node, point, False)
        return failure_proof(scheduler, schedule.spare if schedule else {}, credit)

    def is_tight(self, root: ProductNode, point: Point) -> bool:
        """Whether any lateness at all seems to lose, perhaps after a failure. It is only a hint."""
        scheduler = Scheduler(self.prover, root, point, False)
        failures = critical(scheduler, self.root_schedule.spare) if self.root_schedule else []
        for failure in (None, *failures[: thresholds.TIGHT_FAILURES]):
            late = self.prover.relaxed(root, prompt=False, failure=failure)
            if isinstance(late, Analysis) and scheduler.refutation(late, thresholds.NODE_EFFORT):
                return True
        return False

    def _proof(self, node: ProductNode, point: Point, spent: int) -> Proof | None:
        prover, credit = self.prover, self._credit
        if not spent:
            credit[:] = [left + thresholds.CREDIT_PER_NODE for left in credit]
        if not (self._eager or credit[spent > 0] > 0 or prover.knows(node)):
            return None
        before = prover.cost
        proof = prover.proof(node, point)
        cost = prover.cost - before
        credit[spent > 0] -= cost
        if proof:
            credit[:] = [left + thresholds.REWARD * cost for left in credit]
        elif self.endless:  # a schedule would hold only what is due, and starve the rest
            return None
        elif (self._eager and not spent) or spent > self._patience.get(node, thresholds.STALLED):
            self._patience[node] = max(thresholds.STALLED, 4 * spent)
            proof = self._reschedule(node, point, max(thresholds.NODE_EFFORT, spent // 20))
            schedule = self._schedules.get(node.place.number)
            return proof or self.failure(node, point, schedule, max(thresholds.STALLED, spent))
        return proof

    def _reschedule(self, node: ProductNode, point: Point, effort: int) -> Proof | None:
        found = self.scheduled(node, point, effort)
        if not isinstance(found, PartialOrderSchedule):
            return found
        self._schedules[node.place.number] = found
        self.preferences.pop(node, None)
        return None
