"""What a game may ask of a guide that looks ahead. The game is right without one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Protocol

from gocos_pl.game.claims import Finding, Point, Tactic
from gocos_pl.game.product import Product, ProductNode

if TYPE_CHECKING:
    from gocos_pl.game.planning.follower import Follower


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


Guides = Callable[[Product], tuple[Guide | None, "Follower | None"]]
