"""Programs that finish whatever the controller does. For those, `safe` is the game of `finish`.

Such a program has no choice, test or loop, so it is final only after its last step. Nothing but an
action under way can block a step, and that action must end. With no exogenous step to wait for, the
controller can pass only where the environment must move. So every run is finite and judged once.

A guard of lower bounds alone blocks nothing for good: no deadline is declared, so time can pass
until it holds, unless an action under way must end first.
"""

from __future__ import annotations

from collections.abc import Sequence

from gocos_pl.arena.configurations import Bound
from gocos_pl.arena.propositions import FALSE, TRUE, given, members
from gocos_pl.base.graphs import reachable
from gocos_pl.game.lookahead.relaxation.facts import Facts


def inevitable(facts: Facts) -> bool:
    sketch = facts.root
    if facts.exogenous or facts.theory.deadlines is not FALSE or sketch.may & facts.guarded_ends:
        return False
    parts = reachable([sketch], lambda part: part.parts)
    if any(part.kind not in ("seq", "conc", "step") for part in parts):
        return False
    at_rest = dict.fromkeys(facts.running, 1)
    events = (facts.events[number] for number in members(sketch.may & ~facts.closings))
    return all(
        _ripens(event.guards) and given(event.precondition, at_rest) is TRUE for event in events
    )


def _ripens(guards: Sequence[Sequence[Bound]]) -> bool:
    return len(guards) == 1 and all(bound.relation in (">", ">=") for bound in guards[0])
