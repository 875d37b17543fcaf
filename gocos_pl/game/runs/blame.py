"""Which of several runs that get stuck to show.

A long walk into a dead end says less than a short one to where the program really fails.
"""

from __future__ import annotations

from functools import cache

from gocos_pl.arena.configurations import Arena
from gocos_pl.game.runs.player import M, Moment, RunEnd


def least_to_blame(arena: Arena, stuck: list[RunEnd[M]]) -> RunEnd[M]:
    """One that only an exogenous step has stopped, and then the furthest in the program's text."""
    work_left = cache(arena.work_left)

    def blame(end: RunEnd[M]) -> tuple[bool, int]:
        moments = list(end.moment.history())[::-1]
        least = min(work_left(configuration_at(moment)) for moment in moments)
        return not _goes_on_undisturbed(arena, moments), least

    return min(stuck, key=blame) if stuck[1:] else stuck[0]


def _goes_on_undisturbed(arena: Arena, moments: list[Moment[M]]) -> bool:
    """Whether the program, after the same steps but for the exogenous ones, is not stuck."""
    steps = [moment.step for moment in moments if moment.step]
    own = [step.action for step in steps if step.owner != "exogenous"]
    here = arena.follow(configuration_at(moments[0]))
    for action in own if len(own) < len(steps) else ():
        if (step := next((one for one in here.steps if one.action == action), None)) is None:
            return False
        here = arena.follow(step.target)
    goes_on = here.final or any(step.owner != "exogenous" for step in here.steps)
    return goes_on and len(own) < len(steps)


def configuration_at(moment: Moment[M]) -> int:
    return moment.step.target if moment.step else moment.node.place.number
