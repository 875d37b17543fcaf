"""Finds the action and the time stamp among the keys of an object or the columns of a table."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from gocos_pl.analysis.traces.stamps import SplitStamp, parts_in_second

COMMENTS = ("#", "%", "//", "```")
EXAMPLE = '{"action": "start(boot)", "time": "1/2"}'
CHOOSE = "choose the columns with --time-column and --action-column"

Line = tuple[int, str]
RawStep = tuple[int, str | None, object]
"""The number of its line, the action, and the stamp as it was written.

A line without an action says that nothing has happened until its time.
"""

Doubt = Callable[[int, str], object]
"""Hears of a line, by its number, that may not say what was meant."""

FieldRole = Literal["action", "event", "data", "time", "stamp", "date", "sec", "part"]

_ACTIONS: tuple[FieldRole, ...] = ("action", "event", "data")
_PREFIX = "(header )?(stamp |time |timestamp |tv |ts |t )?"
_NAMES: dict[FieldRole, str] = {
    "action": "action",
    "event": "event|actions|action name",
    "data": "(.* )?data",
    "time": "time",
    "stamp": "(header )?stamp|time ?stamp|date ?time|epoch|t|ts",
    "date": "date",
    "sec": f"{_PREFIX}(s|secs?|seconds)",
}
_UNIT = re.compile(r" (in )?(s|ms|us|μs|ns|min|h|millis|milliseconds|minutes|hours|utc)$")


class BadLine(ValueError):
    def __init__(self, number: int, message: str) -> None:
        super().__init__(message)
        self.number = number


class Columns(NamedTuple):
    """The columns that the user has chosen, each by its name or by its number from 1."""

    time: str | int | None = None
    action: str | int | None = None


def columns_from(time: object, action: object) -> Columns:
    """Raises ValueError for what is neither a name nor a number from 1."""

    def column(given: object) -> str | int | None:
        if isinstance(given, str) and re.fullmatch(r"\s*[+-]?\d{1,9}\s*", given, re.ASCII):
            given = int(given)
        if given is None or (isinstance(given, str) and given.strip()):
            return given
        if type(given) is int and given > 0:
            return given
        raise ValueError(f"a column is a name, or a number from 1, and not {given!r:.60}")

    return Columns(column(time), column(action))


class Fields(NamedTuple):
    """Indices into the names. The stamp is `time`, with its `date` or its `part` if set."""

    action: int | None
    time: int
    date: int | None = None
    part: int | None = None
    parts_in_second: int = 1

    @property
    def used(self) -> tuple[int | None, ...]:
        return self.action, self.time, self.date, self.part

    def stamp(self, values: Sequence[Any]) -> object:
        time = values[self.time]
        if self.part is not None:
            return SplitStamp(self._dated(time, values), values[self.part], self.parts_in_second)
        return self._dated(time, values)

    def _dated(self, time: object, values: Sequence[Any]) -> object:
        dated = self.date is not None and re.match(r"\d\d?:", str(time))
        return f"{values[self.date or 0]} {time}" if dated else time


class Missing(NamedTuple):
    """No name stands for the time, or for a column that the user has chosen."""

    reason: str


def _plain(name: str) -> str:
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold())
    return " ".join(words).removeprefix("field ")


def unit_in(name: str) -> str | None:
    """The unit in a name such as `Time [ms]`, unless it is the second."""
    if _parts(name):
        return _plain(name).rpartition(" ")[2]
    found = _UNIT.search(_plain(name))
    return found[2] if found and found[2] not in ("s", "utc") else None


@lru_cache(maxsize=256)
def _parts(name: str) -> int | None:
    """How many make a second, if the name is that of a part of one, as `stamp.usec` is."""
    return parts_in_second(re.sub(f"^{_PREFIX}", "", _plain(name)))


def _namesake_parts(names: Sequence[str], time: int) -> dict[int, int]:
    """The columns for parts of a second that are named like the time's: `wall_usec`, `wall_sec`.

    Each index comes with the number of such parts in a second.
    """
    found = re.fullmatch(r"(.+?)(secs?|seconds)", _plain(names[time]))
    stem = found[1] if found and not _parts(names[time]) else None
    if stem is None:
        return {}
    ends = {k: _plain(name) for k, name in enumerate(names) if _plain(name).startswith(stem)}
    return {k: n for k, end in ends.items() if (n := parts_in_second(end.removeprefix(stem)))}


def _role(name: str) -> FieldRole | None:
    plain = _UNIT.sub("", _plain(name))
    found = next((role for role, known in _NAMES.items() if re.fullmatch(known, plain)), None)
    return found or ("part" if _parts(name) else None)


def _roles(names: Sequence[str]) -> list[FieldRole | None]:
    """Beside a column of seconds, one such as `time_ms` is their part, and no time of its own."""
    roles = [_role(name) for name in names]
    whole = [bool(re.fullmatch(_NAMES["sec"], _plain(name))) for name in names]
    if any(whole) and any(map(_parts, names)):
        return [
            "sec" if is_whole else "part" if _parts(name) else role
            for name, role, is_whole in zip(names, roles, whole, strict=True)
        ]
    return roles


def rivals(names: Sequence[str], fields: Fields) -> list[str]:
    """The other names that could stand for the time, or for a part of it."""
    unused = (name for index, name in enumerate(names) if index not in fields.used)
    return [name for name in unused if _role(name) in ("stamp", "sec", "part")]


@lru_cache(maxsize=64)
def fields_in(names: tuple[str, ...], chosen: Columns) -> Fields | Missing:
    """Raises ValueError if two names could be meant."""
    roles = _roles(names)
    if isinstance(action := _index(names, chosen.action), Missing):
        return action
    if isinstance(time := _index(names, chosen.time), Missing):
        return time
    for index in (action, time):
        if index is not None and (index == action or roles[index] in _ACTIONS):
            roles[index] = None

    def only(*wanted: FieldRole) -> int | None:
        """The name for the first of these roles that has one."""
        for role in wanted:
            found = [index for index, one in enumerate(roles) if one == role]
            if found[1:]:
                first, second = (names[index] for index in found[:2])
                raise ValueError(f"both {first!r} and {second!r} could be meant; {CHOOSE}")
            if found:
                return found[0]
        return None

    if time is None and (time := only("time", "stamp", "sec", "part", "date")) is None:
        return Missing('"time" is missing')
    if action is None:
        action = only(*_ACTIONS)
    if action == time:
        raise ValueError(f"the column {names[time]!r} cannot hold both the time and the action")
    if len(namesakes := _namesake_parts(names, time)) == 1:
        return Fields(action, time, None, *namesakes.popitem())
    roles = ["part" if k in namesakes else role for k, role in enumerate(roles)]
    part = None
    if roles[time] == "sec" or namesakes:
        part = only("part")
    elif chosen.time is None and roles[time + 1 : time + 2] == ["part"]:
        part = None if unit_in(names[time]) else time + 1
    date = only("date") if roles[time] == "time" else None
    return Fields(action, time, date, part, 1 if part is None else _parts(names[part]) or 1)


def _index(names: Sequence[str], column: str | int | None) -> int | Missing | None:
    if column is None:
        return None
    if isinstance(column, int):
        found = [column - 1] * (column <= len(names))
    else:
        found = [k for k, name in enumerate(names) if name == column]
        found = found or [k for k, name in enumerate(names) if _plain(name) == _plain(column)]
    if not found:
        return Missing(f"there is no column {column!r}")
    if found[1:]:
        raise ValueError(f"several columns are called {column!r}; choose one by its number")
    return found[0]


def step_of(number: int, record: Any, chosen: Columns, doubt: Doubt) -> RawStep:
    """From an object of JSON, or a dict.

    `doubt` hears of keys that may be a misspelt action, or a part of the time.
    """
    if not isinstance(record, dict):
        raise BadLine(number, f"a step is an object such as {EXAMPLE}")
    if "action" in record and "time" in record and "date" not in record and not any(chosen):
        action, stamp = record["action"], record["time"]
        others = [str(key) for key in record if key not in ("action", "time")]
    else:
        if isinstance(header := record.get("header"), dict) and "stamp" in header:
            record = {k: v for k, v in record.items() if k != "header"}
            record["header.stamp"] = header["stamp"]
        names, values = tuple(map(str, record)), list(record.values())
        if chosen.action is not None and not _has(names, chosen.action):
            names, values = (*names, str(chosen.action)), [*values, None]
        try:
            fields = fields_in(names, chosen)
        except ValueError as error:
            raise BadLine(number, str(error)) from None
        if isinstance(fields, Missing):
            raise BadLine(number, f"{fields.reason}; write {EXAMPLE}")
        action = None if fields.action is None else values[fields.action]
        stamp = fields.stamp(values)
        others = [name for k, name in enumerate(names) if k not in fields.used]
    if action is None:
        if others:
            doubt(
                number,
                f'a line has "{others[0]!s:.40}" but no "action", so it says only that nothing '
                "has happened until its time",
            )
    elif not isinstance(action, str):
        raise BadLine(number, f'"action" must be text; write {EXAMPLE}')
    elif chosen.time is None and (part := next(filter(_parts, others), None)):
        doubt(
            number,
            f'the key "{part}" is ignored; if it is a part of the time, call the seconds "sec"',
        )
    return number, action, stamp


def _has(names: Sequence[str], column: str | int) -> bool:
    return isinstance(column, int) or _plain(column) in map(_plain, names)
