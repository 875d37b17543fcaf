"""The stages that look ahead from the root. Their imports are left to those who get this far."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gocos_pl.base.words import counted
from gocos_pl.game.ledger import Ledger
from gocos_pl.game.rules import Goal
from gocos_pl.game.solver import Solution
from gocos_pl.game.thresholds import BRIEF_ON_ZONES, FAILURE_CREDIT, ROOT_EFFORT
from gocos_pl.synthesis.status import StageOutcome, Status

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.proofs.analysis import Proof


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
    if not inevitable(status.lookahead.facts()):
        return "nothing proved"
    status.model.budget.prunings["inevitable"] += 1
    status.goal, status.may_finish = Goal.FINISH, True
    return "the program cannot but finish, so safe is the game of finish"


def relax(status: Status) -> StageOutcome | str:
    return refute(status, status.guide.prover.proof(*status.root))


def schedule(status: Status) -> StageOutcome | str:
    from gocos_pl.game.lookahead.proofs.analysis import Proof

    assert status.lookahead
    # The effort is in proportion to the search that it may save.
    nodes = min(status.model.budget.nodes_left, BRIEF_ON_ZONES if status.safe else 10 * ROOT_EFFORT)
    found = status.guide.scheduled(*status.root, 10 + nodes // 10)
    if isinstance(found, Proof):
        return refute(status, found)
    status.lookahead.schedule = status.guide.root_schedule = found
    return "a schedule to follow" if found else "no schedule found"


def plan(status: Status) -> str:
    actions = status.guided.plans and status.guided.plans.planned(*status.root)
    return f"a plan of {counted(len(actions), 'action')} to follow" if actions else "no plan found"


def failures(status: Status) -> StageOutcome | str:
    guide = status.guide
    return refute(status, guide.failure(*status.root, guide.root_schedule, FAILURE_CREDIT))


def refute(status: Status, proof: Proof | None) -> StageOutcome | str:
    """Takes a proof, if there is one, that the root of the game that must finish is lost."""
    if proof is None:
        return "nothing proved"
    status.model.budget.count()
    claim = Ledger().prove(*status.root, status.guide.finding(proof))
    status.proof = proof if status.finishing is Goal.FINISH else None
    return status.conclude(Solution(status.guided, claim, 1, status.zones))
