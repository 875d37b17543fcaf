"""From a robot's time stamps to the domain's time."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from fractions import Fraction

from gocos_pl.analysis.traces.stamps import DAY, Stamp, StampKind, stamp_of
from gocos_pl.base.times import exact, readable
from gocos_pl.base.words import brief

Warn = Callable[[str], object]

_EPOCH_UNITS = {1: "seconds", 10**3: "milliseconds", 10**6: "microseconds", 10**9: "nanoseconds"}
_YEAR = 365 * DAY
_ELAPSED = {"a time of day", "a duration"}
"""Python writes a duration as a time of day until it has lasted for a day."""
_SPREADSHEET_DAYS = (36_526, 73_051)
"""The years from 2000 to 2099, as a spreadsheet counts them."""
_DAYS_DOUBT = (
    "the times look like a spreadsheet's days since 1900, and are taken to be in the domain's "
    "unit; for a domain in seconds, give --unit 1/86400"
)


def is_first(origin: object) -> bool:
    return isinstance(origin, str) and origin.strip().lower() == "first"


class Timebase:
    """`origin` is the stamp of time 0, or "first". `unit` is the domain's, in the stamps' unit.

    `warn` hears of stamps that plainly do not fit them. Bad values raise ValueError.
    """

    def __init__(
        self, origin: object = None, unit: object = None, warn: Warn | None = None
    ) -> None:
        self._from_first = is_first(origin)
        self._origin = None if origin is None or self._from_first else stamp_of(origin)
        self._unit = None if unit is None else exact(unit)
        if self._unit is not None and self._unit <= 0:
            raise ValueError("the unit must be above zero")
        self._warn = warn or warnings.warn
        self._warned: set[str] = set()
        self._kind: StampKind | None = None
        self._first = self._last = Fraction(0)
        self._steps = 0
        self._like_days = False
        """Whether the stamps so far are all one number that could be a spreadsheet's date."""
        self._latest: Fraction | None = None
        """The last time of day, counted from the first midnight."""

    def time(self, given: object) -> Fraction:
        """The domain's time for the stamp of a step."""
        stamp = self._read(given)
        if not self._steps:
            self._begin(stamp)
        self._steps += 1
        self._last = self._converted(stamp.value)
        if self._like_days and self._last != self._first:
            self._like_days = False
            if 0 < 24 * (self._last - self._first) < 1:
                self.warn("unit", _DAYS_DOUBT)
        return self._last

    def moment(self, given: object) -> Fraction | None:
        """As `time`, for a line without an action. None if it comes before the run has begun."""
        if not self._steps and self._from_first:
            stamp_of(given)
            return None
        time = self._converted(self._read(given).value)
        return None if not self._steps and self._origin and time < 0 else time

    def trust_origin(self) -> None:
        """The times are known to count from the start of the run, however late the first is."""
        self._warned.add("origin")

    def _read(self, given: object) -> Stamp:
        stamp = stamp_of(given)
        if self._kind is None:
            if self._origin and not _comparable(self._origin.kind, stamp.kind):
                raise ValueError(
                    f"the first time is {stamp.kind}, but the origin is {self._origin.kind}; "
                    "write --origin as the times are written"
                )
            self._kind = stamp.kind
        elif stamp.kind != self._kind and {stamp.kind, self._kind} != _ELAPSED:
            raise ValueError(f"{given!r:.60} is {stamp.kind}, but the first time is {self._kind}")
        if stamp.kind == "a time of day" and stamp.value < DAY:
            return stamp._replace(value=self._past_midnights(stamp.value, given))
        return stamp

    def _past_midnights(self, value: Fraction, given: object) -> Fraction:
        """A time of day that falls back by more than half a day is on the next one."""
        latest = self._latest
        if latest is None:
            latest = self._origin.value if self._origin else value
        value += latest // DAY * DAY
        if value < latest - DAY // 2:
            value += DAY
            self.warn("midnight", f"the times pass midnight: {given} is taken for the next day")
        elif value < latest and self._latest is not None:
            advice = "if midnight lies between the two, write the dates too"
            self.warn("backwards", f"{given} is earlier than the time before it; {advice}")
        self._latest = value
        return value

    def stamp(self, time: Fraction) -> Fraction | None:
        """The inverse of `time`, as a number. None if it is the same, or not yet known."""
        if self._origin is None and (self._from_first or self._unit is None):
            return None
        return time * (self._unit or 1) + (self._origin.value if self._origin else 0)

    def warn(self, topic: str, text: str) -> None:
        """Only once for each topic."""
        if topic not in self._warned:
            self._warned.add(topic)
            self._warn(text)

    def expect_unit(self, evidence: str) -> None:
        if self._unit is None:
            advice = "give the length of the domain's unit with --unit, even if it is 1"
            self.warn("unit", f"{evidence}, and are taken to be in the domain's unit; {advice}")

    def review(self) -> None:
        """At the end, warns if there was no step, or if the stamps look like an uptime."""
        if not self._steps:
            self.warn("empty", "the trace holds no step")
        length = self._last - self._first
        if self._origin is None and length > 0 and self._first > 100 * max(Fraction(10), length):
            self._doubt_origin()

    def _converted(self, value: Fraction) -> Fraction:
        if self._origin:
            value -= self._origin.value
        return value / self._unit if self._unit else value

    def _begin(self, stamp: Stamp) -> None:
        if self._from_first:
            self._origin = stamp
        self._first = self._converted(stamp.value)
        if self._unit is None and stamp.kind == "a number":
            self._like_days = _SPREADSHEET_DAYS[0] <= stamp.value < _SPREADSHEET_DAYS[1]
        if self._origin is not None and self._first < 0:
            self.warn("origin", "the first step lies before the origin; check --origin")
        elif self._far(stamp):
            self._doubt_origin()
        if (ticks := _epoch_ticks(stamp.value)) and ticks > 1:
            self.expect_unit(f"the times look like {_EPOCH_UNITS[ticks]} since 1970")

    def _far(self, first: Stamp) -> bool:
        """Whether the first step is too long after time 0 to be believed."""
        if self._origin is not None:
            # An origin far smaller than the stamps is in another unit, unless it is 0.
            return 0 < 100 * self._origin.value < first.value and self._first >= 10**6
        if first.kind not in ("a number", "a duration"):
            return first.value >= (3600 if first.kind == "a time of day" else _YEAR)
        return self._first >= (10**4 if _epoch_ticks(first.value) else 10**6)

    def _doubt_origin(self) -> None:
        first = brief(readable(self._first), 40)
        self.warn(
            "origin",
            f"the first step is at time {first}, so the times do not seem to "
            "count from 0; give the time stamp of time 0 with --origin, or --origin first "
            "if the first step came at the very start",
        )


def _comparable(first: StampKind, second: StampKind) -> bool:
    """A number can count from 1970 in UTC, but it says nothing of local time."""
    pair = {first, second}
    counted = "a number" in pair and bool(pair & {"a date with a time zone", "a duration"})
    return first == second or counted or pair == _ELAPSED


def _epoch_ticks(value: Fraction) -> int | None:
    """The ticks in a second, if the value could be a moment from 2000 to 2100."""
    return next((t for t in _EPOCH_UNITS if 30 * _YEAR * t <= value <= 130 * _YEAR * t), None)
