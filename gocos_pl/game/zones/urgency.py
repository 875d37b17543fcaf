"""A hint for programs that go on for ever: serve what is due first, but not before it is ripe."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gocos_pl.arena.model import TimedStep
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.claims import GRAIN
from gocos_pl.game.product import Product
from gocos_pl.game.zones.position import Act, Option, Position
from gocos_pl.mtl.monitor import Shape

_FAR = 6
"""How many steps ahead it looks for one that meets an obligation."""


class _Debt(NamedTuple):
    """An obligation that loses the specification when it expires."""

    slot: int
    ripe: int
    due: int
    """The ages between which it can be met, as delays."""
    breach: int
    """The term of the automaton that fails at a position which meets it."""


class Urgency:
    def __init__(self, product: Product) -> None:
        self._product = product
        self._debts: dict[Shape, list[_Debt]] = {}
        self._near: dict[tuple[int, int, int], bool] = {}
        self._seen = 0
        """How many configurations had been met when `_near` was begun."""

    def acts(self, position: Position, limit: int) -> Iterator[Act]:
        """The actions that lead soonest to a step which meets the obligation that is due first."""
        node = position.node
        if not position.options or not (debts := self._debts_of(node.shape)):
            return
        ages = position.point[len(node.place.clocks) :]
        debt = min(debts, key=lambda debt: debt.due - ages[debt.slot])
        # A program that has work may need the time until then. An idle one would only fill it.
        ripe = max(0, debt.ripe - ages[debt.slot]) if node.place.idle else 0
        for option in self._nearest(position.options, debt.breach):
            windows = position.windows(option, limit, won=False)
            delays = [min(max(ripe, low), high - position.slack) for low, high in windows]
            if delays:
                yield Act(option, min(delays, key=lambda delay: abs(delay - ripe)))

    def _debts_of(self, shape: Shape) -> list[_Debt]:
        if shape not in self._debts:
            locations = self._product.monitor.automaton.locations
            alone = (
                one for pending in shape.configurations if len(pending) == 1 for one in pending
            )
            self._debts[shape] = [
                _Debt(slot, _delay(one.early), _delay(one.timely), one.right)
                for number, slot in alone
                if not (one := locations[number]).until and one.timely != INF
            ]
        return self._debts[shape]

    def _nearest(self, options: list[Option], breach: int) -> list[Option]:
        if len(options) == 1:
            return options
        if len(self._product.configurations) > self._seen * 9 // 8:
            self._seen = len(self._product.configurations)
            self._near.clear()
        for steps in range(_FAR):
            if near := [one for one in options if self._leads(one.steps[0], breach, steps)]:
                return near
        return []

    def _leads(self, step: TimedStep, breach: int, steps: int) -> bool:
        """Whether it, or one of so many more, meets the obligation. Asks Prolog for nothing."""
        if not self._product.monitor.automaton.unfold(breach, step.letter):
            return True
        if not steps or step.target not in self._product.configurations:
            return False
        key = step.target, breach, steps
        if key not in self._near:
            onward = self._product.model.place(step.target).steps
            self._near[key] = any(
                self._leads(one, breach, steps - 1) for one in onward if one.owner != "exogenous"
            )
        return self._near[key]


def _delay(limit: int) -> int:
    """The first delay from age 0 that breaks an upper bound."""
    return (limit >> 1) * GRAIN + (limit & 1)
