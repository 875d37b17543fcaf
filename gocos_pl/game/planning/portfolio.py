"""Which searches are run for one plan, and for how long.

No one style of search suits all domains, and a search that begins badly takes very long to find
out. So several take turns, and most are begun anew each time, with the ties broken in another way.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import cycle
from random import Random

from gocos_pl.dbm.constraints import INF
from gocos_pl.game.planning.heuristic import Heuristic
from gocos_pl.game.planning.search import BestFirst, Style
from gocos_pl.game.planning.sequential import SequentialPlan, replayed
from gocos_pl.game.planning.shortening import shortest_nearby, without_needless
from gocos_pl.game.planning.space import Happening, Situation, Space
from gocos_pl.game.planning.timing import compacted
from gocos_pl.game.thresholds import BOOST, PLANNER_TURN, PlanningEffort


class Portfolio:
    def __init__(self, space: Space) -> None:
        self.space = space
        self.heuristic = Heuristic(space)
        self._chance = Random(0)
        self._serial = False
        """Whether the first plan was found with one action at a time."""
        self._turn = 0
        """The work that it took."""

    @property
    def work(self) -> int:
        return self.space.work + self.heuristic.relaxation.work

    def repaired(
        self, start: Situation, moves: Sequence[Happening], effort: int
    ) -> SequentialPlan | None:
        """What is left of an older plan, if that still does."""
        plan = replayed(self.space, start, moves)
        plan = plan and self._tidied(plan, self._within(effort))
        return plan if plan and plan.spare >= 0 else None

    def planned(self, start: Situation, effort: PlanningEffort) -> SequentialPlan | None:
        begin, self._chance = self.work, Random(0)
        plan = self.heuristic(start, 0) and self._first(start, self._within(effort.finding))
        if plan is None:
            return None
        self._turn = self.work - begin
        plan = self._tidied(plan, self._within(max(effort.polishing, self._turn)))
        if plan.spare < 0:
            plan = self._cheaper(plan, min(effort.polishing, effort.timing // 4))
            plan = self._sooner(plan, 0, effort.timing)
        else:
            plan = self._cheaper(plan, effort.polishing)
        if plan.spare >= 0 and self.space.overlaps(plan.situations):
            plan = self._sooner(plan, self.room(plan), effort.polishing)
        return plan if plan.spare >= 0 else None

    def room(self, plan: SequentialPlan) -> int:
        """The time to spare that is worth having: enough to do any one action again."""
        lengths = (left for one in plan.situations for left, _, _ in one.running)
        return max(lengths, default=0) if self.space.strips.exogenous else 0

    def _first(self, start: Situation, go_on: Callable[[], bool]) -> SequentialPlan | None:
        """It may be late. Most plans can be found one action at a time, and overlapped later."""
        styles = [Style(eager=True, uniform=True), Style(boost=BOOST)]
        if self.space.ends:
            serial = [] if self.space.envelopes else [one._replace(serial=True) for one in styles]
            styles = serial + styles[::-1]
        searches, turn = [(style, self._search(start, style)) for style in styles], 8 * PLANNER_TURN
        while searches and go_on():
            for rank, (style, search) in enumerate(searches):
                self._serial = style.serial
                if plan := search.run(self._within(turn >> rank, go_on)):
                    return plan
                if search.exhausted:
                    searches = [one for one in searches if one[0].serial != style.serial]
                    break
            turn += turn // 4
        return None

    def _sooner(self, plan: SequentialPlan, margin: int, effort: int) -> SequentialPlan:
        """Looks for a plan with that much time to spare."""
        start, go_on = plan.situations[0], self._within(effort)
        turn = max(self._turn // 3, 2 * PLANNER_TURN)
        steady = self._search(start, Style(time=1, margin=margin))
        diving = self._search(start, Style(boost=BOOST, margin=margin))
        styles = cycle(
            (
                Style(cost=0.5, uniform=True, serial=self._serial),
                Style(time=1, uniform=True, margin=margin),
                Style(time=2, boost=10, margin=margin),
            )
        )
        while not steady.exhausted:
            for search in (diving, self._search(start, next(styles), self._chance), steady):
                if plan.spare >= margin or not go_on():
                    return plan
                share = 2 if search is diving else 0.5 if search is steady else 1
                if found := search.run(self._within(int(turn * share), go_on)):
                    plan = max(plan, self._tidied(found, go_on), key=lambda one: one.spare)
            diving, turn = diving.retreat(self._chance), turn + turn // 32
        return plan

    def _cheaper(self, plan: SequentialPlan, effort: int) -> SequentialPlan:
        """Goes on for as long as that pays, or until no cheaper plan is to be expected."""
        start, go_on, room = plan.situations[0], self._within(effort), self.room(plan)
        turn = min(max(self._turn + self._turn // 2, effort // 32), effort // 6)

        def better(found: SequentialPlan | None) -> SequentialPlan:
            tidy = self._tidied(found, go_on) if found and found is not plan else plan
            return min(plan, tidy, key=lambda one: (max(0, room - one.spare), one.cost))

        steady, idle = self._search(start, Style(cost=0.8, thorough=True, serial=self._serial)), 0
        kinds, first = cycle((True, False)), plan
        cheap = turn <= effort // 16
        tour = self._search(start, Style(boost=BOOST, serial=self._serial, nearest=True))
        plan = better(tour.run(self._within(turn, go_on)))
        while idle < (2 if cheap or plan is not first else 1) and go_on():
            steady.bound = before = plan.cost
            plan = better(steady.run(self._within(turn // 2)))
            if steady.exhausted:
                break
            style = Style(cost=0.4, eager=True, serial=self._serial)
            if next(kinds):
                gained = plan.situations[-1].facts & ~start.facts & ~self.space.strips.firsts
                style = style._replace(uniform=True, target=gained)
            plan = better(self._search(start, style, self._chance).run(self._within(turn, go_on)))
            nearby = self._within(turn // 2, go_on)
            plan = better(shortest_nearby(self.space, plan, self._serial, nearby))
            idle, turn = (0, turn) if plan.cost < before else (idle + 1, 2 * turn)
        # Where plans come easily the turns above are short, and the space may be small enough to
        # search much of it. The estimate can also be too high, and so end `steady` too soon.
        before = INF
        while cheap and plan.cost < before and go_on():
            before = plan.cost
            nearby = self._within(effort // 8, go_on)
            plan = better(shortest_nearby(self.space, plan, self._serial, nearby))
        return plan

    def _tidied(self, plan: SequentialPlan, go_on: Callable[[], bool]) -> SequentialPlan:
        plan = without_needless(self.space, plan, go_on)
        return compacted(self.space, plan) or plan

    def _search(self, start: Situation, style: Style, chance: Random | None = None) -> BestFirst:
        return BestFirst(self.heuristic, start, style, chance)

    def _within(self, effort: int, outer: Callable[[], bool] | None = None) -> Callable[[], bool]:
        limit, budget = self.work + effort, self.space.model.budget

        def go_on() -> bool:
            budget.check()
            return self.work < limit and not budget.exhausted and (outer is None or outer())

        return go_on
