"""Solves a game on the fly: depth first from the root, and only until the root is decided.

docs/search.md works through an example, and says why this is right and why it ends.

One outcome is *assumed*: whoever wins an endless run may rely on a claim that is still being
examined. The other outcome is *proved*, from proved claims alone. Under a ranked goal the
environment assumes, and a step of progress lands in a coinductive *hypothesis*: a win that the
outer fixpoint of νY. μX assumes, and checks after the inner one.
"""

from __future__ import annotations

import heapq
from collections.abc import Generator, Iterator
from typing import Generic, TypeAlias, cast

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import Constraints
from gocos_pl.dbm.zone import zone_of
from gocos_pl.game.claims import Claim, Finding, Frame, Game, N, Node, Point, covering
from gocos_pl.game.frames import blocker, unsettled_beneath
from gocos_pl.game.ledger import Ledger, confine, rest_on, withdraw
from gocos_pl.game.pacing import Agenda, Slides

Call: TypeAlias = "Iterator[Call]"
"""A recursive call is a yielded call, since plays run deeper than Python's stack."""


class Search(Generic[N]):
    def __init__(self, game: Game[N], budget: Budget) -> None:
        self._game = game
        self._budget = budget
        self._ranked = game.rules.goal.ranked
        self._assumed = not self._ranked
        """Whether it is wins that are assumed, and not losses."""
        self._depth = 0
        self._ledger = Ledger()
        self._hypotheses = Agenda()
        self._slides = Slides()

    # The outer fixpoint: hypotheses.

    def decide(self, node: N, point: Point) -> Claim | None:
        """A claim that covers the point and holds. None if the allowance is spent first."""
        while claim := self._inner(node, point):
            self._hypotheses.begin()
            while (
                self._hypotheses
                and not claim.settled
                and not (claim.dead and self._hypotheses.overdue)
            ):
                self._check(self._hypotheses.pop())
                if self._budget.exhausted:
                    return None
            if not claim.dead:
                return claim
        return None

    def _hypothesise(self, node: Node, point: Point) -> None:
        win = covering(node.won, point)
        hypothesis = self._ledger.draft(node, point, True, win.constraints if win else ())
        node.hypotheses.append(hypothesis)
        self._hypotheses.add(hypothesis)

    def _check(self, hypothesis: Claim) -> None:
        """Fits a hypothesis to the win at its witness. If that costs it any zone, its users go."""
        self._budget.check()
        if (point := self._slides.shed(hypothesis)) and not self._inner(hypothesis.node, point):
            return
        if (claim := self._inner(hypothesis.node, hypothesis.witness)) is None:
            return
        if claim.wins:
            claim = next(
                (win for win in hypothesis.node.won if win.zone.includes(hypothesis.zone)), claim
            )
            finding = Finding(True, claim.constraints, [claim], None)
            if not self._revise(hypothesis, finding, self._ledger.losses):
                return
        else:
            withdraw(hypothesis, hypothesis.node.hypotheses)
        doomed = list(hypothesis.users)
        while doomed:
            claim = doomed.pop()
            if claim in self._hypotheses:
                rest_on(claim, [])
                self._hypotheses.add(claim)
            elif not claim.dead:
                doomed += claim.users
                withdraw(claim, claim.node.won)

    # The inner fixpoint: Liu and Smolka's local algorithm, on zones.

    def _inner(self, node: Node, point: Point) -> Claim | None:
        """Decides a point for the hypotheses as they stand."""
        while True:
            claim = self._proved_at(node, point) or covering(node.claims(self._assumed), point)
            if claim is not None and (claim.settled or claim.wins != self._assumed):
                return claim
            stack = [self._examine(claim or self._assume(node, point))]
            while stack:
                if self._budget.exhausted:
                    return None
                call = next(stack[-1], None)
                if call is None:
                    stack.pop()
                else:
                    stack.append(call)

    def _proved_at(self, node: Node, point: Point) -> Claim | None:
        if node.hypotheses:  # a win that rests on hypotheses must yield to a loss
            loss = covering([claim for claim in node.lost if claim.settled], point)
            if loss:
                return loss
        return covering(node.claims(not self._assumed), point)

    def _assume(self, node: Node, point: Point) -> Claim:
        zone = self._slides.initial_zone(node, point, self._assumed)
        return self._ledger.assume(node, point, self._assumed, zone)

    def _examine(self, claim: Claim) -> Call:
        """Judges an assumed claim at its witness. It is then revised, or withdrawn for a proof."""
        self._budget.check()
        node = claim.node
        if covering(node.claims(not claim.wins), claim.witness):
            withdraw(claim, node.claims(claim.wins))
            return
        self._depth += 1
        frame = claim.frame = Frame(self._depth)
        if (point := self._slides.shed(claim)) and not covering(node.won + node.lost, point):
            yield self._examine(self._assume(node, point))
        finding = yield from self._judge(claim)
        if finding.wins == claim.wins:
            self._revise(claim, finding, self._ledger.proofs)
            frame.waits_on = blocker(claim.uses, frame)
            if frame.waits_on is None:
                yield self._stabilise(claim, frame)
        else:
            withdraw(claim, node.claims(claim.wins))
            self._ledger.prove(node, claim.witness, finding)
        frame.open = False
        self._depth -= 1

    def _judge(self, claim: Claim) -> Generator[Call, None, Finding]:
        """Plays one round, and answers its questions with a hypothesis or by examination."""
        while True:
            judge = self._game.judge(cast(N, claim.node), claim.witness)
            try:
                while True:
                    node, point, progress = next(judge)
                    if progress and self._ranked:
                        self._hypothesise(node, point)
                    else:
                        yield self._examine(self._assume(node, point))
            except StopIteration as done:
                finding: Finding = done.value
            if not any(used.dead for used in finding.uses):
                return finding

    def _revise(self, claim: Claim, finding: Finding, proofs: int) -> bool:
        """Fits an assumed claim to a finding. True if it lost a part of its zone."""
        rest_on(claim, finding.uses)
        claim.move = finding.move
        claim.stale = False
        # A claim may grow only if something has been proved since it was last examined. There are
        # finitely many proofs, so in the end claims only shrink, and the search stops.
        kept = claim.constraints if claim.proofs_seen == proofs else ()
        claim.proofs_seen = proofs
        before = claim.constraints
        confine(claim, kept + finding.constraints)
        shrunk = _narrower(claim, before)
        if not kept:
            self._slides.restart(claim)
        elif shrunk:
            self._slides.shrank(claim, before)
        if shrunk:
            for user in claim.users:
                user.stale = True
        return shrunk

    def _stabilise(self, goal: Claim, frame: Frame) -> Call:
        """Repairs what `goal` rests on, the deepest first, until all of it holds or `goal` dies."""
        while not goal.dead and not goal.settled:
            beneath = unsettled_beneath(goal, frame)
            if frame.waits_on is not None:
                return
            position = {claim: k for k, claim in enumerate(beneath)}
            stale = [k for k, claim in enumerate(beneath) if claim.stale]
            if not stale:
                for claim in beneath:
                    self._ledger.settle(claim)
            for claim in beneath:
                claim.frame = frame
            while stale and not goal.dead:
                claim = beneath[heapq.heappop(stale)]
                if claim.stale and not claim.dead:
                    yield self._examine(claim)
                    for user in claim.users:
                        if user.stale and user in position:
                            heapq.heappush(stale, position[user])


def _narrower(claim: Claim, before: Constraints) -> bool:
    """Whether the claim lacks a point that meets `before`."""
    if not before or claim.constraints == before:
        return claim.constraints != before
    return not all(map(zone_of(claim.node.size, before).implies, claim.constraints))
