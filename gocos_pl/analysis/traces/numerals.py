"""Numbers and dates as spreadsheets write them, where one row may need another to be read."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Callable, Iterator
from typing import TypeVar

from gocos_pl.analysis.traces.fields import BadLine, RawStep
from gocos_pl.analysis.traces.stamps import day_comes_first, has_year_last, with_year_first
from gocos_pl.analysis.traces.timebase import Timebase

T = TypeVar("T")

_LOOK_AHEAD = 10_000

_DECIMAL = re.compile(r"[+-]?\d*(?P<mark>[.,])\d+([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<group>[.,' \u00a0\u202f\u2019])\d{3}((?P=group)\d{3})*"
    r"((?!(?P=group))(?P<mark>[.,])\d+)?",
    re.ASCII,
)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}", re.ASCII)
_ROUNDED = re.compile(r"\d[.,]\d{2,5}E\+(09|1\d)", re.ASCII)


def with_plain_numbers(
    steps: Iterator[RawStep], separator: str, timebase: Timebase, live: bool
) -> Iterator[RawStep]:
    """Rewrites each number with a decimal point, and without thousands separators.

    1,234 could be a decimal or a thousand. It is a decimal if other rows have that decimal mark
    or, where none has a mark, if that is the one that goes with the table's separator. If the
    rows are `live`, each is answered as it comes, so only earlier ones can tell.
    """
    usual = "," if separator == ";" else "."
    mark: str | None = None
    ahead: deque[RawStep] = deque()
    while step := ahead.popleft() if ahead else next(steps, None):
        number, action, stamp = step
        if isinstance(stamp, str) and not stamp.isdigit():
            if either := _EITHER.fullmatch(stamp):
                mark = mark or (None if live else _settled(_mark_of, steps, ahead)) or usual
                if either["mark"] != mark:
                    raise BadLine(number, _ambiguity(stamp))
            else:
                mark = _mark_of(stamp) or mark
            if _ROUNDED.fullmatch(stamp):
                advice = "format its cells as text, or use the log itself"
                timebase.warn("rounded", f"a spreadsheet seems to have rounded {stamp}; {advice}")
            stamp = _plain(stamp)
        yield number, action, stamp


def with_plain_dates(steps: Iterator[RawStep], live: bool) -> Iterator[RawStep]:
    """Puts the year of a date such as 01/02/2025 first, if another row shows which is the day."""
    day_first: bool | None = None
    looked = live
    ahead: deque[RawStep] = deque()
    while step := ahead.popleft() if ahead else next(steps, None):
        number, action, stamp = step
        if isinstance(stamp, str) and has_year_last(stamp):
            if day_first is None:
                day_first = day_comes_first(stamp)
            if day_first is None and not looked:
                day_first, looked = _settled(day_comes_first, steps, ahead), True
            if day_first is not None:
                if day_comes_first(stamp) not in (None, day_first):
                    raise BadLine(number, f"{stamp} has day and month in another order than before")
                stamp = with_year_first(stamp, day_first)
        yield number, action, stamp


def _mark_of(text: object) -> str | None:
    """The decimal mark of a number that can be read in one way only."""
    if not isinstance(text, str) or _EITHER.fullmatch(text):
        return None
    found = _DECIMAL.fullmatch(text) or _GROUPED.fullmatch(text)
    return found["mark"] if found else None


def _settled(
    evidence: Callable[[object], T | None], steps: Iterator[RawStep], ahead: deque[RawStep]
) -> T | None:
    """The first `evidence` that a later stamp gives. The rows that are read for it join `ahead`."""
    for step in steps:
        ahead.append(step)
        if (found := evidence(step[2])) is not None or len(ahead) >= _LOOK_AHEAD:
            return found
    return None


def _plain(text: str) -> str:
    if _DECIMAL.fullmatch(text):
        return text.replace(",", ".")
    if grouped := _GROUPED.fullmatch(text):
        return text.replace(grouped["group"], "").replace(",", ".")
    return text


def _ambiguity(text: str) -> str:
    whole, part = text[:-4], text[-3:]
    return (
        f"the time {text} is ambiguous, as its {text[-4]!r} could be a decimal mark or a thousands "
        f"separator: write {whole}{part}, or {text}0 for the decimal"
    )
