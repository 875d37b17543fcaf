"""What a game may ask of a guide that looks ahead. The game is right without one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from gocos_pl.arena.model import Place
from gocos_pl.game.claims import Finding, Point, Tactic
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.rules import Rules


class Preference(NamedTuple):
    actions: Sequence[str]
    """All of the controller's, the most promising first."""
    before_pass: int
    """So many of them are better than to pass."""
    prompt: frozenset[str]
    """Those that are better than to pass only if they can be taken at once."""
    delay: int = 0
    """The first of them is best not taken sooner."""


@dataclass(slots=True)
class Foreseen(Tactic):
    """The look-ahead has proved the loss, so there is no move to follow."""


class Guide(Protocol):
    def loss(self, node: ProductNode, point: Point, spent: int) -> Finding | None:
        """A zone around the point that is lost. A round asks first, and after each setback.

        `spent` counts the nodes since it began.
        """

    def preference(self, node: ProductNode, point: Point) -> Preference | None: ...


class PlanGuide(Protocol):
    def is_open(self, place: Place) -> bool:
        """Whether it has a choice that calls for a plan."""

    @property
    def work(self) -> int:
        """What the plans have cost so far, in all games of this world."""

    def on_plan(self, node: ProductNode, point: Point) -> bool:
        """Whether a plan that was made earlier leads on from here."""

    def planned(self, node: ProductNode, point: Point) -> list[str] | None:
        """The controller's actions in the plan from here on."""

    def preference(self, node: ProductNode, point: Point, setback: bool) -> Preference | None:
        """None where there is no plan. `setback` says that a move from here has been refuted."""


Guides = Callable[[Product, Rules], tuple[Guide | None, PlanGuide | None]]
