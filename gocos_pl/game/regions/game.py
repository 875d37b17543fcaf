"""The game on regions, cut and pruned by the domination order."""

from __future__ import annotations

from collections.abc import Callable, Generator
from itertools import count

from gocos_pl.arena.configurations import Start
from gocos_pl.controller.automaton import Location
from gocos_pl.game.claims import Claim, Finding, Node, Point, Question
from gocos_pl.game.regions.graph import RegionGraph, RegionNode
from gocos_pl.game.regions.region import Region
from gocos_pl.game.regions.round import Round
from gocos_pl.game.regions.strategy import Imitation, locations
from gocos_pl.game.regions.survey import Survey
from gocos_pl.game.regions.words import dominates
from gocos_pl.game.rules import Rules, spoilt
from gocos_pl.game.thresholds import BRIEF_ON_REGIONS
from gocos_pl.mtl.memory import Memory
from gocos_pl.mtl.monitor import Monitor


class RegionGame:
    brief = BRIEF_ON_REGIONS

    def __init__(
        self,
        survey: Survey,
        blind: bool,
        monitor: Monitor,
        rules: Rules,
        optional: Callable[[int], frozenset[str]] | None = None,
    ) -> None:
        """`optional` gives the actions of a configuration that are tried only after the pass."""
        self._optional = optional
        self.rules = rules
        self._graph = RegionGraph(survey, monitor, rules, blind)
        self.monitor = monitor
        self._serials = count()
        self._peers: dict[tuple[int, Region, bool, Memory], list[RegionNode]] = {}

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
        passing = self.rules.passing(node.place, satisfied)
        optional = self._optional(node.place.number) if self._optional else frozenset()
        return (yield from Round(self._graph, self.rules, node).play(passing, optional))

    def _by_order(self, node: RegionNode) -> Finding | None:
        """What follows from the nodes with the same configuration, visible region and memory."""
        key = (node.place.number, node.region, not node.exact, node.memory)
        peers = self._peers.setdefault(key, [])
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
                firm = self.rules.goal.ranked or peer.won[0].settled
                if (firm or earlier) and self.at_least_as_good(node, peer):
                    return Finding(True, (), peer.won[:1], Imitation(peer))
            elif loss and earlier and not node.exact:
                cuts += self.at_least_as_good(node, peer)
        # Where endless runs are lost, a cut proves nothing. It is a loss that is not exact.
        return Finding(False, (), [], None) if cuts > self.monitor.ages else None

    def at_least_as_good(self, node: RegionNode, other: RegionNode) -> bool:
        if node.exact is None or other.exact is None:
            return dominates(node.words, other.words)
        return self.monitor.at_least_as_good(node.exact.shape, other.exact.shape)
