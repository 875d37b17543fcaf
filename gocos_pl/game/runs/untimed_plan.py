"""A plan for a game that is lost, so that the controller's best attempt heads for its goal.

No plan meets the real requirements there. So this one is for the same requirements without their
times, and it is followed in that easier game, step for step beside the real run.
"""

from __future__ import annotations

from itertools import takewhile
from typing import Any

from gocos_pl.arena.configurations import Start
from gocos_pl.base.intervals import Interval
from gocos_pl.game.claims import Node, Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.lookahead.guides import Lookahead
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.runs.player import Moment
from gocos_pl.mtl.formula import FALSE, And, Formula, Not, Or, Since, Until, operands
from gocos_pl.mtl.monitor import Monitor

_EVER, _AMPLE = Interval(), 100


class UntimedPlan:
    def __init__(self, real: Product, start: Start, specification: Formula) -> None:
        model, rules = real.model, real.rules
        # In an endless game only a deadline makes a goal. Its clock is never wound.
        ample = Interval(high=_AMPLE * model.greatest * model.tick) if rules.goal.endless else _EVER
        easier = _untimed(specification, True, ample, {})
        monitor = Monitor(easier, model.ticks, model.budget.check)
        self._product = Product(model, monitor, rules)
        lookahead = Lookahead(model, start, eager=True, polish=False)
        self._follower = lookahead.follower(self._product)
        self._nodes: dict[Moment[Any] | None, Node] = {None: self._product.root(start)}
        """Where the easier game stands at each moment."""

    def preference(self, moment: Moment[Any], point: Point) -> Preference | None:
        if self._follower is None or (node := self._node(moment)) is None:
            return None
        clocks = point[: 1 + len(node.place.clocks)] + (0,) * node.shape.slots
        return self._follower.preference(node, clocks, False)

    def _node(self, moment: Moment[Any]) -> ProductNode | None:
        unseen = list(takewhile(lambda one: one not in self._nodes, moment.history()))
        node = self._nodes[unseen[-1].before if unseen else moment]
        for one in reversed(unseen):
            if one.step and isinstance(node, ProductNode):
                steps = [step for step in node.place.steps if step.action == one.step.action]
                edges = self._product.timely(node, steps)
                node = self._product.target(node, min(edges, key=lambda e: e.case.shape.lost))
            self._nodes[one] = node
        return node if isinstance(node, ProductNode) and not node.shape.lost else None


def _untimed(
    formula: Formula, positive: bool, ample: Interval, made: dict[tuple[int, bool], Formula]
) -> Formula:
    """What has to happen gets `ample` time, and what is forbidden only for a time is allowed."""
    key = id(formula), positive
    if key not in made:
        inner = positive != isinstance(formula, Not)
        parts = [_untimed(one, inner, ample, made) for one in operands(formula)]
        match formula:
            case Until() if positive:
                made[key] = Until(ample, *parts)
            case Until(interval) | Since(interval):
                made[key] = type(formula)(_EVER, *parts) if positive or interval == _EVER else FALSE
            case And() | Or():
                made[key] = type(formula)(tuple(parts))
            case _:
                made[key] = Not(*parts) if parts else formula
    return made[key]
