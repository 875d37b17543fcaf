"""The product of the arena and the monitor, built on demand."""

from __future__ import annotations

from itertools import groupby

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import PROGRESS_CLOCK, Model, Place, TimedStep, clock_update
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.dbm.constraints import Constraints, Update
from gocos_pl.dbm.zone import Zone
from gocos_pl.game.claims import Claim, Node
from gocos_pl.game.rules import Goal, Rules
from gocos_pl.game.rules import spoilt as spoilt
from gocos_pl.mtl.monitor import Case, Monitor, Shape


class ProductNode(Node):
    """A configuration with a monitor shape. Its clocks are the place's, then the slots."""

    __slots__ = ("edges", "place", "shape")

    def __init__(self, place: Place, shape: Shape) -> None:
        super().__init__(1 + len(place.clocks) + shape.slots)
        self.place = place
        self.shape = shape
        self.edges: list[Edge] | None = None


class Edge:
    """A step, in one case of the monitor."""

    __slots__ = ("case", "guard", "harm", "key", "shifted", "step", "target", "update")

    def __init__(self, step: TimedStep, case: Case, offset: int) -> None:
        self.step = step
        self.case = case
        self.shifted: Constraints = tuple(
            (i and i + offset, j and j + offset, limit) for i, j, limit in case.guard
        )
        """The case's guard, on the clocks of the node."""
        self.guard = step.guard + self.shifted
        self.harm = self.guard
        """The guard without the bounds past which the same step breaks the specification."""
        self.key = (step.target, case.shape)
        self.target: Node | None = None
        """None until the target is made, as that costs a call to Prolog."""
        self.update: Update = ()


class Product:
    def __init__(self, model: Model, monitor: Monitor, rules: Rules) -> None:
        self.model = model.paced() if rules.goal is Goal.FOREVER else model
        self.monitor = monitor
        self._rules = rules
        self._nodes: dict[tuple[int, Shape], ProductNode] = {}
        self.broken = _losing_node()
        """Stands for every node in which the specification is lost, if that loses the game."""
        self.crowded = _losing_node()
        """Stands for every node with too many obligations. A loss that rests on it is no proof."""

    def root(self, start: Start) -> ProductNode:
        return self._node(start.configuration, self.monitor.initial(start.letter))

    def edges(self, node: ProductNode) -> list[Edge]:
        if node.edges is None:
            offset = len(node.place.clocks)
            node.edges = [
                Edge(step, case, offset)
                for step in node.place.steps
                for case in self.monitor.cases(node.shape, step.letter)
            ]
            for edge in node.edges:
                if edge.case.shape.lost and self._rules.goal is not Goal.SAFE:
                    edge.target = self.broken
                elif edge.case.shape.crowded:
                    edge.target = self.crowded
            for _, cases in groupby(node.edges, lambda edge: edge.step.action):
                _relax(list(cases))
        return node.edges

    def clock_names(self, node: ProductNode) -> tuple[str, ...]:
        slots = self.monitor.slot_names(node.shape.configurations, node.shape.slots)
        return (*self.model.clock_names(node.place.clocks), *slots)

    def known_target(self, source: ProductNode, edge: Edge) -> Node | None:
        if edge.target is None and edge.key in self._nodes:
            return self.target(source, edge)
        return edge.target

    def target(self, source: ProductNode, edge: Edge) -> Node:
        if edge.target is None:
            edge.target = target = self._node(*edge.key)
            offset = len(source.place.clocks)
            clocks = clock_update(source.place.clocks, edge.step.resets, target.place.clocks)
            edge.update = (*clocks, *(slot and slot + offset for slot in edge.case.update[1:]))
        return edge.target

    def _node(self, configuration: int, shape: Shape) -> ProductNode:
        key = (configuration, shape)
        if key not in self._nodes:
            self._nodes[key] = ProductNode(self.model.place(configuration), shape)
        return self._nodes[key]


def _relax(cases: list[Edge]) -> None:
    """A loss need not say that the specification is still alive: that would only fragment it."""
    alive = [edge for edge in cases if not edge.case.shape.lost]
    for edge in alive if len(alive) < len(cases) else ():
        needed = (c for c in edge.shifted if not all(c in other.shifted for other in alive))
        edge.harm = (*edge.step.guard, *needed)


def _losing_node() -> Node:
    node = Node(1)
    claim = Claim(node, (0,), False, Zone.universe(1), -1)
    claim.settled = True
    node.lost.append(claim)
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
