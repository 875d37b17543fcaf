"""The guide that gives hints, and proves nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gocos_pl.arena.sketch import Sketch
from gocos_pl.game.claims import Finding, Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.lookahead.hints.preference import Hints
from gocos_pl.game.lookahead.relaxation.facts import Facts
from gocos_pl.game.lookahead.relaxation.obligations import Obligations
from gocos_pl.game.product import Product, ProductNode

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule


class HintingGuide:
    def __init__(self, product: Product, facts: Facts) -> None:
        self.product = product
        self.facts = facts
        self.obligations = Obligations(facts, product.monitor.automaton)
        self.hints = Hints(self.obligations, product.model.budget)
        self.preferences: dict[ProductNode, Preference | None] = {}

    def loss(self, node: ProductNode, point: Point, spent: int) -> Finding | None:
        return None

    def sketch(self, node: ProductNode) -> Sketch | None:
        return self.facts.outlook.sketch(node.place.number, self.product.model.budget)

    def preference(self, node: ProductNode, point: Point) -> Preference | None:
        if node not in self.preferences:
            mine, theirs = node.place.mine, node.place.theirs
            sketch = self.sketch(node) if len(mine) + bool(theirs) > 1 else None
            schedule = self.schedule(node, point, sketch)
            found = self.hints.preference(node, point, sketch, schedule) if sketch else None
            self.preferences[node] = found
        return self.preferences[node]

    def schedule(
        self, node: ProductNode, point: Point, sketch: Sketch | None
    ) -> PartialOrderSchedule | None:
        return None
