"""The stages that look ahead from the root. Their imports are left to those who get this far."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gocos_pl.base.words import counted
from gocos_pl.game.claims import origin
from gocos_pl.game.ledger import Ledger
from gocos_pl.game.rules import Goal
from gocos_pl.game.solver import Solution
from gocos_pl.game.thresholds import BRIEF_ON_ZONES, FAILURE_CREDIT, ROOT_EFFORT
from gocos_pl.synthesis.status import StageOutcome, Status

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.proofs.analysis import Proof
    from gocos_pl.game.lookahead.proving import ProvingGuide


def ground(status: Status) -> str:
    assert status.lookahead
    status.lookahead.proving = True
    status.grounded = status.lookahead.root() is not None
    if not (status.grounded and status.lookahead.outlook):
        return "the actions cannot be listed, so there is no look-ahead"
    return f"{len(status.lookahead.outlook.theory.events):,} ground events"


def termination(status: Status) -> str:
    from gocos_pl.game.lookahead.proofs.inevitable import inevitable

    assert status.lookahead
    root = status.lookahead.root()
    if not (root and inevitable(status.lookahead.facts, root)):
        return "nothing proved"
    status.model.budget.prunings["inevitable"] += 1
    status.goal, status.may_finish = Goal.FINISH, True
    return "the program cannot but finish, so safe is the game of finish"


def relax(status: Status) -> StageOutcome | str:
    root = status.guided.root(status.start)
    # A specification that is lost at the start needs no proof, and the search says so at once.
    proof = None if root.shape.lost else guide_of(status).prover.proof(root, origin(root))
    return refute(status, proof) if proof else "nothing proved"


def schedule(status: Status) -> StageOutcome | str:
    from gocos_pl.game.lookahead.proofs.analysis import Proof

    assert status.lookahead
    root, guide = status.guided.root(status.start), guide_of(status)
    # The effort is in proportion to the search that it may save.
    nodes = min(status.model.budget.nodes_left, BRIEF_ON_ZONES if status.safe else 10 * ROOT_EFFORT)
    found = None if root.shape.lost else guide.scheduled(root, origin(root), 10 + nodes // 10)
    if isinstance(found, Proof):
        return refute(status, found)
    status.lookahead.schedule = guide.root_schedule = found
    return "a schedule to follow" if found else "no schedule found"


def plan(status: Status) -> str:
    root, plans = status.guided.root(status.start), status.guided.plans
    actions = plans.planned(root, origin(root)) if plans else None
    return f"a plan of {counted(len(actions), 'action')} to follow" if actions else "no plan found"


def failures(status: Status) -> StageOutcome | str:
    root, guide = status.guided.root(status.start), guide_of(status)
    proof = guide.failure(root, origin(root), guide.root_schedule, FAILURE_CREDIT)
    return refute(status, proof) if proof else "nothing proved"


def may_fail(status: Status) -> bool:
    if not (status.grounded and status.may_finish and guide_of(status).facts.failures):
        return False
    return not status.guided.root(status.start).shape.lost


def guide_of(status: Status) -> ProvingGuide:
    from gocos_pl.game.lookahead.proving import ProvingGuide

    assert isinstance(status.guided.guide, ProvingGuide)
    return status.guided.guide


def refute(status: Status, proof: Proof) -> StageOutcome:
    """Takes a proof that the root of the game that must finish is lost."""
    game, root = status.guided, status.guided.root(status.start)
    status.model.budget.count()
    claim = Ledger().prove(root, origin(root), guide_of(status).finding(proof))
    status.proof = proof if game.rules.goal is Goal.FINISH else None
    return status.conclude(Solution(game, claim, 1, status.zones))
