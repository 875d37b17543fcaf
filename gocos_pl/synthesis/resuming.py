"""From a user's trace to the problem that goes on after it."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from gocos_pl.analysis.monitoring import journal_worlds
from gocos_pl.analysis.traces import Entry
from gocos_pl.analysis.traces.timebase import Warn
from gocos_pl.arena.history import History
from gocos_pl.arena.worlds import check_world
from gocos_pl.base.times import Time, exact, readable
from gocos_pl.domain import Problem
from gocos_pl.domain.posing import Posing
from gocos_pl.errors import ObservationError
from gocos_pl.mtl.formula import constants, specification


def posed_after(
    problem: Problem,
    trace: Iterable[Entry],
    not_before: Time | None,
    world: int | None,
    warn: Warn,
) -> Problem:
    """A `world` that the caller names goes before the one that a journal does.

    Raises `ObservationError` if the model does not offer the trace, or has no way on from its end.
    """
    whole = problem.after(None)
    check_world(whole.worlds, world)
    hold = None if not_before is None else exact(not_before)
    if hold is not None and hold < 0:
        raise ValueError(f"not_before is a time, zero or more, and not {not_before}")
    worlds = list(range(len(whole.worlds))) if world is None else [world]
    steps, places, now, end = [], [], Fraction(0), ""
    for entry in trace:
        if entry.header is not None:
            if world is None:
                worlds = journal_worlds(entry, whole.worlds, range(len(whole.worlds)), warn)
            continue
        if entry.time < now:
            raise ObservationError(
                f"{entry.place}: time runs backwards, from {readable(now)} "
                f"to {readable(entry.time)}"
            )
        now, end = entry.time, entry.place
        if entry.action is not None:
            steps.append((entry.action, now))
            places.append(end)
    if hold is not None and hold < now:
        warn(
            f"--not-before {readable(hold)} changes nothing, as the trace ends at "
            f"{readable(now)}; it is a time on the trace's own clock, and not a delay"
        )
    history = History(tuple(steps), now, hold, len(worlds) < len(whole.worlds))
    if not (steps or now or hold or history.told):
        return whole
    stride = min(filter(None, constants(specification(whole.requirements))), default=Fraction(1))
    return whole.after(Posing(history, worlds, [*places, end], stride))
