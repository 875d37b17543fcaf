"""Proves that a controller wins, or finds a run that it loses."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Literal

from gocos_pl.analysis.closed_loop import ClosedLoop, Loss
from gocos_pl.analysis.reachability import Stride, ZoneGraph, walk
from gocos_pl.analysis.referee import IllegalStep, Referee, narrate
from gocos_pl.analysis.timeline import Timeline
from gocos_pl.arena.configurations import Objective
from gocos_pl.arena.model import Model, with_model
from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.domain import Problem
from gocos_pl.errors import LimitReached
from gocos_pl.mtl.formula import constants, specification
from gocos_pl.mtl.monitor import with_enough_clocks


@dataclass(frozen=True)
class Verification:
    verdict: Literal["verified", "refuted", "unknown"]
    reason: str
    objective: Objective
    run: Timeline | None
    """A run that the controller loses. Every step of it is legal."""
    nodes: int
    seconds: float

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "run": self.run and self.run.to_json()}


def controller_world(problem: Problem, controller: Controller, world: int) -> int | None:
    """The controller's number for a world of the problem, which may have been edited since."""
    known = controller.worlds
    if len(known) == 1:
        return 0
    values = problem.worlds[world]
    return known.index(values) if values in known else None


def verification(
    problem: Problem,
    controller: Controller,
    objective: Objective,
    budget: Budget,
    slack: Fraction | None = None,
) -> Verification:
    known = [*constants(specification(problem.requirements))]
    known.append(Fraction(1, contents_of(controller).scale))
    limit = None
    for world in range(len(problem.worlds)):
        try:
            with budget.guarded():
                job = partial(_lost_run, problem, controller, objective, world)
                run = with_model(problem.arena, known, budget, job)
        except LimitReached as reached:
            limit = limit or str(reached)
            continue
        if run:
            return Verification(
                "refuted", run.summary, objective, run, budget.nodes, budget.elapsed
            )
    if limit:
        return Verification("unknown", limit, objective, None, budget.nodes, budget.elapsed)
    reason = f"the controller wins every run under {objective}"
    return Verification("verified", reason, objective, None, budget.nodes, budget.elapsed)


def _lost_run(
    problem: Problem, controller: Controller, objective: Objective, world: int, model: Model
) -> Timeline | None:
    start, contents = problem.starts[world], contents_of(controller)
    tell = partial(narrate, problem.arena, start, problem.requirements, world)
    own = controller_world(problem, controller, world)
    if own is None:
        return tell(
            [], "fault", note=f"the controller does not know the world {problem.worlds[world]}"
        )

    def timed(strides: list[Stride]) -> list[tuple[str, Fraction]]:
        return [(step.action, ticks * model.tick) for step, ticks in strides]

    def lost(strides: list[Stride]) -> Timeline:
        loss: Loss = strides[-1].label
        trace, time = timed(strides[:-1]), strides[-1].time * model.tick
        if loss.step:
            trace.append((loss.step.action, time))
        note = loss.note
        if loss.advised:
            referee = Referee(problem.arena, start)
            for event in trace:
                referee.take(*event)
            note = illegal_advice(referee, loss.advised, time) or ""
        return tell(trace, loss.ending, note=note)

    for monitor in with_enough_clocks(
        specification(problem.requirements), model.ticks, model.budget
    ):
        loop = ClosedLoop(model, monitor, contents, objective)
        graph = ZoneGraph(loop, *loop.root(start, contents.starts[own]), model.budget)
        if lead := graph.first_goal():
            return lost(walk(lead, [Fraction(0)] * graph.root.zone.size)[0])
        if objective == "finish" and (lasso := graph.endless(lambda s: s.owner != "exogenous")):
            return tell(timed(lasso[0]), "loop", lasso[1])
        if not loop.crowded:
            break
    return None


def illegal_advice(referee: Referee, action: str, time: Fraction) -> str | None:
    """Why the controller may not take the action at that time, or None if it may."""
    try:
        step = referee.step_for(action)
        referee.check(step, time)
    except IllegalStep as illegal:
        return f"the controller advises {action} at {readable(time)}, but {illegal}"
    if step.owner != "controller":
        return f"the controller advises {action}, which belongs to the environment"
    return None
