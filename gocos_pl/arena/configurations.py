"""The arena: the untimed graph of configurations, which is all that Python sees of a domain."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, cast

from gocos_pl.base.budget import Budget
from gocos_pl.errors import Diagnostic, LimitReached

if TYPE_CHECKING:
    from gocos_pl.arena.outlook import Outlook
    from gocos_pl.arena.past import Past

Owner = Literal["controller", "environment", "exogenous"]
Objective = Literal["finish", "safe", "forever"]
Relation = Literal["<", "=<", "=", ">=", ">"]


class Bound(NamedTuple):
    """`clock relation value`, in the domain's unit of time."""

    clock: int
    relation: Relation
    value: Fraction


class Step(NamedTuple):
    action: str
    """As `writeq` prints it. Steps of one configuration have the same action only for a guard with
    `or`: they are then neighbours, and differ in nothing but their guards, which are disjoint."""
    owner: Owner
    guard: tuple[Bound, ...]
    resets: tuple[int, ...]
    target: int
    letter: int
    """The specification's atoms that hold after the step, as a bit set."""


class Deferred:
    """A step whose target and letter are worked out only if they are read.

    It is mixed into a named tuple, where a negative number stands in for them. That names the
    configuration which the step leaves, so steps are equal only if they are the same.
    """

    successor: Callable[..., tuple[int, int]]
    """Gives both. It takes the budget of the search that asks, since the step outlives that."""

    @property
    def target(self) -> int:
        return self.successor()[0]

    @property
    def letter(self) -> int:
        return self.successor()[1]

    def __iter__(self) -> Iterator[Any]:
        return (getattr(self, name) for name in cast(Any, self)._fields)

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return type(self).__bases__[1], tuple(self)

    def _replace(self, **changes: Any) -> Any:
        plain, fields = self.__reduce__()
        return plain(*fields)._replace(**changes)


class DeferredStep(Deferred, Step):
    pass


class Configuration(NamedTuple):
    state: int
    final: bool
    deadlines: tuple[Bound, ...]
    running: tuple[int, ...]
    """The clocks of the durative actions under way."""
    steps: tuple[Step, ...]
    """In the order of the program's text, with the exogenous ones last."""
    idle: bool = False
    """It is final, or all its programs wait and an `exog_action` is possible, limits aside."""
    cut: bool = False
    """A call at its front was cut off, so the controller may have steps that are not listed."""


class DeepeningNeeded(LimitReached):
    """A procedure recurses without an action, so it must be cut off at some depth."""


class ParameterUse(NamedTuple):
    """A place outside the formulas at which the parameter stands."""

    role: Literal[
        "min", "max", "lower", "upper", "equal", "limit", "initial", "more", "less", "mixed"
    ]
    """A duration's least or greatest; the kind of a guard's bound; `exog_limit`; a fluent's first
    value; or the trend of a condition that reads that fluent, as in `prolog/theory/trends.pl`."""
    text: str
    file: str | None
    line: int | None
    controlled: bool
    """It is in a guard or a precondition that applies only to steps of the controller."""
    other: Fraction | None
    """The duration's other bound, if that is a finite constant."""
    lock: str | None
    """What else in the domain breaks the argument in `gocos_pl/synthesis/monotonicity.py`."""
    atom: int | None
    """The specification's atom that has the trend."""


class Clock(NamedTuple):
    name: str
    """A declared clock's name, or the text of the durative action that it times."""
    durative: bool
    """Such a clock is reset by its action's start, and read only while that runs."""


class Start(NamedTuple):
    """Where a run begins, with the letter of position 0."""

    configuration: int
    letter: int
    past: Past | None = None
    """What has led to the configuration, if the problem is posed after a trace."""


class Arena(Protocol):
    """Configurations are numbered, expanded on demand, and cached. Several threads may ask."""

    @property
    def clocks(self) -> Sequence[Clock]:
        """Every declared clock, and those of the durative actions met so far. It only grows."""

    @property
    def scale(self) -> int:
        """The least common denominator of the time constants met so far, by an outlook too."""

    def expand(self, numbers: Sequence[int], budget: Budget) -> list[Configuration]:
        """For a search. Of the targets that differ only in dead fluents, one stands for all.

        Raises `LimitReached`, or `DomainError` for a mistake that shows only here.
        """

    def outline(self, number: int, budget: Budget) -> Configuration:
        """As `expand`, for a search that tries few of the steps: they may be `Deferred`."""

    def follow(self, number: int) -> Configuration:
        """Along one given run: with true targets, and no limits that end an endless search."""

    def unlimited(self, number: int) -> int:
        """The same configuration, but with one exogenous step left if `exog_limit` is spent."""

    def may_choose(self, budget: Budget) -> bool:
        """A hint: whether the program may leave open which actions are taken, and not just when."""

    def outlook(self, effort: int, budget: Budget, fine: bool = False) -> Outlook | None:
        """None if there is no telling, or not within so many of Prolog's inferences.

        The `fine` one reads more and costs more. It may be wrong, and so is only for hints.
        """

    def fluents(self, number: int) -> dict[str, str]:
        """The value of each fluent, as text. Relational fluents that are false are left out."""

    def changes(self, before: int, after: int) -> dict[str, str]:
        """The new value of each fluent that differs, `running` aside, at a cost of just those."""

    def work_left(self, number: int) -> int:
        """A hint: how many actions are written after the point that the program has reached."""

    def remaining(self, number: int) -> list[str]:
        """The programs that may remain, as a user would write them."""

    def blocked(self, number: int) -> list[Diagnostic]:
        """For each thread that has no step, what was meant to happen and what stops it."""

    def busy_threads(self, number: int) -> dict[str, dict[str, Owner]]:
        """The text of each thread that is not final, with the actions and owners of its steps."""

    def endless_loop(self, number: int) -> Diagnostic | None:
        """The text and the place of a loop, if one plainly keeps the program from ever ending."""

    def exogenous_names(self) -> list[str]:
        """The name of each kind of `exog_action`."""

    def why_not(self, number: int, action: str) -> str:
        """Why `action` is no step here: it is unknown, impossible, or not offered."""


def explored(
    arena: Arena, roots: Iterable[int], budget: Budget, most: int = sys.maxsize
) -> dict[int, Configuration]:
    """The nearest configurations that the roots lead to. Each layer takes one call of Prolog."""
    found: dict[int, Configuration] = {}
    while layer := [number for number in roots if number not in found][: most - len(found)]:
        budget.check()
        found.update(zip(layer, arena.expand(layer, budget), strict=True))
        roots = {step.target: None for number in layer for step in found[number].steps}
    return found
