"""From what a user asks for to the task of an engine, with the checks on the way."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeVar, get_args

from gocos_pl.arena.configurations import Objective
from gocos_pl.base.times import Time, exact
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic, DomainError
from gocos_pl.game.lookahead.guides import LookaheadMode
from gocos_pl.mtl.formula import Formula, constants, specification
from gocos_pl.mtl.parameter import occurrences
from gocos_pl.mtl.safety import unsafe
from gocos_pl.mtl.vacuity import vacuous

T = TypeVar("T")

Engine = Literal["auto", "regions", "zones"]


@dataclass(frozen=True)
class Task:
    specification: Formula
    objective: Objective
    engine: Engine = "auto"
    clock_limit: int | None = None
    evidence: bool = True
    """Whether a controller or a losing run is wanted besides the verdict."""
    slack: Fraction = Fraction(0)
    lookahead: LookaheadMode = "auto"
    verbose: bool = False
    explains: bool = True
    """Whether a loss is to be accounted for, by a cause and, with `evidence`, a run."""

    @property
    def constants(self) -> list[Fraction]:
        """What the tick must divide, besides the constants of the arena."""
        return [*constants(self.specification), self.slack]


def task_for(
    problem: Problem,
    objective: Objective | None,
    slack: Time | None,
    engine: Engine = "auto",
    clock_limit: int | None = None,
    lookahead: LookaheadMode = "auto",
    verbose: bool = False,
) -> Task:
    """The domain's objective and slack stand in for those that are None."""
    if clock_limit is not None and clock_limit < 1:
        raise ValueError("the clock limit must be at least 1")
    return Task(
        specification(problem.requirements),
        objective_for(problem, objective),
        one_of(engine, Engine, "engine"),
        clock_limit,
        slack=problem.slack if slack is None else exact_slack(slack),
        lookahead=one_of(lookahead, LookaheadMode, "lookahead"),
        verbose=verbose,
    )


def objective_for(problem: Problem, objective: Objective | None) -> Objective:
    """Raises `DomainError` if it cannot judge the problem's requirements."""
    objective = one_of(objective or problem.objective, Objective, "objective")
    if objective == "forever" and (errors := list(unsafe(problem.requirements))):
        raise DomainError(errors, warnings_under(problem, objective))
    return objective


def warnings_under(problem: Problem, objective: Objective | None) -> list[Diagnostic]:
    """The problem's own warnings go by the objective that it declares."""
    if objective is None or (objective == "forever") == (problem.objective == "forever"):
        return list(problem.warnings)
    stale = vacuities(problem, problem.objective)
    return [one for one in problem.warnings if one not in stale] + vacuities(problem, objective)


def vacuities(problem: Problem, objective: Objective) -> list[Diagnostic]:
    settled = [one for one in problem.requirements if not any(occurrences(one.formula))]
    return list(vacuous(settled, problem.first_letters, forever=objective == "forever"))


def exact_slack(slack: Time) -> Fraction:
    if (value := exact(slack)) < 0:
        raise ValueError(f"the slack must be zero or more, not {slack}")
    return value


def one_of(value: T, choices: object, name: str) -> T:
    if value not in get_args(choices):
        raise ValueError(f"the {name} must be one of {', '.join(get_args(choices))}, not {value!r}")
    return value
