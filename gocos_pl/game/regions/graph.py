"""The region graph, built on demand. Successors are grouped by action and by visible region."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Place, TimedStep, clock_update
from gocos_pl.dbm.constraints import Constraints, Update, satisfies
from gocos_pl.game.claims import GRAIN, Node
from gocos_pl.game.product import Edge, Product, ProductNode
from gocos_pl.game.regions import words as canonical_words
from gocos_pl.game.regions.region import ABOVE, Region, Regions, normalised
from gocos_pl.game.regions.survey import Survey
from gocos_pl.game.regions.words import Aged, Word
from gocos_pl.game.rules import Rules
from gocos_pl.mtl.monitor import Monitor
from gocos_pl.mtl.past import AGELESS


class RegionNode(Node):
    """A configuration with a set of canonical words that agree on the visible region.

    While every obligation has a clock, the region fixes each word, and the monitor's shape stands
    for the whole set. Then `exact` is its node in the product, and `words` is empty.
    """

    __slots__ = ("exact", "later", "moves", "place", "region", "serial", "words")

    def __init__(
        self, place: Place, region: Region, exact: ProductNode | None, words: frozenset[Word]
    ) -> None:
        super().__init__(1)
        self.place = place
        self.region = region
        self.exact = exact
        self.words = words
        self.later: RegionNode | None = None
        self.moves: list[Move] | None = None
        self.serial: int | None = None
        """The order in which nodes are first judged."""


class Move(NamedTuple):
    step: TimedStep
    case: Constraints
    update: Update
    target: Node


class RegionGraph:
    def __init__(self, survey: Survey, monitor: Monitor, rules: Rules, blind: bool) -> None:
        """With `blind`, play goes on where an obligation gets no clock. Else that is a loss.

        Canonical words hold no memory, so with a since in the formula play is never blind.
        """
        self._blind = blind and not monitor.automaton.recalls
        self.product = Product(survey.model, monitor, rules)
        self._survey = survey
        self._budget = survey.model.budget
        self._monitor = monitor
        self._automaton = monitor.automaton
        self._regions = Regions()
        self._maxima: dict[ProductNode, tuple[int, ...]] = {}
        self._exact: dict[tuple[ProductNode, Region], RegionNode] = {}
        self._inexact: dict[tuple[int, Region, frozenset[Word]], RegionNode] = {}

    def root(self, start: Start) -> RegionNode:
        node = self.product.root(start)
        return self._exact_node(node, self._regions.of([0] * node.size, self._maxima_of(node)))

    def later(self, node: RegionNode) -> RegionNode | None:
        """The node in the next visible region, if the deadlines let time pass that far."""
        if node.later is None:
            region = self._regions.later(node.region)
            if region and satisfies(region.values, GRAIN, node.place.deadline):
                if node.exact:
                    node.later = self._exact_node(node.exact, region)
                else:
                    node.later = self._inexact_node(node.place, region, node.words)
        return node.later

    def ray(self, node: RegionNode | None) -> Iterator[RegionNode]:
        """The node in each region that an allowed delay reaches."""
        while node:
            self._budget.check()
            yield node
            node = self.later(node)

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

    def moves(self, node: RegionNode) -> list[Move]:
        """The steps that can be taken in the node's own region."""
        if node.moves is None:
            values = node.region.values
            if node.exact:
                edges = self.product.edges(node.exact)
                enabled = [edge for edge in edges if satisfies(values, GRAIN, edge.guard)]
                node.moves = [self._exact_move(node, node.exact, edge) for edge in enabled]
            else:
                steps = [step for step in node.place.steps if satisfies(values, GRAIN, step.guard)]
                node.moves = [self._inexact_move(node, node.words, step) for step in steps]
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
            slots = [
                self._survey.model.ticks(
                    max(one.interval.high or one.interval.low for one in readers)
                )
                for readers in self._monitor.timed_by(node.shape)
            ]
            self._maxima[node] = (*self._maxima_in(node.place), *slots)
        return self._maxima[node]

    def _exact_node(self, node: ProductNode, region: Region) -> RegionNode:
        key = (node, region)
        if key not in self._exact:
            self._budget.count()
            self._exact[key] = RegionNode(node.place, region, node, frozenset())
        return self._exact[key]

    def _exact_move(self, node: RegionNode, source: ProductNode, edge: Edge) -> Move:
        target = self.product.target(source, edge)
        if target is self.product.crowded and self._blind:
            return self._inexact_move(node, self._spelled_out(node, source), edge.step)
        if isinstance(target, ProductNode):
            region = self._regions.image(node.region, edge.update, self._maxima_of(target))
            target = self._exact_node(target, region)
        return Move(edge.step, edge.shifted, edge.update, target)

    def _spelled_out(self, node: RegionNode, source: ProductNode) -> list[Word]:
        values = node.region.values
        ages = values[len(node.place.clocks) :]
        return [
            Word(values, frozenset((n, ABOVE if s == AGELESS else ages[s]) for n, s in pending))
            for pending in source.shape.configurations
        ]

    def _inexact_node(self, place: Place, region: Region, words: Iterable[Word]) -> RegionNode:
        """Keeps each time successor of the words in which the visible clocks lie in `region`."""
        found = []
        for word in words:
            inside = False
            for later in canonical_words.time_successors(self._automaton, word, region.maxima):
                self._budget.count()
                if normalised(later.clocks, region.maxima) == region.values:
                    inside = True
                    found.append(later)
                elif inside:
                    break
        key = (place.number, region, canonical_words.minimal(found, self._budget.check))
        if key not in self._inexact:
            self._inexact[key] = RegionNode(place, region, None, key[2])
        return self._inexact[key]

    def _inexact_move(self, node: RegionNode, words: Iterable[Word], step: TimedStep) -> Move:
        """The subset construction: one node for all that the step may have done to the ATA."""
        reached = [
            (word.clocks, aged)
            for word in words
            for aged in canonical_words.letter_successors(self._automaton, word, step.letter)
        ]
        place = self.product.model.place(step.target)
        slots = self._slots(node, reached)
        update = (*clock_update(node.place.clocks, step.resets, place.clocks), *slots)
        maxima = (*self._maxima_in(place), *slots.values())
        successors = [
            canonical_words.canonical(self._automaton, (clocks[k] for k in update), maxima, aged)
            for clocks, aged in reached
        ]
        region = self._regions.image(node.region, update, maxima)
        return Move(step, (), update, self._inexact_node(place, region, successors))

    def _slots(
        self, node: RegionNode, reached: list[tuple[tuple[int, ...], list[Aged]]]
    ) -> dict[int, int]:
        """The controller's clocks after a step, each by its source, with its greatest constant.

        It keeps those that time an obligation, and resets a free one for a new obligation.
        """
        ripe, locations = self._automaton.ripe, self._automaton.locations
        timing: dict[int, set[int]] = {}
        for clocks, aged in reached:
            sources = {clocks[k]: k for k in range(1 + len(node.place.clocks), len(clocks))}
            for number, age in aged:
                if age != ABOVE and (age == 0 or age in sources):
                    timing.setdefault(sources[age] if age else 0, set()).add(number)
        newborn = timing.pop(0, set())
        slots = {source: node.region.maxima[source] for source in sorted(timing)}
        families = [{ripe[number] for number in timed} for timed in timing.values()]
        if any(sum(ripe[n] in f for f in families) < self._monitor.ages for n in newborn):
            slots[0] = max(locations[number].greatest_constant for number in newborn)
        return slots
