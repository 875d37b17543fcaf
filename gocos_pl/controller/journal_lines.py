"""The lines of a journal. `docs/journal.md` describes them.

A journal is a trace. What only a journal has stands in comments, so any reader of traces reads it.
"""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from gocos_pl.base.times import exact, readable

VERSION = 1
HEADER = "# gocos-journal "
LEFT_OUT = "# left out "

_COMMENTS = ("#", "%", "//")

# Numbers stay text, so that 0.1 is read as one tenth.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)


class JournalEntry(NamedTuple):
    action: str | None
    """None if the line says only that nothing has happened until then."""
    time: Fraction
    measured: Fraction
    """What the clock said. It differs from `time` where the tolerance was used."""
    own: bool = False
    """Whether it is a step of the controller."""


def entry_line(entry: JournalEntry) -> str:
    record = {} if entry.action is None else {"action": entry.action}
    record["time"] = readable(entry.time)
    if entry.measured != entry.time:
        record["measured"] = readable(entry.measured)
    if entry.own:
        record["owner"] = "controller"
    return json.dumps(record)


def left_out_line(action: str, time: Fraction, why: str) -> str:
    """Without its prefix, it is the line of a step."""
    return LEFT_OUT + json.dumps({"action": action, "time": readable(time), "why": why})


def header_line(header: Mapping[str, Any]) -> str:
    return HEADER + json.dumps(header)


def entry_in(line: str) -> JournalEntry | None:
    """None for an empty line or a comment. Raises ValueError."""
    if not (line := line.strip()) or line.startswith(_COMMENTS):
        return None
    try:
        record = _DECODER.decode(line)
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or "time" not in record:
        raise ValueError('this is not a line of a journal, such as {"action": "go", "time": "1"}')
    if not isinstance(action := record.get("action"), str | None):
        raise ValueError('"action" must be text')
    time = exact(record["time"])
    measured = exact(record["measured"]) if "measured" in record else time
    return JournalEntry(action, time, measured, record.get("owner") == "controller")


def header_in(line: str) -> dict[str, Any] | None:
    """None for any other line. Raises ValueError for a header that is damaged or too new."""
    if not line.startswith(HEADER):
        return None
    try:
        header = json.loads(line[len(HEADER) :])
    except (ValueError, RecursionError):
        header = None
    version = header.get("version") if isinstance(header, dict) else None
    if type(version) is int and version > VERSION:
        raise ValueError(
            f"this journal has version {version}, from a newer gocos-pl; this one reads up to "
            f"version {VERSION}, so upgrade it"
        )
    if version != VERSION or not isinstance(header.get("values"), dict):
        raise ValueError("the journal's header is damaged")
    if "clock" in header:
        for key in ("origin", "unit"):
            exact(header.get(key))  # raises for what is no time
    return dict(header)


def is_torn(line: str) -> bool:
    """Whether a last line, which has no line ending, was cut short as it was written."""
    if "\r" in line.rstrip():  # these are many lines, with another system's endings
        return False
    if "\0" in line:  # a power cut can leave zeros where the data was to go
        return True
    prefix = next((one for one in (HEADER, LEFT_OUT) if one.startswith(line[: len(one)])), "")
    if not prefix and line.lstrip().startswith(_COMMENTS):
        return False
    try:
        _DECODER.decode(line[len(prefix) :])
    except (ValueError, RecursionError):
        return True
    return False


def world_in(header: Mapping[str, Any], worlds: Sequence[Mapping[str, str]]) -> list[int]:
    """The worlds that agree with the journal's on each fluent that is unknown in both.

    An index would not do, as a controller that is made after a trace numbers its worlds anew.
    """
    values = header["values"]
    return [
        number
        for number, world in enumerate(worlds)
        if all(values.get(fluent, value) == value for fluent, value in world.items())
    ]
