"""The stages that search a game for a verdict. docs/search.md says why each is right."""

from __future__ import annotations

from functools import cache, partial

from gocos_pl.game.lookahead.guides import Lookahead
from gocos_pl.game.rules import Goal
from gocos_pl.game.solver import SearchResult, Solution, Solver, TooFewClocks
from gocos_pl.game.thresholds import (
    BRIEF_ON_REGIONS,
    GROUNDING_FOR_CHOICES,
    HAND_OVER,
    QUICK,
    QUICK_IF_BLIND,
)
from gocos_pl.mtl.monitor import more_clocks
from gocos_pl.synthesis.status import StageOutcome, Status


def quick(status: Status) -> int:
    arena, budget = status.model.arena, status.model.budget
    unread = status.lookahead and arena.may_choose(budget) and status.lookahead.root() is None
    return (
        QUICK_IF_BLIND
        if unread and not arena.outlook(GROUNDING_FOR_CHOICES, budget, True)
        else QUICK
    )


def to_finish(status: Status) -> StageOutcome:
    """Under `safe` too, a controller that finishes is the better one. It is often quicker to find,
    since its game ends wherever the specification is lost."""
    return _solved(status, status.finishing)


def to_win(status: Status) -> StageOutcome:
    return _solved(status, status.goal)


def to_endure(status: Status) -> StageOutcome:
    """Most controllers that keep the specification let time go on without being asked to."""
    return _solved(status, Goal.ENDURE)


def briefly_safe(status: Status) -> StageOutcome:
    """As `to_endure`, with no more clocks than at first."""
    solver = status.zones
    return status.conclude(solver.search(solver.game(status.rules(Goal.ENDURE), status.clocks)))


def queued(status: Status) -> StageOutcome:
    """A queue keeps threads waiting, so it is formed only if a short search cannot tell."""
    status.queue = True
    return briefly_safe(status)


def forwards(status: Status) -> StageOutcome:
    """Where obligations pile up, a node is safe because of its history, which this keeps."""
    solver, budget = status.zones, status.model.budget
    found: SearchResult = TooFewClocks(status.clocks)
    begin = budget.nodes
    while isinstance(found, TooFewClocks):
        more = more_clocks(found.clocks, status.task.clock_limit, (budget.nodes - begin) // 8)
        if more is None:
            break
        found = solver.search(solver.game(status.rules(Goal.ENDURE), more), forwards=True)
    return status.conclude(found)


def hand_over(status: Status) -> str:
    budget = status.model.budget
    budget.node_limit = budget.node_limit or budget.nodes + HAND_OVER
    status.on_zones = status.may_stop_time = False
    return "going on with regions"


def _solved(status: Status, goal: Goal) -> StageOutcome:
    return status.conclude((_on_zones if status.on_zones else _on_regions)(status, goal))


def _on_zones(status: Status, goal: Goal) -> SearchResult:
    solver = status.zones
    guided = status.grounded and goal is status.finishing
    game = status.guided if guided else solver.game(status.rules(goal), status.clocks)
    return solver.solve(game, status.task.clock_limit)


def _on_regions(status: Status, goal: Goal) -> SearchResult:
    """One clock for each subformula often does. Where that is dear, a clock for every obligation
    is far cheaper than sets of canonical words, if their number is bounded."""
    from gocos_pl.game.regions.game import RegionGame  # most runs never need it

    survey, task = status.survey, status.task
    optional = cache(Lookahead(survey.model, status.start).optional) if status.lookahead else None

    def solved(on_words: bool, clocks: int, limit: int | None) -> SearchResult:
        make_game = partial(RegionGame, survey, on_words, optional=optional)
        solver = Solver(make_game, survey.model, task.specification, status.start)
        return solver.solve(solver.game(status.rules(goal, survey.model), clocks), limit)

    with survey.model.budget.allowance(BRIEF_ON_REGIONS // 2):
        found = solved(True, 1, 1)
    if not isinstance(found, Solution) and task.engine == "regions":
        found = solved(False, status.clocks, task.clock_limit)
    return found if isinstance(found, Solution) else solved(True, 1, task.clock_limit)
