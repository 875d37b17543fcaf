"""What to read a problem from, and what can be said of it without solving it."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gocos_pl.arena.configurations import DeepeningNeeded, Objective
from gocos_pl.base.budget import Budget
from gocos_pl.domain import Problem, load_problem
from gocos_pl.errors import Diagnostic, DomainError
from gocos_pl.synthesis.tasks import objective_for, vacuities, warnings_under

Path = str | os.PathLike[str]
Formulas = str | Iterable[str]

PARAMETER = "t"
"""The parameter's name, unless the user gives another."""

_CHECKED_DEPTH = 8


@dataclass
class Reading:
    files: Sequence[Path]
    program: str | None = "main"
    """None for `main` where there is one, and else the empty program."""
    text: str | None = None
    require: Formulas = ()
    forbid: Formulas = ()
    trusted: bool = False
    parameter: str | None = None

    def __post_init__(self) -> None:
        self.require, self.forbid = _listed(self.require), _listed(self.forbid)

    def load(self, budget: Budget) -> Problem:
        problem = load_problem(
            self.files,
            text=self.text,
            program=self.program,
            require=list(self.require),
            forbid=list(self.forbid),
            trusted=self.trusted,
            parameter=self.parameter,
            budget=budget,
        )
        problem.warnings.extend(vacuities(problem, problem.objective))
        return problem

    def check(self, objective: Objective | None, budget: Budget) -> list[Diagnostic]:
        """The warnings, with those that show only when the program runs. Raises `DomainError`."""
        from gocos_pl.analysis.remarks import endless_program
        from gocos_pl.synthesis import monotonicity

        problem, parameter = self._with_any_parameter(budget)
        objective = objective_for(problem, objective)
        try:
            problem.walk(budget)
        except DeepeningNeeded:
            problem = problem.at_depth(_CHECKED_DEPTH, budget)
            problem.walk(budget)
        found = warnings_under(problem, objective) + endless_program(problem, objective, budget)
        if parameter is not None:
            try:
                monotonicity.eases(problem, parameter, objective)
                monotonicity.admitted(problem, parameter)
            except DomainError as refusal:  # the files are right, but of no use to `tighten`
                found += refusal.errors
        return found

    def _with_any_parameter(self, budget: Budget) -> tuple[Problem, str | None]:
        """A file that is meant for `tighten` has no mistake in holding the usual parameter."""
        try:
            return self.load(budget), self.parameter
        except DomainError as plain:
            named = any(re.search(rf"\b{PARAMETER}\b", error.message) for error in plain.errors)
            if self.parameter is not None or not named:
                raise
            try:
                return replace(self, parameter=PARAMETER).load(budget), PARAMETER
            except DomainError as other:
                raise min(plain, other, key=lambda error: len(error.errors)) from None


def _listed(formulas: Formulas) -> list[str]:
    return [formulas] if isinstance(formulas, str) else list(formulas)
