"""What a formula means on a finite timed word, straight from the definition."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from gocos_pl.mtl.formula import And, Atom, Formula, Not, Or, Since, Until

TimedWord = Sequence[tuple[int, Fraction]]
"""A letter and a time for each position. Position 0 is the initial state."""


def holds(formula: Formula, word: TimedWord, position: int = 0) -> bool:
    known: dict[tuple[int, int], bool] = {}

    def at(part: Formula, i: int) -> bool:
        if (id(part), i) not in known:
            known[id(part), i] = definition(part, i)
        return known[id(part), i]

    def definition(part: Formula, i: int) -> bool:
        match part:
            case Atom(index):
                return bool(word[i][0] >> index & 1)
            case Not(operand):
                return not at(operand, i)
            case And(operands):
                return all(at(operand, i) for operand in operands)
            case Or(operands):
                return any(at(operand, i) for operand in operands)
            case Until(interval, left, right) | Since(interval, left, right):
                others = range(i + 1, len(word)) if isinstance(part, Until) else range(i)[::-1]
                for j in others:
                    if at(right, j) and abs(word[j][1] - word[i][1]) in interval:
                        return True
                    if not at(left, j):
                        break
                return False

    return at(formula, position)
