"""Judges a recorded run against the model and the specification."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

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
    held: tuple[Requirement, ...]
    violations: tuple[Violation, ...]
    fits: tuple[int, ...] = ()
    """The worlds in which the trace is legal."""

    def to_json(self) -> dict[str, Any]:
        requirements = [{**v.to_json(), "holds": False} for v in self.violations]
        requirements += [{**requirement_to_json(r), "holds": True} for r in self.held]
        plain = ("legal", "finished", "satisfied", "world", "fits", "steps", "illegal")
        return {**{key: getattr(self, key) for key in plain}, "requirements": requirements}


def judgement(
    problem: Problem, world: int | None, trace: Iterable[Entry], objective: Objective = "finish"
) -> Judgement:
    """Without a world, follows all that fit the trace, and judges it in the kindest."""
    worlds = range(len(problem.starts)) if world is None else [world]
    referees = {number: Referee(problem.arena, problem.starts[number]) for number in worlds}
    illegal = None
    for action, time, place in trace:
        complaints = {}
        for number, referee in referees.items():
            try:
                referee.take(action, time)
            except IllegalStep as reason:
                _check_spelling(action, place)
                step = f"step {len(referee.times)}, {action} at {readable(time)},"
                complaints[number] = f"{place}: {step} is illegal: {reason}"
        if len(complaints) == len(referees):
            number, illegal = next(iter(complaints.items()))
            referees = {number: referees[number]}
            break
        for number in complaints:
            del referees[number]
    judgements = (_judge(problem, number, referee, illegal) for number, referee in referees.items())
    kindest = max(judgements, key=lambda one: (one.finished and one.satisfied, one.satisfied))
    return kindest if illegal else replace(kindest, fits=tuple(referees))


def _check_spelling(action: str, place: str) -> None:
    try:
        check_spelling(action)
    except ValueError as error:
        raise FormatError(f"{place}: {error}") from None


def _judge(problem: Problem, world: int, referee: Referee, illegal: str | None) -> Judgement:
    evaluation = Evaluation(referee.letters, referee.times)
    faults = [(r, evaluation.fault(r.formula)) for r in problem.requirements]
    violations = tuple(Violation(r, fault) for r, fault in faults if fault)
    held = tuple(r for r, fault in faults if not fault)
    final, steps = referee.configuration.final, len(referee.times) - 1
    return Judgement(
        illegal is None, final, not violations, world, steps, illegal, held, violations
    )
