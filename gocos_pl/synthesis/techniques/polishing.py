"""The stages that follow a win, to find one that is kinder to a robot.

Best is a controller that never needs an exact instant, and next one with wide windows where it can
have them. If none is found quickly, the first one stands.
"""

from __future__ import annotations

from gocos_pl.game.claims import closure
from gocos_pl.game.rules import Window
from gocos_pl.game.solver import SearchResult, Solution
from gocos_pl.game.thresholds import FEW_CLOCKS, LITTLE_PLANNING
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.synthesis.status import StageOutcome, Status
from gocos_pl.synthesis.techniques.dead_ends import blocks


def is_small(status: Status) -> bool:
    """Whether it can afford wide windows, in which all that is under way may end in any order."""
    win = status.verdict
    if status.task.slack or win.forwards or win.nodes > win.game.brief // 3:
        return False
    # A window is as wide as can be only once every later plan has been refuted.
    if isinstance(win.game, ZoneGame) and win.game.plans and win.game.plans.work > LITTLE_PLANNING:
        return False
    return all(claim.node.size <= FEW_CLOCKS + 1 for claim in closure(win.claim))


def is_rough(status: Status) -> bool:
    """Whether it is a win on zones without slack, whose windows no stage has looked into yet."""
    return (
        status.on_zones
        and not status.task.slack
        and (status.spent or status.last is StageOutcome.WON)
    )


def thrice(status: Status) -> int:
    return status.verdict.game.brief // 15 + 3 * status.verdict.nodes


def once_more(status: Status) -> int:
    return 50 + status.verdict.nodes * 5 // 4


def opened(status: Status) -> StageOutcome | str:
    return _taken(status, _with(status.verdict, Window.OPEN), StageOutcome.PUNCTUAL)


def widened(status: Status) -> StageOutcome | str:
    return _taken(status, _with(status.verdict, Window.WIDE), "nothing better found")


def nonpunctual(status: Status) -> StageOutcome | str:
    win = status.verdict
    assert isinstance(win.game, ZoneGame)
    if status.grounded and win.game.rules.goal.finishes and status.guide.is_tight(*status.root):
        return StageOutcome.PUNCTUAL
    found = win.solver.search(win.game.nonpunctual(), win.forwards)
    return _taken(status, found, StageOutcome.PUNCTUAL)


def _with(win: Solution, timing: Window) -> SearchResult:
    game = win.solver.make_game(win.game.monitor, win.game.rules._replace(timing=timing))
    return win.solver.search(game)


def _taken(
    status: Status, found: SearchResult, otherwise: StageOutcome | str
) -> StageOutcome | str:
    if found is None:
        return StageOutcome.SPENT
    if not (isinstance(found, Solution) and found.claim.wins):
        return otherwise
    if blocks(status, found) and not blocks(status):
        return otherwise  # an exact instant is better than a dead end
    return "a kinder controller" if status.conclude(found) is StageOutcome.WON else otherwise
