"""Steps as JSON objects: one to a line, in one array, or spread over lines, with comments."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from gocos_pl.analysis.traces.fields import (
    COMMENTS,
    EXAMPLE,
    BadLine,
    Columns,
    Doubt,
    Line,
    RawStep,
    step_of,
)

_LONGEST = 1 << 24
"""In characters, so that a brace that is never closed cannot fill the memory."""

_COMMENT = f"(?:{'|'.join(COMMENTS)}).*"
_GAP = re.compile(rf"[\s,]*(?:{_COMMENT})?")
_TOKEN = re.compile(rf'"[^"\\]*(?:\\.[^"\\]*)*"?|[{{}}]|{_COMMENT}')


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        for key, value in pairs:
            if key in ("action", "time") and value != record[key]:
                raise ValueError(f'"{key}" is given twice, so it is not clear which counts')
    return record


# Numbers stay text, so that 0.1 is read as one tenth.
_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object
)


def line_step(line: str, doubt: Doubt) -> RawStep | None:
    """The step on a line that stands alone, or None if it is empty or a comment."""
    if (start := _after_gap(line, 0)) == len(line):
        return None
    return step_of(1, line_record(1, line[start:]), Columns(), doubt)


def line_record(number: int, line: str) -> Any:
    """The one value of JSON on a line."""
    record, end = _decoded(number, line, _after_gap(line, 0))
    if _after_gap(line, end) < len(line):
        raise BadLine(number, f"a line holds one step and nothing more; write {EXAMPLE}")
    return record


def json_steps(lines: Iterator[Line], chosen: Columns, doubt: Doubt) -> Iterator[RawStep]:
    in_array, number = False, 0
    for number, line in lines:
        position = 0
        while (position := _after_gap(line, position)) < len(line):
            if line[position] == ("]" if in_array else "["):
                in_array, position = not in_array, position + 1
                continue
            first = number
            try:
                record, position = _decoded(first, line, position)
            except BadLine:
                if line[position] != "{":
                    raise
                text, number, line = _gathered(number, line[position:], lines)
                record, position = _decoded(first, text, 0)[0], 0
            yield step_of(first, record, chosen, doubt)
    if in_array:
        raise BadLine(number, "the file is cut short: the array has no end")


def _after_gap(line: str, position: int) -> int:
    gap = _GAP.match(line, position)
    assert gap
    return gap.end()


def _decoded(number: int, text: str, position: int) -> tuple[Any, int]:
    try:
        return _DECODER.raw_decode(text, position)
    except json.JSONDecodeError as error:
        where = f" in line {number + error.lineno - 1}" if error.lineno > 1 else ""
        cause = error.msg.removesuffix(" at").removesuffix(" starting") + where
        raise BadLine(number, f"this is not JSON ({cause}); write {EXAMPLE}") from None
    except RecursionError:
        raise BadLine(number, f"this is nested too deeply; write {EXAMPLE}") from None
    except ValueError as error:
        raise BadLine(number, str(error)) from None


def _gathered(number: int, line: str, lines: Iterator[Line]) -> tuple[str, int, str]:
    """The object that begins the line, without comments; then its last line's number and rest."""
    parts: list[str] = []
    depth = length = 0
    while True:
        for token in _TOKEN.finditer(line):
            if token[0] in "{}":
                depth += 1 if token[0] == "{" else -1
                if not depth:
                    return "\n".join([*parts, line[: token.end()]]), number, line[token.end() :]
            elif not token[0].startswith('"'):
                line = line[: token.start()]
        parts.append(line)
        length += len(line) + 1
        if length > _LONGEST or (following := next(lines, None)) is None:
            return "\n".join(parts), number, ""
        number, line = following
