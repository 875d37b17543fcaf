"""Judges a long word in time linear in its length, and finds where a formula fails."""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import lcm
from operator import neg

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.mtl.formula import FALSE, TRUE, And, Atom, Formula, Not, Or, Since, Until, mentions
from gocos_pl.mtl.notation import notation

_NEGATE = bytes([1, 0]) + bytes(254)


@dataclass(frozen=True)
class Fault:
    """Where a formula fails on a word."""

    position: int
    """The position that shows it: the number of actions up to there."""
    time: Fraction
    interval: Interval | None
    """The absolute times in which something had to happen, or must not."""
    text: str


class Evaluation:
    """The truth of each subformula at each position, a byte apiece.

    A `prefix` is a word that goes on, but not before `now`. It fails a formula only where the
    monitor would be `lost`.
    """

    def __init__(
        self,
        letters: Sequence[int],
        times: Sequence[Fraction],
        prefix: bool = False,
        now: Fraction | None = None,
    ) -> None:
        self._now = now
        self._prefix = prefix
        self._letters = letters
        self._times = times
        self._scale, self._scaled = _on_common_scale(times)
        self._truth: dict[tuple[int, bool], tuple[Formula, bytes]] = {}

    def truth(self, formula: Formula, in_doubt: bool = True) -> bytes:
        """`in_doubt` is the value where a prefix leaves the answer open."""
        key = (id(formula), in_doubt and self._prefix)
        if key not in self._truth:
            self._truth[key] = (formula, self._column(formula, key[1]))
        return self._truth[key][1]

    def fault(self, formula: Formula) -> Fault | None:
        """None if the formula holds at position 0."""
        return None if self.truth(formula)[0] else self._blame(formula, 0, True, None)

    def _column(self, formula: Formula, in_doubt: bool) -> bytes:
        length = len(self._letters)
        match formula:
            case Atom(index):
                return bytes(letter >> index & 1 for letter in self._letters)
            case Not(operand):
                return self.truth(operand, not in_doubt).translate(_NEGATE)
            case And(operands) | Or(operands):
                conjunction = isinstance(formula, And)
                bits = int.from_bytes(bytes([conjunction]) * length, "big")
                for operand in operands:
                    column = int.from_bytes(self.truth(operand, in_doubt), "big")
                    bits = bits & column if conjunction else bits | column
                return bits.to_bytes(length, "big")
            case Until(interval, left, right):
                lefts, rights = self.truth(left, in_doubt), self.truth(right, in_doubt)
                met = self._until(interval, lefts, rights, self._scaled)
                settled = self._first_open(interval, lefts) if in_doubt else length
                return met[:settled] + b"\1" * (length - settled)
            case Since(interval, left, right):
                lefts, rights = self.truth(left)[::-1], self.truth(right)[::-1]
                return self._until(interval, lefts, rights, _mirrored(self._scaled))[::-1]

    def _first_open(self, interval: Interval, left: bytes) -> int:
        """The first position whose until could still find its witness after the last one."""
        now = self._times[-1] if self._now is None else self._now
        return bisect_left(
            self._times,
            True,
            lo=max(0, left.rfind(0)),
            key=lambda time: not interval.ends_before(now - time),
        )

    def _until(
        self, interval: Interval, left: bytes, right: bytes, times: Sequence[int | Fraction]
    ) -> bytes:
        """Backwards, keeping the first later position that could be the witness."""
        length = len(times)
        low = _plain(interval.low * self._scale)
        high = None if interval.high is None else _plain(interval.high * self._scale)
        column = bytearray(length)
        begun = witness = blocked = length
        for i in range(length - 2, -1, -1):
            if not left[i + 1]:
                blocked = i + 1
            start = times[i] + low
            while begun - 1 > i and (
                times[begun - 1] > start if interval.low_open else times[begun - 1] >= start
            ):
                begun -= 1
                if right[begun]:
                    witness = begun
            if witness < length and witness <= blocked:
                delay = times[witness] - times[i]
                column[i] = high is None or (delay < high if interval.high_open else delay <= high)
        return bytes(column)

    def _blame(self, formula: Formula, i: int, wanted: bool, within: Interval | None) -> Fault:
        """Follows the reason why the formula's truth at `i` is not the one wanted."""
        match formula:
            case Not(operand):
                return self._blame(operand, i, not wanted, within)
            case Until():
                return self._unmet(formula, i) if wanted else self._met(formula, i)
            case Since():
                return self._unrecalled(formula, i) if wanted else self._recalled(formula, i)
            case And(operands) | Or(operands) if mentions(formula, Until, Since):
                wrong = [part for part in operands if self.truth(part, wanted)[i] != wanted]
                # If all operands are to blame, the last temporal one is named, as the
                # conclusion of an implication tells more than its premise.
                if isinstance(formula, And) != wanted:
                    kind = Until if mentions(formula, Until) else Since
                    wrong = [part for part in reversed(wrong) if mentions(part, kind)]
                return self._blame(wrong[0], i, wanted, within)
        text = f"{notation(formula, 200)} {'does not hold' if wanted else 'holds'} {self._at(i)}"
        if within and within != Interval(within.low):
            text += f", within {within}"
        return Fault(i, self._times[i], within, text)

    def _met(self, formula: Until, i: int) -> Fault:
        window = formula.interval.shifted(self._times[i])
        right = self.truth(formula.right, False)
        j = next(j for j in range(i + 1, len(right)) if right[j] and self._times[j] in window)
        return self._blame(
            formula.right, j, False, None if formula.interval == Interval() else window
        )

    def _unmet(self, formula: Until, i: int) -> Fault:
        window = formula.interval.shifted(self._times[i])
        left, last = self.truth(formula.left), len(self._times) - 1
        wanted = "an action" if formula.right == TRUE else notation(formula.right, 200)
        due = f"{wanted} was due in {window}"
        if i:
            due += f" after step {i}"
        for j in range(i + 1, last + 1):
            if window.ends_before(self._times[j]):
                return Fault(j, self._times[j], window, f"{due}, and that time passed without it")
            if formula.left == FALSE:
                if self._times[j] in window:
                    return self._blame(formula.right, j, True, None)
                return Fault(j, self._times[j], window, f"{due}, but the next step came too early")
            if formula.left != TRUE and not left[j]:
                broken = f"{notation(formula.left, 200)} failed before it, {self._at(j)}"
                return Fault(j, self._times[j], window, f"{due}, but {broken}")
        if self._now is not None and window.ends_before(self._now):
            return Fault(last, self._now, window, f"{due}, and that time passed without it")
        return Fault(last, self._times[last], window, f"{due}, but the run ends without it")

    def _recalled(self, formula: Since, i: int) -> Fault:
        j = self._last_witness(formula, i)
        assert j is not None
        window = self._window_before(formula, i)
        earlier = self._blame(formula.right, j, False, None).text
        within = f"in {window}, " * (formula.interval != Interval())
        return Fault(i, self._times[i], window, f"{earlier}, which lies {within}before step {i}")

    def _unrecalled(self, formula: Since, i: int) -> Fault:
        window = self._window_before(formula, i)
        wanted = "a position" if formula.right == TRUE else notation(formula.right, 200)
        if window is None:
            reason = "but the run does not reach that far back"
        elif (j := self._last_witness(formula, i)) is None:
            reason = f"but there was none in {window}"
        elif formula.left == FALSE:
            reason = f"but it last held {self._at(j)}"
        else:
            failed = self.truth(formula.left).index(0, j + 1)
            reason = f"but {notation(formula.left, 200)} failed after it, {self._at(failed)}"
        needs = f"{notation(formula, 200)} does not hold {self._at(i)}: it needs {wanted} earlier"
        return Fault(i, self._times[i], window, f"{needs}, {reason}")

    def _last_witness(self, formula: Since, i: int) -> int | None:
        right, times = self.truth(formula.right), self._times
        found = (j for j in range(i)[::-1] if right[j] and times[i] - times[j] in formula.interval)
        return next(found, None)

    def _window_before(self, formula: Since, i: int) -> Interval | None:
        """The absolute times to which a since looks back, if the run has any of them."""
        now, interval = self._times[i], formula.interval
        window = Interval(Fraction(0), now - interval.low, False, interval.low_open)
        if interval.high is not None and interval.high <= now:
            window = replace(window, low=now - interval.high, low_open=interval.high_open)
        return None if window.empty or not i else window

    def _at(self, position: int) -> str:
        time = readable(self._times[position])
        return f"at time {time} (step {position})" if position else "in the initial state"


def _plain(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number


def _on_common_scale(times: Sequence[Fraction]) -> tuple[int, Sequence[int | Fraction]]:
    """Integers are far quicker than fractions, unless the denominators have little in common."""
    scale = 1
    for denominator in {time.denominator for time in times}:
        scale = lcm(scale, denominator)
        if scale.bit_length() > 256:
            return 1, times
    scaled = (time.numerator * (scale // time.denominator) for time in times)
    return scale, array("q", scaled) if _fit_words(times, scale) else list(scaled)


def _fit_words(times: Sequence[Fraction], scale: int) -> bool:
    return not times or max(-times[0], times[-1]) * scale < 1 << 63


def _mirrored(times: Sequence[int | Fraction]) -> Sequence[int | Fraction]:
    if isinstance(times, array):
        return array("q", map(neg, reversed(times)))
    return [-time for time in reversed(times)]
