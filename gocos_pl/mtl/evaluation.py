"""Judges a long word in time linear in its length, and finds where a formula fails."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from gocos_pl.base.times import readable
from gocos_pl.mtl.formula import (
    FALSE,
    TRUE,
    And,
    Atom,
    Formula,
    Interval,
    Not,
    Or,
    Until,
    subformulas,
)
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
    """The truth of each subformula at each position, a byte apiece."""

    def __init__(self, letters: Sequence[int], times: Sequence[Fraction]) -> None:
        self._letters = letters
        self._times = times
        self._scale, self._scaled = _on_common_scale(times)
        self._truth: dict[int, tuple[Formula, bytes]] = {}

    def truth(self, formula: Formula) -> bytes:
        if id(formula) not in self._truth:
            self._truth[id(formula)] = (formula, self._column(formula))
        return self._truth[id(formula)][1]

    def fault(self, formula: Formula) -> Fault | None:
        """None if the formula holds at position 0."""
        return None if self.truth(formula)[0] else self._blame(formula, 0, True, None)

    def _column(self, formula: Formula) -> bytes:
        length = len(self._letters)
        match formula:
            case Atom(index):
                return bytes(letter >> index & 1 for letter in self._letters)
            case Not(operand):
                return self.truth(operand).translate(_NEGATE)
            case And(operands) | Or(operands):
                conjunction = isinstance(formula, And)
                bits = int.from_bytes(bytes([conjunction]) * length, "big")
                for operand in operands:
                    column = int.from_bytes(self.truth(operand), "big")
                    bits = bits & column if conjunction else bits | column
                return bits.to_bytes(length, "big")
            case Until(interval, left, right):
                return self._until(interval, self.truth(left), self.truth(right))

    def _until(self, interval: Interval, left: bytes, right: bytes) -> bytes:
        """Backwards, keeping the first later position that could be the witness."""
        times, length = self._scaled, len(self._scaled)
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
            case And(operands) | Or(operands) if _temporal(formula):
                wrong = [part for part in operands if self.truth(part)[i] != wanted]
                if isinstance(formula, And) != wanted:  # all are to blame; the last is the promise
                    wrong = [part for part in reversed(wrong) if _temporal(part)]
                return self._blame(wrong[0], i, wanted, within)
        text = f"{notation(formula, 200)} {'does not hold' if wanted else 'holds'} {self._at(i)}"
        if within and within != Interval(within.low):
            text += f", within {within}"
        return Fault(i, self._times[i], within, text)

    def _met(self, formula: Until, i: int) -> Fault:
        window = formula.interval.shifted(self._times[i])
        right = self.truth(formula.right)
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
        return Fault(last, self._times[last], window, f"{due}, but the run ends without it")

    def _at(self, position: int) -> str:
        time = readable(self._times[position])
        return f"at time {time} (step {position})" if position else "in the initial state"


def _temporal(formula: Formula) -> bool:
    return any(isinstance(part, Until) for part in subformulas(formula))


def _plain(number: Fraction) -> int | Fraction:
    return number.numerator if number.denominator == 1 else number


def _on_common_scale(times: Sequence[Fraction]) -> tuple[int, Sequence[int | Fraction]]:
    """Integers are far quicker than fractions, unless the denominators have little in common."""
    scale = 1
    for denominator in {time.denominator for time in times}:
        scale = lcm(scale, denominator)
        if scale.bit_length() > 256:
            return 1, times
    return scale, [time.numerator * (scale // time.denominator) for time in times]
