"""Follows a plan through one game, and asks for another where the environment leaves it."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from gocos_pl.arena.model import Place, TimedStep
from gocos_pl.base.terms import action_key
from gocos_pl.dbm.constraints import INF, span
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.planning.plan import PlanProgress, PlanStep
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.thresholds import PLANNING_CREDIT_PER_NODE

if TYPE_CHECKING:
    from gocos_pl.game.planning.choices import OpenChoices
    from gocos_pl.game.planning.planner import Planner


class Follower:
    def __init__(
        self, product: Product, choices: OpenChoices | None, planner: Callable[[], Planner]
    ) -> None:
        """`choices` is None if the program could not be read.

        `planner` is not called until a place is open, so that it need not even be imported.
        """
        self._product = product
        self._choices = choices
        self._get_planner = planner
        self._planner: Planner | None = None
        self._left: dict[int, PlanProgress] = {}
        """For each configuration off the plan, where that was left."""
        self._failed: dict[ProductNode, int] = {}
        """The most time until a deadline with which no plan was found."""
        self._unpaid: dict[tuple[PlanStep, ...], int] = {}
        """The work of each plan that has not lost yet."""
        self._doubted: dict[tuple[PlanStep, ...], frozenset[str]] = {}
        """The readings on which each plan counts. If it loses, the next one does without them."""

    def is_open(self, place: Place) -> bool:
        """Whether it has a choice that calls for a plan."""
        return len(place.mine) > 1 and (self._choices is None or self._choices.at(place))

    @property
    def work(self) -> int:
        """What the plans have cost so far, in all games of this world."""
        return self._planner.work if self._planner else 0

    def on_plan(self, node: ProductNode, point: Point) -> bool:
        """Whether a plan that was made earlier leads on from here."""
        known = self._planner and self._planner.progress.get((node.place.number, node.shape))
        return bool(known and _leads_on(known, node.place, self._spare(node, point)))

    def planned(self, node: ProductNode, point: Point) -> list[str] | None:
        """The controller's actions in the plan from here on."""
        progress = self._progress(node, point)
        return progress and [step.action for step in progress.pending() if step.mine]

    def preference(self, node: ProductNode, point: Point, setback: bool) -> Preference | None:
        """None where there is no plan. `setback` says that a move from here has been refuted."""
        progress = self._progress(node, point, setback)
        if progress is None:
            return None
        assert self._planner
        ready, mine = progress.ready(), {steps[0].action: steps for steps in node.place.mine}
        self._hand_on(node, progress, ready)
        planned = sorted(mine.keys() & ready.keys(), key=ready.__getitem__)
        if setback:
            self._planner.credit -= self._unpaid.pop(tuple(progress.steps), 0)
        actions = list(dict.fromkeys((*planned, *mine)))
        case = progress.steps[ready[planned[0]]].case if planned else 0
        delay = self._delay(node, point, mine[planned[0]], case) if case else 0
        return Preference(actions, len(planned), frozenset(), delay)

    def _progress(
        self, node: ProductNode, point: Point, setback: bool = False
    ) -> PlanProgress | None:
        """Of a plan that leads on from here. It makes one if need be."""
        if node.shape.lost:  # a trace may have lost it before the game begins
            return None
        place, spare = node.place, self._spare(node, point)
        if self._planner:
            self._planner.credit += PLANNING_CREDIT_PER_NODE
        elif self.is_open(place):
            self._planner = self._get_planner()
        else:
            return None
        known = self._planner.progress.get((place.number, node.shape))
        doubted = self._doubted.get(tuple(known.steps), frozenset()) if known and setback else None
        if known and doubted and not doubted <= known.refused and self.is_open(place):
            known = known._replace(refused=known.refused | doubted)
        elif known and _leads_on(known, place, spare):
            return known
        older = known or self._left.get(place.number)
        if (
            self._product.is_goal(node)
            or not self.is_open(place)
            or spare <= self._failed.get(node, -1)
        ):
            if older:
                self._left.update((step.target, older) for step in place.steps)
            return None
        steps, work = self._planner.plan(self._product, node, point, older)
        found = steps and PlanProgress(steps, 0, older.refused if older else frozenset())
        if not (found and _leads_on(found, place, spare)):
            self._failed[node] = spare
            return None
        self._unpaid[tuple(found.steps)] = work
        self._planner.progress[place.number, node.shape] = found
        return found

    def _hand_on(self, node: ProductNode, progress: PlanProgress, ready: dict[str, int]) -> None:
        """Tells each successor where it stands. The shorter rest wins, so plans form no circle."""
        assert self._planner
        known, theirs = self._planner.progress, node.place.theirs
        for steps in (*node.place.mine, *theirs):
            step = steps[0]
            if step.action in ready:
                then = progress.after(ready[step.action])
                for edge in self._product.timely(node, steps):
                    key = step.target, edge.case.shape
                    if key not in known or not 0 < known[key].left <= then.left:
                        known[key] = then
            elif step.owner != "controller":
                awaited = (one[0] for one in theirs if one[0].action in ready)
                missed = {one.action for one in awaited if _is_other_reading(one, step)}
                self._left[step.target] = progress._replace(refused=progress.refused | missed)
                if missed:
                    plan = tuple(progress.steps)
                    self._doubted[plan] = self._doubted.get(plan, frozenset()) | missed
            elif progress.refused:
                self._left.setdefault(step.target, progress)

    def _spare(self, node: ProductNode, point: Point) -> int:
        horizon = self._planner.horizon(self._product, node, point) if self._planner else INF
        return min(horizon, self._product.spare(node, point))

    def _delay(
        self, node: ProductNode, point: Point, steps: tuple[TimedStep, ...], case: int
    ) -> int:
        alive = (edge for edge in self._product.timely(node, steps) if not edge.case.shape.lost)
        spans = (span(point, GRAIN, edge.guard) for edge in alive)
        delays = sorted(low for low, high in spans if low <= high)
        return delays[min(case, len(delays) - 1)] if delays else 0


def _leads_on(progress: PlanProgress, place: Place, spare: int) -> bool:
    ready = progress.ready()
    if not ready or spare < progress.steps[min(ready.values())].needs:
        return False
    return any(step.action in ready for step in place.steps)


def _is_other_reading(planned: TimedStep, taken: TimedStep) -> bool:
    """Whether both end one action."""
    match action_key(planned.action), action_key(taken.action):
        case ("end", action, *_), ("end", other, *_):
            return action == other
    return False
