"""A hint for programs that go on for ever: serve what is due first, but not before it is ripe.

Where that alone is not quick, the controller is made a *queue*: it leaves the others waiting while
the first obligation is being met, and each win is claimed only for one order of the obligations.
Without that, a win for one order is reused for the loose valuations of another, and the claims that
rest on both are too narrow to be of use.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gocos_pl.arena.model import TimedStep
from gocos_pl.base.budget import unless_faulty
from gocos_pl.dbm.constraints import INF, bound, constant_of, greatest, uppers
from gocos_pl.game.claims import GRAIN, Finding
from gocos_pl.game.product import Product
from gocos_pl.game.thresholds import PREVIEW_STEPS, PREVIEWED
from gocos_pl.game.zones.choices import nearest
from gocos_pl.game.zones.position import Act, Position
from gocos_pl.mtl.monitor import Shape


class _Due(NamedTuple):
    """An obligation that loses the specification when it expires."""

    slot: int
    ripe: int
    due: int
    """The ages between which it can be met, as delays."""
    breach: int
    """The term of the automaton that fails at a position which meets it."""


class Urgency:
    def __init__(self, product: Product, queue: bool) -> None:
        self._product = product
        self._dues: dict[Shape, list[_Due]] = {}
        self._near: dict[tuple[int, int, int], bool] = {}
        self._seen = 0
        """How many configurations had been met when `_near` was begun."""
        self.queue = queue
        self._previewed: set[int] = set()

    def acts(self, position: Position, limit: int) -> Iterator[Act | None]:
        """The choices that lead soonest to a step which meets the obligation that is due first."""
        node = position.node
        if not position.options or not (dues := self._dues_in(node.shape)):
            return
        ages = position.point[len(node.place.clocks) :]
        dues = sorted(dues, key=lambda one: one.due - ages[one.slot])
        first = dues[0]
        if self.queue:
            # What has an upper bound cannot wait for its turn.
            fleeting = [one for one in position.options if uppers(one.steps[0].guard)]
            yield from nearest(position, fleeting, limit, 0)
            owed = [step for step in node.place.steps if step.owner != "exogenous"]
            if any(step.owner == "environment" for step in self._nearest(owed, first.breach)):
                yield None
        options = position.options
        for one in dues:  # later ones break ties
            if len(options) > 1:
                near = self._nearest([option.steps[0] for option in options], one.breach)
                if near or one is first:
                    options = [option for option in options if option.steps[0] in near]
        # A program that has work may need the time until then. An idle one would only fill it.
        ripe = max(0, first.ripe - ages[first.slot]) if node.place.idle else 0
        yield from nearest(position, options, limit, ripe)

    def in_turn(self, position: Position, finding: Finding) -> Finding:
        """For a queue, a win holds only where the deadlines expire in the same order."""
        if not (self.queue and finding.wins):
            return finding
        due = sorted(
            position.due.uppers, key=lambda c: constant_of(c[2]) * GRAIN - position.point[c[0]]
        )
        order = [
            (j, i, bound(constant_of(b) - constant_of(a), False))
            for (i, _, a), (j, _, b) in pairwise(due)
        ]
        return finding._replace(constraints=(*finding.constraints, *order))

    def _dues_in(self, shape: Shape) -> list[_Due]:
        if shape not in self._dues:
            locations = self._product.monitor.automaton.locations
            alone = (
                one for pending in shape.configurations if len(pending) == 1 for one in pending
            )
            self._dues[shape] = [
                _Due(slot, _delay(one.early), _delay(one.timely), one.right)
                for number, slot in alone
                if not (one := locations[number]).until and one.timely != INF
            ]
        return self._dues[shape]

    def _nearest(self, offered: list[TimedStep], breach: int) -> list[TimedStep]:
        if len(self._product.configurations) > self._seen * 9 // 8:
            self._seen = len(self._product.configurations)
            self._near.clear()
        for steps in range(PREVIEW_STEPS):
            if near := [step for step in offered if self._leads(step, breach, steps)]:
                return near
        return []

    def _leads(self, step: TimedStep, breach: int, steps: int) -> bool:
        """Whether it, or one of so many more, meets the obligation."""
        if not self._product.monitor.automaton.unfold(breach, step.letter):
            return True
        if not steps:
            return False
        key = step.target, breach, steps
        if key not in self._near:
            onward = self._steps_of(step.target)
            self._near[key] = any(
                self._leads(one, breach, steps - 1) for one in onward if one.owner != "exogenous"
            )
        return self._near[key]

    def _steps_of(self, number: int) -> tuple[TimedStep, ...]:
        """None of a configuration that the search has not met, unless a queue can afford it."""
        met, previewed = self._product.configurations, self._previewed
        if self.queue and number not in met and len(previewed) < PREVIEWED + 2 * len(met):
            previewed.add(number)
        if number in met or number in previewed:
            with unless_faulty():
                steps = self._product.model.place(number).steps
                return tuple(step for step in steps if step.target >= 0)  # any fault shows here
        return ()


def _delay(limit: int) -> int:
    """The first delay from age 0 that breaks an upper bound."""
    return greatest(limit, GRAIN) + 1
