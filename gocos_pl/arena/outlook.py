"""What may and must still happen: the ground action theory, and a sketch for each configuration.

`prolog/outlook/` derives both. Where it cannot tell, it says less, and never something false.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, Protocol

from gocos_pl.arena.propositions import Proposition
from gocos_pl.arena.sketch import Sketch

if TYPE_CHECKING:
    from gocos_pl.arena.configurations import Bound, Owner
    from gocos_pl.arena.programs import GroundProgram
    from gocos_pl.base.budget import Budget


class Variable(NamedTuple):
    """A ground fluent with few values, or `running(A)`, whose values are false and true."""

    name: str
    values: tuple[str, ...]


class Effect(NamedTuple):
    """Where `condition` held, the variable gets this value, unless an earlier effect wins."""

    variable: int
    value: int
    """As the set that holds just this value."""
    condition: Proposition


class Change(NamedTuple):
    """An effect on a quantity, which is a fluent with too many values to list."""

    quantity: int
    relative: bool
    """Whether `amount` is added to it, or replaces it."""
    amount: Fraction | None
    """None if that is not known."""
    condition: Proposition


class Duration(NamedTuple):
    least: Fraction
    most: Fraction | None


class DurativeAction(NamedTuple):
    """A durative action."""

    name: str
    start: int
    closings: int
    """The set of its ends, and its `cancel`."""
    running: int
    """Its variable."""
    durations: tuple[Duration, ...]
    """Those that it may have."""
    cases: tuple[tuple[Proposition, Duration], ...]
    """It has the first of these whose condition holds at its start."""


class GroundEvent(NamedTuple):
    action: str
    owner: Owner
    task: int | None
    """The durative action that it starts or closes."""
    precondition: Proposition
    """Holds wherever it is possible, and fails wherever it is not, `exog_limit` aside."""
    effects: tuple[Effect, ...]
    changes: tuple[Change, ...]
    guards: tuple[tuple[Bound, ...], ...]
    """On declared clocks. One of them must hold."""
    resets: tuple[tuple[int, Proposition], ...]


class Theory(NamedTuple):
    """Holds every event that can ever happen, and every value that a variable can ever have."""

    variables: Sequence[Variable]
    quantities: Sequence[str]
    events: Sequence[GroundEvent]
    tasks: Sequence[DurativeAction]
    atoms: Sequence[Proposition]
    """Those of the specification."""
    deadlines: Proposition
    """Where a declared deadline is in force."""


class State(NamedTuple):
    values: dict[int, int]
    """For each variable asked about, the set that holds just its value."""
    amounts: dict[int, Fraction]
    """The quantities that are numbers."""
    exogenous: int | None = 0
    """How many more exogenous steps `exog_limit` allows. None without a limit."""


class Outlook(Protocol):
    @property
    def theory(self) -> Theory: ...

    def sketch(self, number: int, budget: Budget) -> Sketch | None:
        """Of the programs that remain in a configuration. None if there is no telling."""

    def program(self, number: int, budget: Budget) -> GroundProgram | None:
        """The same programs, with the conditions of their loops, priorities and recursion."""

    def impassable(self, number: int, budget: Budget) -> str | None:
        """A test without which those programs cannot end, and which holds in no state."""

    def state(self, number: int, variables: Sequence[int] | None, budget: Budget) -> State:
        """None stands for all variables and quantities."""
