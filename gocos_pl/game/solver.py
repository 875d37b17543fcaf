"""Solves one game, with as many clocks for the controller as its verdict needs."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.game.claims import Claim, Game, closure, origin
from gocos_pl.game.rules import Rules
from gocos_pl.game.search import Search
from gocos_pl.game.thresholds import BRIEF_ON_ZONES
from gocos_pl.mtl.formula import Formula
from gocos_pl.mtl.monitor import Monitor, more_clocks


class Solution(NamedTuple):
    game: Game[Any]
    claim: Claim
    """About the root. A loss is one for every controller, whatever its clocks."""
    nodes: int
    solver: Solver
    forwards: bool = False
    """Whether the forward search has found it."""


class TooFewClocks(NamedTuple):
    """No controller has this many clocks for each subformula, but one with more may exist."""

    clocks: int


SearchResult = Solution | TooFewClocks | None
"""None if the allowance was spent first."""


class Solver(NamedTuple):
    make_game: Callable[[Monitor, Rules], Game[Any]]
    model: Model
    specification: Formula
    start: Start

    def game(self, rules: Rules, clocks: int, forget: bool = False) -> Game[Any]:
        """Each subformula may have `clocks` obligations. With `forget`, others are forgiven."""
        model = self.model
        monitor = Monitor(self.specification, model.ticks, model.budget.check, clocks, forget)
        return self.make_game(monitor, rules)

    def search(self, game: Game[Any], forwards: bool = False) -> SearchResult:
        """Too few clocks can only hurt the controller, so a win always stands."""
        budget, root = self.model.budget, game.root(self.start)
        begin = budget.nodes
        if forwards:
            from gocos_pl.game.zones.forward import ForwardSearch  # only endless games need it

            claim = ForwardSearch(game).decide(root)
        else:
            claim = Search(game, budget).decide(root, origin(root))
        if claim is None:
            return None
        doubtful = [] if claim.wins or game.monitor.forgets else closure(claim)
        if not all(game.exact(one.node) for one in doubtful):
            return TooFewClocks(game.monitor.ages)
        return Solution(game, claim, budget.nodes - begin, self, forwards)

    def solve(self, game: Game[Any], limit: int | None) -> SearchResult:
        """Searches the game, and then the same one with more clocks, up to `limit`.

        A loss for lack of clocks stands if it remains when the surplus obligations are forgiven.
        """
        budget, rules = self.model.budget, game.rules
        begin = budget.nodes
        while isinstance(found := self.search(game), TooFewClocks):
            forgiven = self.search(self.game(rules, found.clocks, forget=True))
            if not (isinstance(forgiven, Solution) and forgiven.claim.wins):
                return forgiven
            spent = (budget.nodes - begin) * BRIEF_ON_ZONES // game.brief
            if (more := more_clocks(found.clocks, limit, spent)) is None:
                break
            game = self.game(rules, more)
        return found
