"""Follows a schedule's times as well as its order, where a greatest lag makes at once too soon.

If `b` must start at most 2 after `a`, and has to wait for a machine, then `a` must wait too.
"""

from __future__ import annotations

from gocos_pl.dbm.constraints import allowed_delay
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.guidance import Preference
from gocos_pl.game.lookahead.hints.guide import HintingGuide
from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule
from gocos_pl.game.lookahead.relaxation.obligations import Timed
from gocos_pl.game.product import ProductNode


def on_time(
    guide: HintingGuide,
    node: ProductNode,
    point: Point,
    schedule: PartialOrderSchedule,
    preference: Preference,
    slack: int,
) -> Preference:
    """The preference, with its first action put off until the schedule has it."""
    sketch = guide.sketch(node)
    event = guide.facts.numbers.get(preference.actions[0]) if preference.before_pass else None
    occurrence = schedule.occurrence(event, sketch) if sketch and event is not None else None
    if not occurrence or (now := _now(guide, node, point, schedule)) is None:
        return preference
    delay = (occurrence.time // schedule.units - slack) * GRAIN - now
    if delay <= 0:
        return preference
    if node.place.theirs and delay >= allowed_delay(point, GRAIN, node.place.deadline):
        return preference._replace(before_pass=0)  # an action will have ended by then
    return preference._replace(delay=delay)


def _now(
    guide: HintingGuide, node: ProductNode, point: Point, schedule: PartialOrderSchedule
) -> int | None:
    """The schedule's time, by the clock of its deadline or else by an action under way."""
    for term, slot in guide.obligations.lone(node.shape):
        if slot and isinstance(term, Timed) and term.source == schedule.deadline:
            return point[slot + len(node.place.clocks)]
    clocks = guide.product.model.arena.clocks
    for number, clock in enumerate(node.place.clocks, 1):
        if (begun := schedule.starts.get(clocks[clock].name)) is not None:
            return begun // schedule.units * GRAIN + point[number]
    return None
