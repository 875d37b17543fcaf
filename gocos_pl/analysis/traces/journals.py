"""What a journal has beyond a plain trace: its world, steps that were left out, and a torn end."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from itertools import chain
from typing import Any

from gocos_pl.analysis.traces.fields import BadLine, Line
from gocos_pl.analysis.traces.timebase import Timebase
from gocos_pl.controller.journal_lines import HEADER, LEFT_OUT, header_in, is_torn

_LONGEST_TORN = 1 << 24
"""In bytes. A longer line is passed on as it comes, so that it meets the usual limit."""


class JournalReader:
    """Both of its filters let any other trace through unchanged."""

    def __init__(self, name: str, timebase: Timebase) -> None:
        self._name = name
        self._timebase = timebase
        self.headers: deque[tuple[int, dict[str, Any]]] = deque()
        """Those that have been read and not yet taken, each with the number of its line."""

    def whole_lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Drops a last line that a crash has torn. It need not even be text."""
        mark, start = HEADER.encode(), b""
        for chunk in chunks:
            start += chunk
            if len(start) >= len(mark) or not mark.startswith(start):
                break
        if not start.startswith(mark):
            yield from chain([start], chunks)
            return
        lines, rest = 0, b""
        for chunk in chain([start], chunks):
            rest += chunk
            end = max(rest.rfind(b"\n"), rest.rfind(b"\r")) + 1
            if end := len(rest) if len(rest) - end > _LONGEST_TORN else end:
                lines += rest.count(b"\n")
                yield rest[:end]
                rest = rest[end:]
        if not rest.strip() or not is_torn(rest.decode(errors="replace")):
            yield rest
        else:
            where = f"{self._name}:{lines + 1}"
            self._timebase.warn("torn", f"{where}: the journal's last line is torn, and is dropped")

    def noted(self, lines: Iterator[Line]) -> Iterator[Line]:
        for number, line in lines:
            if line.startswith("#"):
                try:
                    header = header_in(line)
                except ValueError as error:
                    raise BadLine(number, str(error)) from None
                if header is not None:
                    self.headers.append((number, header))
                    self._timebase.trust_origin()
                elif line.startswith(LEFT_OUT + "{"):
                    self._timebase.warn(
                        "left out",
                        f"{self._name}:{number}: the journal has a step that its controller's "
                        f"model did not offer, which is left out: {line[len(LEFT_OUT) :]:.200}; "
                        f'to count it, remove the "{LEFT_OUT}" before it',
                    )
            yield number, line
