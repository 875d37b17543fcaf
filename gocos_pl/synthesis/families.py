"""Games that differ in one number, and in which the verdict is monotone in that number."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm

from gocos_pl.base.budget import Budget
from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.domain import Problem
from gocos_pl.mtl.formula import TRUE, Not, Requirement, eventually, specification
from gocos_pl.mtl.parameter import instantiated
from gocos_pl.mtl.safety import unsafe_part
from gocos_pl.synthesis import monotonicity
from gocos_pl.synthesis.makespan import least_makespan
from gocos_pl.synthesis.tasks import Task

_FEW_DISTURBANCES = (1, 2, 4)
"""Each one more multiplies the game, so these limits are tried before there is none."""


@dataclass(frozen=True)
class Family:
    name: str
    eases: bool
    """Whether a greater value helps the controller."""
    values: Interval
    """Those that a user could write in the files."""
    member: Callable[[Fraction | None, Budget], tuple[Problem, Task]]
    scale: int
    """The least common denominator of the constants outside the arena."""
    has_infinity: bool = False
    """Whether None gives a member that lies beyond all others."""
    varies_arena: bool = False
    far_is_dear: bool = False
    """Whether far values take ever more effort, as when an endless game has to wait them out."""
    whole: bool = False
    """Whether the number counts something, so that only whole values exist."""
    guesses: Callable[[Budget], Iterable[Fraction]] = lambda _: ()
    """The values to try first, in rising order. They are hints, and decide nothing."""
    offsets: tuple[Fraction, ...] = (Fraction(0),)
    """The times at which clocks may have been reset before the game begins."""


def of_slack(problem: Problem, task: Task) -> Family:
    """A controller for some slack serves for less: it names the same times, and less can happen."""

    def member(value: Fraction | None, _: Budget) -> tuple[Problem, Task]:
        assert value is not None
        return problem, replace(task, slack=value)

    return Family("slack", False, Interval(), member, _scale(task))


def of_parameter(problem: Problem, name: str, task: Task) -> Family:
    """Raises `DomainError` unless the verdict is known to be monotone in the parameter."""
    eases = monotonicity.eases(problem, name, task.objective)
    uses = problem.parameter_uses

    def member(value: Fraction | None, budget: Budget) -> tuple[Problem, Task]:
        requirements = [
            replace(one, formula=instantiated(one.formula, value)) for one in problem.requirements
        ]
        if value is None and task.objective == "forever":
            # Only a bound that eases can leave Safety MTL, so to drop it is to ease further.
            requirements = [one for one in requirements if not unsafe_part(one.formula)]
        varied = problem.at_value(value, budget) if uses and value is not None else problem
        return varied, replace(task, specification=specification(requirements))

    values = monotonicity.admitted(problem, name)
    scale = lcm(_scale(task), *(use.other.denominator for use in uses if use.other))
    # As it was loaded, the problem lacks these bounds, which is wrong for lower ones.
    has_infinity = not any(use.role in ("min", "lower") for use in uses)
    dear, whole = task.objective == "forever", monotonicity.is_whole(problem)

    def guesses(budget: Budget) -> Iterable[Fraction]:
        if any(use.role == "limit" for use in uses):
            return map(Fraction, _FEW_DISTURBANCES)
        if whole or dear or not (eases and has_infinity):
            return ()
        # Most often the parameter is a deadline for the whole program.
        bounds = least_makespan(*member(None, budget), budget)
        return [bounds.guess] if bounds else ()

    return Family(
        name, eases, values, member, scale, has_infinity, bool(uses), dear, whole, guesses
    )


def of_finish(problem: Problem, task: Task, budget: Budget) -> Family:
    """The bound by which every run must be over."""

    def member(value: Fraction | None, _: Budget) -> tuple[Problem, Task]:
        bound = [] if value is None else [finished_by(value)]
        return problem, replace(task, specification=specification([*problem.requirements, *bound]))

    past = offsets = [Fraction(0)]
    if history := problem.history:
        past = [*past, *(time for _, time in history.steps)]
        offsets = [*past, history.time, history.not_before or history.time]
    bounds = least_makespan(problem, task, budget)
    return Family(
        "bound",
        True,
        Interval(max(*past, bounds.lower if bounds else Fraction(0))),
        member,
        _scale(task),
        has_infinity=True,
        guesses=lambda _: [bounds.guess] if bounds else (),
        offsets=tuple(set(offsets)),
    )


def finished_by(bound: Fraction) -> Requirement:
    late = eventually(Interval(bound, low_open=True), TRUE)
    return Requirement(Not(late), f"forbid(eventually([open({readable(bound)}), inf], true))")


def _scale(task: Task) -> int:
    return lcm(*(constant.denominator for constant in task.constants))
