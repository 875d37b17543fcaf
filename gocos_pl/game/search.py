"""Solves a game on the fly: depth first from the root, and only until the root is decided.

One outcome is *assumed*: whoever wins an endless run may rely on a claim that is still being
examined. That is the controller under `safe`, and the environment under `finish`. An assumed claim
starts as large as can be and shrinks or dies, which sends those that use it back to the judge
(Liu and Smolka's local algorithm). It is settled once nothing beneath it is stale or waits on the
stack. The other outcome is *proved*, from proved claims alone.

Exogenous steps under `finish` add the outer fixpoint of νY. μX. They land in a *hope*, an assumed
win that is checked after the inner search. When a hope shrinks, the wins that rest on it go.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterator
from functools import lru_cache
from itertools import count
from typing import TypeAlias

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import Constraint, Constraints, negation, satisfies
from gocos_pl.dbm.federation import convex_union
from gocos_pl.dbm.zone import Zone
from gocos_pl.game.claims import GRAIN, Claim, Finding, Frame, Game, Node, Point, covering

Task: TypeAlias = "Iterator[Task]"
"""A recursive call is a yielded task, since plays run deeper than Python's stack."""

_PATIENCE = 2
"""How often in a row a claim may shrink before the search looks at what it has lost."""


class Search:
    def __init__(self, game: Game, budget: Budget) -> None:
        self._game = game
        self._budget = budget
        self._assumed = not game.rules.goal.ranked
        self._ranks = count()
        self._depth = 0
        self._proofs = 0
        self._losses = 0
        self._round = 0
        self._sliding: set[Node] = set()
        self._hopes: dict[Claim, tuple[int, int]] = {}
        self._unchecked: list[tuple[tuple[int, int], Claim]] = []

    def decide(self, node: Node, point: Point) -> Claim:
        """A claim that covers the point and holds, with all that it rests on."""
        while True:
            claim = self._inner(node, point)
            # To ask about the root after every setback would take quadratic time.
            patience = self._round * 5 // 4 + 8
            while self._unchecked and not claim.settled:
                if claim.dead and self._round > patience:
                    break
                self._check_hope(heapq.heappop(self._unchecked)[1])
            if not claim.dead:
                return claim

    def _inner(self, node: Node, point: Point) -> Claim:
        """Decides a point for the hopes as they stand."""
        while True:
            claim = self._proved_at(node, point) or covering(_list(node, self._assumed), point)
            if claim is not None and (claim.settled or claim.wins != self._assumed):
                return claim
            stack = [self._examine(claim or self._assume(node, point))]
            while stack:
                task = next(stack[-1], None)
                if task is None:
                    stack.pop()
                else:
                    stack.append(task)

    def _proved_at(self, node: Node, point: Point) -> Claim | None:
        if node.hoped:  # a win that rests on hopes must yield to a loss
            loss = covering([claim for claim in node.lost if claim.settled], point)
            if loss:
                return loss
        return covering(_list(node, not self._assumed), point)

    def _claim(self, node: Node, point: Point, wins: bool) -> Claim:
        universe, _ = _described(node.size, frozenset())
        node.version += 1
        return Claim(node, point, wins, universe, next(self._ranks))

    def _assume(self, node: Node, point: Point) -> Claim:
        claim = self._claim(node, point, self._assumed)
        if node in self._sliding:  # or it would slide through all that is proved, lap by lap
            self._confine(claim, _apart(point, _list(node, not claim.wins)))
        _list(node, claim.wins).append(claim)
        return claim

    def _examine(self, claim: Claim) -> Task:
        self._budget.check()
        if covering(_list(claim.node, not claim.wins), claim.witness):
            self._kill(claim)
            return
        self._depth += 1
        frame = claim.frame = Frame(self._depth)
        if (point := _shed(claim)) and not covering(claim.node.won + claim.node.lost, point):
            yield self._examine(self._assume(claim.node, point))
        finding = yield from self._judge(claim)
        if finding.wins == claim.wins:
            self._revise(claim, finding, self._proofs)
            frame.waits_on = _blocker(claim.uses, frame)
            if frame.waits_on is None:
                yield self._stabilise(claim, frame)
        else:
            self._kill(claim)
            self._prove(claim.node, claim.witness, finding)
        frame.open = False
        self._depth -= 1

    def _judge(self, claim: Claim) -> Generator[Task, None, Finding]:
        while True:
            judge = self._game.judge(claim.node, claim.witness)
            try:
                while True:
                    node, point, exogenous = next(judge)
                    if exogenous and self._game.rules.goal.ranked:
                        self._hope(node, point)
                    else:
                        yield self._examine(self._assume(node, point))
            except StopIteration as done:
                finding: Finding = done.value
            if not any(used.dead for used in finding.uses):
                return finding

    def _revise(self, claim: Claim, finding: Finding, facts: int) -> bool:
        """Fits an assumed claim to a finding. True if it lost a part of its zone."""
        _rest_on(claim, finding.uses)
        claim.move = finding.move
        claim.stale = False
        # To grow only after news, of which there is a finite amount, is what ends the search.
        kept = claim.constraints if claim.facts == facts else ()
        claim.facts = facts
        before = claim.zone
        self._confine(claim, kept + finding.constraints)
        shrunk = not claim.zone.includes(before)
        claim.slides = claim.slides + shrunk if kept else 0
        if shrunk and claim.slides > _PATIENCE:
            claim.former = before
            self._sliding.add(claim.node)
        if shrunk:
            for user in claim.users:
                user.stale = True
        return shrunk

    def _confine(self, claim: Claim, constraints: Constraints) -> None:
        claim.zone, claim.constraints = _described(claim.node.size, frozenset(constraints))
        claim.node.version += 1
        assert claim.holds_at(claim.witness)

    def _kill(self, claim: Claim) -> None:
        claim.dead = True
        claim.node.version += 1
        _list(claim.node, claim.wins).remove(claim)
        _rest_on(claim, [])
        for user in claim.users:
            user.stale = True

    def _prove(self, node: Node, point: Point, finding: Finding) -> None:
        self._proofs += 1
        claim = self._claim(node, point, finding.wins)
        self._confine(claim, finding.constraints)
        claim.move = finding.move
        _rest_on(claim, finding.uses)
        _list(node, claim.wins).append(claim)
        if all(used.settled for used in claim.uses):
            self._settle(claim)

    def _stabilise(self, goal: Claim, frame: Frame) -> Task:
        """Repairs what `goal` rests on, the deepest first, until all of it holds or `goal` dies."""
        while not goal.dead and not goal.settled:
            beneath = _unsettled_beneath(goal, frame)
            if frame.waits_on is not None:
                return
            position = {claim: k for k, claim in enumerate(beneath)}
            stale = [k for k, claim in enumerate(beneath) if claim.stale]
            if not stale:
                for claim in beneath:
                    self._settle(claim)
            for claim in beneath:
                claim.frame = frame
            while stale and not goal.dead:
                claim = beneath[heapq.heappop(stale)]
                if claim.stale and not claim.dead:
                    yield self._examine(claim)
                    for user in claim.users:
                        if user.stale and user in position:
                            heapq.heappush(stale, position[user])

    def _settle(self, claim: Claim) -> None:
        """Also merges it with its settled neighbours, as fragments would breed fragments."""
        self._losses += not claim.wins
        claim.settled = True
        claim.users = {}
        claim.node.version += 1
        claims = _list(claim.node, claim.wins)
        position = 0
        while position < len(claims):
            other = claims[position]
            position += 1
            if other is claim or not other.settled:
                continue
            union = convex_union(other.zone, other.constraints, claim.zone, claim.constraints)
            if union is None:
                continue
            if union[0] is other.zone:
                claims.remove(claim)
                return
            claims.remove(other)
            position = 0
            if union[0] is not claim.zone:
                claims.remove(claim)
                parts = [other, claim]
                claim = self._claim(claim.node, claim.witness, claim.wins)
                claim.zone, claim.constraints = union
                claim.uses, claim.settled = parts, True
                claims.append(claim)

    def _hope(self, node: Node, point: Point) -> None:
        hope = self._claim(node, point, True)
        if win := covering(node.won, point):
            hope.zone, hope.constraints = win.zone, win.constraints
        node.hoped.append(hope)
        # Those of the latest round come first, and of those the oldest: they lie deepest.
        self._hopes[hope] = (-self._round, hope.rank)
        self._schedule(hope)

    def _schedule(self, hope: Claim) -> None:
        hope.stale = True
        heapq.heappush(self._unchecked, (self._hopes[hope], hope))

    def _check_hope(self, hope: Claim) -> None:
        self._budget.check()
        self._round += 1
        claim = self._inner(hope.node, hope.witness)
        if claim.wins:
            claim = next((win for win in hope.node.won if win.zone.includes(hope.zone)), claim)
            finding = Finding(True, claim.constraints, [claim], None)
            if not self._revise(hope, finding, self._losses):
                return
        else:
            hope.dead = True
            hope.node.version += 1
            hope.node.hoped.remove(hope)
            _rest_on(hope, [])
        doomed = list(hope.users)
        while doomed:
            claim = doomed.pop()
            if claim in self._hopes:
                _rest_on(claim, [])
                self._schedule(claim)
            elif not claim.dead:
                doomed += claim.users
                self._kill(claim)


