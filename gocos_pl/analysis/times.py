"""The times of a long run, in little memory."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from fractions import Fraction
from typing import overload


class Times(Sequence[Fraction]):
    """Takes two machine words for a time, where a list of fractions takes fifteen."""

    def __init__(self, times: Iterable[Fraction] = ()) -> None:
        self._numerators: MutableSequence[int] = array("q")
        self._denominators: MutableSequence[int] = array("q")
        for time in times:
            self.append(time)

    def append(self, time: Fraction) -> None:
        numerator, denominator = time.as_integer_ratio()
        if (abs(numerator) | denominator) >> 63 and isinstance(self._numerators, array):
            self._numerators, self._denominators = [*self._numerators], [*self._denominators]
        self._numerators.append(numerator)
        self._denominators.append(denominator)

    def __len__(self) -> int:
        return len(self._numerators)

    def __iter__(self) -> Iterator[Fraction]:
        return map(Fraction, self._numerators, self._denominators)

    @overload
    def __getitem__(self, index: int) -> Fraction: ...

    @overload
    def __getitem__(self, index: slice) -> list[Fraction]: ...

    def __getitem__(self, index: int | slice) -> Fraction | list[Fraction]:
        if isinstance(index, slice):
            return list(map(Fraction, self._numerators[index], self._denominators[index]))
        return Fraction(self._numerators[index], self._denominators[index])
