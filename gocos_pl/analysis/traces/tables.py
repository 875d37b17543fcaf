"""Steps as the rows of CSV or TSV, in the forms in which spreadsheets save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from gocos_pl.analysis.traces.fields import (
    COMMENTS,
    EXAMPLE,
    BadLine,
    Fields,
    Line,
    Missing,
    Step,
    fields_in,
    rivals,
    unit_in,
)
from gocos_pl.analysis.traces.numerals import with_plain_numbers
from gocos_pl.analysis.traces.timebase import Timebase

_SEPARATORS = "\t;,|"
_MOST_TITLES = 200
_BLANKS = " \t\u00a0\u200b\u202f\u3000\ufeff"
_TOTALS = {"Total", "TOTAL", "Sum", "Summe"}
"""These begin a row of sums. No action has such a name, which is a variable to Prolog."""

_QUOTED_ATOM = re.compile(r"'(?:[^'\\]|\\.)*'")


class _Header(NamedTuple):
    names: list[str]
    """Without the empty cells at its end."""
    separator: str
    fields: Fields


def table_steps(lines: Iterator[Line], timebase: Timebase) -> Iterator[Step]:
    header, lines = _header(lines)
    name = header.names[header.fields.time]
    if unit := unit_in(name):
        timebase.expect_unit(f"the times in the column {name!r} count {unit}")
    for rival in rivals(header.names, header.fields):
        timebase.warn("columns", f"the times are read from the column {name!r}, and not {rival!r}")
    return with_plain_numbers(_rows(header, lines), header.separator, timebase)


def _header(lines: Iterator[Line]) -> tuple[_Header, Iterator[Line]]:
    """The first row that names the action and the time, and the lines after it.

    What stands above it is a title. It may look like a comment, unless another follows at once.
    """
    first, lack = 0, ""
    for number, line in islice(lines, _MOST_TITLES):
        commented = line.lstrip().startswith(COMMENTS)
        first = first or (0 if commented else number)
        found = _as_header(number, line)
        if isinstance(found, _Header):
            following = list(islice(lines, commented))
            if following and isinstance(better := _as_header(*following[0]), _Header):
                return better, lines
            return found, chain(following, lines)
        lack = lack or found
        if line.lstrip().startswith('{"'):
            raise BadLine(first, f"this is not JSON; write {EXAMPLE}, or begin a comment with #")
    raise BadLine(
        first,
        f"this is not JSON, nor a table with a header row{lack}; write lines such as {EXAMPLE}, "
        "or put the row action,time first",
    )


def _as_header(number: int, line: str) -> _Header | str:
    """If it is none, what a near miss lacks."""
    lack = ""
    for separator in (one for one in _SEPARATORS if one in line):
        try:
            names = _cells(number, line, separator, iter(()))
        except BadLine:
            continue
        while names and not names[-1]:
            names.pop()
        try:
            return _Header(names, separator, fields_in(tuple(names)))
        except Missing as missing:
            if re.search(r"\b(action|time)\b", line, re.IGNORECASE):
                lack = f" (in line {number}, {missing})"
        except ValueError as error:
            raise BadLine(number, str(error)) from None
    return lack


def _cells(number: int, line: str, separator: str, more: Iterator[Line]) -> list[str]:
    """A quoted cell may go on in the lines that follow."""
    if '"' not in line:
        return [cell.strip(_BLANKS) for cell in line.split(separator)]
    texts = (f"{text}\n" for _, text in chain([(number, line)], more))
    snug = (re.sub(f'" +(?={re.escape(separator)}|$)', '"', text) for text in texts)
    try:
        row = next(csv.reader(snug, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error as error:
        raise BadLine(number, f"the quotes in this row do not match ({error})") from None
    return [cell.strip(_BLANKS) for cell in row]


def _rows(header: _Header, lines: Iterator[Line]) -> Iterator[Step]:
    names, separator, fields = header
    width = len(names)
    # In a first column of other data, #7 is a value.
    numbered = re.compile(r"#\d" if 0 not in fields else "(?!)")
    for number, line in lines:
        if line.lstrip().startswith(COMMENTS) and not numbered.match(line):
            continue
        cells = _cells(number, line, separator, lines)
        if len(cells) > width:
            cells = _with_whole_action(cells, fields.action, separator)
            if separator == "," and any(cells[width:]):
                raise BadLine(
                    number,
                    "this row has more cells than the header; put a value with a comma in "
                    "double quotes, a decimal comma too",
                )
        cells += [""] * (width - len(cells))
        action, time = cells[fields.action], cells[fields.time]
        if time == names[fields.time] or action in _TOTALS or time in _TOTALS:
            continue  # files that were joined repeat the header
        if action and time:
            yield number, action, fields.stamp(cells)
        elif action or re.search(r"\d", time):  # else it is empty, or a row of units
            raise BadLine(number, f"this row has no {'time' if action else 'action'}")


def _with_whole_action(cells: list[str], start: int, separator: str) -> list[str]:
    """Joins what the commas of an action such as go(a,b) have split, where it has no quotes."""
    for end in range(start + 1, min(len(cells), start + 100) + 1):
        action = separator.join(cells[start:end])
        bare = _QUOTED_ATOM.sub("", action)
        if bare.count("(") == bare.count(")") and "'" not in bare:
            return [*cells[:start], action, *cells[end:]]
    return cells
