"""Plans on the ground theory, for the nodes of the games that share one monitor."""

from __future__ import annotations

from contextlib import suppress

from gocos_pl.game.claims import Point
from gocos_pl.game.planning.countdowns import Countdowns
from gocos_pl.game.planning.plan import PlanProgress, PlanStep
from gocos_pl.game.planning.portfolio import Portfolio
from gocos_pl.game.planning.sequential import SequentialPlan
from gocos_pl.game.planning.space import Happening, Situation, Space
from gocos_pl.game.planning.timing import partial_order
from gocos_pl.game.product import ProductNode
from gocos_pl.game.thresholds import PlanningEffort


class GroundPlanner:
    def __init__(self, space: Space) -> None:
        self.space = space
        self._portfolio = Portfolio(space)
        self._countdowns = Countdowns(space.control)

    @property
    def work(self) -> int:
        return self._portfolio.work

    def plan(
        self, node: ProductNode, point: Point, effort: PlanningEffort, older: PlanProgress | None
    ) -> list[PlanStep] | None:
        """Mends the older plan if it can. It counts on no step that the environment has refused.

        In an endless game it meets only the obligation that is due first, if the others can wait.
        A request that comes later then leaves the plan as it is.
        """
        space, portfolio, start = self.space, self._portfolio, self.space.situation(node, point)
        if start is None:
            return None
        refused, numbers = older.refused if older else (), space.strips.numbers
        space.barred = sum(1 << numbers[action] for action in refused if action in numbers)
        try:
            plan = None
            if space.control.endless and (urgent := space.most_urgent(start)) != start:
                plan = self._plan(urgent, effort, older)
                if plan and not portfolio.heuristic(plan.situations[-1]._replace(owed=-2), 0):
                    plan = None
            plan = plan or self._plan(start, effort, older)
            return plan and partial_order(space, plan, portfolio.room(plan))
        finally:
            space.barred = 0

    def distance(self, node: ProductNode, point: Point) -> float | None:
        """How many actions seem to be left. None for a dead end."""
        start = self.space.situation(node, point)
        if start is None:
            return 0
        estimate = self._portfolio.heuristic(start, 0)
        return estimate and estimate.distance / self.space.typical

    def _plan(
        self, start: Situation, effort: PlanningEffort, older: PlanProgress | None
    ) -> SequentialPlan | None:
        mended = older and self._portfolio.repaired(
            start, self._rest(older, start), effort.polishing
        )
        if mended:
            return mended
        programs = start.programs
        with suppress(RecursionError):  # a bound may be deeper than Python's stack
            programs = tuple(dict.fromkeys(map(self._countdowns.unbounded, programs)))
        if programs != start.programs:
            brief = effort._replace(finding=effort.finding // 4)  # only the bound may end the space
            if loose := self._portfolio.planned(start._replace(programs=programs), brief):
                if plan := self._portfolio.repaired(start, loose.moves, effort.polishing):
                    return plan
                effort = effort._replace(finding=min(effort.finding, effort.timing))
        return self._portfolio.planned(start, effort)

    def _rest(self, older: PlanProgress, start: Situation) -> list[Happening]:
        """An action that has failed is begun again."""
        strips = self.space.strips
        known = (one for one in older.pending() if one.action in strips.numbers)
        moves = [Happening(strips.numbers[one.action], one.case) for one in known]
        begun, again = {task for _, _, task in start.running}, []
        for event, _ in moves:
            task = strips.events[event].task
            if task is not None and task not in begun and strips.closings >> event & 1:
                again.append(Happening(strips.tasks[task].start))
            if task is not None:
                begun.add(task)
        return again + moves
