"""How a controller is put to a problem, which need not be the one that it was made for."""

from __future__ import annotations

from fractions import Fraction

from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem


def slack_for(problem: Problem, controller: Controller, given: Fraction | None) -> Fraction:
    """The caller's, else the one that the controller was made for, else the domain's."""
    return (controller.slack or problem.slack) if given is None else given


def controller_world(problem: Problem, controller: Controller, world: int) -> int | None:
    """The controller's number for a world of the problem, which may have been edited since."""
    known = controller.worlds
    if len(known) == 1:
        return 0
    values = problem.worlds[world]
    return known.index(values) if values in known else None
