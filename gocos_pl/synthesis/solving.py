"""From a problem to a result: spreads the worlds, joins their controllers, adds the evidence."""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gocos_pl.analysis import conduct
from gocos_pl.analysis.referee import narrate
from gocos_pl.arena.worlds import in_world
from gocos_pl.base.budget import Budget
from gocos_pl.controller.controller import Controller, assemble, contents_of
from gocos_pl.errors import LimitReached
from gocos_pl.synthesis.engines import Outcome, Task, decide, verdict_of
from gocos_pl.synthesis.result import Result

if TYPE_CHECKING:
    from gocos_pl.domain import Problem

_BATCHES = 16
"""Each batch of worlds loads the problem anew, so there are few."""

_SLACK_NODES = 2000
"""With two more for each location, what the search for instants may take."""


def solve(problem: Problem, task: Task, budget: Budget, executor: Any = None) -> Result:
    if executor is None:
        outcomes = decide(problem.arena, problem.starts, task, budget)
    else:
        outcomes = list(_spread(problem, task, budget, executor))
    outcome, nodes = verdict_of(outcomes), budget.nodes
    reason = outcome.limit
    controller = None
    extra: dict[str, Any] = {}
    notes: list[str] = []
    if outcome.verdict == "controllable":
        strategies = [one.strategy for one in outcomes if one.strategy]
        controller = assemble(task.objective, problem.worlds, strategies)
        reason = f"a controller of {plural(controller.size, 'location')} wins every run"
        extra = _conduct(controller, budget, notes)
    elif outcome.verdict == "uncontrollable":
        world = len(outcomes) - 1
        reason = "no controller wins" + in_world(problem.worlds, world)
        if play := outcome.counterplay:
            run = extra["losing_run"] = narrate(
                problem.arena, problem.starts[world], problem.requirements, world, *play
            )
            reason += f": {run.summary}"
        else:
            notes.append(f"no losing run is shown, as {outcome.limit}")
    warnings = [*(warning.headline for warning in problem.warnings), *notes]
    facts = (task.objective, outcome.engine, nodes, budget.elapsed, problem, warnings)
    return Result(outcome.verdict, reason, controller, *facts, **extra)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _conduct(controller: Controller, budget: Budget, notes: list[str]) -> dict[str, Any]:
    contents = contents_of(controller)
    found: dict[str, Any] = {}
    budget.node_limit = None  # that limit is on the search for a verdict
    try:
        with budget.guarded():
            if controller.objective == "safe":
                found["may_not_finish"] = conduct.may_not_finish(contents, budget)
            with budget.at_most(_SLACK_NODES + 2 * controller.size):
                found["instants"] = conduct.instants(contents, budget)
    except LimitReached as limit:
        if controller.objective == "safe" and "may_not_finish" not in found:
            found["may_not_finish"] = True
            notes.append(f"may_not_finish is assumed and not proved, as {limit}")
    return found


def _spread(problem: Problem, task: Task, budget: Budget, executor: Any) -> Iterator[Outcome]:
    """The outcomes in the order of the worlds, so that the result is the same as without help."""
    from concurrent.futures import wait

    if hasattr(executor, "get_executor"):  # a Dask client
        executor = executor.get_executor(pure=False)
    total = len(problem.starts)
    size = -(-total // _BATCHES)
    remaining = budget.remaining
    due = None if remaining is None else time.time() + remaining
    limits = (budget.seconds, due, budget.node_limit, budget.megabytes)
    futures = [
        executor.submit(_batch, problem, slice(first, first + size), task, *limits)
        for first in range(0, total, size)
    ]
    try:
        for future in futures:
            while not wait([future], timeout=0.1).done:
                budget.check()
            outcomes, nodes, warnings = future.result()
            budget.nodes += nodes
            problem.warnings.extend(new for new in warnings if new not in problem.warnings)
            yield from outcomes
            if outcomes[-1].verdict == "uncontrollable":
                return
    except LimitReached as limit:
        yield Outcome("unknown", "regions" if task.engine == "regions" else "zones", str(limit))
    finally:
        for future in futures:
            future.cancel()


def _batch(
    problem: Problem,
    worlds: slice,
    task: Task,
    seconds: float | None,
    due: float | None,
    nodes: int | None,
    megabytes: int | None,
) -> tuple[list[Outcome], int, list[Any]]:
    waited = 0.0 if seconds is None or due is None else max(0.0, seconds - (due - time.time()))
    budget = Budget(seconds, nodes, megabytes, spent=waited)
    outcomes = decide(problem.arena, problem.starts[worlds], task, budget)
    return outcomes, budget.nodes, list(problem.warnings)
