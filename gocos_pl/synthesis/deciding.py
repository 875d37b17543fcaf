"""Decides a whole problem: each of its worlds and, where it must be cut off, ever deeper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from gocos_pl.analysis.narration import narrate
from gocos_pl.analysis.timeline import Timeline
from gocos_pl.base.budget import Budget
from gocos_pl.controller.controller import Controller, assemble
from gocos_pl.domain import Problem
from gocos_pl.errors import LimitReached, ObservationError
from gocos_pl.game.thresholds import BRIEF_ON_ZONES, DEPTHS, LOOSE_DEPTH, QUICK, SHALLOW
from gocos_pl.mtl.formula import Requirement
from gocos_pl.synthesis.deepening import worlds_offering
from gocos_pl.synthesis.engines import Outcome, Verdict, decide, unknown, verdict_of
from gocos_pl.synthesis.tasks import Task


@dataclass(frozen=True)
class Decision:
    problem: Problem
    """As it was solved, so cut at some depth if it had to be."""
    task: Task
    outcomes: dict[int, Outcome]
    """By world. All are there if none is lost or unknown."""

    @property
    def outcome(self) -> Outcome:
        """The one that decides."""
        return verdict_of(list(self.outcomes.values()))

    @property
    def verdict(self) -> Verdict:
        return self.outcome.verdict

    @property
    def world(self) -> int:
        """The one that decides."""
        deciding = self.outcome
        return next(world for world, outcome in self.outcomes.items() if outcome is deciding)

    def controller(self) -> Controller:
        strategies = [one.strategy for one in self.outcomes.values() if one.strategy]
        task, problem = self.task, self.problem
        how = task.slack, problem.depth, problem.history, problem.exog_limit
        return assemble(task.objective, problem.worlds, strategies, *how)

    def losing_run(self, requirements: Sequence[Requirement]) -> Timeline | None:
        if (play := self.outcome.counterplay) is None:
            return None
        return narrate(
            self.problem.arena,
            self.problem.starts[self.world],
            requirements,
            self.world,
            play.trace,
            play.ending,
            play.loop_start,
            objective=self.task.objective,
            slack=self.task.slack,
            named=play.named,
        )


def decision(problem: Problem, task: Task, budget: Budget, executor: Any = None) -> Decision:
    found = _as_it_stands(problem, task, budget, executor)
    if found.outcome.needs_cut:
        return _deepened(problem, task, budget, executor, found.outcome.limit)
    return found


def _deepened(problem: Problem, task: Task, budget: Budget, executor: Any, why: str) -> Decision:
    """A cut only takes options from the controller. So a win stands, and a loss shows nothing."""
    try:
        worlds = worlds_offering(problem, budget)
    except LimitReached as reached:
        return _undecided(problem, task, f"{reached} ({why})")

    def attempt(depth: int, task: Task = task) -> Decision:
        try:
            if (cut := problem.at_depth(depth, budget)).worlds == worlds:
                return _as_it_stands(cut, replace(task, evidence=False), budget, executor)
        except LimitReached as limit:
            return _undecided(problem, task, str(limit))
        except ObservationError:
            pass
        # In some world the trace needs a greater depth.
        return Decision(problem, task, {0: Outcome("uncontrollable", "zones")})

    def with_evidence(won: Decision) -> Decision:
        return _as_it_stands(won.problem, task, budget, executor) if task.evidence else won

    # An allowance does not reach other processes.
    lost, plans = -1, task.engine != "regions" and task.lookahead != "never" and executor is None
    for depth in DEPTHS:
        before = budget.nodes
        with budget.allowance(SHALLOW if plans else None):
            found = attempt(depth, replace(task, lookahead="never") if plans else task)
        if plans and found.verdict == "unknown":
            # To refute each depth takes a full search, whereas a plan does not mind a loose bound.
            plans = False
            with budget.allowance(BRIEF_ON_ZONES):
                deep = attempt(max(depth, LOOSE_DEPTH))
            if deep.verdict == "controllable":
                return with_evidence(deep)
            found = attempt(depth)
        if found.verdict != "uncontrollable":
            break
        lost = depth
    if found.verdict != "controllable":
        limit = found.outcome.limit if found.verdict == "unknown" else "the depth limit was reached"
        known = f"; there is no controller up to depth {lost}" if lost >= 0 else ""
        culprit = why.partition(" recurses")[0]
        because = "" if limit.startswith(f"{culprit} recurses") else f" ({why})"
        return _undecided(found.problem, task, f"{limit}{known}{because}")
    if not task.evidence:
        return found
    # The program raises its bound to find the least that will do, so look for that if it is cheap.
    if budget.nodes - before <= QUICK:
        while depth - lost > 1:
            middle = (lost + depth) // 2
            with budget.allowance(2 * QUICK):
                shallower = attempt(middle)
            if shallower.verdict == "controllable":
                found, depth = shallower, middle
            else:
                lost = middle
    return with_evidence(found)


def _undecided(problem: Problem, task: Task, limit: LimitReached | str) -> Decision:
    return Decision(problem, task, {0: unknown(task, limit)})


def _as_it_stands(problem: Problem, task: Task, budget: Budget, executor: Any) -> Decision:
    try:
        starts = problem.starts
    except LimitReached as limit:  # The replay of a trace may have met it.
        return _undecided(problem, task, limit)
    if executor is None:
        return Decision(problem, task, dict(enumerate(decide(problem.arena, starts, task, budget))))
    from gocos_pl.synthesis.workers import spread

    return Decision(problem, task, spread(problem, task, budget, executor))
