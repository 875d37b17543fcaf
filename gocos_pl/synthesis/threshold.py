"""Finds where a monotone verdict flips, in few probes, since each probe is a whole game."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from math import ceil, floor, isqrt

FARTHEST = 10**15
"""The search for a first value on the other side gives up here."""


class Bracket:
    """Two values with the threshold between them. An end is None until a probe has found it."""

    def __init__(self, above: Callable[[Fraction], bool]) -> None:
        self._above = above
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
            if high - low <= near:
                return low, high
            first, last = floor(low / unit) + 1, ceil(high / unit) - 1
            if last > 8 * first and low >= 1:  # after a long stride, find the magnitude first
                self.probe(isqrt(first * last) * unit)
                continue
            if first <= last:
                self.probe((first + last) // 2 * unit)
                continue
            beside = {high: high - near, low: low + near}
            for end in (high, low) if likely_high else (low, high):
                if end not in cleared and (end % unit == 0 or stood[end] >= 2):
                    cleared |= {end, beside[end]}
                    self.probe(beside[end])
                    break
            else:
                stood.update((low, high))
                margin = (high - low) / 4
                self.probe(simplest((low + margin) / unit, (high - margin) / unit) * unit)


def simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator in the closed interval."""
    whole = floor(low)
    if whole == low or whole + 1 <= high:
        return Fraction(whole if whole == low else whole + 1)
    return whole + 1 / simplest(1 / (high - whole), 1 / (low - whole))
