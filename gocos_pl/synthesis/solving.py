"""From a problem to a result: the verdict, its evidence, and what else a user should know."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from gocos_pl.analysis import conduct
from gocos_pl.analysis.remarks import endless_program, loss_remarks, remarks
from gocos_pl.arena.worlds import in_world
from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable
from gocos_pl.base.words import counted
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.domain import Problem
from gocos_pl.errors import LimitReached
from gocos_pl.game.thresholds import INSTANTS
from gocos_pl.synthesis.deciding import Decision, decision
from gocos_pl.synthesis.effort import scheduler_notes
from gocos_pl.synthesis.result import Result
from gocos_pl.synthesis.tasks import Task, warnings_under


def solve(problem: Problem, task: Task, budget: Budget, executor: Any = None) -> Result:
    return result_of(problem, decision(problem, task, budget, executor), budget)


def result_of(problem: Problem, found: Decision, budget: Budget) -> Result:
    task = found.task
    result = Result(
        verdict=found.verdict,
        reason=found.outcome.limit,
        controller=None,
        objective=task.objective,
        engine=found.outcome.engine,
        nodes=budget.nodes,
        seconds=0,
        problem=found.problem,
        warnings=list({one.warning: None for one in found.outcomes.values() if one.warning}),
        rests_on=found.outcome.rests_on,
        slack=task.slack,
        cause=list(found.outcome.cause),
        remarks=list(found.outcome.effort),
    )
    budget.node_limit = None  # that limit is on the search for a verdict
    if found.verdict == "controllable":
        result = _won(result, found.controller(), budget)
    elif found.verdict == "uncontrollable":
        result = _lost(result, found)
    on_domain = warnings_under(problem, task.objective)
    if found.problem is not problem:
        on_domain += warnings_under(found.problem, task.objective)
    if found.verdict != "unknown":
        on_domain += endless_program(found.problem, task.objective, budget)
    warnings = [*(warning.headline for warning in dict.fromkeys(on_domain)), *result.warnings]
    notes = [*result.remarks, *scheduler_notes(budget)]
    return replace(result, warnings=warnings, remarks=notes, seconds=budget.elapsed)


def _won(result: Result, controller: Controller, budget: Budget) -> Result:
    reason = f"a controller of {counted(controller.size, 'location')} wins every run"
    reason += _resumed(result.problem)
    if controller.slack:
        reason += f", with a slack of {readable(controller.slack)}"
    if controller.depth is not None:
        reason += f", with the recursion unfolded to depth {controller.depth}"
    result = replace(result, controller=controller, reason=reason)
    if controller.objective == "safe":
        result = _with_termination(result, controller, budget)
    return replace(
        result,
        instants=_instants(controller, budget),
        remarks=remarks(result.problem, controller, budget),
    )


def _resumed(problem: Problem) -> str:
    history = problem.history
    if not history or not (history.steps or history.time or history.not_before):
        return ""
    _, time, not_before, _ = history
    hold = f", acting from {readable(not_before)} on" if not_before and not_before > time else ""
    return f" after time {readable(time)}{hold}"


def _with_termination(result: Result, controller: Controller, budget: Budget) -> Result:
    try:
        with budget.guarded():
            endless = conduct.may_not_finish(contents_of(controller), budget)
    except LimitReached as limit:
        warning = f"may_not_finish is assumed and not proved, as {limit}"
        return replace(result, may_not_finish=True, warnings=[*result.warnings, warning])
    return replace(result, may_not_finish=endless)


def _instants(controller: Controller, budget: Budget) -> list[str] | None:
    if controller.slack:
        return []
    own = budget.aside(INSTANTS + 2 * controller.size)
    try:
        with own.guarded():
            return conduct.instants(contents_of(controller), own)
    except LimitReached:
        return None


def _lost(result: Result, found: Decision) -> Result:
    problem = found.problem
    reason = "no controller wins" + _resumed(problem)
    if result.slack:
        reason += f" with a slack of {readable(result.slack)}"
    reason += in_world(problem.worlds, found.world)
    if (run := found.losing_run(problem.requirements)) is None:
        warning = f"no losing run is shown, as {found.outcome.limit}"
        return replace(result, reason=reason, warnings=[warning])
    return replace(
        result,
        reason=f"{reason}: {run.summary}",
        losing_run=run,
        remarks=loss_remarks(problem, run, result.objective, result.slack),
    )
