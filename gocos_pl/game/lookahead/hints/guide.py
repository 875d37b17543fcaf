"""The guide that gives hints, and proves nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gocos_pl.arena.sketch import Sketch
from gocos_pl.dbm.constraints import allowed_delay
from gocos_pl.game.claims import GRAIN, Finding, Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.lookahead.hints.preference import Hints
from gocos_pl.game.lookahead.relaxation.facts import Facts
from gocos_pl.game.lookahead.relaxation.obligations import Obligations, Timed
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

    def on_time(
        self, node: ProductNode, point: Point, schedule: PartialOrderSchedule, found: Preference
    ) -> Preference:
        """The preference, with its first action put off until the schedule has it.

        If `b` must start at most 2 after `a`, and has to wait for a machine, `a` must wait too.
        """
        sketch = self.sketch(node)
        event = self.facts.numbers.get(found.actions[0]) if found.before_pass else None
        occurrence = schedule.occurrence(event, sketch) if sketch and event is not None else None
        if not occurrence or (now := self._now(node, point, schedule)) is None:
            return found
        delay = (occurrence.time // schedule.units - self.product.rules.slack) * GRAIN - now
        if delay <= 0:
            return found
        if node.place.theirs and delay >= allowed_delay(point, GRAIN, node.place.deadline):
            return found._replace(before_pass=0)  # An action will have ended by then.
        return found._replace(delay=delay)

    def _now(self, node: ProductNode, point: Point, schedule: PartialOrderSchedule) -> int | None:
        """The schedule's time, by the clock of its deadline or else by an action under way."""
        for term, slot in self.obligations.lone(node.shape):
            if slot and isinstance(term, Timed) and term.source == schedule.deadline:
                return point[slot + len(node.place.clocks)]
        clocks = self.product.model.arena.clocks
        for number, clock in enumerate(node.place.clocks, 1):
            if (begun := schedule.starts.get(clocks[clock].name)) is not None:
                return begun // schedule.units * GRAIN + point[number]
        return None
