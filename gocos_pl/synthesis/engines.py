"""Runs the stages on one world. All that goes in and comes out can be sent to another process."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from gocos_pl.arena.configurations import Arena, DeepeningNeeded, Start
from gocos_pl.arena.model import Model, with_model
from gocos_pl.base.budget import Budget, BudgetSpent
from gocos_pl.base.words import counted
from gocos_pl.controller.controller import Strategy
from gocos_pl.errors import LimitReached
from gocos_pl.game.claims import closure
from gocos_pl.game.collector import seldom_collecting
from gocos_pl.game.guidance import Foreseen
from gocos_pl.game.rules import Goal
from gocos_pl.mtl.formula import Formula
from gocos_pl.synthesis import stages
from gocos_pl.synthesis.stages import Role, Stage
from gocos_pl.synthesis.status import StageOutcome, Status
from gocos_pl.synthesis.tasks import Engine, Task

if TYPE_CHECKING:
    from gocos_pl.game.runs.player import Counterplay

Verdict = Literal["controllable", "uncontrollable", "unknown"]
Grounds = Literal["search", "lookahead"]

DISAGREEMENT = (
    "{} found no controller, but {} found this one. That is a fault of gocos: please report it, "
    "with the domain. `--verify` proves the controller independently."
)


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    engine: Engine
    limit: str = ""
    """The limit that was reached."""
    needs_cut: bool = False
    """Whether that limit is recursion without an action, which a cut at some depth can end."""
    strategy: Strategy | None = None
    counterplay: Counterplay | None = None
    cause: tuple[str, ...] = ()
    """Why it is lost, in the user's terms, if the look-ahead can say."""
    culprits: tuple[Formula, ...] | None = None
    """The requirements on which that is likely to rest."""
    effort: tuple[str, ...] = ()
    """For `unknown`: a note on where the effort went, and what might help."""
    rests_on: Grounds | None = None
    """For a loss: whether the search alone has shown it, or a proof of the look-ahead is needed."""
    warning: str = ""
    scale: int = 1
    """The arena's, in the process that has found a verdict."""

    @property
    def settles(self) -> bool:
        """Whether the later worlds need no search."""
        return self.verdict == "uncontrollable" or self.needs_cut


def unknown(task: Task, limit: LimitReached | str) -> Outcome:
    engine: Engine = "regions" if task.engine == "regions" else "zones"
    return Outcome("unknown", engine, str(limit), isinstance(limit, DeepeningNeeded))


def decide(arena: Arena, starts: Sequence[Start], task: Task, budget: Budget) -> list[Outcome]:
    """The outcome of each world, up to the first that is lost or needs a cut."""
    outcomes = []
    for start in starts:
        outcomes.append(_decide(arena, start, task, budget))
        if outcomes[-1].settles:
            break
    return outcomes


def verdict_of(outcomes: Sequence[Outcome]) -> Outcome:
    """The outcome that decides the problem."""
    order = ("uncontrollable", "unknown", "controllable")
    return min(
        outcomes,
        key=lambda one: (order.index(one.verdict), not one.needs_cut, one.engine != "regions"),
    )


def _decide(arena: Arena, start: Start, task: Task, budget: Budget) -> Outcome:
    def solve(model: Model) -> Outcome:
        status = Status(model, start, task)
        limit = _run_stages(status)
        return (
            unknown(task, limit)
            if isinstance(limit, DeepeningNeeded)
            else _outcome(status, str(limit))
        )

    node_limit = budget.node_limit  # the hand-over sets one of its own
    try:
        with budget.guarded(), seldom_collecting():
            found = with_model(arena, task.constants, budget, solve)
    except LimitReached as limit:
        return unknown(task, limit)
    finally:
        budget.node_limit = node_limit
    found, run_wanted = replace(found, scale=arena.scale), task.evidence and task.explains
    if (found.verdict, found.engine, run_wanted) != ("uncontrollable", "regions", True):
        return found
    # A region gives no times, so the run comes from the environment's strategy on zones.
    again = _decide(arena, start, replace(task, engine="zones"), budget)
    if again.verdict == "controllable":
        return replace(again, warning=DISAGREEMENT.format("the regions", "the zones"))
    return replace(found, counterplay=again.counterplay, limit=again.limit, cause=again.cause)


def _run_stages(status: Status) -> LimitReached | str:
    """Gives the limit that has ended them, if one has."""
    budget = status.model.budget
    budget.check()
    for applies, stage in ((applies, row) for applies, rows in stages.STAGES for row in rows):
        if budget.exhausted and status.solution is None:
            return "the allowance for this question was spent"
        if not (applies(status) and stage.when(status)):
            continue
        allowance = stage.allowance(status) if callable(stage.allowance) else stage.allowance
        begin = budget.elapsed, budget.nodes
        try:
            with budget.allowance(allowance), budget.guarded():
                status.last = stage.run(status)
        except LimitReached as limit:
            status.last = str(limit)
            # Such a stage may stray into a part of the domain that no verdict needs.
            if isinstance(limit, BudgetSpent) or stage.role not in (Role.WINS, Role.POLISHES):
                return limit.with_traceback(None)
        finally:
            if status.task.verbose:
                _report(stage, status, budget.elapsed - begin[0], budget.nodes - begin[1])
    return ""


def _report(stage: Stage, status: Status, seconds: float, nodes: int) -> None:
    outcome = status.last.value if isinstance(status.last, StageOutcome) else status.last
    line = f"{stage.name:<22} {seconds:6.2f} s {nodes:>9,} nodes  {outcome}"
    print(line, file=sys.stderr, flush=True)


def _outcome(status: Status, limit: str) -> Outcome:
    found, task = status.solution, status.task
    engine: Engine = "zones" if status.on_zones else "regions"
    if found is None and not limit and status.few_clocks:
        limit = (
            "the clock limit was reached: no controller was found with "
            f"{counted(status.out_of_clocks, 'clock')} for each timed subformula, "
            "but one with more may exist"
        )
        return Outcome("unknown", engine, limit)
    if found is None:
        from gocos_pl.synthesis.effort import effort

        blind = bool(status.lookahead and status.lookahead.proving and not status.grounded)
        spent = effort(status.model, blind) if status.on_zones else ()
        return Outcome("unknown", engine, limit or "the allowance was spent", effort=spent)
    if found.claim.wins:
        tick = found.solver.model.tick
        clocks = [value * tick for value in found.claim.node.valuation]
        locations = found.game.locations(found.claim) if task.evidence else None
        strategy = None if locations is None else Strategy(tick, locations, clocks)
        warning = DISAGREEMENT.format("the look-ahead", "the search alone") * status.overturned
        return Outcome("controllable", engine, strategy=strategy, warning=warning)
    foreseen = any(isinstance(claim.move, Foreseen) for claim in closure(found.claim))
    proved = foreseen or status.goal is not Goal.of(task.objective)
    if task.evidence and status.on_zones and not status.run:
        limit = limit or "the limit on attempts to play it was reached"
    grounds: Grounds = "lookahead" if proved else "search"
    lost = Outcome("uncontrollable", engine, limit, rests_on=grounds)
    return replace(lost, counterplay=status.run, cause=status.cause, culprits=status.culprits)
