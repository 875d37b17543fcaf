"""Finds the best value of a parameter for which a problem is still controllable."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache
from math import floor, lcm
from typing import Any, Literal

from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable
from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic, DomainError, LimitReached
from gocos_pl.mtl.formula import constants
from gocos_pl.mtl.parameter import instantiated, occurrences
from gocos_pl.synthesis.engines import Task, Verdict, decide, verdict_of
from gocos_pl.synthesis.solving import solve

FARTHEST = 10**15
"""The search for a first value on the other side gives up here."""


@dataclass(frozen=True)
class Tightening:
    verdict: Verdict
    """`controllable` if some value is, `uncontrollable` if none is."""
    reason: str
    best: Literal["least", "greatest"]
    """Which end of the controllable values is sought."""
    value: Fraction | None = None
    """That end. None if there is no controllable value, or if every value is."""
    attained: bool = False
    """Whether `value` itself is controllable."""
    resolution: Fraction | None = None
    """The true end lies at most this far from `value`."""
    controller: Controller | None = field(default=None, repr=False)
    controller_value: Fraction | None = None
    """The value for which `controller` wins: `value` if that is attained, else one next to it."""

    def to_json(self) -> dict[str, Any]:
        found = {k: str(v) if isinstance(v, Fraction) else v for k, v in vars(self).items()}
        del found["controller"]
        return {**found, "locations": self.controller and self.controller.size}


def tightening(
    problem: Problem, name: str, task: Task, asked: Fraction | None, budget: Budget
) -> Tightening:
    least = _eases(problem, name)
    best: Literal["least", "greatest"] = "least" if least else "greatest"

    def at(value: Fraction | None, evidence: bool = False) -> Task:
        return replace(
            task, specification=instantiated(task.specification, value), evidence=evidence
        )

    @cache
    def above(value: Fraction | None) -> bool:
        """Whether the value lies on the upper side of the threshold."""
        outcome = verdict_of(decide(problem.arena, problem.starts, at(value), budget))
        if outcome.verdict == "unknown":
            shown = "infinity" if value is None else readable(value)
            raise LimitReached(f"{outcome.limit}, with {name} = {shown}")
        return (outcome.verdict == "controllable") == least

    own_scale = lcm(*(constant.denominator for constant in constants(task.specification)))
    try:
        if above(Fraction(0)):
            if not least:
                return Tightening("uncontrollable", f"no value of {name} is controllable", best)
            value = winner = Fraction(0)
            attained, resolution = True, Fraction(0)
        elif not above(None):
            if least:
                return Tightening("uncontrollable", f"no value of {name} is controllable", best)
            controller = solve(problem, at(None, True), budget).controller
            reason = f"every value of {name} is controllable"
            return Tightening("controllable", reason, best, controller=controller)
        else:
            whole = _whole_bracket(above, name, least)
            scale = 0
            while scale != (scale := lcm(problem.arena.scale, own_scale)):  # a probe may add to it
                resolution = asked or Fraction(1, 1000 * scale)
                low, high = _narrowed(above, *whole, Fraction(1, scale), resolution)
            value = _simplest(low * scale, high * scale) / scale
            if (high - low) * scale >= 1:  # too coarse to guess at, so take the safe end
                value = high if least else low
            attained = (value == high or (value != low and above(value))) == least
            winner = value if attained else high if least else low
        result = solve(problem, at(winner, True), budget)
        if result.controller is None:
            raise LimitReached(result.reason)
    except LimitReached as limit:
        return Tightening("unknown", str(limit), best)
    if attained:
        reason = f"the {best} controllable value is {name} = {readable(value)}, and it is attained"
    else:
        relation = ">" if least else "<"
        reason = (
            f"{name} {relation} {readable(value)} is controllable, but that value is not attained"
        )
    if resolution:
        reason += f" (to a resolution of {readable(resolution)})"
    return Tightening(
        "controllable", reason, best, value, attained, resolution, result.controller, winner
    )


def _eases(problem: Problem, name: str) -> bool:
    """Whether a greater value makes the specification easier to meet."""
    directions: set[bool] = set()
    for requirement in problem.requirements:
        for _, easier in occurrences(requirement.formula):
            directions |= easier
        if len(directions) > 1:
            message = (
                f"the specification is not monotone in {name}: a greater value makes one part "
                f"easier and another harder, in {requirement.text}"
            )
            raise DomainError([Diagnostic(message, requirement.file, requirement.line)])
    return True in directions


def _whole_bracket(
    above: Callable[[Fraction], bool], name: str, least: bool
) -> tuple[Fraction, Fraction]:
    """A whole number below the threshold and one above it."""
    low, high = Fraction(0), Fraction(1)
    while not above(high):
        if high > FARTHEST:
            verdict = "uncontrollable" if least else "controllable"
            raise LimitReached(
                f"the limit of 10^15 was reached: every {name} up to there is {verdict}"
            )
        low, high = high, 4 * high
    return low, high


def _narrowed(
    above: Callable[[Fraction], bool],
    low: Fraction,
    high: Fraction,
    tick: Fraction,
    resolution: Fraction,
) -> tuple[Fraction, Fraction]:
    """A value below the threshold and one above it, at most `resolution` apart.

    A threshold is mostly a multiple of the problem's tick, and else a simple fraction of it. So
    what lies just beside a multiple is tried before halving on.
    """
    beside: list[Fraction] | None = None
    while high - low > resolution:
        if high - low > tick:
            middle = (low + high) // (2 * tick) * tick
        else:
            beside = [low + resolution, high - resolution] if beside is None else beside
            third = (high - low) / 3
            simple = _simplest((low + third) / tick, (high - third) / tick) * tick
            middle = beside.pop() if beside else simple
        if above(middle):
            high = middle
        else:
            low = middle
    return low, high


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in the closed interval."""
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(whole if whole == low else whole + 1)
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))
