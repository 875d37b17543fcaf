"""Relaxes nodes on demand, and turns what that shows into proofs and plans."""

from __future__ import annotations

from contextlib import suppress

from gocos_pl.arena.model import Model
from gocos_pl.arena.outlook import Outlook
from gocos_pl.arena.sketch import LARGEST, Sketch
from gocos_pl.game.claims import Point
from gocos_pl.game.lookahead.analysis import Analysis, Proof
from gocos_pl.game.lookahead.demands import Demands
from gocos_pl.game.lookahead.exclusion import Exclusion
from gocos_pl.game.lookahead.facts import Facts
from gocos_pl.game.lookahead.layout import Layout, Picks, Timing
from gocos_pl.game.lookahead.plan import Plan
from gocos_pl.game.lookahead.reasons import Hopeless
from gocos_pl.game.lookahead.relaxation import Relaxation
from gocos_pl.game.lookahead.schedule import Dispatch
from gocos_pl.game.lookahead.setups import add_setups
from gocos_pl.game.product import ProductNode

_KEPT = 20_000
"""The points of all the analyses that are kept."""


class Foresight:
    def __init__(
        self, model: Model, outlook: Outlook, facts: Facts, demands: Demands, slack: int
    ) -> None:
        self._model = model
        self._outlook = outlook
        self._facts = facts
        self._demands = demands
        self._slack = slack
        self._exclusion = Exclusion(facts)
        self._tasks = {task.name: number for number, task in enumerate(facts.tasks)}
        self._analyses: dict[ProductNode, Analysis | Hopeless | None] = {}
        self._points = 0
        self.cost = 0
        """The size of all relaxations so far."""

    def knows(self, node: ProductNode) -> bool:
        return node in self._analyses

    def analysis(self, node: ProductNode) -> Analysis | Hopeless | None:
        if node not in self._analyses:
            if self._points > _KEPT:
                self._analyses, self._points = {}, 0
            before = self.cost
            try:
                relaxed = self.relaxed(node)
                self._analyses[node] = relaxed and Analysis(*relaxed, self._model.budget)
            except Hopeless as hopeless:
                self._analyses[node] = hopeless.with_traceback(None)
            self._points += self.cost - before
        return self._analyses[node]

    def proof(self, node: ProductNode, point: Point) -> Proof | None:
        found = self.analysis(node)
        if isinstance(found, Hopeless):
            return Proof(found.kind, (), found)
        return found.proof(point) if found else None

    def plan(
        self, node: ProductNode, point: Point, effort: int, in_turn: bool
    ) -> Plan | Proof | None:
        """With `in_turn`, it may put all steps in one order."""
        analysis = self.analysis(node)
        if not isinstance(analysis, Analysis):
            return None
        roomy = bool(self._slack or self._facts.exogenous)
        found = self._assigned(node, point, analysis, effort, roomy)
        found = found or analysis.schedule(point, effort, roomy)
        if not isinstance(found, Dispatch):
            return found
        in_turn = in_turn and found.width > 2
        if in_turn:
            found.thin_out(roomy)
        return Plan(found.layout, found.schedule(), in_turn)

    def _assigned(
        self, node: ProductNode, point: Point, analysis: Analysis, effort: int, roomy: bool
    ) -> Dispatch | Proof | None:
        """A schedule that also settles the choices which compete for resources."""

        def scheduled(chosen: list[int], effort: int) -> Dispatch | None:
            picks = analysis.assignment.picks(chosen)
            with suppress(Hopeless):
                if picks and (relaxed := self.relaxed(node, picks=picks)):
                    found = Analysis(*relaxed, self._model.budget).schedule(point, effort, roomy)
                    return found if isinstance(found, Dispatch) else None
            return None

        if not analysis.assignment.resources:
            return None
        if easy := scheduled(analysis.assignment.balanced(), 0):
            return easy
        chosen = analysis.assign(point, effort, roomy)
        return scheduled(chosen, effort) if isinstance(chosen, list) else chosen

    def is_tight(self, node: ProductNode, point: Point) -> bool:
        """Whether any lateness at all seems to lose. It is only a hint."""
        relaxed = self.relaxed(node, prompt=False)
        return bool(relaxed and Analysis(*relaxed, self._model.budget).proof(point))

    def relaxed(
        self, node: ProductNode, prompt: bool = True, picks: Picks | None = None
    ) -> tuple[Layout, list[int]] | None:
        """The node's relaxation, and the tasks that exclude each other. Raises `Hopeless`."""
        place, budget = node.place, self._model.budget
        sketch = self._outlook.sketch(place.number, budget)
        self.cost += 10
        if sketch is None or sketch.size > LARGEST:
            return None
        clocks = self._model.arena.clocks
        running = {
            self._tasks[clocks[k].name]: number
            for number, k in enumerate(place.clocks, 1)
            if clocks[k].durative
        }
        state = self._outlook.state(place.number, None, budget)
        invariants = self._demands.invariants(node.shape)
        rivals = self._exclusion.rivals(invariants)
        clauses = self._demands.clauses(node.shape)
        self.cost += _size(sketch) + len(clauses) + len(state.values) // 8
        timing = Timing(self._slack, self._demands.patience, prompt)
        try:
            layout = Layout(self._facts, sketch, state, running, node.size, timing, picks or {})
            Relaxation(layout, self._demands, clauses, place.clocks, rivals)
            add_setups(layout, self._demands, invariants, rivals)
        except RecursionError:
            return None
        return layout, rivals


def _size(sketch: Sketch) -> int:
    return sketch.may.bit_count() + sum(level.bit_count() for level in sketch.must[1:])
