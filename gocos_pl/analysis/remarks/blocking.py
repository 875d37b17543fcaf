"""Under `forever` a blocked program counts as waiting. This finds a run that blocks it for good."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from gocos_pl.analysis.remarks.untested import untimed_steps
from gocos_pl.arena.dead_ends import DeadEnds
from gocos_pl.base.budget import Budget
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.domain import Problem

_STEPS = 3000
"""How many of the steps that the controller allows to follow."""


def blocked_for_good(problem: Problem, controller: Controller, budget: Budget) -> Iterator[str]:
    if controller.objective != "forever":
        return
    entries = {start.configuration: "From the start" for start in problem.starts}
    for step in islice(untimed_steps(problem, contents_of(controller), budget), _STEPS):
        entries.setdefault(step.target, f"In some run of this controller, after {step.action}")
    dead = DeadEnds(problem.arena, budget).among(list(entries))
    for number in islice((number for number in entries if number in dead), 1):
        yield (
            f"{entries[number]}, the program is blocked for good: {dead[number].headline}. Under "
            "forever that counts as waiting. To make it a loss, require the work to be done, with "
            "a bounded eventually."
        )
