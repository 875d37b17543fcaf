"""Poses a problem after a trace: in which worlds it goes on, and why in none if so."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple

from gocos_pl.arena.configurations import Arena, Bound, Start
from gocos_pl.arena.history import History
from gocos_pl.arena.worlds import Worlds, in_world
from gocos_pl.base.times import readable
from gocos_pl.errors import ObservationError

_OWN = "the trace after which the controller was made"


class Posing(NamedTuple):
    history: History
    worlds: Sequence[int] | None = None
    """Those that the run may be in, if not all."""
    places: Sequence[str] = ()
    """Where each step was read, and then the end. Without them, the trace is a controller's."""
    stride: Fraction = Fraction(1)
    """A constant of the problem, which any tick divides."""


def hold_of(posing: Posing) -> tuple[str, Fraction] | None:
    """The name of a clock and a value, which it reads at the time before which nothing may begin.

    The clock is set so that the value is round. The odd digits of the time are then in its first
    reading alone, and need no finer tick.
    """
    _, time, not_before, _ = posing.history
    if not_before is None or not_before <= time:
        return None
    value = ceil((not_before - time) / posing.stride) * posing.stride
    zero = not_before - value
    return f"time {'+-'[zero > 0]} {readable(abs(zero))}" if zero else "time", value


def resumed(
    arena: Arena, origins: Sequence[Start], worlds: Worlds, posing: Posing, hold: tuple[Bound, ...]
) -> dict[int, Start]:
    """The start in each world that offers the trace. `hold` is the bound from `hold_of`."""
    from gocos_pl.arena.past import Refusal, overrun, replayed

    history, places = posing.history, posing.places
    resets = {bound.clock: (history.not_before or 0) - bound.value for bound in hold}
    starts, refusals = {}, []
    for world in range(len(origins)) if posing.worlds is None else posing.worlds:
        if isinstance(start := replayed(arena, origins[world], history, resets), Refusal):
            refusals.append((start.step, world, start.reason))
        else:
            starts[world] = start
    if not starts:
        step, world, reason = max(refusals, key=lambda one: one[0])
        action, time = history.steps[step]
        where = in_world(worlds, world) + ", nor is the trace in any other" * (len(refusals) > 1)
        raise ObservationError(
            f"{places[step] if places else _OWN}: step {step + 1}, {action} at {readable(time)}, "
            f"is not offered{where}: {reason}"
        )
    for world, start in starts.items():
        if found := overrun(arena, start):
            bound, reading = found
            name, durative = arena.clocks[bound.clock]
            what = f"the greatest duration of {name}" if durative else "that deadline"
            raise ObservationError(
                f"{places[-1] if places else _OWN}: by {readable(history.time)}, a deadline has "
                f"passed that is still in force{in_world(worlds, world)}: {'time in ' * durative}"
                f"{name} {bound.relation} {readable(bound.value)} must hold, but it is "
                f"{readable(reading)}; to go on from there, widen {what}"
            )
    return starts
