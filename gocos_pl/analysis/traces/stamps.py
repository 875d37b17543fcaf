"""Time stamps, read exactly: numbers, dates, times of day and the stamps of ROS."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Literal, NamedTuple

from gocos_pl.base.times import exact

Kind = Literal["a number", "a time of day", "a date with a time zone", "a date without a time zone"]

_ROS_NAMES = (("sec", "nanosec"), ("secs", "nsecs"), ("sec", "nsec"), ("seconds", "nanos"))
_SECONDS = r"(?P<second>\d\d)(?:[.,](?P<part>\d{1,99}))?"
_TIME_OF_DAY = re.compile(rf"(?P<hour>\d{{1,6}}):(?P<minute>[0-5]\d):(?=[0-5]){_SECONDS}", re.ASCII)
_AFTER_DATE = (
    rf"(?:[T ] ?(?P<hour>\d\d?):?(?P<minute>\d\d)(?::?{_SECONDS})?"
    r" ?(?P<zone>Z|UTC|(?P<sign>[+-])(?P<hours>[01]\d|2[0-3])(?::?(?P<minutes>[0-5]\d))?)?)?"
)
_DATES = [
    re.compile(day + _AFTER_DATE, re.ASCII | re.IGNORECASE)
    for day in (
        r"(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<day>\d\d?)\.(?P<month>\d\d?)\.(?P<year>\d{4})",
    )
]
_DOUBTS = {
    r"\d\d?[/-]\d\d?[/-]\d\d.*": "day and month could stand in either order",
    r"\d+:\d\d([.,]\d+)?": "it could be hours and minutes, or minutes and seconds",
    r"\d+,\d+": "only CSV and TSV may have a decimal comma",
}
_FORMS = 'write a number such as 2, 0.5 or "7/3", or a date such as 2025-12-19T21:31:00.5Z'


class Stamp(NamedTuple):
    value: Fraction
    """All but numbers count seconds: dates from 1970, and times of day from midnight."""
    kind: Kind


def stamp_of(given: object) -> Stamp:
    """Raises ValueError with a message for the user."""
    try:
        return Stamp(exact(given), "a number")
    except ValueError:
        if isinstance(given, str) and len(given) > 200:
            raise
    if isinstance(given, timedelta):
        return Stamp(Fraction(given // timedelta(microseconds=1), 10**6), "a number")
    if isinstance(given, str | datetime):
        return _from_text(str(given).strip())
    for names in _ROS_NAMES:
        whole, part = (_member(given, name) for name in names)
        if whole is not None and part is not None:
            return _from_ros(exact(whole), exact(part), names)
    raise ValueError(f"{given!r:.60} is not a time: {_FORMS}")


def _member(given: object, name: str) -> object:
    return given.get(name) if isinstance(given, Mapping) else getattr(given, name, None)


def _from_ros(whole: Fraction, part: Fraction, names: tuple[str, str]) -> Stamp:
    if whole.denominator != 1 or part.denominator != 1 or not 0 <= part < 10**9:
        raise ValueError(f"{names[0]} must be whole, and {names[1]} whole from 0 to 999999999")
    return Stamp(whole + part / 10**9, "a number")


def _from_text(text: str) -> Stamp:
    if found := _TIME_OF_DAY.fullmatch(text):
        whole = 3600 * int(found["hour"]) + 60 * int(found["minute"]) + int(found["second"])
        return Stamp(whole + _part(found), "a time of day")
    for form in _DATES:
        if found := form.fullmatch(text):
            return _from_date(found)
    for pattern, doubt in _DOUBTS.items():
        if re.fullmatch(pattern, text):
            raise ValueError(f"the time {text!r:.60} is ambiguous, as {doubt}: {_FORMS}")
    raise ValueError(f"{text!r:.60} is not a time: {_FORMS}")


def _part(found: re.Match[str]) -> Fraction:
    digits = found["part"] or "0"
    return Fraction(int(digits), 10 ** len(digits))


def _from_date(found: re.Match[str]) -> Stamp:
    """By hand, as `datetime.fromisoformat` drops all that is finer than a microsecond."""
    names = ("year", "month", "day", "hour", "minute", "second", "hours", "minutes")
    year, month, day, hour, minute, second, hours, minutes = (int(found[n] or 0) for n in names)
    try:
        since = datetime(year, month, day, hour, minute, second) - datetime(1970, 1, 1)
    except ValueError as error:
        raise ValueError(f"{found[0]!r} is not a time: {error}") from None
    offset = (3600 * hours + 60 * minutes) * (-1 if found["sign"] == "-" else 1)
    value = since // timedelta(seconds=1) - offset + _part(found)
    return Stamp(
        value, "a date with a time zone" if found["zone"] else "a date without a time zone"
    )
