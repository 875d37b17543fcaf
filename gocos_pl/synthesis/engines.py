"""Runs an engine on one world. All that goes in and comes out can be sent to another process."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, partial
from typing import TYPE_CHECKING, Literal

from gocos_pl.arena.configurations import Arena, DeepeningNeeded, Objective, Start
from gocos_pl.arena.model import Model, with_model
from gocos_pl.base.budget import Budget
from gocos_pl.errors import LimitReached
from gocos_pl.game.collector import seldom_collecting
from gocos_pl.game.lookahead.engagement import Lookahead, Mode
from gocos_pl.game.rules import Goal, Rules, Slack, Window
from gocos_pl.game.solver import OutOfClocks, Solution, Solver, Strategy
from gocos_pl.mtl.formula import Formula, constants
from gocos_pl.synthesis.foreseeing import Blame, Grounds, ZoneSearch

if TYPE_CHECKING:
    from gocos_pl.game.zones.counterplay import Counterplay

Engine = Literal["auto", "regions", "zones"]
Verdict = Literal["controllable", "uncontrollable", "unknown"]

_HANDOVER_NODES = 500_000

DISAGREEMENT = (
    "{} found no controller, but {} found this one. That is a fault of gocos: please report it, "
    "with the domain. `--verify` proves the controller independently."
)


@dataclass(frozen=True)
class Task:
    specification: Formula
    objective: Objective
    engine: Engine = "auto"
    clock_limit: int | None = None
    evidence: bool = True
    """Whether a controller or a losing run is wanted besides the verdict."""
    slack: Fraction = Fraction(0)
    lookahead: Mode = "auto"

    @property
    def constants(self) -> list[Fraction]:
        """What the tick must divide, besides the constants of the arena."""
        return [*constants(self.specification), self.slack]

    def rules(self, model: Model) -> Rules:
        timing = Slack(model.ticks(self.slack)) if self.slack else Window.FIRST
        return Rules(Goal.of(self.objective), timing)


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    engine: Engine
    limit: str = ""
    """The limit that was reached."""
    strategy: Strategy | None = None
    counterplay: Counterplay | None = None
    cause: tuple[str, ...] = ()
    """Why it is lost, in the user's terms, if the look-ahead can say."""
    culprits: tuple[Formula, ...] | None = None
    """The requirements on which that is likely to rest."""
    effort: str = ""
    """For `unknown`: where the effort went, and what might help."""
    rests_on: Grounds | None = None
    """For a loss: whether the search alone has shown it, or a proof of the look-ahead is needed."""
    warning: str = ""


def decide(arena: Arena, starts: Sequence[Start], task: Task, budget: Budget) -> list[Outcome]:
    """The outcome of each world, up to the first that is lost."""
    outcomes = []
    for start in starts:
        outcomes.append(_decide(arena, start, task, budget))
        if outcomes[-1].verdict == "uncontrollable":
            break
    return outcomes


def verdict_of(outcomes: Sequence[Outcome]) -> Outcome:
    """The outcome that decides the problem."""
    order = ("uncontrollable", "unknown", "controllable")
    return min(outcomes, key=lambda one: (order.index(one.verdict), one.engine != "regions"))


def _decide(arena: Arena, start: Start, task: Task, budget: Budget) -> Outcome:
    engine: Engine = "regions" if task.engine == "regions" else "zones"
    outer = budget.node_limit
    try:
        with budget.guarded(), seldom_collecting():
            budget.check()
            if engine == "zones":
                try:
                    return _by_zones(arena, start, task, budget)
                except OutOfClocks:
                    if task.engine == "zones":
                        raise
                engine = "regions"
                # Regions may be hopeless at this problem's constants, and nobody asked for them.
                budget.node_limit = outer or budget.nodes + _HANDOVER_NODES
            return _by_regions(arena, start, task, budget)
    except DeepeningNeeded:
        raise
    except LimitReached as limit:
        return Outcome("unknown", engine, str(limit))
    finally:
        budget.node_limit = outer


def _by_zones(arena: Arena, start: Start, task: Task, budget: Budget) -> Outcome:
    def solve(model: Model) -> Outcome:
        rules = task.rules(model)
        search = ZoneSearch(model, start, task.specification, task.lookahead)
        try:
            solution = search.solve(rules, task.clock_limit)
        except (OutOfClocks, DeepeningNeeded):
            raise
        except LimitReached as reached:
            return Outcome("unknown", "zones", str(reached), effort=search.effort())
        if solution.claim.wins:
            strategy = search.strategy(solution) if task.evidence else None
            return Outcome("controllable", "zones", strategy=strategy)
        cause, culprits = Blame()
        lost = partial(
            Outcome, "uncontrollable", "zones", rests_on=search.rests_on(solution, rules.goal)
        )
        try:
            cause, culprits = search.blame(solution)
            run = search.losing_run(solution, rules.goal) if task.evidence else None
        except DeepeningNeeded:
            raise
        except LimitReached as reached:
            return lost(str(reached), cause=cause, culprits=culprits)
        if isinstance(run, Strategy):
            warning = DISAGREEMENT.format("the look-ahead", "the search alone")
            return Outcome("controllable", "zones", strategy=run, warning=warning)
        limit = "" if run or not task.evidence else "the limit on attempts to play it was reached"
        return lost(limit, None, run, cause, culprits)

    return with_model(arena, task.constants, budget, solve)


def _by_regions(arena: Arena, start: Start, task: Task, budget: Budget) -> Outcome:
    from gocos_pl.game.regions.game import RegionGame  # most runs never need it
    from gocos_pl.game.regions.survey import Survey

    survey = Survey(arena, start, task.constants, budget)
    optional = cache(Lookahead(survey.model, start, "auto").optional)

    def solved(blind: bool, ages: int, limit: int | None) -> tuple[Solver, Solution]:
        make_game = partial(RegionGame, survey, blind, optional=optional)
        solver = Solver(make_game, survey.model, task.specification, start)
        return solver, solver.solve(task.rules(survey.model), ages, limit)

    # One clock for each subformula often does. Where that is dear, enough clocks for every
    # obligation are far cheaper than sets of words, if there is such a number.
    found = None
    with suppress(LimitReached), budget.at_most(RegionGame.brief // 2):
        found = solved(True, 1, 1)
    if found is None and task.engine == "regions":
        with suppress(OutOfClocks):
            found = solved(False, 2, task.clock_limit)
    solver, solution = found or solved(True, 1, task.clock_limit)
    if solution.claim.wins:
        strategy = solver.strategy(solution) if task.evidence else None
        return Outcome("controllable", "regions", strategy=strategy)
    lost = Outcome("uncontrollable", "regions", rests_on="search")
    if not task.evidence:
        return lost
    # A region gives no times, so the run comes from the environment's strategy on zones.
    del found, solution, solver
    again = _decide(arena, start, replace(task, engine="zones"), budget)
    if again.verdict == "controllable":
        return replace(again, warning=DISAGREEMENT.format("the regions", "the zones"))
    return replace(lost, counterplay=again.counterplay, limit=again.limit, cause=again.cause)
