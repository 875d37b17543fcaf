"""Runs the zone engine with the look-ahead, and tells what that has found."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Literal, NamedTuple

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.base.intervals import Interval
from gocos_pl.game.claims import closure
from gocos_pl.game.guidance import Foreseen
from gocos_pl.game.lookahead.engagement import Engage, Lookahead, Mode
from gocos_pl.game.product import Product
from gocos_pl.game.rules import Goal, Rules
from gocos_pl.game.solver import Solution, Solver, Strategy
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.mtl.formula import And, Atom, Formula, Since, Until, subformulas
from gocos_pl.mtl.monitor import Monitor

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.scout import Scout
    from gocos_pl.game.zones.counterplay import Counterplay

# What only a loss needs is imported there, as start-up is most of a small problem's time.

_PLAIN_NODES = 20_000

Grounds = Literal["search", "lookahead"]


class Blame(NamedTuple):
    cause: tuple[str, ...] = ()
    culprits: tuple[Formula, ...] | None = None


class ZoneSearch:
    def __init__(self, model: Model, start: Start, specification: Formula, mode: Mode) -> None:
        self._model = model
        self._start = start
        self._specification = specification
        self._lookahead = None if mode == "never" else Lookahead(model, start, mode)
        make_game = partial(ZoneGame, model, guides=self._lookahead)
        self._solver = Solver(make_game, model, specification, start)

    def solve(self, rules: Rules, clock_limit: int | None) -> Solution:
        lookahead = self._lookahead
        while True:
            if lookahead and rules.goal is Goal.SAFE and lookahead.must_finish():
                self._model.budget.prunings["inevitable"] += 1
                rules = rules._replace(goal=Goal.FINISH)
            try:
                solution = self._solver.solve(rules, 2, clock_limit)
            except Engage:
                continue
            if lookahead:
                lookahead.decided = True
            return solution

    def effort(self) -> str:
        from gocos_pl.synthesis.effort import effort

        return effort(self._model, self._lookahead is not None and self._lookahead.blind)

    def strategy(self, win: Solution) -> Strategy:
        return self._solver.strategy(win, partial(self._is_tight, win))

    def _is_tight(self, win: Solution) -> bool:
        assert isinstance(win.game, ZoneGame)
        if not (self._lookahead and self._lookahead.engaged):
            return False
        from gocos_pl.game.lookahead.scout import Scout

        scout, root = win.game.guide, win.game.root(self._start)
        return isinstance(scout, Scout) and scout.foresight.is_tight(root, (0,) * root.size)

    def rests_on(self, loss: Solution, asked: Goal) -> Grounds:
        foreseen = any(isinstance(claim.move, Foreseen) for claim in closure(loss.claim))
        as_finish = (asked, loss.game.rules.goal) == (Goal.SAFE, Goal.FINISH)
        return "lookahead" if foreseen or as_finish else "search"

    def losing_run(self, loss: Solution, asked: Goal) -> Counterplay | Strategy | None:
        """A strategy, if the search alone wins where the look-ahead has foreseen a loss."""
        from gocos_pl.game.zones.counterplay import Counterplay, counterplay

        assert isinstance(loss.game, ZoneGame)
        run: Counterplay | Strategy | None = counterplay(loss.game, loss.claim)
        if isinstance(run, Counterplay) and run.ending == "cut":
            run = self._attempted(run, loss.game) or self._searched(loss)
        if isinstance(run, Counterplay) and (asked, loss.game.rules.goal) == (
            Goal.SAFE,
            Goal.FINISH,
        ):
            return self._to_the_end(run)
        return run

    def blame(self, loss: Solution) -> Blame:
        """What the look-ahead can say of a loss, even if the search found that by itself."""
        game, lookahead = loss.game, self._lookahead
        assert isinstance(game, ZoneGame)
        if game.rules.goal is not Goal.FINISH or not lookahead:
            return Blame()
        if lookahead.sketch(self._start.configuration) is None:
            return Blame()
        from gocos_pl.game.lookahead.causes import Cause

        scout, root = self._scout(game), game.root(self._start)
        proof = scout.root_proof or scout.foresight.proof(root, (0,) * root.size)
        if proof is None or root.shape.lost:
            return Blame()
        cause = Cause(proof, scout.foresight.analysis(root), self._model.tick, scout.facts)
        return Blame(tuple(cause.lines), _holding(self._specification, cause.sources) or None)

    def _scout(self, game: ZoneGame) -> Scout:
        from gocos_pl.game.lookahead.scout import Scout

        assert self._lookahead
        guide = game.guide
        return (
            guide if isinstance(guide, Scout) else Scout(self._lookahead, game.product, game.rules)
        )

    def _attempted(self, prefix: Counterplay, game: ZoneGame) -> Counterplay | None:
        from gocos_pl.game.lookahead.attempt import Attempt, Crowded
        from gocos_pl.game.lookahead.scout import Scout

        scout = self._scout(game)
        try:
            return Attempt(scout, prefix).run(game.root(self._start), scout.root_proof)
        except Crowded:
            monitor = Monitor(self._specification, self._model.ticks, self._model.budget.check)
            product = Product(self._model, monitor, game.rules)
            attempt = Attempt(Scout(scout.lookahead, product, game.rules), prefix)
            return attempt.run(product.root(self._start), scout.root_proof)

    def _searched(self, loss: Solution) -> Counterplay | Strategy:
        """From the environment's own strategy, where each guess at one has failed."""
        from gocos_pl.game.zones.counterplay import counterplay

        plain = ZoneSearch(self._model, self._start, self._specification, "never")
        with self._model.budget.at_most(_PLAIN_NODES):
            again = plain.solve(loss.game.rules, None)
        assert isinstance(again.game, ZoneGame)
        return plain.strategy(again) if again.claim.wins else counterplay(again.game, again.claim)

    def _to_the_end(self, run: Counterplay) -> Counterplay:
        """Under `safe`, a broken requirement counts only where the program finishes."""
        from gocos_pl.analysis.referee import Referee

        referee, trace = Referee(self._model.arena, self._start), list(run.trace)
        for event in trace:
            referee.take(*event)
        while not referee.configuration.final:
            self._model.budget.check()
            windows = ((referee.window(step), step) for step in referee.configuration.steps)
            time, action = min((window.early(), step.action) for window, step in windows if window)
            referee.take(action, time)
            trace.append((action, time))
        return run._replace(trace=trace, ending="broken")


def _holding(specification: Formula, sources: list[Until | Since]) -> tuple[Formula, ...]:
    """The requirements that may hold the subformulas, which the monitor has rewritten."""
    wanted = {_outline(source) for source in sources}
    requirements = specification.operands if isinstance(specification, And) else (specification,)

    def holds(requirement: Formula) -> bool:
        own = [
            _outline(part) for part in subformulas(requirement) if isinstance(part, Until | Since)
        ]
        return any(i == j and ours <= theirs for i, ours in wanted for j, theirs in own)

    return tuple(filter(holds, requirements))


def _outline(formula: Until | Since) -> tuple[Interval, frozenset[int]]:
    atoms = (part.index for part in subformulas(formula) if isinstance(part, Atom))
    return formula.interval, frozenset(atoms)
