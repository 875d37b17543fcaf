"""Relaxes nodes on demand, and turns what that shows into proofs."""

from __future__ import annotations

from collections.abc import Iterator

from gocos_pl.arena.model import PROGRESS_CLOCK, Model
from gocos_pl.arena.propositions import Is, given, leaves, negated
from gocos_pl.arena.sketch import LARGEST, Sketch
from gocos_pl.game.claims import Point
from gocos_pl.game.lookahead.proofs.analysis import Analysis, Proof
from gocos_pl.game.lookahead.relaxation.constraints import Relaxation
from gocos_pl.game.lookahead.relaxation.delete_relaxation import RelaxedPlanningGraph
from gocos_pl.game.lookahead.relaxation.layout import Failure, Layout, Picks, Timing
from gocos_pl.game.lookahead.relaxation.mutex import Mutexes
from gocos_pl.game.lookahead.relaxation.obligations import Obligations
from gocos_pl.game.lookahead.relaxation.reasons import Contradiction
from gocos_pl.game.product import ProductNode
from gocos_pl.game.rules import Rules
from gocos_pl.game.thresholds import KEPT_POINTS, MOST_FAILURES, VERTICES_PER_POINT


class Prover:
    def __init__(self, model: Model, obligations: Obligations, rules: Rules) -> None:
        self.model = model
        self.facts = facts = obligations.facts
        self._obligations = obligations
        self._slack, self._endless = rules.slack, rules.goal.endless
        self._exclusion = Mutexes(facts)
        self._relaxed = RelaxedPlanningGraph(facts)
        self._analyses: dict[ProductNode, Analysis | Contradiction | None] = {}
        self._points = 0
        self.cost = 0
        """The size of all relaxations so far."""

    def knows(self, node: ProductNode) -> bool:
        return node in self._analyses

    def analysis(self, node: ProductNode) -> Analysis | Contradiction | None:
        if node not in self._analyses:
            if self._points > KEPT_POINTS:
                self._analyses, self._points = {}, 0
            before = self.cost
            self._analyses[node] = self.relaxed(node)
            self._points += self.cost - before
        return self._analyses[node]

    def proof(self, node: ProductNode, point: Point) -> Proof | None:
        found = self.analysis(node)
        if isinstance(found, Contradiction):
            return Proof(found.kind, (), found)
        return found.proof(point) if found else None

    def failures(self, analysis: Analysis) -> Iterator[Failure]:
        """For the tasks that must come, as many failures as the environment can surely cause."""
        layout, facts = analysis.layout, self.facts
        left = layout.state.exogenous
        left = MOST_FAILURES if left is None else min(left, MOST_FAILURES)
        tasks = dict.fromkeys(job.task for job in layout.jobs if job.task in facts.failures)
        for task in tasks if left > 0 and layout.free else ():
            event = facts.failures[task]
            condition = given(facts.events[event].precondition, self._exclusion.during[task])
            if not layout.possible(negated(condition)):
                read = {leaf.variable for leaf in leaves(condition) if isinstance(leaf, Is)}
                yield Failure(task, event, 1 if read & facts.sets[event].keys() else left)

    def relaxed(
        self,
        node: ProductNode,
        prompt: bool = True,
        picks: Picks | None = None,
        failure: Failure | None = None,
    ) -> Analysis | Contradiction | None:
        """None if the program is too large or too vague for a relaxation.

        A `failure` must be one that `failures` gives, or the same with fewer times.
        """
        place, budget = node.place, self.model.budget
        sketch = self.facts.outlook.sketch(place.number, budget)
        self.cost += 10
        if sketch and self._endless:  # the program need not get anywhere, so it forces no step
            sketch = Sketch("while", (sketch,))
        if sketch is None or sketch.size > LARGEST:
            return None
        clocks = self.model.arena.clocks
        running = {
            self.facts.task_numbers[clocks[k].name]: number
            for number, k in enumerate(place.clocks, 1)
            if k != PROGRESS_CLOCK and clocks[k].durative
        }
        state = self.facts.outlook.state(place.number, None, budget)
        mutexes = self._exclusion.mutexes(self._obligations.invariants(node.shape))
        clauses = self._obligations.clauses(node.shape)
        self.cost += _size(sketch) + len(clauses) + len(state.values) // 8
        timing = Timing(self._slack, self._obligations.patience, prompt)
        before = self._relaxed.effort
        try:
            layout = Layout(self.facts, sketch, state, running, node.size, timing, picks, failure)
            if self._endless and not layout.free:  # an action might never end
                return None
            Relaxation(layout, self._obligations, node, mutexes).complete(clauses, self._relaxed)
        except RecursionError:
            return None
        finally:
            self.cost += (self._relaxed.effort - before) // VERTICES_PER_POINT
        return layout.contradiction or Analysis(layout, mutexes, budget)


def _size(sketch: Sketch) -> int:
    """An event that comes again and again has a point each time, though one bit stands for it."""
    events = sketch.may.bit_count() + sum(level.bit_count() for level in sketch.must[1:])
    return max(events, sketch.size // 2)
