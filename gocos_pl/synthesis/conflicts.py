"""Finds a minimal set of requirements that cannot hold together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gocos_pl.analysis.remarks import loss_remarks
from gocos_pl.analysis.timeline import Timeline, requirement_to_json
from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable
from gocos_pl.domain import Problem
from gocos_pl.mtl.formula import Requirement, specification
from gocos_pl.synthesis.deciding import Decision, decision
from gocos_pl.synthesis.engines import Task, Verdict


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
    cause: tuple[str, ...] = ()
    """The bounds that do not add up, or the resource that is overbooked, if that is why."""
    notes: tuple[str, ...] = ()

    def to_json(self) -> dict[str, Any]:
        conflict = [requirement_to_json(requirement) for requirement in self.conflict]
        return {**vars(self), "conflict": conflict, "run": self.run and self.run.to_json()}


_WITHOUT_REQUIREMENTS = {
    "finish": "the program cannot be made to finish",
    "safe": "the controller can be left unable to act or to pass",
    "forever": "the program cannot be kept going",
}


def explanation(problem: Problem, task: Task, budget: Budget) -> Explanation:
    games = _Games(problem, task, budget)
    whole = games.play(problem.requirements)
    if whole.verdict == "unknown":
        return Explanation("unknown", whole.outcome.limit)
    if whole.verdict == "controllable":
        cannot_finish = task.objective == "safe" and games.lost([], objective="finish")
        reason = "all requirements can hold together"
        return Explanation("controllable", reason, cannot_finish=cannot_finish)
    conflict, limit = _minimal(games, _blamed(whole, problem.requirements))
    if not conflict:
        reason = f"{_WITHOUT_REQUIREMENTS[task.objective]}, even without any requirement"
    elif len(conflict) == 1:
        reason = "no controller keeps this requirement"
    else:
        reason = f"no controller keeps these {len(conflict)} requirements together"
    if limit:
        reason += f"; fewer may do, as {limit}"
    cannot_finish = task.objective == "finish" and not conflict
    if task.objective == "safe":
        cannot_finish = games.lost([], objective="finish")
    shown = games.play(conflict, evidence=True)
    run = shown.losing_run(conflict)
    notes = loss_remarks(problem, run, task.objective, task.slack) if run else []
    if task.slack and games.play(conflict, slack=Fraction(0)).verdict == "controllable":
        notes.insert(0, f"The slack of {readable(task.slack)} is to blame: {_WITHOUT_SLACK}")
    return Explanation(
        "uncontrollable", reason, tuple(conflict), not limit, cannot_finish, run, (), tuple(notes)
    )


_WITHOUT_SLACK = "without it there is no such conflict. tighten --slack max finds the greatest."


class _Games:
    """The problem's game with some of its requirements."""

    def __init__(self, problem: Problem, task: Task, budget: Budget) -> None:
        self._problem = problem
        self._task = replace(task, evidence=False)
        self._budget = budget

    def play(self, requirements: Sequence[Requirement], **changes: Any) -> Decision:
        task = replace(self._task, specification=specification(requirements), **changes)
        return decision(self._problem, task, self._budget)

    def lost(self, requirements: Sequence[Requirement], **changes: Any) -> bool:
        return self.play(requirements, **changes).verdict == "uncontrollable"


def _minimal(games: _Games, conflict: list[Requirement]) -> tuple[list[Requirement], str]:
    """Drops what the loss does not need. The text names a limit that left this in doubt.

    Halves go first, so that a small conflict among many requirements takes few games.
    """
    if not conflict or games.lost([]):
        return [], ""
    size, limit = len(conflict), ""
    while size > 1:
        size, limit = (size + 1) // 2, ""
        first = 0
        while first < len(conflict):
            rest = conflict[:first] + conflict[first + size :]
            found = games.play(rest) if rest else None
            if found and found.verdict == "uncontrollable":
                conflict = rest
            else:
                limit = limit or (found.outcome.limit if found else "")
                first += size
    return conflict, limit


def _blamed(found: Decision, requirements: Sequence[Requirement]) -> list[Requirement]:
    return list(requirements)
