"""Decides one world: raises the controller's clocks until a verdict holds, then polishes a win."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple, Protocol, runtime_checkable

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.base.words import counted
from gocos_pl.controller.automaton import Location
from gocos_pl.errors import LimitReached
from gocos_pl.game.claims import Claim, Game, closure
from gocos_pl.game.rules import Goal, Rules, Window
from gocos_pl.game.search import Search
from gocos_pl.mtl.formula import Formula
from gocos_pl.mtl.monitor import Monitor, more_clocks

_SWEEP_NODES = 200_000
_FEW_CLOCKS = 5
_TOO_DEAR = 50_000
"""A win that took more nodes than this is not searched for again."""


class OutOfClocks(LimitReached):
    """No controller was found with the clocks allowed, which does not show that none exists."""


@runtime_checkable
class OnZones(Protocol):
    """What only a game on zones can do."""

    def sweep(self, start: Start) -> Claim | None:
        """Decides a goal that is not ranked, forwards. None if an obligation finds no clock."""

    def form_queue(self) -> None:
        """Prefers a controller that meets its obligations one at a time, as they fall due."""

    def roomy(self) -> Game[Any]:
        """The same game with `Window.ROOMY`, which takes over this one's nodes and losses."""


class Solution(NamedTuple):
    game: Game[Any]
    claim: Claim
    """About the root. A loss is one for every controller, whatever its clocks."""
    monitor: Monitor
    nodes: int
    swept: bool = False


class Strategy(NamedTuple):
    tick: Fraction
    locations: list[Location]


class Solver:
    def __init__(
        self,
        make_game: Callable[[Monitor, Rules], Game[Any]],
        model: Model,
        specification: Formula,
        start: Start,
    ) -> None:
        self._make_game = make_game
        self.model = model
        self._specification = specification
        self._start = start

    def solve(self, rules: Rules, ages: int, limit: int | None) -> Solution:
        """Lets a subformula be pending at `ages` ages at first, and at more up to `limit`.

        Too few clocks can only hurt the controller, so a win always stands. A loss stands if it
        never met their limit, or if it remains when the surplus obligations are forgiven.
        """
        ages, begin = min(ages, limit or ages), self.model.budget.nodes
        sweep = rules.goal is Goal.FOREVER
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
            if sweep and isinstance(solution.game, OnZones):
                sweep = False
                with suppress(LimitReached):
                    if swept := self._swept(rules, ages, limit):
                        return swept
            solution = self._attempt(self._monitor(ages, True), rules)
            if not solution.claim.wins:
                return solution
            more = more_clocks(
                ages, limit, (self.model.budget.nodes - begin) * 1500 // solution.game.brief
            )
            if more is None:
                raise OutOfClocks(
                    f"the clock limit was reached: no controller was found with "
                    f"{counted(ages, 'clock')} for each timed subformula, "
                    "but one with more may exist"
                )
            ages = more

    def strategy(self, solution: Solution, tight: Callable[[], bool] = lambda: False) -> Strategy:
        """`tight` says whether it is plain that no controller can do without exact instants."""
        best = self._polished(solution, tight)
        return Strategy(self.model.tick, best.game.locations(best.claim))

    def _polished(self, solution: Solution, tight: Callable[[], bool]) -> Solution:
        """A win that is kinder to a robot, if one is found quickly; else the one given.

        Best is one that never needs an exact instant, and next one with wide windows where it can.
        """
        game, rules, nodes = solution.game, solution.game.rules, solution.nodes
        if rules.slack or nodes > _TOO_DEAR:
            return solution
        if _is_small(solution):
            attempt = partial(self._briefly, solution.monitor, nodes=game.brief // 15 + 3 * nodes)
            with suppress(LimitReached):
                best = attempt(rules._replace(timing=Window.OPEN))
                return best or attempt(rules._replace(timing=Window.WIDE)) or solution
        with suppress(LimitReached), self.model.budget.at_most(50 + nodes * 5 // 4):
            if isinstance(game, OnZones) and not tight():
                roomy = self._search(game.roomy(), solution.monitor, solution.swept)
                return self._if_won(roomy) or solution
        return solution

    def _briefly(self, monitor: Monitor, rules: Rules, nodes: int = 0) -> Solution | None:
        """A win, if there is one. Raises `LimitReached` if a short search cannot tell."""
        game = self._make_game(monitor, rules)
        with self.model.budget.at_most(min(nodes or game.brief, 2 * game.brief)):
            return self._if_won(self._search(game, monitor))

    def _swept(self, rules: Rules, ages: int, limit: int | None) -> Solution | None:
        """A verdict on `forever` with more than `ages` clocks, if a sweep finds one."""
        budget, spent = self.model.budget, 0
        with budget.at_most(_SWEEP_NODES):
            while more := more_clocks(ages, limit, spent // 8):
                ages, begin = more, budget.nodes
                monitor = self._monitor(ages, False)
                game = self._make_game(monitor, rules._replace(goal=Goal.ENDURE))
                with suppress(OutOfClocks):
                    solution = self._search(game, monitor, sweep=True)
                    return self._if_won(solution) if solution.claim.wins else solution
                spent += budget.nodes - begin
        return None

    def _monitor(self, ages: int, forget: bool) -> Monitor:
        return Monitor(self._specification, self.model.ticks, self.model.budget.check, ages, forget)

    def _attempt(self, monitor: Monitor, rules: Rules) -> Solution:
        if rules.goal is Goal.FOREVER:
            # Most controllers that keep the specification let time go on without being asked to.
            solution = self._endure(monitor, rules._replace(goal=Goal.ENDURE))
            if not solution.claim.wins or self._if_won(solution):
                return solution
        return self._search(self._make_game(monitor, rules), monitor)

    def _endure(self, monitor: Monitor, rules: Rules) -> Solution:
        """A queue keeps threads waiting, so it is formed only if a short search cannot tell."""
        game = self._make_game(monitor, rules)
        if isinstance(game, OnZones):
            with suppress(LimitReached), self.model.budget.at_most(game.brief):
                return self._search(self._make_game(monitor, rules), monitor)
            game.form_queue()
        return self._search(game, monitor)

    def _if_won(self, solution: Solution) -> Solution | None:
        """The solution, if it is a win for the objective as well as for its own goal."""
        game, claim = solution[:2]
        if claim.wins and game.rules.goal is Goal.ENDURE:
            from gocos_pl.game.zeno import may_stop_time  # only endless games need it

            stalls = may_stop_time(game.locations(claim), self.model.budget.check)
            return None if stalls else solution
        return solution if claim.wins else None

    def _search(self, game: Game[Any], monitor: Monitor, sweep: bool = False) -> Solution:
        begin = self.model.budget.nodes
        if sweep and isinstance(game, OnZones):
            claim = game.sweep(self._start)
            if claim is None:
                raise OutOfClocks("the clock limit was reached")
        else:
            root = game.root(self._start)
            claim = Search(game, self.model.budget).decide(root, (0,) * root.size)
        return Solution(game, claim, monitor, self.model.budget.nodes - begin, sweep)


def _is_small(win: Solution) -> bool:
    """Whether it can afford wide windows, in which all that is under way may end in any order."""
    if win.swept or win.nodes > win.game.brief // 3:
        return False
    return all(claim.node.size <= _FEW_CLOCKS + 1 for claim in closure(win.claim))
