"""Steps as the rows of CSV or TSV, in the forms in which spreadsheets save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from gocos_pl.analysis.traces.fields import (
    CHOOSE,
    COMMENTS,
    EXAMPLE,
    BadLine,
    Columns,
    Fields,
    Line,
    Missing,
    RawStep,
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


_ERROR_CELL = re.compile(r"#(?:[A-Z/0]{3,7}[!?]|N/A|#{4,})[,;\t|]")
"""What a spreadsheet writes in place of a value. A row that begins so is no comment."""

_STAMP = re.compile(r"[+-]?[.,]?\d|P\d*D?T\d", re.ASCII)
"""How a time stamp begins, and the name of a column does not."""

_ACTION = re.compile(r"[^\W\dA-Z_]\w*(\(.*\))?")


class _Header(NamedTuple):
    names: list[str]
    """Without the empty cells at its end. A table that has no header has empty names."""
    separator: str
    fields: Fields


def table_steps(
    lines: Iterator[Line], chosen: Columns, timebase: Timebase, live: bool = False
) -> Iterator[RawStep]:
    """If the lines are `live`, each is read without waiting for a later one."""
    header, lines = _header(lines, chosen, live)
    names, fields = header.names, header.fields
    name = names[fields.time]
    if unit := unit_in(name):
        timebase.expect_unit(f"the times in the column {name!r} count {unit}")
    for rival in rivals(names, fields) if chosen.time is None else ():
        timebase.warn("columns", f"the times are read from the column {name!r}, and not {rival!r}")
    return with_plain_numbers(_rows(header, lines), header.separator, timebase, live)


def _header(lines: Iterator[Line], chosen: Columns, live: bool) -> tuple[_Header, Iterator[Line]]:
    """The first row that names the action and the time, and the lines after it.

    What stands above it is a title. The header may be written as a comment, unless the next line
    is a header too. Without one, the first row of data must show which column is which.
    """
    first, lack = 0, ""
    seen: list[Line] = []
    guess: tuple[_Header, int] | None = None
    by_number = isinstance(chosen.time, int) and isinstance(chosen.action, int)
    for number, line in islice(lines, _MOST_TITLES):
        commented = _is_comment(line) or line.startswith("sep=")
        first = first or (0 if commented else number)
        seen.append((number, line))
        if not commented and line.lstrip().startswith('{"'):
            raise BadLine(first, f"this is not JSON; write {EXAMPLE}, or begin a comment with #")
        # A later line may begin the data only if the user has chosen a column. Otherwise the
        # lines above may be a header that is not understood, and that says more than the cells.
        may_begin = not (guess or commented) and (number == first or any(chosen))
        if may_begin and (data := _as_data(number, line, chosen)):
            if by_number and (above := [one for one in seen[:-1] if one[1].strip()]):
                named = _as_header(*above[-1], chosen)
                if isinstance(named, _Header) and named.separator == data.separator:
                    return named, chain(seen[-1:], lines)
            guess = data, len(seen) - 1
            if live or by_number or re.search(r"\w\(", line):  # no title looks like a term
                break
        found = "" if by_number else _as_header(number, line, chosen)
        if isinstance(found, _Header):
            following = list(islice(lines, commented))
            if following and isinstance(better := _as_header(*following[0], chosen), _Header):
                return better, lines
            return found, chain(following, lines)
        lack = lack or found
    if guess and not lack:
        return guess[0], chain(seen[guess[1] :], lines)
    if by_number:
        lack = f"no row has a time in column {chosen.time} and a column {chosen.action}"
        raise BadLine(first, lack)
    raise BadLine(
        first,
        f"this is not JSON, nor a table with a header row{lack}; write lines such as {EXAMPLE}, "
        f"put the row action,time first, or {CHOOSE}",
    )


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(COMMENTS) and not _ERROR_CELL.match(line)


def _splits(number: int, line: str) -> Iterator[tuple[str, list[str]]]:
    """The cells of a line by each separator that it holds."""
    for separator in (one for one in _SEPARATORS if one in line):
        with suppress(BadLine):
            yield separator, _cells(number, line, separator, iter(()))


def _as_header(number: int, line: str, chosen: Columns) -> _Header | str:
    """The header on this line. If it is none but comes close, words for what it lacks."""
    lack = ""
    for separator, names in _splits(number, line):
        while names and not names[-1]:
            names.pop()
        try:
            fields = fields_in(tuple(names), chosen)
        except ValueError as error:
            raise BadLine(number, str(error)) from None
        if isinstance(fields, Fields) and fields.action is not None:
            return _Header(names, separator, fields)
        words = ["action", "time", *(re.escape(one) for one in chosen if isinstance(one, str))]
        if re.search(rf"\b({'|'.join(words)})\b", line, re.IGNORECASE):
            missing = fields.reason if isinstance(fields, Missing) else '"action" is missing'
            lack = f" (in line {number}, {missing})"
    return lack


def _as_data(number: int, line: str, chosen: Columns) -> _Header | None:
    """The columns, if the line is a row of data that leaves no doubt about them."""
    if any(isinstance(column, str) for column in chosen):
        return None
    for separator, cells in _splits(number, line):
        opening = next((k for k, cell in enumerate(cells) if "(" in cell), None)
        if opening is not None:
            cells = _with_whole_action(cells, opening, separator)
        times = [k for k, cell in enumerate(cells) if _STAMP.match(cell)]
        actions = [k for k, cell in enumerate(cells) if _ACTION.fullmatch(cell)]
        ros = _begins_with_ros_header(cells)
        if ros:
            times, actions = [0], [k for k in actions if k > 2]
        elif len(cells) > 2:
            times = []  # any other cell could be a time that is damaged in this row
        if isinstance(chosen.time, int):
            times = (
                [chosen.time - 1] if any(map(_STAMP.match, cells[chosen.time - 1 :][:1])) else []
            )
        if isinstance(chosen.action, int):
            actions = [chosen.action - 1] * (chosen.action <= len(cells))
        if len(times) == len(actions) == 1 and times != actions:
            fields = Fields(actions[0], times[0])
            if ros and times == [0]:
                fields = fields._replace(part=1, parts_in_second=10**9)
            return _Header([""] * len(cells), separator, fields)
    return None


def _begins_with_ros_header(cells: list[str]) -> bool:
    """`ros2 topic echo --csv` names no column. A header is sec, nanosec and the name of a frame."""
    stamped = len(cells) > 3 and all(re.fullmatch(r"\d{1,10}", cell) for cell in cells[:2])
    return stamped and len(cells[1]) < 10 and not _STAMP.match(cells[2])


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


def _rows(header: _Header, lines: Iterator[Line]) -> Iterator[RawStep]:
    names, separator, fields = header
    assert fields.action is not None
    width = len(names)
    # If the first column is neither the time nor the action, a row such as #7,... is no comment.
    numbered = re.compile(r"#\d" if 0 not in fields.used else "(?!)")
    for number, line in lines:
        if _is_comment(line) and not numbered.match(line):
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
        if (time and time == names[fields.time]) or not _TOTALS.isdisjoint(
            (action, time, cells[0])
        ):
            continue  # This is a row of sums, or the header again in files that were joined.
        if action and not time:
            raise BadLine(number, "this row has no time")
        if action or re.search(r"\d", time):  # else it is empty, or a row of units
            yield number, action or None, fields.stamp(cells)


def _with_whole_action(cells: list[str], start: int, separator: str) -> list[str]:
    """Joins what the commas of an action such as go(a,b) have split, where it has no quotes."""
    for end in range(start + 1, min(len(cells), start + 100) + 1):
        action = separator.join(cells[start:end])
        bare = _QUOTED_ATOM.sub("", action)
        if bare.count("(") == bare.count(")") and "'" not in bare:
            return [*cells[:start], action, *cells[end:]]
    return cells
