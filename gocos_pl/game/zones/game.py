"""The game on zones, and the controller that its winning claims make."""

from __future__ import annotations

from collections.abc import Generator
from copy import copy

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.game.claims import Claim, Finding, Node, Point, Question, closure, covering
from gocos_pl.game.guidance import Guides
from gocos_pl.game.product import Product, ProductNode, location_at
from gocos_pl.game.rules import Rules, Window, spoilt
from gocos_pl.game.thresholds import BRIEF_ON_ZONES
from gocos_pl.game.zones.findings import ControllerTactic, EnvironmentTactic
from gocos_pl.game.zones.position import Position
from gocos_pl.game.zones.round import play
from gocos_pl.game.zones.urgency import Urgency
from gocos_pl.mtl.monitor import Monitor


class ZoneGame:
    brief = BRIEF_ON_ZONES

    def __init__(
        self,
        model: Model,
        monitor: Monitor,
        rules: Rules,
        guides: Guides | None = None,
        queue: bool = False,
    ) -> None:
        """With `queue`, an endless game tries to meet its obligations one at a time."""
        self.monitor = monitor
        self.rules = rules
        self.product = Product(model, monitor, rules)
        self.guide, self.plans = guides(self.product) if guides else (None, None)
        self._urgency = Urgency(self.product, queue) if rules.goal.endless else None

    def root(self, start: Start) -> ProductNode:
        return self.product.root(start)

    def judge(self, node: ProductNode, point: Point) -> Generator[Question, None, Finding]:
        budget, guide = self.product.model.budget, self.guide
        budget.count()
        if spoilt(node.place, node.shape.satisfied, node.shape.lost, self.rules):
            return Finding(False, (), [], EnvironmentTactic(None, None, []))
        # Along a plan, a proof is not worth trying until some move has been refuted.
        on_plan = self.plans and self.plans.on_plan(node, point)
        if guide and not on_plan and (foreseen := guide.loss(node, point, 0)):
            return foreseen
        urgency = self._urgency
        position = Position(self.product, self.rules, node, point)
        begin, advised = budget.nodes - 1, guide or self.plans
        self._advise(position, False)
        # Any claim may have changed while a question was answered, so each pass starts anew.
        while not isinstance(outcome := play(position), Finding):
            yield outcome
            if advised and outcome.node.lost and covering(outcome.node.lost, outcome.point):
                if guide and (foreseen := guide.loss(node, point, budget.nodes - begin)):
                    return foreseen
                self._advise(position, True)
        return urgency.in_turn(position, outcome) if urgency else outcome

    def _advise(self, position: Position, setback: bool) -> None:
        """A plan knows the whole way, and so goes before all other hints."""
        node, point = position.node, position.point
        planned = self.plans.preference(node, point, setback) if self.plans else None
        hinted = (
            self.guide.preference(node, point) if self.guide and (setback or not planned) else None
        )
        if planned and hinted:  # which knows the chores, that are to be tried last
            planned = planned._replace(
                prompt=hinted.prompt.difference(planned.actions[: planned.before_pass])
            )
        position.preference = planned or hinted
        position.urgency = self._urgency.acts if self._urgency and not planned else None

    def nonpunctual(self) -> ZoneGame:
        """The same game without exact instants. It takes over this one's nodes and losses."""
        game = copy(self)
        game.rules = self.rules._replace(timing=Window.NONPUNCTUAL)
        self.product.forget_wins()
        return game

    def exact(self, node: Node) -> bool:
        return node is not self.product.crowded

    def locations(self, win: Claim) -> list[Location]:
        claims: dict[ProductNode, list[tuple[Claim, ControllerTactic]]] = {}
        for claim in closure(win):
            assert isinstance(claim.node, ProductNode)
            own = claims.setdefault(claim.node, [])
            if isinstance(claim.move, ControllerTactic):
                own.append((claim, claim.move))
        numbers: dict[Node | None, int] = {node: k for k, node in enumerate(claims)}
        locations = []
        for node, own in claims.items():
            # The oldest claim that applies is followed, so that every step leads to an older one.
            own.sort(key=lambda pair: pair[0].rank)
            rules = [Rule(claim.constraints, tactic.action, tactic.window) for claim, tactic in own]
            taken = {edge for _, tactic in own for edge in tactic.edges}
            due = self.product.due(node)
            transitions = [
                Transition(*edge.step[:3], edge.shifted + due, edge.update, numbers[edge.target])
                for steps in node.place.mine + node.place.theirs
                for edge in node.timely.get(steps[0].action, ())
                if edge in taken
            ]
            names = self.product.clock_names(node)
            locations.append(location_at(node.place, names, rules, transitions))
        return locations
