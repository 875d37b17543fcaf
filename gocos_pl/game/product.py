"""The product of the arena and the monitor, built on demand."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import PROGRESS_CLOCK, Model, Place, TimedStep, clock_update
from gocos_pl.arena.past import clock_readings, monitor_at, start_time
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.dbm.constraints import Constraints, Update, span
from gocos_pl.game.claims import GRAIN, Claim, Node, Point
from gocos_pl.game.rules import Goal, Rules
from gocos_pl.mtl.monitor import Case, Monitor, Shape


class ProductNode(Node):
    """A configuration with a monitor shape. Its clocks are the place's, then the slots."""

    __slots__ = ("edges", "place", "shape", "timely")

    def __init__(self, place: Place, shape: Shape) -> None:
        super().__init__(1 + len(place.clocks) + shape.slots)
        self.place = place
        self.shape = shape
        self.edges: list[Edge] | None = None
        self.timely: dict[str, list[Edge]] = {}


class Edge:
    """A step, in one case of the monitor."""

    __slots__ = ("case", "guard", "harm", "shifted", "step", "target", "update")

    def __init__(self, step: TimedStep, case: Case, offset: int) -> None:
        self.step = step
        self.case = case
        self.shifted = _shifted(case.guard, offset) if case.guard else ()
        """The case's guard, on the clocks of the node."""
        self.guard = self.harm = step.guard + self.shifted
        """`harm` lacks the bounds past which the same step breaks the specification."""
        self.target: Node | None = None
        """None until the target is made, as that costs a call to Prolog."""
        self.update: Update = ()


@lru_cache(1 << 12)
def _shifted(constraints: Constraints, offset: int) -> Constraints:
    return tuple([(i and i + offset, j and j + offset, limit) for i, j, limit in constraints])


class Product:
    def __init__(self, model: Model, monitor: Monitor, rules: Rules) -> None:
        self.model = model.paced() if rules.goal is Goal.FOREVER else model
        self.monitor = monitor
        self.rules = rules
        self.begin = Fraction(0)
        """The time at the root, in ticks."""
        self._fragile = rules.goal is not Goal.SAFE
        """Whether to lose the specification is to lose the game."""
        self.configurations: dict[int, dict[Shape, ProductNode]] = {}
        """The nodes made so far."""
        self.broken = _losing_node()
        """Stands for every node in which the specification is lost, if that loses the game."""
        self.crowded = _losing_node()
        """Stands for every node with too many obligations. A loss that rests on it is no proof."""

    def root(self, start: Start) -> ProductNode:
        tick = self.model.tick
        shape, ages = monitor_at(start, self.monitor, tick)
        node = self._node(start.configuration, shape)
        readings = (Fraction(0), *clock_readings(start, node.place.clocks), *ages)
        node.valuation = [reading / tick for reading in readings]
        self.begin = start_time(start) / tick
        return node

    def edges(self, node: ProductNode) -> list[Edge]:
        """All of them. Those of one step partition its guard."""
        if node.edges is None:
            node.edges = self._edges(node, node.place.steps, self.monitor.cases)
        return node.edges

    def due(self, node: ProductNode) -> Constraints:
        """Upper bounds past which any step loses the game, by breaking the specification."""
        return _shifted(node.shape.deadlines, len(node.place.clocks)) if self._fragile else ()

    def spare(self, node: ProductNode, point: Point) -> int:
        """The longest delay, in grains, that keeps to what is `due`. It may be `INF`."""
        return span(point, GRAIN, self.due(node))[1]

    def is_goal(self, node: ProductNode) -> bool:
        """Whether the run could end or rest there, with nothing owed."""
        place = node.place
        return node.shape.satisfied and (place.idle if self.rules.goal.endless else place.final)

    def timely(self, node: ProductNode, steps: Sequence[TimedStep]) -> list[Edge]:
        """The edges of one action's steps, for as long as `due` holds. Their guards omit that."""
        edges = node.timely.get(steps[0].action)
        if edges is None:
            cases = self.monitor.timely if self._fragile else self.monitor.cases
            edges = node.timely[steps[0].action] = self._edges(node, steps, cases)
        return edges

    def overdue(self, step: TimedStep, past: Constraints) -> Edge:
        """The edge of a step where `past`, which breaks `due`, holds."""
        edge = Edge(step, Case(past, self.monitor.lost, (0,)), 0)
        edge.target = self.broken
        return edge

    def _edges(
        self,
        node: ProductNode,
        steps: Sequence[TimedStep],
        cases: Callable[[Shape, int], list[Case]],
    ) -> list[Edge]:
        offset = len(node.place.clocks)
        found = []
        for step in steps:
            edges = [Edge(step, case, offset) for case in cases(node.shape, step.letter)]
            for edge in edges:
                if edge.case.shape.lost and self._fragile:
                    edge.target = self.broken
                elif edge.case.shape.crowded:
                    edge.target = self.crowded
            if len(edges) > 1:
                _relax(edges)
            found += edges
        return found

    def forget_wins(self) -> None:
        """Keeps the settled losses alone, which stand in any game that asks more."""
        for nodes in self.configurations.values():
            for node in nodes.values():
                node.won, node.hypotheses = [], []
                node.lost = [claim for claim in node.lost if claim.settled]

    def clock_names(self, node: ProductNode) -> tuple[str, ...]:
        slots = self.monitor.clock_names(node.shape)
        return (*self.model.clock_names(node.place.clocks), *slots)

    def known_target(self, source: ProductNode, edge: Edge) -> Node | None:
        if edge.target is None and edge.case.shape in self.configurations.get(edge.step.target, ()):
            return self.target(source, edge)
        return edge.target

    def target(self, source: ProductNode, edge: Edge) -> Node:
        if edge.target is None:
            edge.target = target = self._node(edge.step.target, edge.case.shape)
            clocks = source.place.clocks, edge.step.resets, target.place.clocks
            edge.update = _update(*clocks, edge.case.update)
        return edge.target

    def _node(self, configuration: int, shape: Shape) -> ProductNode:
        node = self.configurations.get(configuration, {}).get(shape)
        if node is None:
            node = ProductNode(self.model.place(configuration), shape)
            self.configurations.setdefault(configuration, {})[shape] = node
        return node


