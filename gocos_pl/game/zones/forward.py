"""Solves a safety game forwards: follows an optimistic strategy through the zones it reaches.

Where obligations pile up, the clocks hold a history, and what makes a node safe is how that history
came about: say, that its events lie far apart. The search must find that out from the future, one
fragment at a time. A zone that is carried forwards knows it from the start.

All that is not proved lost is taken to be won. A *cell* is a zone that the strategy may reach. It
is cut into the pieces in which a round goes one way, and each piece is carried over its steps into
further cells. A new loss sends back the cells that lead into it. When no cell waits, each one's
steps lead into cells and miss every loss, so the strategy is safe. Losses rest on losses alone.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Container, Iterator
from typing import NamedTuple

from gocos_pl.base.graphs import grouped, reachable
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import Constraints, uppers
from gocos_pl.dbm.zone import Zone
from gocos_pl.game.claims import GRAIN, Claim, Finding, Game, Node, Point, covering, origin
from gocos_pl.game.ledger import Ledger, apart, withdraw
from gocos_pl.game.product import Edge, ProductNode
from gocos_pl.game.zones.findings import ControllerTactic
from gocos_pl.game.zones.game import ZoneGame


class _Piece(NamedTuple):
    zone: Zone
    tactic: ControllerTactic
    claim: Claim
    """Where the argument for the tactic holds, reached or not."""


class _Cell:
    __slots__ = ("heir", "node", "onward", "pieces", "waiting", "zone")

    def __init__(self, node: ProductNode, zone: Zone) -> None:
        self.node = node
        self.zone = zone
        self.pieces: list[_Piece] = []
        self.onward: list[tuple[Zone, _Cell]] = []
        """Where the pieces lead, and a cell that includes that."""
        self.heir: _Cell | None = None
        """A larger cell that has taken its place."""
        self.waiting = False

    @property
    def current(self) -> _Cell:
        cell = self
        while cell.heir:
            cell = cell.heir
        return cell


class ForwardSearch:
    def __init__(self, game: Game[ProductNode]) -> None:
        assert isinstance(game, ZoneGame)
        assert not game.rules.goal.ranked
        self._game = game
        self._model = game.product.model
        self._crowded = False
        self._ledger = Ledger()
        self._cells: dict[ProductNode, list[_Cell]] = {}
        self._sources: dict[ProductNode, dict[_Cell, None]] = {}
        self._waiting: deque[_Cell] = deque()

    def decide(self, node: ProductNode) -> Claim | None:
        """A claim about the root. None if the allowance is spent first."""
        point = origin(node)
        root = self._cell(node, Zone.around(node.valuation))
        while self._waiting:
            cell = self._waiting.popleft()
            cell.waiting = False
            if cell.heir is None:
                self._visit(cell)
            if self._model.budget.exhausted:
                return None
            if self._crowded:
                return self._game.product.crowded.lost[0]
            if loss := covering(node.lost, point):
                return loss
        return self._strategy(root.current)

    def _cell(self, node: ProductNode, zone: Zone) -> _Cell:
        cells = self._cells.setdefault(node, [])
        for cell in cells:
            if cell.zone.includes(zone):
                return cell
        new = _Cell(node, zone.extrapolated(self._model.greatest))
        for cell in cells:
            if new.zone.includes(cell.zone):
                cell.heir, cell.pieces, cell.onward = new, [], []
        cells[:] = [*(cell for cell in cells if cell.heir is None), new]
        self._enlist(new)
        return new

    def _enlist(self, cell: _Cell, urgent: bool = False) -> None:
        if urgent:
            self._waiting.appendleft(cell)
        elif not cell.waiting:
            self._waiting.append(cell)
        cell.waiting = True

    def _visit(self, cell: _Cell) -> None:
        node = cell.node
        cell.pieces, cell.onward = [], []
        rest = [cell.zone]
        for loss in node.lost:
            rest = federation.without(rest, loss.constraints)
        pieces = []
        while rest:
            point = rest[-1].lowest(GRAIN)
            finding = self._judge(node, point)
            if not finding.wins:
                self._crowded = not all(self._game.exact(used.node) for used in finding.uses)
                self._enlist(cell, urgent=True)
                self._learn(node, self._ledger.prove(node, point, finding))
                return
            claim = self._ledger.draft(node, point, True, finding.constraints)
            assert isinstance(finding.move, ControllerTactic)
            inside = federation.constrain(rest, claim.constraints)
            pieces += [_Piece(zone, finding.move, claim) for zone in inside]
            rest = federation.without(rest, claim.constraints)
        reached: dict[ProductNode, list[Zone]] = {}
        for zone, tactic, _ in pieces:
            for edge, after in _successors(zone, tactic, node.place.deadline):
                assert isinstance(edge.target, ProductNode)
                reached.setdefault(edge.target, []).append(after)
        cell.pieces = pieces
        for target, zones in reached.items():
            self._sources.setdefault(target, {})[cell] = None
            cell.onward += [(zone, self._cell(target, zone)) for zone in federation.merged(zones)]

    def _judge(self, node: ProductNode, point: Point) -> Finding:
        judge = self._game.judge(node, point)
        try:
            while True:
                target, there, _ = next(judge)
                self._ledger.assume(target, there, True, apart(there, target.lost))
        except StopIteration as done:
            finding: Finding = done.value
        return finding

    def _learn(self, node: ProductNode, loss: Claim) -> None:
        for assumed in [one for one in node.won if one.zone.constrain(loss.constraints)]:
            withdraw(assumed, node.won)
        for cell in self._sources.get(node, ()):
            if not cell.waiting and any(
                onward.node is node and zone.constrain(loss.constraints)
                for zone, onward in cell.onward
            ):
                self._enlist(cell, urgent=True)

    def _strategy(self, root: _Cell) -> Claim:
        """A claim that rests on a claim for each rule, in the cells that the strategy reaches."""
        found: dict[Node | None, list[_Piece]] = {}
        for cell in reachable([root], lambda cell: (onward.current for _, onward in cell.onward)):
            found.setdefault(cell.node, []).extend(cell.pieces)
        win = self._ledger.draft(root.node, origin(root.node), True)
        for pieces in found.values():
            win.uses += self._rules(pieces, found)
        return win

    def _rules(self, pieces: list[_Piece], nodes: Container[Node | None]) -> Iterator[Claim]:
        """A tactic keeps the whole zone of its argument, unless another one is followed there."""
        keys = ((one.tactic.action, one.tactic.window, one.claim.constraints) for one in pieces)
        alike = grouped(zip(keys, pieces, strict=True))
        for (action, window, constraints), own in alike.items():
            self._model.budget.check()
            edges = dict.fromkeys(edge for piece in own for edge in piece.tactic.edges)
            tactic = ControllerTactic(
                action, window, [edge for edge in edges if edge.target in nodes]
            )
            others = (
                p.zone for p in pieces if (p.tactic.action, p.tactic.window) != (action, window)
            )
            whens = [constraints]
            if any(zone.constrain(constraints) for zone in others):
                whens = [zone.constraints() for zone in federation.merged(p.zone for p in own)]
            for when in whens:
                rule = self._ledger.draft(own[0].claim.node, own[0].claim.witness, True)
                rule.constraints = when
                rule.move = tactic
                yield rule


def _successors(
    zone: Zone, tactic: ControllerTactic, deadline: Constraints
) -> Iterator[tuple[Edge, Zone]]:
    """Where a tactic's steps lead from a zone. Past a deadline, no time passes."""
    waiting = [*federation.constrain([zone.future()], deadline), *zone.without(deadline)]
    waiting = federation.constrain(waiting, uppers(tactic.window))
    for edge in tactic.edges:
        timing = edge.guard + tactic.window if edge.step.owner == "controller" else edge.guard
        for moment in federation.constrain(waiting, timing):
            yield edge, moment.image(edge.update)
