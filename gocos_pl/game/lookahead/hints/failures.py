"""Picks the scenarios with a failure that are worth a proof. A bad pick only loses a proof."""

from __future__ import annotations

from collections.abc import Mapping

from gocos_pl.game.lookahead.hints.scheduler import Scheduler, dearest_first
from gocos_pl.game.lookahead.proofs.analysis import Analysis, FailureScenario, Proof
from gocos_pl.game.lookahead.relaxation.layout import Failure
from gocos_pl.game.lookahead.relaxation.reasons import Contradiction
from gocos_pl.game.thresholds import FAILURE_EFFORT


def failure_proof(scheduler: Scheduler, spare: Mapping[int, int], credit: int) -> Proof | None:
    """Looks for a task whose failure loses, until its networks have cost the `credit`.

    Retries cannot hurt if the task has that time to `spare`. A task that has none may be missed.
    """
    prover = scheduler.prover
    base, limit = prover.analysis(scheduler.node), prover.cost + credit
    for failure, delay in dearest_first(prover, base) if isinstance(base, Analysis) else ():
        if prover.cost >= limit:
            break
        effort = FAILURE_EFFORT if delay else 0
        harmless = 0 < delay <= spare.get(failure.task, 0)
        if not harmless and (proof := _proof(scheduler, failure, effort)):
            return _by_fewest(scheduler, failure, proof, effort)
    return None


def _by_fewest(scheduler: Scheduler, failure: Failure, proof: Proof, effort: int) -> Proof:
    """The same loss, by as few failures as a bisection finds."""
    harmless, losing = 0, failure.times
    while losing - harmless > 1:
        times = (harmless + losing) // 2
        if found := _proof(scheduler, failure._replace(times=times), effort):
            losing, proof = times, found
        else:
            harmless = times
    return proof


def _proof(scheduler: Scheduler, failure: Failure, effort: int) -> Proof | None:
    relaxed = scheduler.prover.relaxed(scheduler.node, failure=failure)
    if relaxed is None:
        return None
    if isinstance(relaxed, Contradiction):
        found: Proof | None = Proof(relaxed.kind, (), relaxed)
    else:
        found = scheduler.refutation(relaxed, effort)
    return found and Proof("failure", found.constraints, FailureScenario(failure, found, relaxed))


def critical(scheduler: Scheduler, spare: Mapping[int, int]) -> list[Failure]:
    """The failures whose retries use up all the time that their task has to `spare`."""
    base = scheduler.prover.analysis(scheduler.node)
    found = dearest_first(scheduler.prover, base) if isinstance(base, Analysis) else []
    return [one for one, delay in found if delay and delay >= spare.get(one.task, 0)]
