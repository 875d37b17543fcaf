"""The guide that gives hints, and proves nothing."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from gocos_pl.arena.sketch import Sketch
from gocos_pl.game.claims import Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.lookahead.demands import Demands
from gocos_pl.game.lookahead.engagement import Lookahead, Watch
from gocos_pl.game.lookahead.preference import Hints
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.rules import Rules

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.plan import Plan


class Adviser(Watch):
    def __init__(self, lookahead: Lookahead, product: Product, rules: Rules) -> None:
        """Requires a sketch of the root."""
        super().__init__(lookahead, rules)
        outlook, root = lookahead.outlook, lookahead.sketch(lookahead.start.configuration)
        assert outlook
        assert root
        self.product = product
        self.outlook = outlook
        self.facts = lookahead.facts
        self.demands = Demands(self.facts, product.monitor.automaton, root)
        self.hints = Hints(self.facts, self.demands, root)
        self.preferences: dict[ProductNode, Preference | None] = {}
        self._values: dict[tuple[int, tuple[int, ...]], dict[int, int]] = {}

    def sketch(self, node: ProductNode) -> Sketch | None:
        return self.outlook.sketch(node.place.number, self.product.model.budget)

    def preference(self, node: ProductNode, point: Point) -> Preference | None:
        if node not in self.preferences:
            mine, theirs = node.place.mine, node.place.theirs
            sketch = self.sketch(node) if len(mine) + bool(theirs) > 1 else None
            plan = self.plan(node, point, sketch)
            self.preferences[node] = self.hinted(node, point, sketch, plan) if sketch else None
        return self.preferences[node]

    def plan(self, node: ProductNode, point: Point, sketch: Sketch | None) -> Plan | None:
        return None

    def hinted(
        self, node: ProductNode, point: Point, sketch: Sketch, plan: Plan | None
    ) -> Preference:
        return self.hints.preference(node, point, sketch, plan, partial(self._look_up, node))

    def _look_up(self, node: ProductNode, variables: Sequence[int]) -> dict[int, int]:
        key = node.place.state, tuple(variables)
        if variables and key not in self._values:
            state = self.outlook.state(node.place.number, variables, self.product.model.budget)
            self._values[key] = state.values
        return self._values.get(key, {})
