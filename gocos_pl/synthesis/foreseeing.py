"""Runs the zone engine with the look-ahead, and tells what that has found."""

from __future__ import annotations

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from gocos_pl.analysis.referee import Referee
from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.game.lookahead.guide import Engage, Lookahead, Mode, Scout
from gocos_pl.game.product import Product
from gocos_pl.game.rules import Goal, Rules
from gocos_pl.game.solver import Solution, Solver, Strategy
from gocos_pl.game.zones.counterplay import Counterplay, counterplay
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.mtl.formula import And, Atom, Formula, Since, Until, subformulas
from gocos_pl.mtl.monitor import Monitor
from gocos_pl.synthesis.effort import effort


class Blame(NamedTuple):
    cause: tuple[str, ...] = ()
    culprits: tuple[Formula, ...] | None = None


class ZoneSearch:
    def __init__(self, model: Model, start: Start, specification: Formula, mode: Mode) -> None:
        self._model = model
        self._start = start
        self._specification = specification
        self._lookahead = None if mode == "off" else Lookahead(model, start, mode)
        make_game = partial(ZoneGame, model, guides=self._lookahead)
        self._solver = Solver(make_game, model, specification, start)

    def solve(self, rules: Rules, clock_limit: int) -> Solution:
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
                lookahead.may_restart = False
            return solution

    def effort(self) -> str:
        return effort(self._model, self._lookahead is not None and self._lookahead.blind)

    def strategy(self, win: Solution) -> Strategy:
        return self._solver.strategy(win)

    def losing_run(self, loss: Solution, goal: Goal) -> Counterplay | None:
        assert isinstance(loss.game, ZoneGame)
        run: Counterplay | None = counterplay(loss.game, loss.claim)
        if run and run.ending == "cut":
            run = self._attempted(run, loss.game)
        return (
            self._to_the_end(run)
            if run and goal is not loss.game.rules.goal is Goal.FINISH
            else run
        )

    def _attempted(self, prefix: Counterplay, game: ZoneGame) -> Counterplay | None:
        from gocos_pl.game.lookahead.attempt import Attempt, Crowded

        assert self._lookahead
        assert isinstance(game.guide, Scout)
        proof = game.guide.root_proof
        try:
            return Attempt(game.guide, prefix).run(game.root(self._start), proof)
        except Crowded:
            monitor = Monitor(self._specification, self._model.ticks, self._model.budget.check)
            scout = Scout(self._lookahead, Product(self._model, monitor, game.rules), game.rules)
            return Attempt(scout, prefix).run(scout.product.root(self._start), proof)

    def _to_the_end(self, run: Counterplay) -> Counterplay:
        """Under `safe`, a broken requirement counts only where the program finishes."""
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

    def blame(self, loss: Solution) -> Blame:
        """What the look-ahead can say of a loss, even if the search found that by itself."""
        assert isinstance(loss.game, ZoneGame)
        scout = loss.game.guide
        if (
            not isinstance(scout, Scout)
            or loss.game.rules.goal is not Goal.FINISH
            or not scout.sees
        ):
            return Blame()
        from gocos_pl.game.lookahead.causes import Cause

        root = loss.game.root(self._start)
        proof = scout.root_proof or scout.foresight.proof(root, (0,) * root.size)
        if proof is None:
            return Blame()
        cause = Cause(proof, scout.foresight.analysis(root), Fraction(self._model.tick))
        return Blame(
            tuple(cause.lines), cause.sources and _holding(self._specification, cause.sources)
        )


def _holding(specification: Formula, sources: list[Until | Since]) -> tuple[Formula, ...]:
    """The requirements that may hold the subformulas. The monitor has rewritten those."""

    def atoms(formula: Formula) -> set[int]:
        return {part.index for part in subformulas(formula) if isinstance(part, Atom)}

    wanted = [(source.interval, atoms(source)) for source in dict.fromkeys(sources)]
    requirements = specification.operands if isinstance(specification, And) else (specification,)
    return tuple(
        requirement
        for requirement in requirements
        for own in [
            [
                (p.interval, atoms(p))
                for p in subformulas(requirement)
                if isinstance(p, Until | Since)
            ]
        ]
        if any(i == j and ours <= theirs for i, ours in wanted for j, theirs in own)
    )
