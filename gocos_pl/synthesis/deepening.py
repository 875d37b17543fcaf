"""Recursion without an action: the depths to try, and how the analyses follow a cut problem."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from gocos_pl.arena.configurations import DeepeningNeeded, Objective
from gocos_pl.arena.worlds import Worlds
from gocos_pl.base.budget import Budget, BudgetSpent
from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem
from gocos_pl.errors import LimitReached, ObservationError
from gocos_pl.game.thresholds import DEPTHS

if TYPE_CHECKING:
    from gocos_pl.analysis.monitoring import Judgement
    from gocos_pl.analysis.traces import Entry
    from gocos_pl.analysis.traces.timebase import Warn


_KEPT_STEPS = 50_000
"""How much of a trace is kept for a second reading, unless one is known to be needed."""


def unfolded_for(problem: Problem, controller: Controller) -> Problem:
    """The problem as the controller's search saw it: as deep, and after the same trace."""
    from gocos_pl.analysis.pairing import posed_for

    if (depth := controller.depth) is not None and depth != problem.depth:
        problem = problem.after(None).at_depth(depth)
    return posed_for(problem, controller)


def ever_deeper(problem: Problem) -> Iterator[Problem]:
    return (problem.at_depth(depth) for depth in DEPTHS)


def worlds_offering(problem: Problem, budget: Budget) -> Worlds:
    """Those that offer its trace at some depth. A cut must not make one of them drop out.

    Raises `ObservationError` if there is no going on from the trace at the greatest depth.
    """
    if not (problem.history and problem.history.steps):
        return problem.worlds
    found: Worlds | ObservationError | None = None
    for depth in DEPTHS:
        try:
            found = problem.at_depth(depth, budget).worlds
        except ObservationError as error:
            found = ObservationError(f"{error} (with the recursion unfolded to depth {depth})")
        except LimitReached as limit:
            if found is None or isinstance(limit, BudgetSpent):
                raise
            break
        if found == problem.worlds:
            break
    if isinstance(found, ObservationError):
        raise found
    assert found is not None
    return found


def deepest_judgement(
    problem: Problem, world: int | None, trace: Iterable[Entry], objective: Objective, warn: Warn
) -> Judgement:
    """Unfolds the recursion until the trace is legal and finished, or as far as a search would."""
    from gocos_pl.analysis.monitoring import judgement

    rest = iter(trace)
    kept: list[Entry] = []
    whole = True

    def reading(keep: int | None = None) -> Iterator[Entry]:
        nonlocal whole
        yield from kept.copy()
        for entry in rest:
            whole = keep is None or len(kept) < keep
            if whole:
                kept.append(entry)
            yield entry

    try:
        return judgement(problem, world, reading(_KEPT_STEPS), objective, warn)
    except DeepeningNeeded:
        if not whole:
            raise
    found = None
    for depth in DEPTHS:
        try:
            deeper = judgement(problem.at_depth(depth), world, reading(), objective, warn)
        except LimitReached:
            if found is None:
                raise
            break
        how_far = f" (with the recursion unfolded to depth {depth})"
        found = replace(deeper, illegal=deeper.illegal and deeper.illegal + how_far)
        if found.legal and (found.finished or objective == "forever"):
            break
    assert found is not None
    return found
