"""Finds the plans for all games of one world, as far as that pays.

A plan that the game follows to its end costs nothing. One that is not found, or that loses, is paid
from a credit, to which each node adds a little.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.arena.outlook import Outlook
from gocos_pl.arena.programs import GroundProgram
from gocos_pl.arena.propositions import UNKNOWN, Proposition, leaves
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import reachable
from gocos_pl.dbm.constraints import INF
from gocos_pl.game import thresholds as t
from gocos_pl.game.claims import Point
from gocos_pl.game.lookahead.relaxation.facts import Facts
from gocos_pl.game.lookahead.relaxation.obligations import Obligations
from gocos_pl.game.planning.grounded import GroundPlanner
from gocos_pl.game.planning.plan import PlanProgress, PlanStep
from gocos_pl.game.planning.space import Space
from gocos_pl.game.planning.walking import Walker
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.mtl.monitor import Monitor, Shape


class Planner:
    def __init__(
        self,
        model: Model,
        start: Start,
        outlook: Outlook | None,
        facts: Callable[[Outlook], Facts],
        polish: bool,
    ) -> None:
        self._facts = facts
        self._polish = polish
        self._model = model
        self._start = start
        self._coarse = outlook
        self.thorough = False
        """Whether the proofs have had their turn, so that the first plan is worth more effort."""
        self.work = 0
        self._misled = False
        """Whether a plan on the ground theory has turned out not to work."""
        self._tried: set[bool] = set()
        self.credit = t.PLANNING_CREDIT
        self._first: dict[int, list[PlanStep]] = {}
        """The first plan, by its configuration."""
        self._grounded: dict[Monitor, GroundPlanner] = {}
        self.progress: dict[tuple[int, Shape], PlanProgress] = {}
        """The plan to follow at each node, in whichever game."""

    def plan(
        self, product: Product, node: ProductNode, point: Point, older: PlanProgress | None
    ) -> tuple[list[PlanStep] | None, int]:
        """With the work that it took."""
        thorough = self.thorough or product.rules.goal.endless
        known = self._first.get(node.place.number)
        first = not (self._first or thorough in self._tried)
        self._tried.add(thorough)
        if not (first or known or self.credit > 0):
            return None, 0
        effort = t.PlanningEffort(self.credit, self.credit // 4, t.REPLAN_POLISH)
        if first:
            effort = t.FIRST_PLAN if thorough else t.FIRST_PLAN_QUICKLY
        if (limit := self._model.budget.node_limit) is not None:
            effort = t.PlanningEffort(*(min(one, limit * t.WORK_OF_A_NODE * 4) for one in effort))
        effort = effort if self._polish else t.PlanningEffort(*map(min, effort, t.LOSING_PLAN))
        older = older or (PlanProgress(known) if known else None)
        walker, ground = Walker(product), self._ground(product, node)
        begin, steps = ground.work if ground else 0, None
        if ground:
            with suppress(RecursionError):  # a program may nest deeper than Python's stack
                steps = ground.plan(node, point, effort if self._exact else _less(effort), older)
        if steps and not self._coarse_is_exact:
            steps = steps if walker.allows(node, steps) else None
            self._misled |= steps is None
        if not steps and (self._misled or not self._exact):
            refused = older.refused if older else frozenset()
            most = min(effort.finding, t.FIRST_PLAN.timing) // t.WORK_OF_A_NODE
            with suppress(RecursionError):
                distance = ground.distance if ground else lambda node, point: 0
                steps = walker.plan(node, point, distance, most, refused)
        work = (ground.work if ground else 0) - begin + walker.visited * t.WORK_OF_A_NODE
        self.work += work
        if first and steps:
            self._first[node.place.number], self.credit = steps, t.PLANNING_CREDIT + work
        elif not steps:
            self.credit -= (min(work, t.PLANNING_CREDIT) if first else work) + t.WORK_OF_A_NODE
        return steps, work + t.WORK_OF_A_NODE

    def horizon(self, product: Product, node: ProductNode, point: Point) -> int:
        """The time after which nothing may happen, or `INF`."""
        ground = self._grounded.get(product.monitor)
        return ground.space.horizon(node, point) if ground else INF

    def _ground(self, product: Product, node: ProductNode) -> GroundPlanner | None:
        outlook, monitor = self._outlook, product.monitor
        root = outlook and outlook.sketch(self._start.configuration, self._model.budget)
        if outlook and root and monitor not in self._grounded:
            obligations = Obligations(self._facts(outlook), monitor.automaton)
            self._grounded[monitor] = GroundPlanner(Space(product, obligations, node.shape))
        return self._grounded.get(monitor)

    @cached_property
    def _outlook(self) -> Outlook | None:
        """The fine one is dear, so it is made only if the other leaves something unread."""
        if self._coarse_is_exact:
            return self._coarse
        fine = self._model.arena.outlook(t.GROUNDING_FOR_PLANS, self._model.budget, True)
        return fine or self._coarse

    @cached_property
    def _exact(self) -> bool:
        return self._coarse_is_exact or self._reads_all(self._outlook)

    @cached_property
    def _coarse_is_exact(self) -> bool:
        return self._reads_all(self._coarse)

    def _reads_all(self, outlook: Outlook | None) -> bool:
        start, budget = self._start.configuration, self._model.budget
        return outlook is not None and reads_all(outlook, start, budget)


def reads_all(outlook: Outlook, configuration: int, budget: Budget) -> bool:
    """Whether nothing on which a plan may rest has been left unknown."""
    program = outlook.program(configuration, budget)
    conditions = _conditions(outlook, program) if program else [UNKNOWN]
    return not any(UNKNOWN in leaves(condition) for condition in conditions)


def _less(effort: t.PlanningEffort) -> t.PlanningEffort:
    """For a plan that may well turn out not to work."""
    return effort._replace(finding=min(effort.finding, t.FIRST_PLAN_QUICKLY.finding))


def _conditions(outlook: Outlook, program: GroundProgram) -> Iterator[Proposition]:
    """All on which a plan may rest, and `UNKNOWN` for whatever else could not be read."""
    yield from outlook.theory.atoms
    for event in outlook.theory.events:
        if event.owner != "exogenous":
            yield event.precondition
            yield from (effect.condition for effect in event.effects)
            yield from (UNKNOWN if one.amount is None else one.condition for one in event.changes)
    for part in reachable([program], lambda part: part.parts):
        yield UNKNOWN if part.kind == "unread" else part.test
