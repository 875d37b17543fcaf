"""The domain's time, read from a clock in seconds, also across a restart."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from gocos_pl.base.times import Time, exact, readable
from gocos_pl.errors import ObservationError

_BILLION = 10**9
NANOSECOND = Fraction(1, _BILLION)

_SIMPLE = 10**6
"""A time with a greater denominator is no constant of a domain, but the noise of a measurement."""

_DRIFT = max(Fraction(1, 1000), 2 * exact(time.get_clock_info("time").resolution))
"""In seconds: by how much the wall clock may differ from what a journal says of it."""


def decimal(value: Fraction) -> Fraction:
    """To nine places, unless it is a simple fraction such as a third."""
    if value.denominator <= _SIMPLE:
        return value
    return Fraction(round(value * _BILLION), _BILLION)


def _monotonic() -> Fraction:
    return Fraction(time.perf_counter_ns(), _BILLION)


def _wall() -> Fraction:
    return Fraction(time.time_ns(), _BILLION)


class Stopwatch:
    """It stands at `start` until it is started, and never goes back. The caller does the locking.

    Without a clock of the user's it runs on the monotonic clock, which has no origin that outlives
    a restart of the machine. So a journal gets the wall clock's reading at time 0 instead.
    """

    def __init__(
        self, clock: Callable[[], Time] | None, unit: Fraction, tolerance: Fraction, start: Fraction
    ) -> None:
        self.fault: ObservationError | None = None
        """Set once the clock cannot be trusted. The time then stands still."""
        self.resolution = math.ceil(1 / unit) * NANOSECOND
        """A nanosecond or a little more, so that it is a decimal in the domain's unit."""
        self._clock, self._kind = clock or _monotonic, "own" if clock else "wall"
        self._unit, self._tolerance = unit, tolerance
        self._last = start
        self._origin: Fraction | None = None
        self._recorded: Fraction | None = None

    def start(self) -> None:
        """Does nothing if it is running already."""
        if self._origin is None:
            self._origin = exact(self._clock()) - self._last * self._unit

    def now(self) -> Fraction:
        if self._origin is None or self.fault:
            return self._last
        # A signal handler may read the clock in between, and that is no sign of its going back.
        last, reading = self._last, self._clock()
        now = (exact(reading) - self._origin) / self._unit
        if isinstance(reading, float | Decimal) or self._kind == "wall":
            now = decimal(now)
        if now >= last:
            self._last = max(now, self._last)
            return now
        if last - now > self._tolerance + self.resolution:
            self._went_back(last, now, "")
        return last

    def resume(self, header: Mapping[str, Any]) -> None:
        """Runs on from the origin in a journal's header, if that has one."""
        if "clock" not in header:
            return
        origin, unit = exact(header.get("origin")), exact(header.get("unit"))
        if (header["clock"], unit) != (self._kind, self._unit):
            kind = "the default clock" if header["clock"] == "wall" else "a clock of the user's"
            self.fault = ObservationError(
                f"the journal was kept with {kind} and a unit of {readable(unit)} s, so the time "
                "since then cannot be measured; go on with the same clock and unit"
            )
            return
        own = self._kind == "own"
        reading = exact(self._clock())
        elapsed = (reading if own else _wall()) - origin
        behind = self._last * unit - elapsed
        if behind > (self._tolerance + self.resolution) * unit + (0 if own else 2 * _DRIFT):
            hint = "; it must keep its origin across a restart" if own else " since the last run"
            self._went_back(self._last, elapsed / unit, hint)
        self._origin = origin if own else reading - max(elapsed, self._last * unit)
        self._recorded = origin

    def news(self) -> dict[str, str] | None:
        """What a journal's header must say of the clock, unless it was told that already."""
        if self._origin is None or self.fault:
            return None
        origin = self._origin
        if self._kind == "wall":
            # The wall clock can be set during a run. That must not count as time between two runs.
            before, wall, after = _monotonic(), _wall(), _monotonic()
            origin += wall - after
            if self._recorded is not None and abs(origin - self._recorded) < (
                _DRIFT + after - before
            ):
                return None
        elif self._recorded is not None:
            return None
        self._recorded = origin
        return {"clock": self._kind, "origin": readable(origin), "unit": readable(self._unit)}

    def _went_back(self, last: Fraction, now: Fraction, hint: str) -> None:
        self.fault = ObservationError(
            f"the clock went back, from time {readable(last)} to {readable(decimal(now))}{hint}"
        )
