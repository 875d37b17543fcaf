"""The policy of the search: what is tried on one world, in which order, and for how long.

The stages run from top to bottom, each if its condition holds. A new technique is a module in
`techniques/` and a row here. The numbers are explained in `gocos_pl/game/thresholds.py`.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from gocos_pl.game import thresholds as t
from gocos_pl.synthesis.status import StageOutcome, Status
from gocos_pl.synthesis.techniques import dead_ends, lookahead, losses, polishing, searches


class Role(Enum):
    DECIDES = "searches for a verdict"
    WINS = "searches for a win, as a loss there proves nothing"
    PROVES = "proves without a search, and must be sound"
    HINTS = "only changes what is tried first"
    POLISHES = "improves a controller"
    EXPLAINS = "accounts for a loss"


class Stage(NamedTuple):
    name: str
    role: Role
    run: Callable[[Status], StageOutcome | str]
    when: Callable[[Status], object]
    """Besides this, polishing needs a win, explaining a loss, and all else an open verdict."""
    allowance: Callable[[Status], int] | int | None = None
    """In nodes. A stage with one also stops after a third of the time that the user has left."""


STAGES = (
    Stage(
        "quick search",
        Role.DECIDES,
        searches.to_finish,
        lambda s: s.small and not s.safe,
        searches.quick,
    ),
    Stage(
        "quick finishing search",
        Role.WINS,
        searches.to_finish,
        lambda s: s.small and s.safe,
        searches.quick,
    ),
    Stage(
        "grounding",
        Role.HINTS,
        lookahead.ground,
        lambda s: s.on_zones and s.lookahead and (s.wide or s.lookahead.proving or not s.forever),
    ),
    Stage("termination", Role.PROVES, lookahead.termination, lambda s: s.grounded and s.safe),
    Stage("relaxation", Role.PROVES, lookahead.relax, lambda s: s.grounded and s.may_finish),
    Stage("schedule", Role.PROVES, lookahead.schedule, lambda s: s.grounded and s.may_finish),
    Stage("failures", Role.PROVES, lookahead.failures, lookahead.may_fail),
    Stage("plan", Role.HINTS, lookahead.plan, lambda s: s.on_zones and s.may_finish and s.open),
    Stage(
        "finishing search",
        Role.WINS,
        searches.to_finish,
        lambda s: s.on_zones and s.safe and s.may_finish,
        t.BRIEF_ON_ZONES,
    ),
    Stage(
        "safety search",
        Role.DECIDES,
        searches.briefly_safe,
        lambda s: s.on_zones and s.forever,
        t.BRIEF_ON_ZONES,
    ),
    Stage(
        "queue", Role.DECIDES, searches.queued, lambda s: s.last is StageOutcome.SPENT and s.forever
    ),
    Stage(
        "forward search",
        Role.DECIDES,
        searches.forwards,
        lambda s: s.last is StageOutcome.TOO_FEW_CLOCKS and s.forever,
        t.FORWARD,
    ),
    Stage(
        "more clocks",
        Role.DECIDES,
        searches.safe_with_more_clocks,
        lambda s: s.on_zones and s.forever and not s.may_stop_time,
    ),
    Stage(
        "search",
        Role.DECIDES,
        searches.on_zones,
        lambda s: s.on_zones and (s.may_stop_time or not s.forever),
    ),
    Stage(
        "hand-over",
        Role.HINTS,
        searches.hand_over,
        lambda s: s.last is StageOutcome.TOO_FEW_CLOCKS and s.task.engine == "auto",
    ),
    Stage(
        "finishing search on regions",
        Role.WINS,
        searches.to_finish_on_regions,
        lambda s: not s.on_zones and s.safe,
        t.BRIEF_ON_REGIONS,
    ),
    Stage(
        "safety search on regions",
        Role.DECIDES,
        searches.safe_on_regions,
        lambda s: not s.on_zones and s.forever,
    ),
    Stage(
        "search on regions",
        Role.DECIDES,
        searches.on_regions,
        lambda s: not s.on_zones and (s.may_stop_time or not s.forever),
    ),
    Stage("dead ends", Role.POLISHES, dead_ends.avoid, dead_ends.blocks, t.DETOUR),
    Stage("open windows", Role.POLISHES, polishing.opened, polishing.is_small, polishing.thrice),
    Stage(
        "wide windows",
        Role.POLISHES,
        polishing.widened,
        lambda s: s.last is StageOutcome.PUNCTUAL,
        polishing.thrice,
    ),
    Stage(
        "non-punctual",
        Role.POLISHES,
        polishing.nonpunctual,
        lambda s: (
            s.on_zones and not s.task.slack and s.last in (StageOutcome.WON, StageOutcome.SPENT)
        ),
        polishing.once_more,
    ),
    Stage("cause", Role.EXPLAINS, losses.cause, lambda s: s.on_zones and s.lookahead),
    Stage("losing run", Role.EXPLAINS, losses.play, lambda s: s.on_zones and s.task.evidence),
    Stage(
        "losing run by search",
        Role.EXPLAINS,
        losses.search,
        lambda s: s.last is StageOutcome.NO_RUN,
        t.LOSING_RUN,
    ),
    Stage(
        "careless run",
        Role.EXPLAINS,
        losses.play_carelessly,
        lambda s: s.last is StageOutcome.SPENT,
    ),
)
