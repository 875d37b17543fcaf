"""Finds, without solving, that a program which is meant to end cannot."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from gocos_pl.arena.configurations import Objective
from gocos_pl.base.budget import Budget
from gocos_pl.base.words import brief
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic, DomainError, LimitReached

_STEPS = 500
"""How many steps of the arena to look at."""


def endless_program(problem: Problem, objective: Objective, budget: Budget) -> list[Diagnostic]:
    """A warning, if no world has a run that reaches a final configuration."""
    if objective != "forever":
        with suppress(LimitReached, DomainError):
            if reason := _why_endless(problem, budget):
                finish = objective == "finish"
                harm = "no controller wins" if finish else "no requirement is ever judged"
                message = (
                    f"the program cannot end{reason.message}, so under {objective} {harm}; "
                    "if it is meant to go on, use the objective forever"
                )
                return [replace(reason, message=message)]
    return []


def _why_endless(problem: Problem, budget: Budget) -> Diagnostic | None:
    ends = _can_end(problem, budget)
    if ends:
        return None
    loops = map(problem.arena.endless_loop, (start.configuration for start in problem.starts))
    if (loop := next(loops)) and all(loops):
        return replace(loop, message=f", as {brief(loop.message)} never does")
    return None if ends is None else Diagnostic("")


def _can_end(problem: Problem, budget: Budget) -> bool | None:
    """Time aside. None if a short walk does not tell."""
    waiting = [start.configuration for start in problem.starts]
    seen, left = set(waiting), _STEPS
    while waiting:
        budget.check()
        configuration = problem.arena.follow(waiting.pop())
        if configuration.final:
            return True
        left -= 1 + len(configuration.steps)
        if configuration.cut or left < 0:
            return None
        for step in reversed(configuration.steps):
            if step.target not in seen:
                seen.add(step.target)
                waiting.append(step.target)
    return False
