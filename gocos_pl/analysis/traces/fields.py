"""Finds the action and the time stamp among the keys of an object or the columns of a table."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

COMMENTS = ("#", "%", "//", "```")
EXAMPLE = '{"action": "start(boot)", "time": "1/2"}'

Line = tuple[int, str]
Step = tuple[int, str, object]
"""The number of its line, the action, and the stamp as it was written."""

Role = Literal["action", "time", "stamp", "event", "date", "sec", "nanosec"]

_NAMES: dict[Role, str] = {
    "action": "action",
    "event": "event|actions|action name",
    "time": "time",
    "stamp": "(header )?stamp|time ?stamp|date ?time|epoch|t|ts",
    "date": "date",
    "sec": "(header )?(stamp |time |timestamp )?(secs?|seconds)",
    "nanosec": "(header )?(stamp |time |timestamp )?(nanosecs?|nsecs?|nanos|nanoseconds)",
}
_UNIT = re.compile(r" (in )?(s|ms|us|μs|ns|min|h|millis|milliseconds|minutes|hours|utc)$")


class BadLine(ValueError):
    def __init__(self, number: int, message: str) -> None:
        super().__init__(message)
        self.number = number


class Fields(NamedTuple):
    """Indices into the names. The stamp is `time`, with its `date` or its `nanosec` if set."""

    action: int
    time: int
    date: int | None = None
    nanosec: int | None = None

    def stamp(self, values: Sequence[Any]) -> object:
        time = values[self.time]
        if self.nanosec is not None:
            return {"sec": time, "nanosec": values[self.nanosec]}
        if self.date is not None and re.match(r"\d\d?:", str(time)):
            return f"{values[self.date]} {time}"
        return time


class Missing(ValueError):
    """No name stands for the action, or none for the time."""


def _plain(name: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))


def unit_in(name: str) -> str | None:
    """The unit in a name such as `Time [ms]`, unless it is the second."""
    found = _UNIT.search(_plain(name))
    return found[2] if found and found[2] not in ("s", "utc") else None


def _role(name: str) -> Role | None:
    plain = _UNIT.sub("", _plain(name)).removeprefix("field ")
    return next((role for role, known in _NAMES.items() if re.fullmatch(known, plain)), None)


def rivals(names: Sequence[str], fields: Fields) -> list[str]:
    """The other names that could stand for the time."""
    unused = (name for index, name in enumerate(names) if index not in fields)
    return [name for name in unused if _role(name) in ("stamp", "sec", "nanosec")]


@lru_cache(maxsize=64)
def fields_in(names: tuple[str, ...]) -> Fields:
    """Raises `Missing`, or another ValueError if two names could be meant."""
    roles = [_role(name) for name in names]
    if not {"action", "event"} & set(roles):
        raise Missing('"action" is missing')
    if not set(roles) - {"action", "event", None}:
        raise Missing('"time" is missing')

    def only(*wanted: Role) -> int | None:
        """The name for the first of these roles that has one."""
        for role in wanted:
            found = [index for index, one in enumerate(roles) if one == role]
            if found[1:]:
                first, second = (names[index] for index in found[:2])
                raise ValueError(f"both {first!r} and {second!r} could be meant; rename one")
            if found:
                return found[0]
        return None

    action, time = only("action", "event"), only("time", "stamp", "sec", "nanosec", "date")
    assert action is not None and time is not None
    if roles[time] == "sec":
        return Fields(action, time, nanosec=only("nanosec"))
    return Fields(action, time, date=only("date") if roles[time] == "time" else None)


def step_of(number: int, record: Any) -> Step:
    """From an object of JSON, or a dict."""
    if not isinstance(record, dict):
        raise BadLine(number, f"a step is an object such as {EXAMPLE}")
    if "action" in record and "time" in record and "date" not in record:
        action, stamp = record["action"], record["time"]
    else:
        if isinstance(header := record.get("header"), dict) and "stamp" in header:
            record = {**record, "header.stamp": header["stamp"]}
        try:
            fields = fields_in(tuple(map(str, record)))
        except Missing as error:
            raise BadLine(number, f"{error}; write {EXAMPLE}") from None
        except ValueError as error:
            raise BadLine(number, str(error)) from None
        values = list(record.values())
        action, stamp = values[fields.action], fields.stamp(values)
    if not isinstance(action, str):
        raise BadLine(number, f'"action" must be text; write {EXAMPLE}')
    return number, action, stamp
