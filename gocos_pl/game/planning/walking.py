"""Plans on the game's own graph, where the ground theory cannot read the domain well enough.

That is exact, but costs a call to Prolog for each configuration. So it is the last resort.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from gocos_pl.arena.model import TimedStep
from gocos_pl.base.budget import unless_faulty
from gocos_pl.dbm.constraints import INF, allowed_delay, span
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.planning.plan import PlanStep
from gocos_pl.game.product import Edge, Product, ProductNode
from gocos_pl.game.zones.ray import successor

DistanceEstimate = Callable[[ProductNode, Point], float | None]


class _Stop(NamedTuple):
    node: ProductNode
    point: Point
    actions: int = 0
    step: TimedStep | None = None
    previous: _Stop | None = None


class Walker:
    """No exogenous step comes, the controller's come as early as they can, and the others late."""

    def __init__(self, product: Product) -> None:
        self._product = product
        self._endless = product.rules.goal.endless
        self.visited = 0

    def allows(self, node: ProductNode, steps: Sequence[PlanStep]) -> bool:
        """Whether a run takes these steps and is then at the goal, at whichever times."""
        nodes = [node]
        for step in steps:
            edges = (
                (one, edge)
                for one in nodes
                for same in one.place.mine + one.place.theirs
                if same[0].action == step.action
                for edge in self._edges(one, same)
            )
            reached = list(dict.fromkeys(filter(None, (self._target(*pair) for pair in edges))))
            if not reached:  # an endless program may have come to wait
                waits = step is not steps[0] and any(one.place.idle for one in nodes)
                return self._endless and waits
            nodes = reached
        return self._endless or any(map(self._product.is_goal, nodes))

    def plan(
        self,
        node: ProductNode,
        point: Point,
        distance: DistanceEstimate,
        most: int,
        refused: frozenset[str],
    ) -> list[PlanStep] | None:
        """By weighted A*, through at most so many nodes."""
        order, limit = count(), self.visited + most
        seen = {node: self._product.spare(node, point)}
        queue: list[tuple[float, int, _Stop, Edge, int]] = []

        def expand(stop: _Stop) -> None:
            moves = [move for move in self._moves(stop) if move[0].step.action not in refused]
            left = distance(stop.node, stop.point) if len(moves) > 1 else 0
            for edge, delay in moves if left is not None else ():
                heappush(queue, (stop.actions + 2 * (left or 0), next(order), stop, edge, delay))

        expand(_Stop(node, point))
        while queue and self.visited < limit and not self._product.model.budget.exhausted:
            self._product.model.budget.check()
            _, _, last, edge, delay = heappop(queue)
            if (target := self._target(last.node, edge)) is None:
                continue
            there = successor(last.point, delay, edge.update)
            if (spare := self._product.spare(target, there)) > seen.get(target, -1):
                self.visited += 1
                seen[target] = spare
                actions = last.actions + (edge.step.owner == "controller")
                stop = _Stop(target, there, actions, edge.step, last)
                if self._product.is_goal(target):
                    return _steps(stop)
                expand(stop)
        return None

    def _moves(self, stop: _Stop) -> Iterator[tuple[Edge, int]]:
        node, point = stop[:2]
        horizon = allowed_delay(point, GRAIN, node.place.deadline)
        spare = self._product.spare(node, point)
        for steps in node.place.mine + node.place.theirs:
            for edge in self._edges(node, steps) if steps[0].owner != "exogenous" else ():
                low, high = span(point, GRAIN, edge.guard)
                latest = min(horizon, span(point, GRAIN, edge.step.guard)[1])
                delay = low if steps[0].owner == "controller" or latest >= INF else latest
                if low <= delay <= min(high, horizon, spare):
                    yield edge, delay

    def _edges(self, node: ProductNode, steps: Sequence[TimedStep]) -> list[Edge]:
        with unless_faulty():
            return self._product.timely(node, steps)
        return []

    def _target(self, node: ProductNode, edge: Edge) -> ProductNode | None:
        with unless_faulty():
            if isinstance(target := self._product.target(node, edge), ProductNode):
                return target
        return None


def _steps(stop: _Stop) -> list[PlanStep]:
    taken = []
    while stop.step and stop.previous:
        taken.append(stop.step)
        stop = stop.previous
    steps = []
    for k, step in enumerate(reversed(taken)):
        mine = step.owner == "controller"
        steps.append(PlanStep(step.action, mine, (1 << k) - 1 if mine else 0))
    return steps
