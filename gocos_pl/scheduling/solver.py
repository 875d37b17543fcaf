"""Solves a project within an effort, and within the limits of the search that asks."""

from __future__ import annotations

import time
from math import ceil
from typing import Any

from gocos_pl.base.budget import Budget
from gocos_pl.scheduling.encoding import Encoding, time_grid
from gocos_pl.scheduling.problem import Criterion, Infeasible, Project, SchedulerAnswer, Unsolved
from gocos_pl.scheduling.process import SolverFault, SolverProcess

_GRACE_SECONDS, _SECONDS_PER_EFFORT = 10, 0.2
"""CP-SAT does not count all of its work, so a call is also cut off by the clock. This is several
times what the effort takes as a rule, so that the load of the machine seldom changes an answer."""

_KEPT_SECONDS = 3
"""A process that has worked for longer may hold much memory, and is not kept for the next call."""


def solve(project: Project, criterion: Criterion, effort: int, budget: Budget) -> SchedulerAnswer:
    """Effort counts hundredths of CP-SAT's deterministic seconds, so the answer is repeatable.

    Raises `LimitReached` for the budget's limits alone. If OR-Tools cannot be used, the answer says
    why, and so does the budget, under which it is not tried again.
    """
    if budget.scheduler_fault:
        return Unsolved(fault=budget.scheduler_fault)
    try:
        return _solved(project, criterion, effort, budget)
    except SolverFault as fault:
        budget.scheduler_fault = str(fault)
        return Unsolved(fault=str(fault))


def _solved(project: Project, criterion: Criterion, effort: int, budget: Budget) -> SchedulerAnswer:
    if (grid := time_grid(project)) is None:
        return Unsolved()
    process, began = SolverProcess.taken(), time.monotonic()
    answer: dict[str, Any] | None = None

    def go_on() -> bool:
        budget.check()
        budget.check_memory(process.pid)
        return time.monotonic() - began < _GRACE_SECONDS + _SECONDS_PER_EFFORT * effort

    try:
        encoding = Encoding(project, grid, criterion)
        answer = process.ask(encoding.text, _parameters(project, effort), go_on)
    finally:
        if answer and time.monotonic() - began < _KEPT_SECONDS:
            process.release()
        else:
            process.end()
    if answer is None or answer["status"] == "invalid":  # as it is where a sum could overflow
        return Unsolved()
    if answer["status"] == "infeasible":
        return Infeasible()
    bound = max(0, ceil(answer["bound"] - 0.25)) * encoding.unit if criterion == "makespan" else 0
    if answer["status"] == "solved":
        return encoding.decoded(answer["values"], bound)
    return Unsolved(bound)


def _parameters(project: Project, effort: int) -> str:
    settings = {
        "num_workers": 1,
        "max_deterministic_time": effort / 100,
        "catch_sigint_signal": "false",
        "linearization_level": 1 if project.alternatives else 0,
        # Without this, bounds can creep round a cycle of precedences by one unit at a time.
        "use_strong_propagation_in_disjunctive": "true",
        # And without this, so can the objective.
        "binary_search_num_conflicts": 100,
    }
    return " ".join(f"{name}:{value}" for name, value in settings.items())
