"""A time axis that gives every step some room, so that those of one instant keep their order."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate, groupby, pairwise

ROOM = 9
"""The least distance between two steps."""


class Axis:
    def __init__(self, times: Sequence[Fraction], left: float, width: float) -> None:
        """`times` never decrease."""
        self.times = times
        total = times[-1] - times[0]
        shares = [float((b - a) / total) if total else 0.0 for a, b in pairwise(times)]
        room = ROOM if total else min(6 * ROOM, width / max(1, len(shares)))
        # The gaps too short for their share get `room`, and the others divide what is left.
        spare, rest = width, 1.0
        for share in sorted(shares)[:-1]:
            if share * spare >= room * rest:
                break
            spare, rest = spare - room, rest - share
        gaps = (max(room, share * spare / rest) for share in shares)
        self.xs = list(accumulate(gaps, initial=left))

    def at(self, time: Fraction, last: bool) -> float:
        """An instant may be wide, so this is its first place or its `last`."""
        low, high = bisect_left(self.times, time), bisect_right(self.times, time)
        if low < high:
            return self.xs[high - 1 if last else low]
        if low in (0, len(self.times)):
            return self.xs[-1 if low else 0]
        part = (time - self.times[low - 1]) / (self.times[low] - self.times[low - 1])
        return self.xs[low - 1] + float(part) * (self.xs[low] - self.xs[low - 1])

    def instants(self) -> list[tuple[Fraction, float, float]]:
        """Each time with its first and last place."""
        return [(t, self.at(t, False), self.at(t, True)) for t, _ in groupby(self.times)]
