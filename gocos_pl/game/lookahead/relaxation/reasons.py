"""Why an edge stands in a network, and why a node is lost. `causes.py` puts these into words."""

from __future__ import annotations

from typing import Literal, NamedTuple

from gocos_pl.mtl.formula import Since, Until

Source = Until | Since
"""The subformula from which a bound comes."""

ProofKind = Literal[
    "obligation",
    "goal",
    "order",
    "network",
    "quantity",
    "overload",
    "schedule",
    "assignment",
    "failure",
]
"""The proofs, from the cheapest to the dearest."""


class Lasts(NamedTuple):
    """The environment makes a task take this long."""

    task: int
    ticks: int | None
    """None for as long as it likes."""
    quickly: bool = False


class Late(NamedTuple):
    """The environment lets a step of the controller come late."""

    ticks: int


class Takes(NamedTuple):
    """No way through a choice is quicker than this."""

    events: int
    ticks: int


class Distance(NamedTuple):
    """No way to a goal is quicker than this."""

    wanted: tuple[str, ...]
    """The parts of the goal that take so long."""
    ticks: int
    chain: tuple[int, ...] | None = None
    """The tasks on the quickest way, each needed by the next. None for a sum by LM-cut."""
    late: int = 0
    """The steps of the controller on that way, if there is a slack."""


class Within(NamedTuple):
    """A bound on the time from one point to another, from a requirement or else a guard."""

    first: int
    second: int
    limit: int
    source: Source | None


class Awaits(NamedTuple):
    """`second` needs `first` to have happened."""

    first: int
    second: int
    source: Source | None


Reason = Lasts | Late | Takes | Distance | Within | Awaits


class Contradiction(NamedTuple):
    """The node is lost whatever its clocks say."""

    kind: ProofKind
    line: str
    source: Source | None = None
