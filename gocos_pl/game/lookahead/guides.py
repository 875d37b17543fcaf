"""Gives each game the guide that it can use. What is not needed is not even imported."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.game.guidance import Guide
from gocos_pl.game.product import Product
from gocos_pl.game.rules import Goal
from gocos_pl.game.thresholds import (
    GROUNDING_FOR_CHOICES,
    GROUNDING_FOR_HINTS,
    GROUNDING_FOR_PLANS,
    GROUNDING_FOR_PROOFS,
)

if TYPE_CHECKING:
    from gocos_pl.arena.outlook import Outlook
    from gocos_pl.arena.sketch import Sketch
    from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule
    from gocos_pl.game.lookahead.proving import ProvingGuide
    from gocos_pl.game.lookahead.relaxation.facts import Facts
    from gocos_pl.game.planning.follower import Follower
    from gocos_pl.game.planning.planner import Planner

LookaheadMode = Literal["auto", "always", "never"]
"""`always` tries every proof at every node."""


class Lookahead:
    """What all the games of one world share."""

    def __init__(
        self, model: Model, start: Start, eager: bool = False, polish: bool = True
    ) -> None:
        """Without `polish`, the first plan that is found will do."""
        self._model = model
        self._start = start
        self._eager = eager
        self._polish = polish
        self.proving = eager
        """Whether games that must finish get proofs. Until then, all games get hints alone."""
        self.schedule: PartialOrderSchedule | None = None
        """The one for the root."""
        self._planner: Planner | None = None
        self._facts: dict[Outlook, Facts] = {}

    def guides(self, product: Product, hard: bool = False) -> tuple[Guide | None, Follower | None]:
        """`hard` says that a short search has already failed."""
        follower = self.follower(product, hard or self.proving)
        return self.guide(product, follower is not None), follower

    def follower(self, product: Product, hard: bool = True) -> Follower | None:
        """None unless the game has a goal, and the program may leave open how to get there."""
        arena, budget, goal = self._model.arena, self._model.budget, product.rules.goal
        if goal is Goal.SAFE or not arena.may_choose(budget):
            return None
        # Under `safe` to finish is only a wish. Where the environment takes steps of the program
        # that is often out of reach, and a search finds that out sooner than the planner.
        if goal is Goal.SAFE_FINISH and not hard and self._is_shared():
            return None
        outlook, root, choices = self.outlook, self.root(), None
        if root is None:
            outlook = arena.outlook(
                GROUNDING_FOR_PLANS if hard else GROUNDING_FOR_CHOICES, budget, True
            )
            root = outlook.sketch(self._start.configuration, budget) if outlook else None
        if outlook and root and root.twice:
            from gocos_pl.game.planning.choices import OpenChoices

            choices = OpenChoices(self.facts(outlook), goal.endless)
        if not (choices or (hard and root is None)):
            return None
        from gocos_pl.game.planning.follower import Follower

        return Follower(product, choices, self._shared_planner)

    def _is_shared(self) -> bool:
        events = self.outlook.theory.events if self.outlook else ()
        return any(event.owner == "environment" and event.task is None for event in events)

    def _shared_planner(self) -> Planner:
        from gocos_pl.game.planning.planner import Planner

        self._planner = self._planner or Planner(
            self._model, self._start, self.outlook, self.facts, self._polish
        )
        self._planner.thorough = self.proving
        return self._planner

    def guide(self, product: Product, plans: bool = False) -> Guide | None:
        """An endless game gets proofs only if it `plans`, as they rest on its goals alone."""
        if (root := self.root()) is None:
            return None
        goal = product.rules.goal
        proves = self._eager or plans if goal.endless else self.proving and goal.finishes
        # A monitor that forgives stands for a weaker specification than its obligations say.
        if proves and not product.monitor.forgets:
            return self.proving_guide(product)
        forced = root.must[0] if root.must else 0
        if not (root.chores or (goal.finishes and root.may & ~forced)):
            return None
        from gocos_pl.game.lookahead.hints.guide import HintingGuide

        return HintingGuide(product, self.facts())

    def proving_guide(self, product: Product) -> ProvingGuide:
        """Requires a sketch of the root."""
        from gocos_pl.game.lookahead.proving import ProvingGuide

        guide = ProvingGuide(product, self.facts(), self._eager)
        guide.root_schedule = self.schedule
        return guide

    @property
    def outlook(self) -> Outlook | None:
        effort = GROUNDING_FOR_PROOFS if self.proving else GROUNDING_FOR_HINTS
        return self._model.arena.outlook(effort, self._model.budget)

    def sketch(self, configuration: int) -> Sketch | None:
        outlook = self.outlook
        return outlook.sketch(configuration, self._model.budget) if outlook else None

    def root(self) -> Sketch | None:
        """The sketch of the whole program, unless only hints are wanted and it has no choice."""
        wanted = self.proving or self._model.arena.may_choose(self._model.budget)
        return self.sketch(self._start.configuration) if wanted else None

    def facts(self, outlook: Outlook | None = None) -> Facts:
        """Of that outlook, by default `self.outlook`. Requires it to have a sketch of the root."""
        from gocos_pl.game.lookahead.relaxation.facts import Facts

        outlook = outlook or self.outlook
        assert outlook
        if outlook not in self._facts:
            root = outlook.sketch(self._start.configuration, self._model.budget)
            assert root
            self._facts[outlook] = Facts(outlook, root, self._model, self._start)
        return self._facts[outlook]

    def optional(self, configuration: int) -> frozenset[str]:
        """The actions that begin a chore there, which the program can do without."""
        root = self.root()
        sketch = self.sketch(configuration) if root and root.chores else None
        if not (sketch and self.outlook):
            return frozenset()
        optional, events = sketch.chores & ~sketch.upcoming, self.outlook.theory.events
        return frozenset(event.action for k, event in enumerate(events) if optional >> k & 1)
