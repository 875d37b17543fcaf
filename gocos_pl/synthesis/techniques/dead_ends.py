"""Under `forever`, a win that blocks the program for good is traded for one that does its work.

These read parts of the domain that the win does not need, so a mistake there must not cost it.
"""

from __future__ import annotations

from contextlib import suppress

from gocos_pl.arena.dead_ends import DeadEnds
from gocos_pl.errors import DomainError, LimitReached
from gocos_pl.game.claims import closure
from gocos_pl.game.rules import Goal
from gocos_pl.game.solver import Solution
from gocos_pl.synthesis.status import StageOutcome, Status


def blocks(status: Status, win: Solution | None = None) -> bool:
    """Whether a run of the win, or of the one that stands, enters a dead end."""
    if status.forever:
        with suppress(DomainError, LimitReached):
            dead_ends = DeadEnds(status.model.arena, status.model.budget)
            return bool(dead_ends.among(_configurations(win or status.verdict)))
    return False


def avoid(status: Status) -> StageOutcome:
    """Searches again, with the steps towards a dead end tried last."""
    win, met = status.verdict, _configurations(status.verdict)
    with suppress(DomainError):
        hopeless = frozenset(DeadEnds(status.model.arena, status.model.budget).hopeless(met))
        for goal in () if met[0] in hopeless else (Goal.ENDURE, Goal.FOREVER):
            rules = win.game.rules._replace(goal=goal, hopeless=hopeless)
            game = win.solver.game(rules, win.game.monitor.ages)
            found = win.solver.solve(game, status.task.clock_limit)
            if not (isinstance(found, Solution) and found.claim.wins):
                return StageOutcome.SPENT
            if status.conclude(found) is StageOutcome.WON:
                break
    return StageOutcome.WON


def _configurations(win: Solution) -> list[int]:
    """Those that its runs can reach, the start first."""
    places = (getattr(claim.node, "place", None) for claim in closure(win.claim))
    return list({place.number: None for place in places if place})
