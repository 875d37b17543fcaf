"""Reads recorded runs, as robots log them. `docs/format.md` lists the forms."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from gocos_pl.analysis.traces.fields import COMMENTS, BadLine, Line, Step, step_of
from gocos_pl.analysis.traces.json_steps import json_steps
from gocos_pl.analysis.traces.tables import table_steps
from gocos_pl.analysis.traces.timebase import Timebase, Warn
from gocos_pl.base.files import read_lines
from gocos_pl.errors import FormatError

_JSON = re.compile(r'\{|\[\s*($|[][{"#%/])')
"""How JSON begins. The title of a table may begin with a bracket too."""


class Entry(NamedTuple):
    action: str
    time: Fraction
    place: str
    """Where it was read, for messages."""


def read_trace(
    path: str | os.PathLike[str],
    origin: object = None,
    unit: object = None,
    warn: Warn | None = None,
) -> Iterator[Entry]:
    """Streams JSON, CSV or TSV. `Timebase` explains the other arguments."""
    timebase = Timebase(origin, unit, warn)
    steps = _steps(enumerate(read_lines(path), 1), timebase)
    return _timed(steps, timebase, f"{os.fspath(path)}:")


def entries(
    steps: Iterable[Any], origin: object = None, unit: object = None, warn: Warn | None = None
) -> Iterator[Entry]:
    """From pairs of an action and a time, dicts as in a file, or the events of a timeline."""
    return _timed(_given(steps), Timebase(origin, unit, warn), "step ")


def _steps(lines: Iterator[Line], timebase: Timebase) -> Iterator[Step]:
    """The first line with content tells the format, as standard input has no name."""
    head: list[Line] = []
    for number, line in lines:
        if text := line.strip():
            head = [*head[-1:], (number, line)]  # a table's header may look like a comment
            if not text.startswith(COMMENTS):
                rest = chain(head, lines)
                yield from json_steps(rest) if _JSON.match(text) else table_steps(rest, timebase)
                return


def _given(steps: Iterable[Any]) -> Iterator[Step]:
    for number, step in enumerate(steps, 1):
        if hasattr(step, "action"):
            step = (step.action, step.time)
        if isinstance(step, tuple | list) and len(step) == 2:
            step = {"action": step[0], "time": step[1]}
        yield step_of(number, step)


def _timed(steps: Iterator[Step], timebase: Timebase, prefix: str) -> Iterator[Entry]:
    try:
        for number, action, stamp in steps:
            try:
                time = timebase.time(stamp)
            except ValueError as error:
                raise BadLine(number, str(error)) from None
            yield Entry(action, time, f"{prefix}{number}")
    except BadLine as error:
        raise FormatError(f"{prefix}{error.number}: {error}") from None
    timebase.review()
