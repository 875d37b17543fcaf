"""Reads recorded runs: lines of JSON, each with an action and a time."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from gocos_pl.base.files import read_lines
from gocos_pl.base.times import exact
from gocos_pl.errors import FormatError

# Numbers stay text, so that 0.1 is read as one tenth.
_DECODER = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str)
_EXAMPLE = '{"action": "start(boot)", "time": "1/2"}'


class Entry(NamedTuple):
    action: str
    time: Fraction
    place: str
    """Where it was read, for messages."""


def parse_line(line: str) -> tuple[str, Fraction]:
    """Raises ValueError with a message for the user."""
    try:
        return _observation(_DECODER.decode(line))
    except json.JSONDecodeError as error:
        raise ValueError(f"this is not JSON ({error.msg}); write {_EXAMPLE}") from None
    except RecursionError:
        raise ValueError(f"this is nested too deeply; write {_EXAMPLE}") from None


def _observation(record: Any) -> tuple[str, Fraction]:
    if not isinstance(record, dict):
        raise ValueError(f"a step is an object such as {_EXAMPLE}")
    for key in ("action", "time"):
        if key not in record:
            raise ValueError(f'"{key}" is missing; write {_EXAMPLE}')
    if not isinstance(record["action"], str):
        raise ValueError(f'"action" must be text; write {_EXAMPLE}')
    return record["action"], exact(record["time"])


def read_trace(path: str | os.PathLike[str]) -> Iterator[Entry]:
    """Streams JSON lines. Also takes one JSON array, or objects spread over several lines."""
    name = os.fspath(path)
    lines = enumerate(read_lines(path), 1)
    first = True
    for number, raw in lines:
        line = raw.strip().removesuffix(",")
        if not line or line.startswith(("#", "%", "//")):
            continue
        if first and (line.startswith("[") or not line.endswith("}")):
            yield from _spread(
                name, number, "\n".join(t.rstrip("\n") for _, t in chain([(0, raw)], lines))
            )
            return
        first = False
        try:
            yield Entry(*parse_line(line), f"{name}:{number}")
        except ValueError as error:
            raise FormatError(f"{name}:{number}: {error}") from None


def _spread(name: str, line: int, text: str) -> Iterator[Entry]:
    array = text.lstrip().startswith("[")
    position = text.index("[") + 1 if array else 0
    counted = 0
    while True:
        while position < len(text) and text[position] in " \t\n,":
            position += 1
        line, counted = line + text.count("\n", counted, position), position
        if array and text.startswith("]", position) and not text[position + 1 :].strip():
            return
        if position == len(text):
            if array:
                raise FormatError(f"{name}:{line}: the file is cut short: the array has no end")
            return
        try:
            record, position = _DECODER.raw_decode(text, position)
            entry = Entry(*_observation(record), f"{name}:{line}")
        except json.JSONDecodeError as error:
            line += text.count("\n", counted, error.pos)
            raise FormatError(
                f"{name}:{line}: this is not JSON ({error.msg}); write {_EXAMPLE}"
            ) from None
        except (ValueError, RecursionError) as error:
            raise FormatError(f"{name}:{line}: {error}") from None
        yield entry


def entries(steps: Iterable[Any]) -> Iterator[Entry]:
    """From pairs of an action and a time, dicts as in a file, or the events of a timeline."""
    for number, step in enumerate(steps, 1):
        if hasattr(step, "action"):
            step = (step.action, step.time)
        if isinstance(step, tuple | list) and len(step) == 2:
            step = {"action": step[0], "time": step[1]}
        try:
            yield Entry(*_observation(step), f"step {number}")
        except ValueError as error:
            raise FormatError(f"step {number}: {error}") from None
