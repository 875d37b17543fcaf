"""Intervals of time, with open or closed ends."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from gocos_pl.base.times import readable


@dataclass(frozen=True)
class Interval:
    low: Fraction = Fraction(0)
    high: Fraction | None = None
    """None for infinity."""
    low_open: bool = False
    high_open: bool = False
    parameter: Literal["low", "high", "both"] | None = None
    """The ends at which `tighten`'s parameter stands. Their values are placeholders."""

    def starts_after(self, time: Fraction) -> bool:
        return time < self.low or (self.low_open and time == self.low)

    def ends_before(self, time: Fraction) -> bool:
        if self.high is None:
            return False
        return time > self.high or (self.high_open and time == self.high)

    def __contains__(self, time: Fraction) -> bool:
        return not self.starts_after(time) and not self.ends_before(time)

    @property
    def empty(self) -> bool:
        if self.high is None:
            return False
        return self.high < self.low or (self.high == self.low and (self.low_open or self.high_open))

    def __and__(self, other: Interval) -> Interval:
        low, low_open = max((self.low, self.low_open), (other.low, other.low_open))
        ends = [(one.high, not one.high_open) for one in (self, other) if one.high is not None]
        high, closed = min(ends) if ends else (None, True)
        return Interval(low, high, low_open, not closed)

    def shifted(self, offset: Fraction) -> Interval:
        high = None if self.high is None else self.high + offset
        return Interval(self.low + offset, high, self.low_open, self.high_open)

    def early(self, step: Fraction = Fraction(1)) -> Fraction:
        """The first time in the interval or, if it has none, one at most `step` inside."""
        if not self.low_open:
            return self.low
        return self.low + (step if self.high is None else min(step, (self.high - self.low) / 2))

    def late(self, step: Fraction = Fraction(1)) -> Fraction:
        """The mirror image of `early`, and the same as `early` if the interval has no end."""
        if self.high is None:
            return self.early(step)
        return self.high - min(step, (self.high - self.low) / 2) if self.high_open else self.high

    def __str__(self) -> str:
        high = "∞)" if self.high is None else readable(self.high) + "])"[self.high_open]
        return f"{'[('[self.low_open]}{readable(self.low)}, {high}"