@lru_cache(1 << 12)
def _update(
    source: tuple[int, ...], resets: tuple[int, ...], target: tuple[int, ...], slots: Update
) -> Update:
    offset = len(source)
    return (*clock_update(source, resets, target), *[slot and slot + offset for slot in slots[1:]])


def _relax(cases: list[Edge]) -> None:
    """A loss need not say that the specification is still alive: that would only fragment it."""
    alive = [edge for edge in cases if not edge.case.shape.lost]
    for edge in alive if len(alive) < len(cases) else ():
        needed = (c for c in edge.shifted if not all(c in other.shifted for other in alive))
        edge.harm = (*edge.step.guard, *needed)


def _losing_node() -> Node:
    node = Node(1)
    node.lost.append(Claim(node, (0,), False, -1, settled=True))
    node.version += 1
    return node


def location_at(
    place: Place, clocks: tuple[str, ...], rules: list[Rule], transitions: list[Transition]
) -> Location:
    """Adds the environment's steps that the strategy never meets, so that errors can name them."""
    followed = {transition.action for transition in transitions}
    unmet = [
        Transition(step.action, step.owner, step.guard, (), (0,), None)
        for step in place.steps
        if step.owner != "controller" and step.action not in followed
    ]
    steps = [*transitions, *unmet]
    if PROGRESS_CLOCK in place.clocks:
        steps = [_unpaced(step, len(place.clocks)) for step in steps]
    return Location(place.final, clocks, place.deadline, tuple(rules), tuple(steps), place.idle)


def _unpaced(step: Transition, clock: int) -> Transition:
    """The progress clock is the controller's own, so it belongs in the case, not the guard."""
    own = tuple(c for c in step.guard if clock in c[:2])
    return step._replace(guard=tuple(c for c in step.guard if c not in own), case=step.case + own)
