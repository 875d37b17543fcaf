"""Everything that can go wrong through no fault of ours, as one tree of exceptions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Diagnostic:
    """One error or warning about a user's file. Lines and columns count from 1."""

    message: str
    file: str | None = None
    line: int | None = None
    column: int | None = None
    source: str | None = None
    """The text of that line."""

    @property
    def headline(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part)
        return f"{place}: {self.message}" if place else self.message

    def __str__(self) -> str:
        if self.source is None or self.column is None:
            return self.headline
        start = max(0, self.column - 80)
        shown = self.source[start : start + 160]
        indent = "".join(c if c == "\t" else " " for c in shown[: self.column - 1 - start])
        return f"{self.headline}\n    {shown}\n    {indent}^"


class GocosError(Exception):
    """The root of the tree: bad input, or a machine that lacks something."""


class DomainError(GocosError):
    """A domain has mistakes. `errors` lists all that were found."""

    def __init__(self, errors: Sequence[Diagnostic], warnings: Sequence[Diagnostic] = ()) -> None:
        super().__init__(tuple(errors), tuple(warnings))
        self.errors = list(errors)
        self.warnings = list(warnings)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))


class PrologMissingError(GocosError):
    """SWI-Prolog, or the bridge that was asked for, is not installed or does not start."""


class FormatError(GocosError):
    """A controller or a trace cannot be read, or cannot be written in the format asked for."""


class ObservationError(GocosError):
    """The model rules an observation out, or the controller cannot win after it."""


class LimitReached(Exception):
    """The message names the limit. A function that can answer `unknown` does that instead."""
