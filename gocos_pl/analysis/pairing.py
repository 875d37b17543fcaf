"""How a controller is put to a problem, which need not be the one that it was made for."""

from __future__ import annotations

from fractions import Fraction

from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.journal_lines import world_in
from gocos_pl.domain import Problem
from gocos_pl.domain.posing import Posing


def slack_for(problem: Problem, controller: Controller, given: Fraction | None) -> Fraction:
    """The caller's, else the one that the controller was made for, else the domain's."""
    return (controller.slack or problem.slack) if given is None else given


def posed_for(problem: Problem, controller: Controller) -> Problem:
    """The problem from where the controller starts. Raises `ObservationError` if it cannot."""
    history = contents_of(controller).history
    if history is None:
        return problem.after(None)
    if problem.history == history and problem.worlds == controller.worlds:
        return problem
    whole, worlds = problem.after(None), None
    if history.told:
        # The domain may have been edited since, so a world goes by its values.
        named = {n for one in controller.worlds for n in world_in({"values": one}, whole.worlds)}
        worlds = sorted(named) or None
    return whole.after(Posing(history, worlds, (), Fraction(1, contents_of(controller).scale)))


def controller_world(problem: Problem, controller: Controller, world: int) -> int | None:
    """The controller's number for a world of the problem, which may have been edited since."""
    known = controller.worlds
    values = problem.worlds[world]
    if len(known) == 1 and not contents_of(controller).history:
        return 0
    if len(known) == 1:  # it may have been made for one world of several
        return 0 if world_in({"values": values}, known) else None
    return known.index(values) if values in known else None
