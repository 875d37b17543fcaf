"""Decides when to look ahead, so that a problem pays for it only as far as it gains.

A search begins with hints alone. If that is not quick it is *engaged*, and starts again with proofs
and a plan. From then on each node earns some effort, and each loss that is foreseen earns more.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Literal

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.arena.outlook import Outlook
from gocos_pl.arena.sketch import Sketch
from gocos_pl.game.claims import Finding, Point
from gocos_pl.game.guidance import Foreseen, Preference
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.rules import Goal, Rules

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.analysis import Proof
    from gocos_pl.game.lookahead.demands import Demands
    from gocos_pl.game.lookahead.facts import Facts
    from gocos_pl.game.lookahead.foresight import Foresight
    from gocos_pl.game.lookahead.plan import Plan
    from gocos_pl.game.lookahead.preference import Hints

Mode = Literal["off", "auto", "eager"]
"""`eager` tries every proof at every node, and is for tests."""

_QUICK = 300
"""The nodes that a search may take before it is engaged."""
_WIDE = 6
"""With more actions than this on offer at once, it is engaged from the start."""
_GLANCE, _STUDY = 400_000, 20_000_000
"""The inferences that Prolog may spend on the outlook, before and after that."""
_BOGGED_DOWN = 150
"""The nodes beneath a round after which it is worth a call of the scheduler."""
_ROOT_EFFORT, _NODE_EFFORT = 20_000, 30


class Engage(Exception):
    """The search is to start again, now that the look-ahead is engaged."""


class Lookahead:
    """For all the games of one world."""

    def __init__(self, model: Model, start: Start, mode: Mode) -> None:
        self.model = model
        self.start = start
        self.eager = mode == "eager"
        self.engaged = self.eager or len(model.place(start.configuration).mine) > _WIDE
        self.may_restart = True
        self.blind = False
        """Whether the program has turned out to be more than the outlook can read."""
        self.plan: Plan | None = None
        """The one for the root."""

    def __call__(self, product: Product, rules: Rules) -> Scout | None:
        self.blind = self.engaged and self.root is None
        if self.blind:
            return None
        return Scout(self, product, rules)

    @property
    def outlook(self) -> Outlook | None:
        return self.model.arena.outlook(_STUDY if self.engaged else _GLANCE, self.model.budget)

    @property
    def root(self) -> Sketch | None:
        outlook = self.outlook
        return outlook and outlook.sketch(self.start.configuration, self.model.budget)

    @cached_property
    def facts(self) -> Facts:
        from gocos_pl.game.lookahead.facts import Facts

        assert self.outlook
        return Facts(self.outlook.theory, self.model.ticks)

    def must_finish(self) -> bool:
        from gocos_pl.game.lookahead.inevitable import inevitable

        root = self.root if self.engaged else None
        return root is not None and inevitable(self.facts, root)

    def engage(self) -> None:
        self.engaged = True
        self.blind = self.root is None
        if not self.blind:
            raise Engage


class Scout:
    """The guide of one game."""

    def __init__(self, lookahead: Lookahead, product: Product, rules: Rules) -> None:
        self._lookahead = lookahead
        self.product = product
        self.rules = rules
        self._budget = product.model.budget
        self._outlook, root = lookahead.outlook, lookahead.root
        self._finishing = rules.goal in (Goal.FINISH, Goal.SAFE_FINISH)
        # A monitor that forgives stands for a weaker specification than its obligations say.
        self.proving = bool(root and lookahead.engaged and self._finishing)
        self.proving = self.proving and not product.monitor.forgets
        self._hinting = bool(root and (self.proving or _has_choices(root, self._finishing)))
        self.sees = root is not None
        self.has_chores = bool(root and root.chores)
        self._rounds = 0
        self._credit = [0, 0]
        """What may be spent on entering a node, and after a setback."""
        self._plans: dict[int, Plan] = {}
        self._preferences: dict[ProductNode, Preference | None] = {}
        self._values: dict[tuple[int, tuple[int, ...]], dict[int, int]] = {}
        self._scheduled: dict[ProductNode, int] = {}
        self.root_proof: Proof | None = None

    @property
    def facts(self) -> Facts:
        return self._lookahead.facts

    @cached_property
    def demands(self) -> Demands:
        from gocos_pl.game.lookahead.demands import Demands

        assert self._lookahead.root
        return Demands(self.facts, self.product.monitor.automaton, self._lookahead.root)

    @cached_property
    def hints(self) -> Hints:
        from gocos_pl.game.lookahead.preference import Hints

        assert self._lookahead.root
        return Hints(self._lookahead.facts, self.demands, self._lookahead.root)

    @cached_property
    def foresight(self) -> Foresight:
        from gocos_pl.game.lookahead.foresight import Foresight

        assert self._outlook
        model, facts = self.product.model, self._lookahead.facts
        return Foresight(model, self._outlook, facts, self.demands, self.rules.slack)

    def loss(self, node: ProductNode, point: Point, spent: int) -> Finding | None:
        self._rounds += not spent
        if self.proving:
            proof = self._at_root(node, point) if self._rounds == 1 and not spent else None
            if proof := proof or self._proof(node, point, spent):
                self._budget.prunings[proof.kind] += 1
                return Finding(False, proof.constraints, [], Foreseen())
        elif self._rounds == _QUICK and not self.rules.goal.endless and self._lookahead.may_restart:
            if not self._lookahead.engaged:
                self._lookahead.engage()
        return None

    def _at_root(self, node: ProductNode, point: Point) -> Proof | None:
        self.root_proof = self.foresight.proof(node, point)
        self._credit = [min(20 * self.foresight.cost, 4000)] * 2
        if self.root_proof is None and self._lookahead.plan is None:
            limit = self._budget.node_limit
            effort = _ROOT_EFFORT if limit is None else min(_ROOT_EFFORT, 10 + limit // 10)
            self.root_proof = self._replan(node, point, effort)
            self._lookahead.plan = self._plans.pop(node.place.number, None)
        return self.root_proof

    def _proof(self, node: ProductNode, point: Point, spent: int) -> Proof | None:
        foresight, credit, eager = self.foresight, self._credit, self._lookahead.eager
        if not spent:
            credit[0] += 3
            credit[1] += 10
        purse = bool(spent)
        if not (eager or credit[purse] > 0 or foresight.knows(node)):
            return None
        before = foresight.cost
        proof = foresight.proof(node, point)
        cost = foresight.cost - before
        credit[purse] -= cost
        if proof:
            credit[0] += 4 * cost
            credit[1] += 4 * cost
        elif eager and not spent:
            return self._replan(node, point, _NODE_EFFORT)
        elif spent > self._scheduled.get(node, _BOGGED_DOWN):
            self._scheduled[node] = 4 * spent
            return self._replan(node, point, max(_NODE_EFFORT, spent // 20))
        return proof

    def _replan(self, node: ProductNode, point: Point, effort: int) -> Proof | None:
        from gocos_pl.game.lookahead.plan import Plan

        sketch = self.sketch(node)
        in_turn = bool(sketch) and not self.hints.rely_on_chores(node, sketch or Sketch("seq"))
        found = self.foresight.plan(node, point, effort, in_turn)
        if isinstance(found, Plan):
            self._plans[node.place.number] = found
            self._preferences.pop(node, None)
            return None
        return found

    def sketch(self, node: ProductNode) -> Sketch | None:
        return self._outlook and self._outlook.sketch(node.place.number, self._budget)

    def preference(self, node: ProductNode, point: Point) -> Preference | None:
        if self._hinting and node not in self._preferences:
            self._preferences[node] = self._preference(node, point)
        return self._preferences.get(node)

    def _preference(self, node: ProductNode, point: Point) -> Preference | None:
        place = node.place
        plan = self._plans.get(place.number)
        choice = len(place.mine) > 1 or (place.mine and place.theirs)
        sketch = self.sketch(node) if choice else None
        known = plan or self._lookahead.plan
        if self.proving and sketch and known and known.is_stale(sketch):
            self._replan(node, point, _NODE_EFFORT)
            plan = self._plans.get(place.number)
        if plan:
            self._plans.update((step.target, plan) for step in place.steps)
        if self.proving:
            plan = plan or self._lookahead.plan
        return sketch and self.hinted(node, point, sketch, plan)

    def hinted(
        self, node: ProductNode, point: Point, sketch: Sketch, plan: Plan | None
    ) -> Preference:
        return self.hints.preference(node, point, sketch, plan, partial(self._look_up, node))

    def _look_up(self, node: ProductNode, variables: Sequence[int]) -> dict[int, int]:
        key = node.place.state, tuple(variables)
        if variables and key not in self._values and self._outlook:
            self._values[key] = self._outlook.state(
                node.place.number, variables, self._budget
            ).values
        return self._values.get(key, {})


def _has_choices(root: Sketch, finishing: bool) -> bool:
    """Whether the program leaves open which actions are taken, and not only when."""
    forced = root.must[0] if root.must else 0
    return bool(root.chores or (finishing and root.may & ~forced))
