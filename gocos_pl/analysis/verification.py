"""Proves that a controller wins, or finds a run that it loses."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from gocos_pl.analysis.closed_loop import CROWDED, ClosedLoop, Lateness, Loss
from gocos_pl.analysis.hulls import HullGraph
from gocos_pl.analysis.lassos import endless, zeno
from gocos_pl.analysis.narration import narrate
from gocos_pl.analysis.pairing import controller_world, slack_for
from gocos_pl.analysis.reachability import Graph, Stride, walk
from gocos_pl.analysis.referee import Referee, Trace
from gocos_pl.analysis.timeline import Timeline
from gocos_pl.arena.configurations import Objective
from gocos_pl.arena.model import Model, with_model
from gocos_pl.arena.past import start_time
from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable, written
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.domain import Problem
from gocos_pl.errors import LimitReached, ObservationError
from gocos_pl.mtl.formula import constants, specification
from gocos_pl.mtl.monitor import with_enough_clocks

_Verdict = Literal["verified", "refuted", "unknown"]

_BRACKETS = (2, 8, 32)
"""Into how many parts a tick of the controller is cut, in turn, to bracket a named moment."""


@dataclass(frozen=True)
class Verification:
    verdict: _Verdict
    reason: str
    objective: Objective
    run: Timeline | None
    """A run that the controller loses. Every step of it is legal."""
    nodes: int
    seconds: float
    slack: Fraction = Fraction(0)

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "run": self.run and self.run.to_json(), "slack": written(self.slack)}


def verification(
    problem: Problem,
    controller: Controller,
    objective: Objective,
    budget: Budget,
    slack: Fraction | None = None,
) -> Verification:
    slack = slack_for(problem, controller, slack)

    def answer(verdict: _Verdict, reason: str, run: Timeline | None = None) -> Verification:
        return Verification(verdict, reason, objective, run, budget.nodes, budget.elapsed, slack)

    limit = None
    for world in range(len(problem.worlds)):
        try:
            with budget.guarded():
                run = _Trial(problem, controller, objective, slack, world, budget).lost_run()
        except LimitReached as reached:
            limit = limit or str(reached)
            continue
        if run:
            return answer("refuted", run.summary, run)
    if limit:
        return answer("unknown", limit)
    late = f", with a slack of {readable(slack)}" if slack else ""
    return answer("verified", f"the controller wins every run under {objective}{late}")


class _Finding(NamedTuple):
    run: Timeline | None
    bracketed: bool


@dataclass(frozen=True)
class _Trial:
    """One controller in one world."""

    problem: Problem
    controller: Controller
    objective: Objective
    slack: Fraction
    world: int
    budget: Budget

    def lost_run(self) -> Timeline | None:
        if (own := controller_world(self.problem, self.controller, self.world)) is None:
            note = f"the controller does not know the world {self.problem.worlds[self.world]}"
            return self._told([], Loss("fault", note))
        if self.slack <= self.controller.slack:
            # Its own promise is that an action may happen anywhere in its window. That covers
            # every lateness, and takes one clock less to prove.
            run = self._search(own).run
            if run is None or not self.slack:
                return run
        for parts in _BRACKETS:
            run, bracketed = self._search(own, parts)
            if run is None or not bracketed or (run := self._search(own, parts, True).run):
                return run
        raise LimitReached(
            "the verdict rests on the very middle of a window whose width varies; "
            "synthesize a controller for this slack"
        )

    def _search(self, own: int, parts: int | None = None, certain: bool = False) -> _Finding:
        contents, formula = contents_of(self.controller), specification(self.problem.requirements)
        grain = Fraction(1, contents.scale * (parts or 1))

        def search(model: Model) -> _Finding:
            lateness = Lateness(model.ticks(self.slack), parts and model.ticks(grain), certain)
            start = self.problem.starts[self.world]
            for monitor in with_enough_clocks(formula, model.ticks, self.budget):
                loop = ClosedLoop(model, monitor, contents, self.objective, lateness)
                graph = HullGraph(loop, *loop.root(start, world=own), self.budget)
                run = self._lost_in(graph, model.tick)
                if run or not graph.first_goal(lambda loss: loss is CROWDED):
                    break
            return _Finding(run, loop.bracketed)

        known = [*constants(formula), grain, self.slack]
        return with_model(self.problem.arena, known, self.budget, search)

    def _lost_in(self, graph: Graph, tick: Fraction) -> Timeline | None:
        begin = start_time(self.problem.starts[self.world])

        def timed(strides: list[Stride]) -> list[tuple[str, Fraction]]:
            return [(step.action, begin + ticks * tick) for step, ticks in strides]

        if lead := graph.first_goal(lambda loss: loss is not CROWDED):
            *strides, (loss, ticks) = walk(lead, graph.valuation, tick.denominator)[0]
            trace, time = timed(strides), begin + ticks * tick
            if loss.step:
                trace.append((loss.step.action, time))
            elif loss.advised:
                loss = loss._replace(note=self._complaint(trace, loss.advised, time))
            return self._told(trace, loss)
        if self.objective != "safe":
            loop = endless if self.objective == "finish" else zeno
            if lasso := loop(graph, lambda _, step: step.owner != "exogenous"):
                return self._told(timed(lasso.strides), Loss("loop"), lasso.start)
        return None

    def _complaint(self, trace: Trace, action: str, time: Fraction) -> str:
        referee = Referee(self.problem.arena, self.problem.starts[self.world]).after(trace)
        named = dict(self._named([*trace, (action, time)])).get(len(trace), time)
        return referee.objection(action, named, time) or ""

    def _named(self, trace: Trace) -> Iterator[tuple[int, Fraction]]:
        """For each step that came late, the time that the controller had named."""
        if self.slack and trace:
            run = self.controller.start(controller_world(self.problem, self.controller, self.world))
            with suppress(ObservationError):  # the last step may be one that it cannot follow
                for position, (action, time) in enumerate(trace):
                    move = run.advise()
                    if move and move.action == action and move.time < time:
                        yield position, move.time
                    run.observe(action, time)

    def _told(self, trace: Trace, loss: Loss, loop_start: int | None = None) -> Timeline:
        return narrate(
            self.problem.arena,
            self.problem.starts[self.world],
            self.problem.requirements,
            self.world,
            trace,
            loss.ending,
            loop_start,
            loss.note,
            objective=self.objective,
            slack=self.slack,
            named=dict(self._named(trace)),
        )
