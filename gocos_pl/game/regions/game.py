"""The game on regions, cut and pruned by the domination order."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from itertools import count

from gocos_pl.arena.configurations import Start
from gocos_pl.controller.automaton import Location
from gocos_pl.game.claims import Claim, Finding, Node, Point, Question, Rules
from gocos_pl.game.product import spoilt
from gocos_pl.game.regions.graph import Move, RegionGraph, RegionNode
from gocos_pl.game.regions.region import Region
from gocos_pl.game.regions.strategy import Imitation, Plan, locations
from gocos_pl.game.regions.survey import Survey
from gocos_pl.game.regions.words import dominates
from gocos_pl.mtl.monitor import Monitor

_ORIGIN = (0,)
"""A region node has no valuations to tell apart, so every claim is about this point."""


class RegionGame:
    brief = 10_000

    def __init__(self, survey: Survey, blind: bool, monitor: Monitor, rules: Rules) -> None:
        self.rules = rules
        self._graph = RegionGraph(survey, monitor, rules, blind)
        self._monitor = monitor
        self._serials = count()
        self._peers: dict[tuple[int, Region, bool], list[RegionNode]] = {}

    def root(self, start: Start) -> RegionNode:
        return self._graph.root(start)

    def exact(self, node: Node) -> bool:
        if isinstance(node, RegionNode):
            return node.exact is not None
        return node is not self._graph.product.crowded

    def locations(self, win: Claim) -> list[Location]:
        return locations(self._graph.product, win)

    def judge(self, node: RegionNode, point: Point) -> Generator[Question, None, Finding]:
        satisfied, lost = self._graph.standing(node)
        if spoilt(node.place, satisfied, lost, self.rules):
            return Finding(False, (), [], None)
        if finding := self._by_order(node):
            return finding
        refutations: list[Claim] = []
        passing = satisfied if node.place.final else self._may_pass(node)
        if passing and (node.place.final or not self.rules.finish):
            passing = False
            if finding := (yield from self._pass(node, refutations)):
                return finding
        act = yield from self._act(node, refutations)
        if passing and (act is None or (self.rules.wide and act.move.instant)):
            act = (yield from self._pass(node, refutations)) or act
        return act or Finding(False, (), refutations, None)

    def _by_order(self, node: RegionNode) -> Finding | None:
        """What follows from the nodes with the same configuration and visible region."""
        peers = self._peers.setdefault((node.place.number, node.region, not node.exact), [])
        if node.serial is None:
            node.serial = next(self._serials)
            peers.append(node)
        cuts = 0
        for peer in peers:
            if peer is node:
                continue
            if not node.exact:
                self._graph.product.model.budget.check()
            # Leaning on earlier nodes alone keeps two equal ones from leaning on each other.
            earlier = peer.serial is not None and peer.serial < node.serial
            loss = peer.lost[0] if peer.lost else None
            if loss and loss.settled:
                if self.at_least_as_good(peer, node):
                    return Finding(False, (), [loss], None)
            elif peer.won:
                firm = self.rules.finish or peer.won[0].settled
                if (firm or earlier) and self.at_least_as_good(node, peer):
                    return Finding(True, (), peer.won[:1], Imitation(peer))
            elif loss and earlier and not node.exact:
                cuts += self.at_least_as_good(node, peer)
        # Under `finish` a cut proves nothing. It ends the search, as a loss that is not exact.
        return Finding(False, (), [], None) if cuts > self._monitor.ages else None

    def at_least_as_good(self, node: RegionNode, other: RegionNode) -> bool:
        if node.exact is None or other.exact is None:
            return dominates(node.words, other.words)
        return self._monitor.at_least_as_good(node.exact.shape, other.exact.shape)

    def _ray(self, node: RegionNode | None) -> Iterator[RegionNode]:
        """The node in each region that an allowed delay reaches."""
        while node:
            self._graph.product.model.budget.check()
            yield node
            node = self._graph.later(node)

    def _may_pass(self, node: RegionNode) -> bool:
        """In a configuration that is not final: whether a pass wins if all answers to it do."""
        owners = {step.owner for step in node.place.steps}
        if self.rules.finish and "environment" not in owners:
            return False
        enabled = set()
        for moment in self._ray(node):
            enabled |= {move.step.owner for move in self._graph.moves(moment)}
            if "environment" in enabled:
                return True
        return not self.rules.finish and enabled != {"controller"}

    def _pass(
        self, node: RegionNode, refutations: list[Claim]
    ) -> Generator[Question, None, Finding | None]:
        owners = ("environment",) if node.place.final else ("environment", "exogenous")
        taken: list[tuple[RegionNode, Move, Claim]] = []
        if any(step.owner in owners for step in node.place.steps):
            for moment in self._ray(node):
                if threat := (yield from self._withstand(moment, owners, taken)):
                    refutations.append(threat)
                    return None
        return _win(Plan(None, None, None, taken))

    def _act(
        self, node: RegionNode, refutations: list[Claim]
    ) -> Generator[Question, None, Finding | None]:
        if not any(step.owner == "controller" for step in node.place.steps):
            return None
        taken: list[tuple[RegionNode, Move, Claim]] = []
        before = instant = None
        for moment in self._ray(node):
            if threat := (yield from self._withstand(moment, _THEIRS, taken)):
                refutations.append(threat)
                break
            mine = [move for move in self._graph.moves(moment) if move.step.owner == "controller"]
            for move in sorted(mine, key=lambda move: not move.target.won):
                claim = self._known(move) or (yield from self._learn(move))
                if not claim.wins:
                    refutations.append(claim)
                    continue
                plan = Plan(move.step.action, before, moment, [*taken, (moment, move, claim)])
                if self.rules.wide:
                    plan = yield from self._widen(plan)
                if not (self.rules.wide and plan.instant):
                    return _win(plan)
                instant = instant or _win(plan)
            before = moment
        return None if self.rules.slack else instant

    def _widen(self, plan: Plan) -> Generator[Question, None, Plan]:
        """Extends the window for as long as the same action wins."""
        assert plan.last
        for moment in self._ray(self._graph.later(plan.last)):
            taken = list(plan.taken)
            move = next(
                (m for m in self._graph.moves(moment) if m.step.action == plan.action), None
            )
            if move is None or (yield from self._withstand(moment, _THEIRS, taken)):
                break
            claim = self._known(move) or (yield from self._learn(move))
            if not claim.wins:
                break
            plan = plan._replace(last=moment, taken=[*taken, (moment, move, claim)], widened=True)
        return plan

    def _withstand(
        self,
        moment: RegionNode,
        owners: tuple[str, ...],
        taken: list[tuple[RegionNode, Move, Claim]],
    ) -> Generator[Question, None, Claim | None]:
        """A loss to which the environment can lead in this region. Its other steps join `taken`."""
        moves = [move for move in self._graph.moves(moment) if move.step.owner in owners]
        for move in moves:
            if move.target.lost and (claim := self._known(move)) and not claim.wins:
                return claim
        for move in moves:
            claim = self._known(move) or (yield from self._learn(move))
            if not claim.wins:
                return claim
            taken.append((moment, move, claim))
        return None

    def _known(self, move: Move) -> Claim | None:
        node = move.target
        if node.lost and node.lost[0].settled:
            return node.lost[0]
        if self.rules.finish and move.step.owner == "exogenous":
            claims = node.won if node.won and node.won[0].settled else node.hoped
        else:
            claims = node.won or node.lost
        return claims[0] if claims else None

    def _learn(self, move: Move) -> Generator[Question, None, Claim]:
        while (claim := self._known(move)) is None:
            yield Question(move.target, _ORIGIN, move.step.owner == "exogenous")
        return claim


_THEIRS = ("environment", "exogenous")


def _win(plan: Plan) -> Finding:
    return Finding(True, (), [claim for _, _, claim in plan.taken], plan)
