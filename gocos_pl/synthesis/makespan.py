"""What the scheduler alone can say of how soon a problem can be finished."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model, with_model
from gocos_pl.base.budget import Budget, unless_faulty
from gocos_pl.domain import Problem
from gocos_pl.game.lookahead.hints.makespan import makespan
from gocos_pl.game.thresholds import MAKESPAN_WORLDS
from gocos_pl.synthesis.status import Status
from gocos_pl.synthesis.tasks import Task
from gocos_pl.synthesis.techniques.lookahead import ground


class MakespanBounds(NamedTuple):
    lower: Fraction
    """Under `finish`, no winning controller takes all its steps before this time. It is proved."""
    guess: Fraction
    """When the best schedule ends. It is no less than `lower`, and no controller need keep it."""


def least_makespan(problem: Problem, task: Task, budget: Budget) -> MakespanBounds | None:
    """None if nothing is known, as without the look-ahead. Raises only the budget's own limits."""
    if task.lookahead == "never":
        return None
    task, known = replace(task, objective="finish", engine="zones"), []
    with unless_faulty():
        jobs = (partial(_of, start, task) for start in problem.starts[:MAKESPAN_WORLDS])
        found = (with_model(problem.arena, task.constants, budget, job) for job in jobs)
        known = [bounds for bounds in found if bounds]
    return MakespanBounds(*map(max, zip(*known, strict=True))) if known else None


def _of(start: Start, task: Task, model: Model) -> MakespanBounds | None:
    status = Status(model, start, task)
    ground(status)
    ticks = makespan(status.guide.prover, *status.root) if status.provable else None
    if ticks is None or ticks.bound <= 0:
        return None
    now = start.past.time if start.past else 0
    return MakespanBounds(now + ticks.bound * model.tick, now + ticks.found * model.tick)
