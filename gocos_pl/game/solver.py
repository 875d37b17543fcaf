"""Decides one world: raises the controller's clocks until a verdict holds, then polishes a win."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.controller.automaton import Location
from gocos_pl.errors import LimitReached
from gocos_pl.game.claims import Claim, Game, closure
from gocos_pl.game.rules import Goal, Rules, Window
from gocos_pl.game.search import Search
from gocos_pl.game.zeno import may_stop_time
from gocos_pl.mtl.formula import Formula
from gocos_pl.mtl.monitor import Monitor, more_clocks


class OutOfClocks(LimitReached):
    """No controller was found with the clocks allowed, which does not show that none exists."""


class Solution(NamedTuple):
    game: Game
    claim: Claim
    """About the root. A loss is one for every controller, whatever its clocks."""
    monitor: Monitor
    nodes: int


class Strategy(NamedTuple):
    tick: Fraction
    locations: list[Location]


class Solver:
    def __init__(
        self,
        make_game: Callable[[Monitor, Rules], Game],
        model: Model,
        specification: Formula,
        start: Start,
    ) -> None:
        self._make_game = make_game
        self.model = model
        self._specification = specification
        self._start = start

    def solve(self, rules: Rules, ages: int, limit: int) -> Solution:
        """Lets a subformula be pending at `ages` ages at first, and at more up to `limit`.

        Too few clocks can only hurt the controller, so a win always stands. A loss stands if it
        never met their limit, or if it remains when the surplus obligations are forgiven.
        """
        ages, begin = min(ages, limit), self.model.budget.nodes
        while True:
            monitor = self._monitor(ages, False)
            # A controller that also finishes is the better one, and often far quicker to find:
            # its game ends wherever the specification is lost.
            with suppress(LimitReached):
                both = rules._replace(goal=Goal.SAFE_FINISH)
                if rules.goal is Goal.SAFE and (better := self._briefly(monitor, both)):
                    return better
            solution = self._attempt(monitor, rules)
            claims = [] if solution.claim.wins else closure(solution.claim)
            if all(solution.game.exact(claim.node) for claim in claims):
                return solution
            solution = self._attempt(self._monitor(ages, True), rules)
            if not solution.claim.wins:
                return solution
            more = more_clocks(
                ages, limit, (self.model.budget.nodes - begin) * 1500 // solution.game.brief
            )
            if more is None:
                raise OutOfClocks(
                    f"the clock limit was reached: no controller was found with {ages} "
                    f"clock{'s' * (ages > 1)} for each timed subformula, "
                    "but one with more may exist"
                )
            ages = more

    def strategy(self, solution: Solution) -> Strategy:
        best = self._polished(solution)
        return Strategy(self.model.tick, best.game.locations(best.claim))

    def _polished(self, solution: Solution) -> Solution:
        """A win that is kinder to a robot, if one is found quickly; else the one given.

        Best is one that never needs an exact instant, and next one with wide windows where it can.
        """
        if not solution.game.rules.slack and solution.nodes <= solution.game.brief:
            wide = solution.game.rules._replace(timing=Window.WIDE)
            attempt = partial(self._briefly, solution.monitor, like=solution.nodes)
            with suppress(LimitReached):
                return attempt(wide._replace(timing=Window.OPEN)) or attempt(wide) or solution
        return solution

    def _briefly(self, monitor: Monitor, rules: Rules, like: int = 0) -> Solution | None:
        """A win, if there is one. It gets a little longer if a search `like` it took many nodes."""
        game = self._make_game(monitor, rules)
        with self.model.budget.at_most(min(max(game.brief, 6 * like), 2 * game.brief)):
            solution = self._search(game, monitor)
        if not solution.claim.wins or (rules.goal is Goal.ENDURE and self._may_stop_time(solution)):
            return None
        return solution

    def _monitor(self, ages: int, forget: bool) -> Monitor:
        return Monitor(self._specification, self.model.ticks, self.model.budget.check, ages, forget)

    def _attempt(self, monitor: Monitor, rules: Rules) -> Solution:
        if rules.goal is Goal.FOREVER:
            # Most controllers that keep the specification let time go on without being asked to.
            solution = self._attempt(monitor, rules._replace(goal=Goal.ENDURE))
            if not solution.claim.wins or not self._may_stop_time(solution):
                return solution
        return self._search(self._make_game(monitor, rules), monitor)

    def _may_stop_time(self, win: Solution) -> bool:
        return may_stop_time(win.game.locations(win.claim), self.model.budget.check)

    def _search(self, game: Game, monitor: Monitor) -> Solution:
        begin = self.model.budget.nodes
        root = game.root(self._start)
        claim = Search(game, self.model.budget).decide(root, (0,) * root.size)
        return Solution(game, claim, monitor, self.model.budget.nodes - begin)