@lru_cache(maxsize=2048)
def _described(size: int, constraints: frozenset[Constraint]) -> tuple[Zone, Constraints]:
    """Nodes that differ in their untimed part alone meet the same zones again and again."""
    zone = Zone.universe(size).constrain(sorted(constraints))
    assert zone is not None
    return zone, zone.essential(constraints)


def _shed(claim: Claim) -> Point | None:
    """A point that a claim has just lost, if it keeps shrinking.

    A short loop under a distant bound takes one lap off the zone at a time. To decide each lap as
    it comes off takes linear time; to wait until the play gets there would take quadratic.
    """
    former, claim.former = claim.former, None
    shed = former.without(claim.constraints) if former else []
    return shed[0].lowest(GRAIN) if shed else None


def _apart(point: Point, claims: list[Claim]) -> Constraints:
    """Constraints that part a point from claims that do not hold it."""
    broken = ([c for c in one.constraints if not satisfies(point, GRAIN, (c,))] for one in claims)
    return tuple(negation(constraints[0]) for constraints in broken if constraints)


def _list(node: Node, wins: bool) -> list[Claim]:
    return node.won if wins else node.lost


def _rest_on(claim: Claim, uses: list[Claim]) -> None:
    for used in claim.uses:
        used.users.pop(claim, None)
    claim.uses = uses
    for used in uses:
        if not used.settled:
            used.users[claim] = None


def _open_frame(claim: Claim) -> Frame | None:
    frame = claim.frame
    while frame is not None and not frame.open:
        frame = frame.waits_on
    claim.frame = frame
    return frame


def _blocker(claims: list[Claim], frame: Frame) -> Frame | None:
    """The outermost open frame around `frame` on which one of the claims waits."""
    outermost = frame
    for claim in claims:
        if not claim.settled and (other := _open_frame(claim)) and other.depth < outermost.depth:
            outermost = other
    return None if outermost is frame else outermost


def _unsettled_beneath(goal: Claim, frame: Frame) -> list[Claim]:
    """What `goal` rests on, deepest first. Gives up if that waits on a frame around `frame`."""
    ordered = []
    seen = {goal}
    path = [(goal, iter(goal.uses))]
    while path:
        claim = next(path[-1][1], None)
        if claim is None:
            ordered.append(path.pop()[0])
        elif not (claim.settled or claim.dead or claim in seen):
            if blocker := _blocker([claim], frame):
                frame.waits_on = blocker
                for waiting, _ in path:
                    waiting.frame = blocker
                return []
            seen.add(claim)
            path.append((claim, iter(claim.uses)))
    return ordered
