"""Decides how far to look ahead, so that a small problem does not pay for it.

A search begins with hints alone. If that is not quick, the look-ahead is *engaged*, and the search
starts again with proofs and a plan. What is not needed is not even imported.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Literal

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.game.claims import Finding, Point
from gocos_pl.game.guidance import Guide, Preference
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.rules import Rules

if TYPE_CHECKING:
    from gocos_pl.arena.outlook import Outlook
    from gocos_pl.arena.sketch import Sketch
    from gocos_pl.game.lookahead.facts import Facts
    from gocos_pl.game.lookahead.plan import Plan

Mode = Literal["auto", "always", "never"]
"""`always` tries every proof at every node."""

_QUICK = 300
"""The nodes that a search may take before it is engaged."""
_WIDE = 6
"""With more actions than this on offer at once, it is engaged from the start."""
_GLANCE, _STUDY = 1_000_000, 20_000_000
"""The inferences that Prolog may spend on the outlook, before and after that."""


class Engage(Exception):
    """The search is to start again, now that the look-ahead is engaged."""


class Lookahead:
    """Makes the guides for all games of one world."""

    def __init__(self, model: Model, start: Start, mode: Mode) -> None:
        self.model = model
        self.start = start
        self.eager = mode == "always"
        self.engaged = self.eager or len(model.place(start.configuration).mine) > _WIDE
        self.decided = False
        """Once there is a verdict, further searches only polish it."""
        self.blind = False
        """Whether the program has turned out to be more than the outlook can read."""
        self.plan: Plan | None = None
        """The one for the root."""

    def __call__(self, product: Product, rules: Rules) -> Guide:
        root = self._root()
        self.blind = self.engaged and root is None
        # A monitor that forgives stands for a weaker specification than its obligations say.
        if root and self.engaged and rules.goal.finishes and not product.monitor.forgets:
            from gocos_pl.game.lookahead.scout import Scout

            return Scout(self, product, rules)
        forced = root.must[0] if root and root.must else 0
        if root and (root.chores or (rules.goal.finishes and root.may & ~forced)):
            from gocos_pl.game.lookahead.adviser import Adviser

            return Adviser(self, product, rules)
        return Watch(self, rules)

    @property
    def outlook(self) -> Outlook | None:
        return self.model.arena.outlook(_STUDY if self.engaged else _GLANCE, self.model.budget)

    def sketch(self, configuration: int) -> Sketch | None:
        outlook = self.outlook
        return outlook.sketch(configuration, self.model.budget) if outlook else None

    def _root(self) -> Sketch | None:
        """Its sketch, unless there is nothing to hint at."""
        wanted = self.engaged or self.model.arena.may_choose(self.model.budget)
        return self.sketch(self.start.configuration) if wanted else None

    @cached_property
    def facts(self) -> Facts:
        from gocos_pl.game.lookahead.facts import Facts

        assert self.outlook
        return Facts(self.outlook.theory, self.model.ticks)

    def optional(self, configuration: int) -> frozenset[str]:
        """The actions that begin a chore there, which the program can do without."""
        root = self._root()
        sketch = self.sketch(configuration) if root and root.chores else None
        if not (sketch and self.outlook):
            return frozenset()
        optional, events = sketch.chores & ~sketch.upcoming, self.outlook.theory.events
        return frozenset(event.action for k, event in enumerate(events) if optional >> k & 1)

    def must_finish(self) -> bool:
        if not self.engaged or (root := self.sketch(self.start.configuration)) is None:
            return False
        from gocos_pl.game.lookahead.inevitable import inevitable

        return inevitable(self.facts, root)

    def engage(self, rules: Rules) -> None:
        """Proofs and plans serve only a game that must finish, so no other starts again."""
        self.engaged = True
        self.blind = self.sketch(self.start.configuration) is None
        if not self.blind and (rules.goal.finishes or self.must_finish()):
            raise Engage


class Watch:
    """A guide that only notices when the search has stopped being quick."""

    def __init__(self, lookahead: Lookahead, rules: Rules) -> None:
        self.lookahead = lookahead
        self.rules = rules
        self.rounds = 0

    def loss(self, node: ProductNode, point: Point, spent: int) -> Finding | None:
        self.rounds += not spent
        lookahead = self.lookahead
        patient = lookahead.engaged or lookahead.decided or self.rules.goal.endless
        if self.rounds >= _QUICK and not patient:
            lookahead.engage(self.rules)
        return None

    def preference(self, node: ProductNode, point: Point) -> Preference | None:
        return None
