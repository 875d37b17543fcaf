"""Finds a minimal set of requirements that cannot hold together."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from gocos_pl.analysis.remarks import loss_remarks
from gocos_pl.analysis.timeline import Timeline, requirement_to_json
from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable
from gocos_pl.domain import Problem
from gocos_pl.game.thresholds import CONFLICT_NODES, CONFLICT_PATIENCE
from gocos_pl.mtl.formula import Requirement, specification
from gocos_pl.synthesis.deciding import Decision, decision
from gocos_pl.synthesis.effort import scheduler_notes
from gocos_pl.synthesis.engines import Grounds, Verdict
from gocos_pl.synthesis.tasks import Task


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
    rests_on: Grounds | None = None
    """For `uncontrollable`: whether the search alone shows it, or it needs the look-ahead."""

    def to_json(self) -> dict[str, Any]:
        conflict = [requirement_to_json(requirement) for requirement in self.conflict]
        return {**vars(self), "conflict": conflict, "run": self.run and self.run.to_json()}


_WITHOUT_REQUIREMENTS = {
    "finish": "the program cannot be made to finish",
    "safe": "the controller can be left unable to act or to pass",
    "forever": "the program cannot be kept going",
}

_SLACK_NOTE = (
    "The slack of {} is to blame: without it there is no such conflict. "
    "`gocos tighten --slack max` finds the greatest that can be kept."
)


def explanation(problem: Problem, task: Task, budget: Budget) -> Explanation:
    games = _Games(problem, task, budget)
    whole = games.play(problem.requirements)
    if whole.verdict == "unknown":
        return Explanation(
            "unknown", whole.outcome.limit, notes=whole.outcome.effort + scheduler_notes(budget)
        )
    games.quick += 2 * budget.nodes
    cannot_finish = False
    if task.objective == "safe":
        cannot_finish = games.play([], objective="finish").verdict == "uncontrollable"
    if whole.verdict == "controllable":
        reason = "all requirements can hold together"
        return Explanation(
            "controllable", reason, cannot_finish=cannot_finish, notes=scheduler_notes(budget)
        )
    search = _Conflict(games, problem.requirements)
    minimal, conflict = search.minimise(whole), search.members
    shown = games.play(conflict, evidence=True)
    if shown.verdict == "controllable" and task.lookahead != "never":
        # The attempt to play the loss has refuted the look-ahead, so none of its losses is trusted.
        again = explanation(problem, replace(task, lookahead="never"), budget)
        return replace(again, notes=(shown.outcome.warning, *again.notes))
    run = shown.losing_run(conflict)
    notes = loss_remarks(problem, run, task.objective, task.slack) if run else []
    if task.slack and games.briefly(conflict, slack=Fraction(0)).verdict == "controllable":
        notes.insert(0, _SLACK_NOTE.format(readable(task.slack)))
    if run is None:
        notes.append(f"No losing run is shown, as {shown.outcome.limit}.")
    return Explanation(
        verdict="uncontrollable",
        reason=_reason(task, len(conflict), minimal),
        conflict=tuple(conflict),
        minimal=minimal,
        cannot_finish=cannot_finish or (task.objective == "finish" and not conflict),
        run=run,
        cause=shown.outcome.cause,
        notes=(*notes, *scheduler_notes(budget)),
        rests_on=shown.outcome.rests_on or whole.outcome.rests_on,
    )


def _reason(task: Task, size: int, minimal: bool) -> str:
    if size == 0:
        return f"{_WITHOUT_REQUIREMENTS[task.objective]}, even without any requirement"
    these = "this requirement" if size == 1 else f"these {size} requirements together"
    doubt = "" if minimal else "; fewer may do, as the search for them reached a limit"
    return f"no controller keeps {these}{doubt}"


class _Games:
    """The problem's game with some of its requirements."""

    def __init__(self, problem: Problem, task: Task, budget: Budget) -> None:
        self._problem = problem
        self._task = replace(task, evidence=False)
        self.budget = budget
        self.quick = CONFLICT_NODES

    def play(self, requirements: Sequence[Requirement], **changes: Any) -> Decision:
        task = replace(self._task, specification=specification(requirements), **changes)
        return decision(self._problem, task, self.budget)

    def briefly(self, requirements: Sequence[Requirement], **changes: Any) -> Decision:
        with self.budget.allowance(self.quick):
            return self.play(requirements, **changes)


class _Conflict:
    """Requirements that are lost together, and ever fewer of them.

    A game with fewer can be far harder, since it has to be won. So each gets little at first, and
    the hard ones wait until the conflict is as small as the easy ones can make it.
    """

    def __init__(self, games: _Games, requirements: list[Requirement]) -> None:
        self._games = games
        self.members = requirements
        self._won: list[set[int]] = []

    def minimise(self, loss: Decision) -> bool:
        """Whether each member that is left is proved to be needed."""
        games, budget = self._games, self._games.budget
        self._follow(loss)
        # Halves go first, so that a small conflict among many requirements takes few games.
        size = len(self.members)
        while size > 1:
            size, first = (size + 1) // 2, 0
            while first < len(self.members):
                rest = self.members[:first] + self.members[first + size :]
                if not (rest and self._shrink(rest, games.briefly)):
                    first += size
        unlimited = budget.seconds is None and budget.node_limit is None
        with budget.allowance(CONFLICT_PATIENCE * games.quick if unlimited else sys.maxsize):
            for one in self.members:
                if len(rest := self._without(one)) < len(self.members):
                    self._shrink(rest, games.play)
        return all(self._is_won(self._without(one)) for one in self.members)

    def _shrink(
        self, rest: list[Requirement], play: Callable[[list[Requirement]], Decision]
    ) -> bool:
        if self._is_won(rest):
            return False
        found = play(rest)
        if found.verdict == "controllable":
            self._won.append(set(map(id, rest)))
        elif found.verdict == "uncontrollable":
            self.members = rest
            self._follow(found)
        return found.verdict == "uncontrollable"

    def _follow(self, loss: Decision) -> None:
        """The look-ahead may know what its proof rests on. That is a hint, so it is tried."""
        if culprits := loss.outcome.culprits:
            blamed = [one for one in self.members if one.formula in culprits]
            if len(blamed) < len(self.members):
                self._shrink(blamed, self._games.briefly)

    def _is_won(self, some: list[Requirement]) -> bool:
        return any(won.issuperset(map(id, some)) for won in self._won)

    def _without(self, one: Requirement) -> list[Requirement]:
        return [other for other in self.members if other is not one]
