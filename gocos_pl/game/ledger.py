"""Keeps the claims about each node, and what rests on what."""

from __future__ import annotations

from itertools import count

from gocos_pl.dbm.constraints import Constraints, negation, satisfies
from gocos_pl.dbm.federation import convex_union
from gocos_pl.dbm.zone import irredundant
from gocos_pl.game.claims import GRAIN, Claim, Finding, Node, Point


class Ledger:
    def __init__(self) -> None:
        self._ranks = count()
        self.proofs = 0
        self.losses = 0
        """How many claims have been proved, and how many losses settled."""

    def draft(self, node: Node, point: Point, wins: bool, constraints: Constraints = ()) -> Claim:
        """A claim that is younger than all others. The caller lists it with its node."""
        claim = Claim(node, point, wins, next(self._ranks))
        confine(claim, constraints)
        return claim

    def assume(self, node: Node, point: Point, wins: bool, constraints: Constraints = ()) -> Claim:
        claim = self.draft(node, point, wins, constraints)
        node.claims(wins).append(claim)
        return claim

    def prove(self, node: Node, point: Point, finding: Finding) -> Claim:
        self.proofs += 1
        claim = self.assume(node, point, finding.wins, finding.constraints)
        claim.move = finding.move
        rest_on(claim, finding.uses)
        if all(used.settled for used in claim.uses):
            self.settle(claim)
        return claim

    def settle(self, claim: Claim) -> None:
        """Also merges it with its settled neighbours, as fragments would breed fragments."""
        self.losses += not claim.wins
        claim.settled = True
        claim.users = {}
        claim.node.version += 1
        claims = claim.node.claims(claim.wins)
        position = 0
        while position < len(claims):
            other = claims[position]
            position += 1
            if other is claim or not other.settled:
                continue
            theirs, ours = other.zone, claim.zone
            union = convex_union(theirs, other.constraints, ours, claim.constraints)
            if union is None:
                continue
            if union[0] is theirs:
                claims.remove(claim)
                return
            claims.remove(other)
            position = 0
            if union[0] is not ours:
                claims.remove(claim)
                parts = [other, claim]
                claim = self.assume(claim.node, claim.witness, claim.wins)
                claim.constraints = union[1]
                claim.uses, claim.settled = parts, True


def confine(claim: Claim, constraints: Constraints) -> None:
    claim.constraints = irredundant(constraints) if constraints else ()
    claim.node.version += 1
    assert claim.holds_at(claim.witness)


def rest_on(claim: Claim, uses: list[Claim]) -> None:
    for used in claim.uses:
        used.users.pop(claim, None)
    claim.uses = uses
    for used in uses:
        if not used.settled:
            used.users[claim] = None


def withdraw(claim: Claim, claims: list[Claim]) -> None:
    """Takes a claim off the list that holds it. Those that rest on it become stale."""
    claim.dead = True
    claims.remove(claim)
    claim.node.version += 1
    rest_on(claim, [])
    for user in claim.users:
        user.stale = True


def apart(point: Point, claims: list[Claim]) -> Constraints:
    """Constraints that part a point from claims that do not hold it."""
    broken = ([c for c in one.constraints if not satisfies(point, GRAIN, (c,))] for one in claims)
    return tuple(negation(constraints[0]) for constraints in broken if constraints)
