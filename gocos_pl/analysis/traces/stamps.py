"""Time stamps, read exactly: numbers, dates, times of day, durations and the stamps of ROS."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Literal, NamedTuple

from gocos_pl.base.times import exact

StampKind = Literal[
    "a number",
    "a time of day",
    "a duration",
    "a date with a time zone",
    "a date without a time zone",
]

DAY = 86_400

_PARTS = {
    name: parts
    for parts, short, long in ((10**3, "m", "milli"), (10**6, "uμ", "micro"), (10**9, "n", "nano"))
    for name in (
        *(letter + end for letter in short for end in ("s", "sec", "secs")),
        *(long + end for end in ("s", "sec", "secs", "second", "seconds")),
    )
}
_WHOLES = ("sec", "secs", "seconds", "s")
_SECONDS = r"(?P<second>\d\d)(?:[.,](?P<part>\d{1,99}))?"
_CLOCK = rf"(?P<hour>\d{{1,6}}):(?P<minute>[0-5]\d):(?=[0-5]){_SECONDS}"
_HALF_DAY = r"(?: ?(?P<half>[AP])\.?M\.?)?"
_TIME_OF_DAY = re.compile(_CLOCK + _HALF_DAY, re.ASCII | re.IGNORECASE)
_DURATIONS = [
    re.compile(rf"(?P<days>-?\d{{1,6}}) days?,? \+?{_CLOCK}", re.ASCII),
    re.compile(
        r"P(?:(?P<days>\d{1,6})D)?T(?=\d)(?:(?P<hour>\d{1,9})H)?(?:(?P<minute>\d{1,9})M)?"
        r"(?:(?P<second>\d{1,12})(?:[.,](?P<part>\d{1,99}))?S)?",
        re.ASCII,
    ),
]
_AFTER_DATE = (
    rf"(?:,?[T ] ?(?P<hour>\d\d?):?(?P<minute>\d\d)(?::?{_SECONDS})?{_HALF_DAY}"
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
_YEAR_LAST = re.compile(r"(\d\d?)[/-](\d\d?)[/-](\d{4})(?!\d)(.*)", re.ASCII)
_DOUBTS = {
    r"\d\d?[/-]\d\d?[/-]\d\d.*": "day and month could stand in either order",
    r"\d+:\d\d([.,]\d+)?": "it could be hours and minutes, or minutes and seconds",
    r"\d+,\d+": "only CSV and TSV may have a decimal comma",
}
_FORMS = 'write a number such as 2, 0.5 or "7/3", or a date such as 2025-12-19T21:31:00.5Z'


class Stamp(NamedTuple):
    value: Fraction
    """All but numbers count seconds: dates from 1970, and times of day from midnight."""
    kind: StampKind


class SplitStamp(NamedTuple):
    """Whole seconds in one field, and a count of their parts in another."""

    whole: object
    part: object
    parts_in_second: int

    def __repr__(self) -> str:
        return repr(self.whole)


def parts_in_second(name: str) -> int | None:
    """For the name of a part of a second, such as `usec`."""
    return _PARTS.get(name)


def day_comes_first(text: object) -> bool | None:
    """For a date with its year last, if it can be read in one order only."""
    found = _YEAR_LAST.fullmatch(text) if isinstance(text, str) else None
    if not found or (int(found[1]) > 12) == (int(found[2]) > 12):
        return None
    return int(found[1]) > 12


def has_year_last(text: object) -> bool:
    return isinstance(text, str) and bool(_YEAR_LAST.fullmatch(text))


def with_year_first(text: str, day_first: bool) -> str:
    return _YEAR_LAST.sub(r"\3-\2-\1\4" if day_first else r"\3-\1-\2\4", text)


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
        return _from_text(re.sub("[\u00a0\u202f]", " ", str(given)).strip())
    if split := given if isinstance(given, SplitStamp) else _split(given):
        return _from_split(split)
    raise ValueError(f"{given!r:.60} is not a time: {_FORMS}")


def _split(given: object) -> SplitStamp | None:
    """From a stamp of ROS or a `timeval`, as an object or as a dict."""

    def member(name: str) -> object:
        return given.get(name) if isinstance(given, Mapping) else getattr(given, name, None)

    for prefix in ("", "tv_"):
        wholes = (member(prefix + name) for name in _WHOLES)
        if (whole := next((one for one in wholes if one is not None), None)) is not None:
            for name in reversed(_PARTS):
                if (part := member(prefix + name)) is not None:
                    return SplitStamp(whole, part, _PARTS[name])
    return None


def _from_split(split: SplitStamp) -> Stamp:
    for text in map(str, split[:2]):
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
            raise ValueError(
                f"{text} could be a decimal or have grouped digits; write digits alone"
            )
    (whole, kind), part, parts = stamp_of(split.whole), exact(split.part), split.parts_in_second
    if whole.denominator != 1 or part.denominator != 1 or not 0 <= part < parts:
        name = {10**3: "msec", 10**6: "usec", 10**9: "nanosec"}[parts]
        raise ValueError(
            f"in a time of two parts, sec must be whole, and {name} whole from 0 to {parts - 1}; "
            "if one column holds all of the time, choose it with --time-column"
        )
    return Stamp(whole + part / parts, kind)


def _from_text(text: str) -> Stamp:
    if found := _TIME_OF_DAY.fullmatch(text):
        return Stamp(3600 * _hour(found) + _within_hour(found), "a time of day")
    for form in _DURATIONS:
        if found := form.fullmatch(text):
            hours = 24 * int(found["days"] or 0) + int(found["hour"] or 0)
            return Stamp(3600 * hours + _within_hour(found), "a duration")
    if (found := _YEAR_LAST.fullmatch(text)) and (
        (day_first := day_comes_first(text)) is not None or int(found[1]) == int(found[2])
    ):
        text = with_year_first(text, bool(day_first))
    for form in _DATES:
        if found := form.fullmatch(text):
            return _from_date(found)
    for pattern, doubt in _DOUBTS.items():
        if re.fullmatch(pattern, text):
            raise ValueError(f"the time {text!r:.60} is ambiguous, as {doubt}: {_FORMS}")
    raise ValueError(f"{text!r:.60} is not a time: {_FORMS}")


def _hour(found: re.Match[str]) -> int:
    hour = int(found["hour"] or 0)
    if not found["half"]:
        return hour
    if not 1 <= hour <= 12:
        raise ValueError(f"{found[0]!r} is not a time: with AM or PM, hours run from 1 to 12")
    return hour % 12 + 12 * (found["half"] in "Pp")


def _within_hour(found: re.Match[str]) -> Fraction:
    return 60 * int(found["minute"] or 0) + int(found["second"] or 0) + _part(found)


def _part(found: re.Match[str]) -> Fraction:
    digits = found["part"] or "0"
    return Fraction(int(digits), 10 ** len(digits))


def _from_date(found: re.Match[str]) -> Stamp:
    """By hand, as `datetime.fromisoformat` drops all that is finer than a microsecond."""
    names = ("year", "month", "day", "minute", "second", "hours", "minutes")
    year, month, day, minute, second, hours, minutes = (int(found[n] or 0) for n in names)
    hour = _hour(found)
    try:
        since = datetime(year, month, day, hour, minute, second) - datetime(1970, 1, 1)
    except ValueError as error:
        raise ValueError(f"{found[0]!r} is not a time: {error}") from None
    offset = (3600 * hours + 60 * minutes) * (-1 if found["sign"] == "-" else 1)
    value = since // timedelta(seconds=1) - offset + _part(found)
    return Stamp(
        value, "a date with a time zone" if found["zone"] else "a date without a time zone"
    )
