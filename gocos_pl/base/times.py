"""Exact times, as users give them and as they like to read them."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational

Time = Fraction | int | float | Decimal | str

_NUMBER = re.compile(r"[+-]?(\d+\s*/\s*\d+|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)", re.ASCII)
_LONGEST = 2000


def exact(time: object) -> Fraction:
    """A float stands for the decimal that it prints as, so 0.1 is one tenth."""
    if isinstance(time, Fraction):
        return time
    if isinstance(time, Rational) and not isinstance(time, bool):
        return Fraction(int(time.numerator), int(time.denominator))
    if isinstance(time, float | Decimal | str):
        text = str(time).strip()
        if len(text) <= _LONGEST and _NUMBER.fullmatch(text):
            try:
                return Fraction("".join(text.split()))
            except ZeroDivisionError:
                pass
    raise ValueError(f'{time!r:.60} is not a time: write a number such as 2, 0.5 or "7/3"')


def readable(time: Fraction) -> str:
    """A decimal where a short one is exact, else a fraction."""
    if time.denominator == 1 or 10**9 % time.denominator:
        return str(time)
    whole, part = divmod(abs(time.numerator) * (10**9 // time.denominator), 10**9)
    return f"{'-' if time < 0 else ''}{whole}.{part:09d}".rstrip("0")
