"""What a verdict alone would hide: empty victories, and the traps behind a loss."""

from __future__ import annotations

from fractions import Fraction

from gocos_pl.analysis.timeline import Timeline
from gocos_pl.arena.configurations import Objective
from gocos_pl.base.budget import Budget
from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic


def remarks(problem: Problem, controller: Controller, budget: Budget) -> list[str]:
    return []


def loss_remarks(
    problem: Problem, run: Timeline, objective: Objective, slack: Fraction
) -> list[str]:
    return []


def endless_program(problem: Problem, objective: Objective, budget: Budget) -> list[Diagnostic]:
    return []
