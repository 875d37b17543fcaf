"""Finds a minimal set of requirements that cannot hold together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from gocos_pl.analysis.referee import narrate
from gocos_pl.analysis.timeline import Timeline, requirement_to_json
from gocos_pl.base.budget import Budget
from gocos_pl.domain import Problem
from gocos_pl.mtl.formula import Requirement, specification
from gocos_pl.synthesis.engines import Outcome, Task, Verdict, decide, verdict_of


@dataclass(frozen=True)
class Explanation:
    verdict: Verdict
    reason: str
    conflict: tuple[Requirement, ...] = ()
    """No controller keeps all of these. It is empty if the program alone is to blame."""
    minimal: bool = True
    """Whether dropping any one of them is known to help. False only if a limit was reached."""
    cannot_finish: bool = False
    """Whether the program cannot be made to finish even without any requirement."""
    run: Timeline | None = None
    """How the environment wins against the conflict alone."""

    def to_json(self) -> dict[str, Any]:
        conflict = [requirement_to_json(requirement) for requirement in self.conflict]
        return {**vars(self), "conflict": conflict, "run": self.run and self.run.to_json()}


def explanation(problem: Problem, task: Task, budget: Budget) -> Explanation:
    limits: list[str] = []

    def outcomes(requirements: Sequence[Requirement], **changes: Any) -> list[Outcome]:
        changed = replace(task, specification=specification(requirements), **changes)
        return decide(problem.arena, problem.starts, changed, budget)

    def lost(requirements: Sequence[Requirement], **changes: Any) -> bool:
        outcome = verdict_of(outcomes(requirements, evidence=False, **changes))
        if outcome.verdict == "unknown":
            limits.append(outcome.limit)
        return outcome.verdict == "uncontrollable"

    def run_for(requirements: Sequence[Requirement], **changes: Any) -> Timeline | None:
        found = outcomes(requirements, **changes)
        world, play = len(found) - 1, found[-1].counterplay
        return play and narrate(problem.arena, problem.starts[world], requirements, world, *play)

    conflict = list(problem.requirements)
    if not lost(conflict):
        if limits:
            return Explanation("unknown", limits[0])
        cannot_finish = task.objective == "safe" and lost([], objective="finish")
        return Explanation(
            "controllable", "all requirements can hold together", (), True, cannot_finish
        )
    cannot_finish = lost([], objective="finish")
    if cannot_finish and task.objective == "finish":
        reason = "the program cannot be made to finish, even without any requirement"
        return Explanation("uncontrollable", reason, (), True, True, run_for([]))
    # Halves go first, so that a small conflict among many requirements takes few games.
    size = len(conflict)
    while size > 1:
        size = (size + 1) // 2
        limits.clear()
        first = 0
        while first < len(conflict):
            rest = conflict[:first] + conflict[first + size :]
            if rest and lost(rest):
                conflict = rest
            else:
                first += size
    reason = "no controller keeps this requirement"
    if len(conflict) > 1:
        reason = f"no controller keeps these {len(conflict)} requirements together"
    if limits:
        reason += f"; fewer may do, as {limits[0]}"
    run = run_for(conflict)
    return Explanation("uncontrollable", reason, tuple(conflict), not limits, cannot_finish, run)
