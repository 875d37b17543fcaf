"""Finds where a monotone verdict flips, in few probes, since each probe is a whole game."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, floor, isqrt

FARTHEST = 10**15
"""The search for a first value on the other side gives up here."""


class Bracket:
    """Two values with the threshold between them. An end is None until a probe has found it."""

    def __init__(
        self, above: Callable[[Fraction], bool], offsets: Sequence[Fraction] = (Fraction(0),)
    ) -> None:
        """A threshold is likely to lie a whole number of ticks from one of the offsets."""
        self._above = above
        self._offsets = offsets
        self.low: Fraction | None = None
        self.high: Fraction | None = None

    def probe(self, value: Fraction) -> bool:
        """Whether the value lies above the threshold."""
        if value not in (self.low, self.high):
            if self._above(value):
                self.high = value
            else:
                self.low = value
        return value == self.high

    def widen(self, start: Fraction) -> None:
        """Looks for an upper end, in growing steps from `start`."""
        step = 1
        while not self.probe(start + step) and step < FARTHEST:
            step = min(FARTHEST, step * (4 if step < 2**28 else 256))

    def narrow(
        self, tick: Callable[[], Fraction], resolution: Callable[[], Fraction], likely_high: bool
    ) -> tuple[Fraction, Fraction]:
        """Brings the ends within the resolution. A probe may reveal a finer tick.

        A threshold is mostly a multiple of the tick, and else a simple fraction of it. So an end
        that has stood for a while is suspected, and one probe beside it may settle the matter.
        `likely_high` says which end to suspect first.
        """
        stood: Counter[Fraction] = Counter()
        cleared: set[Fraction] = set()
        while True:
            low, high, unit, near = self.low, self.high, tick(), resolution()
            assert low is not None
            assert high is not None
            if high - low <= unit and (inner := self._landmarks(low, high, unit)):
                self.probe(inner[len(inner) // 2])
                continue
            if high - low <= near:
                ends = (is_landmark(end, unit, self._offsets) for end in (low, high))
                if high - low >= unit or not all(ends):
                    return low, high
                # Two landmarks can lie nanoseconds apart, and a value between tells which it is.
                self.probe((low + high) / 2)
                continue
            first, last = floor(low / unit) + 1, ceil(high / unit) - 1
            if last > 8 * first and low >= 1:  # after a long stride, find the magnitude first
                self.probe(isqrt(first * last) * unit)
                continue
            if first <= last:
                self.probe((first + last) // 2 * unit)
                continue
            beside = {high: high - near, low: low + near}
            for end in (high, low) if likely_high else (low, high):
                if end not in cleared and (
                    is_landmark(end, unit, self._offsets) or stood[end] >= 2
                ):
                    cleared |= {end, beside[end]}
                    self.probe(beside[end])
                    break
            else:
                stood.update((low, high))
                margin = (high - low) / 4
                self.probe(simplest((low + margin) / unit, (high - margin) / unit) * unit)

    def _landmarks(self, low: Fraction, high: Fraction, tick: Fraction) -> list[Fraction]:
        """Those strictly between two values that are at most a tick apart."""
        return sorted({v for one in self._offsets if low < (v := low + (one - low) % tick) < high})


def is_landmark(value: Fraction, tick: Fraction, offsets: Sequence[Fraction]) -> bool:
    return any((value - offset) % tick == 0 for offset in offsets)


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in the closed interval."""
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(whole if whole == low else whole + 1)
    return whole + 1 / simplest(1 / (high - whole), 1 / (low - whole))
