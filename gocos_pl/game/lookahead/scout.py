"""The guide that proves losses and follows a plan, as far as that pays.

Each node earns some effort, and each loss that is foreseen earns more. Effort counts the points of
the networks that are made, and no time, so a search is repeatable.
"""

from __future__ import annotations

from gocos_pl.arena.sketch import Sketch
from gocos_pl.game.claims import Finding, Point
from gocos_pl.game.guidance import Foreseen
from gocos_pl.game.lookahead.adviser import Adviser
from gocos_pl.game.lookahead.analysis import Proof
from gocos_pl.game.lookahead.engagement import Lookahead
from gocos_pl.game.lookahead.foresight import Foresight
from gocos_pl.game.lookahead.plan import Plan
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.rules import Rules

_BOGGED_DOWN = 150
"""The nodes beneath a round after which it is worth a call of the scheduler."""
_ROOT_EFFORT, _NODE_EFFORT = 20_000, 30
"""For CP-SAT."""
_ON_ENTRY, _AFTER_SETBACK = 3, 10
"""What a node earns for each occasion."""
_REWARD, _MOST_REWARD = 4, 1500
"""A proof earns so many times its cost. It saves no more for being about a long program."""


class Scout(Adviser):
    """Requires a game that must finish, and a monitor that forgives nothing."""

    def __init__(self, lookahead: Lookahead, product: Product, rules: Rules) -> None:
        super().__init__(lookahead, product, rules)
        self.foresight = Foresight(
            product.model, self.outlook, self.facts, self.demands, rules.slack
        )
        self.root_proof: Proof | None = None
        self._credit = [0, 0]
        """What may be spent on entering a node, and after a setback."""
        self._plans: dict[int, Plan] = {}
        """Where the root's plan has been replaced."""
        self._scheduled: dict[ProductNode, int] = {}

    def loss(self, node: ProductNode, point: Point, spent: int) -> Finding | None:
        self.rounds += not spent
        first = self.rounds == 1 and not spent
        proof = self._at_root(node, point) if first else self._proof(node, point, spent)
        if proof is None:
            return None
        self.product.model.budget.prunings[proof.kind] += 1
        return Finding(False, proof.constraints, [], Foreseen())

    def plan(self, node: ProductNode, point: Point, sketch: Sketch | None) -> Plan | None:
        known = self._plans.get(node.place.number, self.lookahead.plan)
        if sketch and known and known.is_stale(sketch):
            self._replan(node, point, _NODE_EFFORT)
        if own := self._plans.get(node.place.number):
            self._plans.update((step.target, own) for step in node.place.steps)
        return own or known

    def _at_root(self, node: ProductNode, point: Point) -> Proof | None:
        self.root_proof = self.foresight.proof(node, point)
        self._credit = [min(20 * self.foresight.cost, 4000)] * 2
        if self.root_proof is None and self.lookahead.plan is None:
            limit = self.product.model.budget.node_limit
            effort = _ROOT_EFFORT if limit is None else min(_ROOT_EFFORT, 10 + limit // 10)
            self.root_proof = self._replan(node, point, effort)
            self.lookahead.plan = self._plans.pop(node.place.number, None)
        return self.root_proof

    def _proof(self, node: ProductNode, point: Point, spent: int) -> Proof | None:
        foresight, credit, eager = self.foresight, self._credit, self.lookahead.eager
        if not spent:
            credit[0] += _ON_ENTRY
            credit[1] += _AFTER_SETBACK
        if not (eager or credit[spent > 0] > 0 or foresight.knows(node)):
            return None
        before = foresight.cost
        proof = foresight.proof(node, point)
        cost = foresight.cost - before
        credit[spent > 0] -= cost
        if proof:
            credit[:] = [left + min(_REWARD * cost, _MOST_REWARD) for left in credit]
        elif (eager and not spent) or spent > self._scheduled.get(node, _BOGGED_DOWN):
            self._scheduled[node] = max(_BOGGED_DOWN, 4 * spent)
            return self._replan(node, point, max(_NODE_EFFORT, spent // 20))
        return proof

    def _replan(self, node: ProductNode, point: Point, effort: int) -> Proof | None:
        sketch = self.sketch(node)
        # The relaxation leaves chores out, so its times are too rough to put all threads in turn.
        in_turn = sketch is not None and not self.hints.rely_on_chores(node, sketch)
        found = self.foresight.plan(node, point, effort, in_turn)
        if not isinstance(found, Plan):
            return found
        self._plans[node.place.number] = found
        self.preferences.pop(node, None)
        return None
