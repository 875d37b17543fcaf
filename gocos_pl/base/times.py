"""Exact times, as users give them and as they like to read them.

Python refuses to convert between an integer and text of some thousand digits. `Decimal` does not.
"""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Rational

Time = Fraction | int | float | Decimal | str

_DECIMAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d{1,4})?", re.ASCII)
_FRACTION = re.compile(r"([+-]?\d+)\s*/\s*0*([1-9]\d*)", re.ASCII)
_LONGEST = 20_000
"""In characters, as the work on a number grows with their square."""


def exact(time: object) -> Fraction:
    """A float stands for the decimal that it prints as, so 0.1 is one tenth."""
    if isinstance(time, str | float | Decimal):
        text = str(time).strip()
        if len(text) > _LONGEST:
            raise ValueError(f"a time of more than {_LONGEST:,} digits is too long")
        if _DECIMAL.fullmatch(text):
            return Fraction(*Decimal(text).as_integer_ratio())
        if parts := _FRACTION.fullmatch(text):
            return Fraction(int(Decimal(parts[1])), int(Decimal(parts[2])))
    elif isinstance(time, Fraction):
        return time
    elif isinstance(time, Rational) and not isinstance(time, bool):
        return Fraction(int(time.numerator), int(time.denominator))
    raise ValueError(f'{time!r:.60} is not a time: write a number such as 2, 0.5 or "7/3"')


def written(time: Fraction) -> str:
    """As `str` gives it, however long it is. This is the form for JSON."""
    above, below = Decimal(time.numerator), Decimal(time.denominator)
    return f"{above}" if below == 1 else f"{above}/{below}"


def readable(time: Fraction) -> str:
    """A decimal where a short one is exact, else a fraction."""
    if time.denominator == 1 or 10**9 % time.denominator:
        return written(time)
    whole, part = divmod(abs(time.numerator) * (10**9 // time.denominator), 10**9)
    return f"{'-' if time < 0 else ''}{Decimal(whole)}.{part:09d}".rstrip("0")
