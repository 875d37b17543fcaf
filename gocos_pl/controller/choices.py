"""Which rule a controller follows, for a whole zone at once. `Run` does it for one valuation."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gocos_pl.controller.automaton import Location
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import Constraints, add, shifted
from gocos_pl.dbm.federation import Federation
from gocos_pl.dbm.zone import Zone


class Choice(NamedTuple):
    rule: int | None
    """Its place among the location's rules. None if no rule applies."""
    overdue: bool
    """Whether a deadline is past, so that only a delay of zero is allowed."""
    zones: Federation


def choices(location: Location, zone: Zone, slack: int) -> Iterator[Choice]:
    """Splits the valuations on entry, exactly and without overlap. `slack` counts ticks."""
    deadline = location.deadline
    timely = federation.constrain([zone], deadline)
    overdue = [] if timely == [zone] else zone.without(deadline)
    for number, rule in enumerate(location.rules):
        lasting = 0 if rule.action is None else slack
        if parts := federation.constrain(timely, rule.when):
            ahead = lies_ahead(rule.window + deadline, lasting)
            if parts := federation.constrain(parts, ahead):
                yield Choice(number, False, parts)
                timely = [] if parts == timely else federation.without(timely, rule.when + ahead)
        if not lasting and (parts := federation.constrain(overdue, rule.when + rule.window)):
            yield Choice(number, True, parts)
            overdue = federation.without(overdue, rule.when + rule.window)
        if not timely and not overdue:
            return
    yield from (
        Choice(None, late, rest) for late, rest in ((False, timely), (True, overdue)) if rest
    )


def lies_ahead(window: Constraints, lasting: int = 0) -> Constraints:
    """What must hold now for a delay to lead into the window, with `lasting` ticks of it left."""
    ends = [(i, j, limit if j else shifted(limit, -lasting)) for i, j, limit in window if i]
    starts = [(j, limit) for i, j, limit in window if not i]
    return (*ends, *[(i, k, add(end, start)) for i, j, end in ends if not j for k, start in starts])
