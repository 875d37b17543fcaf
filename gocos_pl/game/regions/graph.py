"""The region graph, built on demand. Successors are grouped by action and by visible region."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Place, TimedStep, clock_update
from gocos_pl.dbm.constraints import Constraints, Update, satisfies
from gocos_pl.game.claims import GRAIN, Node, origin
from gocos_pl.game.product import Edge, Product, ProductNode
from gocos_pl.game.regions.knowledge import Determinisation, Knowledge, spelled_out
from gocos_pl.game.regions.region import Region, Regions
from gocos_pl.game.regions.survey import Survey
from gocos_pl.game.regions.words import Word
from gocos_pl.game.rules import Rules
from gocos_pl.mtl.memory import Memory
from gocos_pl.mtl.monitor import Monitor


class RegionNode(Node):
    """A configuration with a set of canonical words that agree on the visible region.

    While every obligation has a clock, the region fixes each word, and the monitor's shape stands
    for the whole set. Then `exact` is its node in the product, and `words` is empty. Otherwise
    `memory` holds the past, on the last of the visible clocks.
    """

    __slots__ = ("exact", "later", "memory", "moves", "place", "region", "serial", "words")

    def __init__(
        self,
        place: Place,
        region: Region,
        exact: ProductNode | None,
        words: frozenset[Word] = frozenset(),
        memory: Memory = (),
    ) -> None:
        super().__init__(1)
        self.place = place
        self.region = region
        self.exact = exact
        self.words = words
        self.memory = memory
        self.later: RegionNode | None = None
        self.moves: list[RegionMove] | None = None
        self.serial: int | None = None
        """The order in which nodes are first judged."""


class RegionMove(NamedTuple):
    step: TimedStep
    case: Constraints
    update: Update
    target: Node


class RegionGraph:
    def __init__(self, survey: Survey, monitor: Monitor, rules: Rules, blind: bool) -> None:
        """With `blind`, play goes on where an obligation gets no clock. Else that is a loss.

        The memory of the past always has its clocks, so it is a loss if that piles up.
        """
        self._blind = blind
        self.product = Product(survey.model, monitor, rules)
        self._survey = survey
        self._budget = survey.model.budget
        self._monitor = monitor
        self._automaton = monitor.automaton
        self._regions = Regions()
        self._determinisation = Determinisation(monitor, self._regions, self._budget)
        self._maxima: dict[ProductNode, tuple[int, ...]] = {}
        self._exact: dict[tuple[ProductNode, Region], RegionNode] = {}
        self._inexact: dict[tuple[int, Knowledge], RegionNode] = {}

    def root(self, start: Start) -> RegionNode:
        node = self.product.root(start)
        root = self._exact_node(node, self._regions.of(origin(node), self._maxima_of(node)))
        root.valuation = node.valuation
        return root

    def later(self, node: RegionNode) -> RegionNode | None:
        """The node in the next visible region, if the deadlines let time pass that far."""
        if node.later is None:
            self._budget.check()
            region = self._regions.later(node.region)
            if region and satisfies(region.values, GRAIN, node.place.deadline):
                if node.exact:
                    node.later = self._exact_node(node.exact, region)
                else:
                    known = self._determinisation.within(region, node.words, node.memory)
                    node.later = self._inexact_node(node.place, known)
        return node.later

    def ray(self, node: RegionNode | None) -> Iterator[RegionNode]:
        """The node in each region that an allowed delay reaches."""
        while node:
            yield node
            node = node.later or self.later(node)

    def window(self, first: RegionNode, slack: int) -> list[RegionNode]:
        """The nodes that time passes in `slack` ticks, or none if a deadline comes first.

        The slack is whole ticks, so they are the same from each valuation of the region.
        """
        if not slack:
            return [first]
        last = self._regions.after(first.region, slack * GRAIN)
        if not satisfies(last.values, GRAIN, first.place.deadline):
            return []
        window = []
        for node in self.ray(first):
            window.append(node)
            if node.region is last:
                break
        return window

    def moves(self, node: RegionNode) -> list[RegionMove]:
        """The steps that can be taken in the node's own region."""
        if node.moves is None:
            values = node.region.values
            if node.exact:
                edges = self.product.edges(node.exact)
                enabled = [edge for edge in edges if satisfies(values, GRAIN, edge.guard)]
                node.moves = [self._exact_move(node, node.exact, edge) for edge in enabled]
            else:
                steps = [step for step in node.place.steps if satisfies(values, GRAIN, step.guard)]
                known = Knowledge(node.region, node.words, node.memory)
                node.moves = [self._inexact_move(node.place, known, step) for step in steps]
        return node.moves

    def standing(self, node: RegionNode) -> tuple[bool, bool]:
        """Whether the specification is surely satisfied, and whether it may be lost for good."""
        if node.exact:
            return node.exact.shape.satisfied, node.exact.shape.lost
        satisfied = not any(self._automaton.accepts(word.obligations) for word in node.words)
        return satisfied, any(not word.obligations for word in node.words)

    def _maxima_in(self, place: Place) -> tuple[int, ...]:
        maxima, lap = self._survey.maxima(place.number), self.product.model.lap
        return (*maxima, lap) if lap else maxima

    def _maxima_of(self, node: ProductNode) -> tuple[int, ...]:
        if node not in self._maxima:
            slots = self._monitor.greatest_constants(node.shape)
            self._maxima[node] = (*self._maxima_in(node.place), *slots)
        return self._maxima[node]

    def _exact_node(self, node: ProductNode, region: Region) -> RegionNode:
        key = (node, region)
        if (found := self._exact.get(key)) is None:
            self._budget.count()
            found = self._exact[key] = RegionNode(node.place, region, node)
        return found

    def _exact_move(self, node: RegionNode, source: ProductNode, edge: Edge) -> RegionMove:
        target = self.product.target(source, edge)
        if target is self.product.crowded and self._blind:
            return self._inexact_move(node.place, spelled_out(source.shape, node.region), edge.step)
        if isinstance(target, ProductNode):
            region = self._regions.image(node.region, edge.update, self._maxima_of(target))
            target = self._exact_node(target, region)
        return RegionMove(edge.step, edge.shifted, edge.update, target)

    def _inexact_node(self, place: Place, known: Knowledge) -> RegionNode:
        key = (place.number, known)
        if key not in self._inexact:
            self._inexact[key] = RegionNode(place, known.region, None, known.words, known.memory)
        return self._inexact[key]

    def _inexact_move(self, source: Place, known: Knowledge, step: TimedStep) -> RegionMove:
        place = self.product.model.place(step.target)
        update = clock_update(source.clocks, step.resets, place.clocks)
        first, maxima = 1 + len(source.clocks), self._maxima_in(place)
        if after := self._determinisation.step(known, step.letter, first, update, maxima):
            return RegionMove(step, (), after[0], self._inexact_node(place, after[1]))
        return RegionMove(step, (), (), self.product.crowded)
