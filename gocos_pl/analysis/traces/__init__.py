"""Reads recorded runs, as robots log them. `docs/traces.md` lists the forms."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from gocos_pl.analysis.traces.bags import bag_steps, is_bag
from gocos_pl.analysis.traces.fields import (
    COMMENTS,
    BadLine,
    Columns,
    Doubt,
    Line,
    RawStep,
    columns_from,
    step_of,
)
from gocos_pl.analysis.traces.journals import JournalReader
from gocos_pl.analysis.traces.json_steps import json_steps
from gocos_pl.analysis.traces.numerals import with_plain_dates
from gocos_pl.analysis.traces.tables import table_steps
from gocos_pl.analysis.traces.timebase import Timebase, Warn
from gocos_pl.base.files import arriving_lines, read_chunks
from gocos_pl.errors import FormatError

_JSON = re.compile(r'\{|\[\s*($|[][{"#%/])')
"""How JSON begins. The title of a table may begin with a bracket too."""

_ZERO = Fraction(0)


class Entry(NamedTuple):
    action: str | None
    """None says only that nothing has happened until that time."""
    time: Fraction
    place: str
    """Where it was read, for messages."""
    header: dict[str, Any] | None = None
    """If this entry stands for the header of a journal, which names the world."""


def read_trace(
    trace: str | os.PathLike[str] | Iterable[Any],
    origin: object = None,
    unit: object = None,
    warn: Warn | None = None,
    time_column: str | int | None = None,
    action_column: str | int | None = None,
    topic: str | None = None,
    follow: bool = False,
) -> Iterator[Entry]:
    """Streams a file of JSON, CSV or TSV, a bag, a run, or the steps themselves.

    Those are pairs of an action and a time, dicts as in a file, or the events of a timeline. With
    `follow`, it waits at the end of a file for more. `Timebase` explains `origin`, `unit` and
    `warn`.
    """
    timebase, chosen = Timebase(origin, unit, warn), columns_from(time_column, action_column)
    if not isinstance(trace, str | os.PathLike):
        if topic is not None:
            raise ValueError("only a bag has topics, so give its path as the trace")
        steps = _given(getattr(trace, "events", trace), chosen, _doubts(timebase, "step "))
        return _timed(steps, timebase, "step ")
    name = os.fspath(trace)
    if is_bag(name):
        prefix = f"{name}: message "
        steps = bag_steps(name, topic, chosen, _doubts(timebase, prefix))
        return _timed(steps, timebase, prefix)
    if topic is not None:
        raise FormatError(f"{name}: this is not a bag of ROS, so it has no topic {topic}")
    journal = JournalReader(name, timebase)
    chunks = journal.whole_lines(read_chunks(trace, follow=follow))
    lines = journal.noted(enumerate(arriving_lines(chunks, name, strict=True), 1))
    steps = _steps(lines, chosen, timebase, _doubts(timebase, f"{name}:"), follow)
    return _timed(with_plain_dates(steps, follow), timebase, f"{name}:", journal)


def _doubts(timebase: Timebase, prefix: str) -> Doubt:
    return lambda number, text: timebase.warn("keys", f"{prefix}{number}: {text}")


def _steps(
    lines: Iterator[Line], chosen: Columns, timebase: Timebase, doubt: Doubt, live: bool
) -> Iterator[RawStep]:
    """The first line with content tells the format, as standard input has no name."""
    head: list[Line] = []
    for number, line in lines:
        if text := line.strip():
            head = [*head[-1:], (number, line)]  # a table's header may look like a comment
            if not text.startswith(COMMENTS):
                rest = chain(head, lines)
                if _JSON.match(text):
                    yield from json_steps(rest, chosen, doubt)
                else:
                    yield from table_steps(rest, chosen, timebase, live)
                return


def _given(steps: Iterable[Any], chosen: Columns, doubt: Doubt) -> Iterator[RawStep]:
    for number, step in enumerate(steps, 1):
        if hasattr(step, "action") and not any(chosen):
            step = (step.action, step.time)
        if isinstance(step, tuple | list):
            names = getattr(step, "_fields", [f"column {k + 1}" for k in range(len(step))])
            if any(chosen):
                step = dict(zip(names, step, strict=True))
            elif len(step) == 2:
                step = {"action": step[0], "time": step[1]}
        yield step_of(number, step, chosen, doubt)


def _timed(
    steps: Iterator[RawStep], timebase: Timebase, prefix: str, journal: JournalReader | None = None
) -> Iterator[Entry]:
    time = _ZERO

    def headers() -> Iterator[Entry]:
        while journal and journal.headers:
            number, header = journal.headers.popleft()
            yield Entry(None, time, f"{prefix}{number}", header)

    try:
        for number, action, stamp in steps:
            if journal and journal.headers:
                yield from headers()
            try:
                time = timebase.moment(stamp) or _ZERO if action is None else timebase.time(stamp)
            except ValueError as error:
                raise BadLine(number, str(error)) from None
            yield Entry(action, time, f"{prefix}{number}")
    except BadLine as error:
        raise FormatError(f"{prefix}{error.number}: {error}") from None
    yield from headers()
    timebase.review()
