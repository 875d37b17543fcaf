"""Finds the controller that finishes soonest whatever happens, and proves that none is faster.

A controller *keeps* the bound B if it wins, and no run of it has a step after time B. That is one
more requirement, which gets easier as B grows, so the search is that of `tighten`.

It also shows that the bound is the least. Call a time a *landmark* if it lies a whole number of
ticks from 0, or from a time of the trace after which the problem is posed. Take two bounds between
the same two landmarks. Some stretching of time maps one to the other, leaves each landmark in
place, and commutes with adding a tick. No guard or interval can tell, so it maps runs to runs and
strategies to strategies. Both bounds therefore have one verdict, and a loss just below a landmark
refutes every bound below it. The tick need only divide the constants that this loss has used.
"""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable
from gocos_pl.domain import Problem
from gocos_pl.errors import LimitReached
from gocos_pl.synthesis import families
from gocos_pl.synthesis.bisection import FINENESS, Bisection, Undecided
from gocos_pl.synthesis.deciding import Decision, decision
from gocos_pl.synthesis.probes import Probes, Value
from gocos_pl.synthesis.result import Result
from gocos_pl.synthesis.solving import result_of, solve
from gocos_pl.synthesis.tasks import Task
from gocos_pl.synthesis.threshold import is_landmark

OnBounds = Callable[[Fraction, Fraction | None], None]
"""Called with the lower bound and the best bound that is kept, whenever one of them improves."""

_ENDLESS = (
    "No controller keeps a bound on its finish up to 10^15, so this one is just any that wins. The "
    "environment can delay the end: look for a duration without a greatest, or an env_action "
    "without a deadline."
)


def solve_fastest(
    problem: Problem, task: Task, budget: Budget, executor: Any, on_bounds: OnBounds | None
) -> Result:
    """At a limit or on Ctrl-C, it gives the best controller so far, if it has one."""
    if task.objective != "finish":
        raise ValueError(f"the fastest controller needs the objective finish, not {task.objective}")
    best = _Best(on_bounds)
    try:
        limit = best.search(problem, task, budget, executor)
    except LimitReached as reached:
        limit = str(reached)
    except KeyboardInterrupt:
        if best.decision is None:
            raise
        limit = "the search was interrupted"
    if best.decision is not None:
        result = result_of(problem, best.decision, budget)
    elif (result := solve(problem, task, budget, executor)).controller is None:
        return result
    return best.told(result, limit)


def keeping(problem: Problem, bound: Fraction) -> Problem:
    """The problem with the bound as one more requirement, so that `verify` proves that too."""
    bounded = copy.copy(problem)
    bounded.requirements = [*problem.requirements, families.finished_by(bound)]
    return bounded


class _Best:
    """The fastest controller so far, and what is proved beneath it."""

    def __init__(self, on_bounds: OnBounds | None) -> None:
        self.decision: Decision | None = None
        self._kept: Value = None
        self._lower = Fraction(0)
        self._doubts: list[str] = []
        self._on_bounds = on_bounds

    def search(self, problem: Problem, task: Task, budget: Budget, executor: Any) -> str:
        """Gives the limit at which it has given up, if it has."""
        family = families.of_finish(problem, task, budget)

        def watch(value: Value, found: Decision) -> None:
            before = self._lower, self._kept
            if found.verdict == "controllable":
                self.decision, self._kept = found, value
            refuted, tick = probes.bracket[0], probes.tick
            self._lower = family.values.low
            if refuted is not None:
                self._lower = refuted + min((one - refuted) % tick for one in family.offsets)
            if self._on_bounds and before != (self._lower, self._kept):
                self._on_bounds(self._lower, self._kept)

        probes = Probes(family, budget, executor, watch)
        bisection = Bisection(probes, None, anytime=True)
        while True:  # a probe may reveal a finer tick, and so more landmarks
            try:
                if isinstance(ends := bisection.ends(), Undecided):
                    return ends.limit
            finally:
                self._doubts = bisection.recurring
            if self._kept is None or self._kept == self._lower:
                return ""
            if not is_landmark(self._kept, probes.tick, family.offsets):
                break
            probes.allow(None)
            if probes.verdict(between := (self._lower + self._kept) / 2) is None:
                return probes.doubts[between]
        # All bounds above the lower one can be kept. Regions would take long over one so close.
        if (close := self._lower + probes.tick / FINENESS) < self._kept:
            bounded = replace(family.member(close, budget)[1], engine="auto", explains=False)
            if (found := decision(problem, bounded, budget, executor)).verdict != "controllable":
                return found.outcome.limit
            watch(close, found)
        return ""

    def told(self, result: Result, limit: str) -> Result:
        kept, lower = self._kept, self._lower
        if kept is None:
            return replace(result, remarks=[*self._why_unbounded(limit), *result.remarks])
        reason, notes = f"{result.reason}, and finishes by {readable(kept)}", []
        if kept == lower:
            reason += ", the least possible"
        elif not limit:
            notes.append(
                f"No bound is the least: every one above {readable(lower)} can be kept, but not "
                f"{readable(lower)} itself, as when a guard is strict."
            )
        else:
            notes.append(
                f"A faster controller may exist, as {limit}. None "
                f"can promise to finish before {readable(lower)}."
            )
        remarks = [*notes, *result.remarks]
        return replace(result, reason=reason, remarks=remarks, finishes_by=kept, lower_bound=lower)

    def _why_unbounded(self, limit: str) -> list[str]:
        if not limit:
            return [_ENDLESS]
        stopped = "greater bounds kept being lost" if self._doubts else limit
        below = f" None can promise to finish before {readable(self._lower)}." * bool(self._lower)
        why = (
            f"No bound on the finish was found, as {stopped}, so this is any controller that wins."
        )
        return [why + below, *self._doubts]
