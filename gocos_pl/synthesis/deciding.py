"""Decides a whole problem: each of its worlds and, where it must be cut off, ever deeper."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from gocos_pl.analysis.narration import narrate
from gocos_pl.analysis.timeline import Timeline
from gocos_pl.arena.configurations import DeepeningNeeded
from gocos_pl.base.budget import Budget
from gocos_pl.controller.controller import Controller, assemble
from gocos_pl.domain import Problem
from gocos_pl.errors import LimitReached
from gocos_pl.mtl.formula import Requirement
from gocos_pl.synthesis.deepening import DEPTHS
from gocos_pl.synthesis.engines import Outcome, Task, Verdict, decide, verdict_of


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
        return assemble(task.objective, problem.worlds, strategies, task.slack, problem.depth)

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

    def undecided(self, limit: str) -> Decision:
        return replace(self, outcomes={self.world: Outcome("unknown", self.outcome.engine, limit)})


def decision(problem: Problem, task: Task, budget: Budget, executor: Any = None) -> Decision:
    """A cut only takes options from the controller. So a win stands, and a loss shows nothing."""
    try:
        return _as_it_stands(problem, task, budget, executor)
    except DeepeningNeeded as needed:
        why = str(needed)
    found = Decision(problem, task, {0: Outcome("unknown", "zones", why)})
    lost = ""
    for depth in DEPTHS:
        try:
            cut = problem.at_depth(depth, budget)
            found = _as_it_stands(cut, replace(task, evidence=False), budget, executor)
        except LimitReached as limit:
            return found.undecided(f"{limit}{lost}")
        if found.verdict == "controllable":
            return _as_it_stands(cut, task, budget, executor) if task.evidence else found
        if found.verdict == "unknown":
            return found.undecided(f"{found.outcome.limit}{lost}")
        lost = f"; there is no controller up to depth {depth} of the recursion"
    return found.undecided(f"the depth limit was reached{lost}: {why}")


def _as_it_stands(problem: Problem, task: Task, budget: Budget, executor: Any) -> Decision:
    if executor is None:
        outcomes = dict(enumerate(decide(problem.arena, problem.starts, task, budget)))
    else:
        from gocos_pl.synthesis.workers import spread

        outcomes = spread(problem, task, budget, executor)
    return Decision(problem, task, outcomes)
