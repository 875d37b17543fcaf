"""A quick proof that a controller cannot go on for ever in a bounded time, disturbances aside.

In the tail of such a run less than a tick passes. So a step that needs a clock of a tick or more
can recur there only if that clock is never reset in the tail: it is handed on along a cycle that
holds the step itself. Steps without such a cycle are struck out until none is left on any cycle.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from gocos_pl.base.graphs import components, grouped
from gocos_pl.controller.automaton import Location
from gocos_pl.dbm.constraints import Constraints, Update, bound


class _Hop(NamedTuple):
    source: int
    target: int
    update: Update
    old: frozenset[int]
    """The clocks that are at least a tick."""


def may_stop_time(locations: Sequence[Location], check: Callable[[], None]) -> bool:
    """False only if every endless run with finitely many exogenous steps takes unbounded time."""
    pending = [[hop for k, location in enumerate(locations) for hop in _hops(k, location)]]
    while pending:
        check()
        hops = pending.pop()
        component = components([(hop.source, hop.target) for hop in hops])
        inner = (hop for hop in hops if component[hop.source] == component[hop.target])
        for cycle in grouped((component[hop.source], hop) for hop in inner).values():
            kept = _recurring(cycle)
            if len(kept) == len(cycle):
                return True
            pending.append(kept)
    return False


def _hops(number: int, location: Location) -> Iterable[_Hop]:
    for step in location.transitions:
        if step.target is not None and step.owner != "exogenous":
            rules = [rule for rule in location.rules if rule.action == step.action]
            for window in {r.window + r.when for r in rules} if rules else [()]:
                yield _Hop(number, step.target, step.update, _old(step.guard + step.case + window))


def _old(constraints: Constraints) -> frozenset[int]:
    return frozenset(j for _, j, limit in constraints if j and limit <= bound(-1, False))


def _recurring(hops: list[_Hop]) -> list[_Hop]:
    """Those whose old clocks may each descend from a clock that survives a cycle through them."""
    handed = [
        [((hop.source, old), (hop.target, new)) for new, old in enumerate(hop.update) if old]
        for hop in hops
    ]
    links = [link for own in handed for link in own]
    cycle = components(links)
    kin = components(links + [(new, old) for old, new in links])
    kept = []
    for hop, own in zip(hops, handed, strict=True):
        survivors = {kin[old] for old, new in own if cycle[old] == cycle[new]}
        if all(kin.get((hop.source, clock)) in survivors for clock in hop.old):
            kept.append(hop)
    return kept
