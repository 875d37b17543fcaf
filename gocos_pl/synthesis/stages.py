"""The policy of the search: what is tried on one world, in which order, and for how long.

The stages run from top to bottom, each if its condition and that of its section hold. A new
technique is a module in `techniques/` and a row here. `status.py` defines what the conditions read,
and `gocos_pl/game/thresholds.py` explains the numbers.
"""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from gocos_pl.game import thresholds as t
from gocos_pl.synthesis.status import StageOutcome, Status
from gocos_pl.synthesis.techniques import dead_ends, lookahead, losses, polishing, searches

When = Callable[[Status], object]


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
    when: When
    allowance: Callable[[Status], int] | int | None = None
    """In nodes. A stage with one also stops after a third of the time that the user has left."""


DECIDES, WINS, PROVES = Role.DECIDES, Role.WINS, Role.PROVES
HINTS, POLISHES, EXPLAINS = Role.HINTS, Role.POLISHES, Role.EXPLAINS


ON_ZONES = (
    Stage(
        "quick search",
        DECIDES,
        searches.to_finish,
        lambda s: s.small and not s.safe,
        searches.quick,
    ),
    Stage(
        "quick finishing search",
        WINS,
        searches.to_finish,
        lambda s: s.small and s.safe,
        searches.quick,
    ),
    Stage(
        "grounding",
        HINTS,
        lookahead.ground,
        lambda s: s.lookahead and (s.wide or s.lookahead.proving or not s.forever),
    ),
    Stage("termination", PROVES, lookahead.termination, lambda s: s.grounded and s.safe),
    Stage("relaxation", PROVES, lookahead.relax, lambda s: s.provable),
    Stage("schedule", PROVES, lookahead.schedule, lambda s: s.provable),
    Stage("failures", PROVES, lookahead.failures, lambda s: s.provable and s.guide.facts.failures),
    Stage("plan", HINTS, lookahead.plan, lambda s: s.may_finish and s.open),
    Stage(
        "finishing search",
        WINS,
        searches.to_finish,
        lambda s: s.safe and s.may_finish,
        t.BRIEF_ON_ZONES,
    ),
    Stage("safety search", DECIDES, searches.briefly_safe, lambda s: s.forever, t.BRIEF_ON_ZONES),
    Stage("queue", DECIDES, searches.queued, lambda s: s.forever and s.spent),
    Stage(
        "forward search",
        DECIDES,
        searches.forwards,
        lambda s: s.forever and s.few_clocks,
        t.FORWARD,
    ),
    Stage("more clocks", DECIDES, searches.to_endure, lambda s: s.forever and not s.may_stop_time),
    Stage("search", DECIDES, searches.to_win, lambda s: s.may_stop_time or not s.forever),
    Stage(
        "hand-over", HINTS, searches.hand_over, lambda s: s.few_clocks and s.task.engine == "auto"
    ),
)

ON_REGIONS = (
    Stage(
        "finishing search on regions",
        WINS,
        searches.to_finish,
        lambda s: s.safe,
        t.BRIEF_ON_REGIONS,
    ),
    Stage("safety search on regions", DECIDES, searches.to_endure, lambda s: s.forever),
    Stage(
        "search on regions", DECIDES, searches.to_win, lambda s: s.may_stop_time or not s.forever
    ),
)

AFTER_A_WIN = (
    Stage("dead ends", POLISHES, dead_ends.avoid, dead_ends.blocks, t.DETOUR),
    Stage("open windows", POLISHES, polishing.opened, polishing.is_small, polishing.thrice),
    Stage(
        "wide windows",
        POLISHES,
        polishing.widened,
        lambda s: s.last is StageOutcome.PUNCTUAL,
        polishing.thrice,
    ),
    Stage("non-punctual", POLISHES, polishing.nonpunctual, polishing.is_rough, polishing.once_more),
)

AFTER_A_LOSS = (
    Stage("cause", EXPLAINS, losses.cause, lambda s: s.lookahead),
    Stage("losing run", EXPLAINS, losses.play, lambda s: s.task.evidence),
    Stage(
        "losing run by search",
        EXPLAINS,
        losses.search,
        lambda s: s.last is StageOutcome.NO_RUN,
        t.LOSING_RUN,
    ),
    Stage("careless run", EXPLAINS, losses.play_carelessly, lambda s: s.spent),
)

STAGES: tuple[tuple[When, tuple[Stage, ...]], ...] = (
    (lambda s: not s.solution and s.on_zones, ON_ZONES),
    (lambda s: not s.solution and not s.on_zones, ON_REGIONS),
    (lambda s: s.won and s.task.evidence and s.verdict.nodes <= t.POLISHED, AFTER_A_WIN),
    (lambda s: s.solution and not s.won and s.on_zones and s.task.explains, AFTER_A_LOSS),
)
