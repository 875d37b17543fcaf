"""Judges a recorded run against the model and the specification."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from gocos_pl.analysis.narration import violations
from gocos_pl.analysis.referee import IllegalStep, Referee
from gocos_pl.analysis.timeline import Violation, requirement_to_json
from gocos_pl.analysis.traces import Entry
from gocos_pl.arena.configurations import Objective
from gocos_pl.base.times import readable
from gocos_pl.controller.automaton import check_spelling
from gocos_pl.domain import Problem
from gocos_pl.errors import FormatError
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Requirement


@dataclass(frozen=True)
class Judgement:
    """If a step is illegal, all but `legal` and `illegal` speak of the steps before it."""

    legal: bool
    finished: bool
    satisfied: bool
    world: int
    steps: int
    illegal: str | None
    """The first illegal step, with its line and the bound that it breaks."""
    held: tuple[Requirement, ...] = field(repr=False)
    violations: tuple[Violation, ...]
    """Under `forever`, only those that no later step can mend."""
    fits: tuple[int, ...] = ()
    """The worlds in which the trace is legal."""
    objective: Objective = "finish"
    awaited: tuple[Violation, ...] = field(default=(), repr=False)
    """Under `forever`: what is not met yet, but could be by later steps."""
    early: bool = field(default=False, repr=False)
    """Whether the illegal step came too soon by a clock that has run since time 0."""

    @property
    def pending(self) -> tuple[Requirement, ...]:
        """The requirements of `awaited`."""
        return tuple(one.requirement for one in self.awaited)

    @property
    def broken(self) -> bool:
        """Whether a requirement fails, and under `forever` whatever comes next."""
        return bool(self.violations)

    @property
    def accepted(self) -> bool:
        """Legal and not broken, and finished unless the objective is `forever`."""
        return self.legal and not self.broken and (self.finished or self.objective == "forever")

    def to_json(self) -> dict[str, Any]:
        requirements = [
            {**one.to_json(), "holds": False, "pending": pending}
            for pending, some in ((False, self.violations), (True, self.awaited))
            for one in some
        ]
        requirements += [{**requirement_to_json(r), "holds": True} for r in self.held]
        plain: tuple[str, ...] = (
            "legal",
            "finished",
            "satisfied",
            "world",
            "fits",
            "steps",
            "illegal",
        )
        plain += ("objective", "broken", "accepted")
        return {**{key: getattr(self, key) for key in plain}, "requirements": requirements}


def judgement(
    problem: Problem, world: int | None, trace: Iterable[Entry], objective: Objective = "finish"
) -> Judgement:
    """Without a world, follows all that fit the trace, and judges it in the kindest."""
    worlds = range(len(problem.starts)) if world is None else [world]
    referees = {number: Referee(problem.arena, problem.starts[number]) for number in worlds}
    illegal, early = None, False
    for action, time, place in trace:
        complaints = {}
        for number, referee in referees.items():
            try:
                referee.take(action, time)
            except IllegalStep as reason:
                _check_spelling(action, place)
                step = f"step {len(referee.times)}, {action} at {readable(time)},"
                complaints[number] = f"{place}: {step} is illegal: {reason}", reason.early
        if len(complaints) == len(referees):
            number, (illegal, early) = next(iter(complaints.items()))
            referees = {number: referees[number]}
            break
        for number in complaints:
            del referees[number]
    judgements = (_judge(problem, objective, *followed, illegal) for followed in referees.items())
    kindest = max(judgements, key=lambda one: (one.accepted, one.satisfied))
    return replace(kindest, early=early) if illegal else replace(kindest, fits=tuple(referees))


def _check_spelling(action: str, place: str) -> None:
    try:
        check_spelling(action)
    except ValueError as error:
        raise FormatError(f"{place}: {error}") from None


def _judge(
    problem: Problem, objective: Objective, world: int, referee: Referee, illegal: str | None
) -> Judgement:
    failing = violations(problem.requirements, Evaluation(referee.letters, referee.times))
    unmet = [violation.requirement for violation in failing]
    awaited: list[Violation] = []
    if objective == "forever" and failing:
        broken = violations(unmet, Evaluation(referee.letters, referee.times, prefix=True))
        lost = [violation.requirement for violation in broken]
        failing, awaited = broken, [_open(one) for one in failing if one.requirement not in lost]
    return Judgement(
        legal=illegal is None,
        finished=referee.configuration.final,
        satisfied=not unmet,
        world=world,
        steps=len(referee.times) - 1,
        illegal=illegal,
        held=tuple(one for one in problem.requirements if one not in unmet),
        violations=tuple(failing),
        objective=objective,
        awaited=tuple(awaited),
    )


def _open(violation: Violation) -> Violation:
    """Its fault was worded for a run that ends here."""
    due = violation.fault.interval
    text = "it awaits later steps" + (f", for what is due in {due}" if due else "")
    return replace(violation, fault=replace(violation.fault, text=text))
