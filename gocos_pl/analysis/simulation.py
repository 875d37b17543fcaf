"""Plays a controller against an environment, and judges the run by the definition."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from gocos_pl.analysis.environments import Environment, Offer, Seeded, Temper, Turn
from gocos_pl.analysis.narration import narrate
from gocos_pl.analysis.pairing import controller_world, slack_for
from gocos_pl.analysis.referee import Referee
from gocos_pl.analysis.timeline import Ending, Timeline, requirement_to_json
from gocos_pl.arena.configurations import Objective
from gocos_pl.base.intervals import Interval
from gocos_pl.base.views import render
from gocos_pl.base.words import counted
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.run import Move, Run
from gocos_pl.domain import Problem
from gocos_pl.errors import ObservationError
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Requirement, constants, specification
from gocos_pl.mtl.syntax import written
from gocos_pl.mtl.triggers import triggers

__all__ = ["Environment", "Match", "Play", "Temper", "Trigger", "plays", "sample_run", "totals"]

_STEPS = 200
"""Where a run is cut off by default. One that is meant to end gets more for each location."""

_SAMPLE_STEPS = 40
_SAMPLE_TRIES = 4


class Trigger(NamedTuple):
    """How often the condition that raises a requirement's obligation held after a step."""

    requirement: Requirement
    condition: str
    met: int

    def to_json(self) -> dict[str, Any]:
        return {**requirement_to_json(self.requirement), "trigger": self.condition, "met": self.met}


@dataclass(frozen=True)
class Play:
    run: Timeline
    won: bool
    """A run that was cut short counts as won if nothing has lost it so far."""
    triggers: tuple[Trigger, ...] = ()
    exogenous: dict[str, int] = field(default_factory=dict, hash=False)
    """How often each exogenous action happened, of those that were possible on the way."""

    def to_json(self) -> dict[str, Any]:
        met = [trigger.to_json() for trigger in self.triggers]
        return {**self.run.to_json(), "won": self.won, "triggers": met, "exogenous": self.exogenous}

    def _repr_html_(self) -> str:
        return render("run_html", self.run, self.won)

    def _repr_svg_(self) -> str:
        return self.run._repr_svg_()


def plays(
    problem: Problem,
    controller: Controller,
    objective: Objective,
    *,
    runs: int = 1,
    seed: int = 0,
    environment: Temper | Environment = "random",
    world: int | None = None,
    max_steps: int | None = None,
    slack: Fraction | None = None,
) -> list[Play]:
    """The runs take the worlds in turn, and each favours what those before it did not try."""
    slack = slack_for(problem, controller, slack)
    most = max_steps or _most_steps(controller, objective)
    whims = most // 5 if objective == "forever" else 8
    spans, tried = _spans(problem), Counter[str]()
    found = []
    for number in range(runs):
        index = number % len(problem.worlds) if world is None else world
        if callable(environment):
            opponent = environment
        else:
            opponent = Seeded(environment, (seed, number), whims, spans, tried)
        found.append(Match(problem, controller, objective, slack, index, opponent, most).play())
    return found


def totals(played: Sequence[Play]) -> tuple[list[Trigger], dict[str, int]]:
    """The triggers and the exogenous actions, counted over all the runs."""
    columns = zip(*(play.triggers for play in played), strict=True)
    met = [column[0]._replace(met=sum(one.met for one in column)) for column in columns]
    exogenous = Counter[str]()
    for play in played:
        exogenous.update(play.exogenous)
    return met, dict(exogenous)


def sample_run(
    problem: Problem,
    controller: Controller,
    temper: Temper = "random",
    world: int = 0,
    seed: int = 0,
    max_steps: int | None = None,
) -> Timeline:
    """A run to show. If the controller does nothing in it, a few more are tried."""
    for attempt in range(_SAMPLE_TRIES):
        run = sample_match(problem, controller, temper, world, (seed, attempt), max_steps).told()
        events = run.events[run.past :]
        if len(events) > _SAMPLE_STEPS or any(event.owner == "controller" for event in events):
            break
    return run


def sample_match(
    problem: Problem,
    controller: Controller,
    temper: Temper,
    world: int,
    seed: object,
    max_steps: int | None,
) -> Match:
    """A run with few disturbances, under the objective and the slack that it was made for."""
    objective = controller.objective
    most = _SAMPLE_STEPS if objective == "forever" else _most_steps(controller, objective)
    opponent = Seeded(temper, seed, 4, _spans(problem), Counter())
    most = min(most, max_steps or most)
    return Match(problem, controller, objective, controller.slack, world, opponent, most)


def _most_steps(controller: Controller, objective: Objective) -> int:
    return _STEPS if objective == "forever" else _STEPS + 4 * controller.size


def _spans(problem: Problem) -> list[Fraction]:
    return sorted(set(filter(None, constants(specification(problem.requirements)))))


class Match:
    """One run of the game, which is played as this is made."""

    def __init__(
        self,
        problem: Problem,
        controller: Controller,
        objective: Objective,
        slack: Fraction,
        world: int,
        environment: Environment,
        most_steps: int,
    ) -> None:
        self._problem = problem
        self._objective = objective
        self._slack = slack
        self._world = world
        self.referee = Referee(problem.arena, problem.starts[world])
        self._past = self.referee.steps
        self._trace: list[tuple[str, Fraction]] = []
        self._named: dict[int, Fraction] = {}
        self._finals: list[int] = []
        """The length of the trace at each final configuration."""
        self._possible: dict[str, int] = {}
        """The exogenous actions that were possible on the way."""
        try:
            own = controller_world(problem, controller, world)
            if own is None:
                raise ObservationError(f"it does not know the world {problem.worlds[world]}")
            self.ending, self._note = self._play(controller.start(own), environment, most_steps)
        except ObservationError as error:
            self.ending, self._note = "fault", f"the controller cannot follow: {error}"

    def play(self) -> Play:
        run = self.told()
        excused = run.ending == "cut" or (run.ending == "stuck" and self._objective == "safe")
        won = excused or (run.ending in ("finished", "rested") and run.satisfied)
        events = run.events[run.past :]
        word = self._word(len(events))
        met = tuple(
            Trigger(requirement, written(trigger), sum(word.truth(trigger)[1:]))
            for requirement in self._problem.requirements
            for trigger in triggers(requirement.formula)
        )
        taken = Counter(event.action for event in events if event.owner == "exogenous")
        return Play(run, won, met, {**self._possible, **taken})

    def told(self) -> Timeline:
        problem, trace, ending, note = self._problem, self._trace, self.ending, self._note
        if (length := self._broken_after()) is not None:
            trace, ending, note = trace[:length], "broken", ""
        return narrate(
            problem.arena,
            problem.starts[self._world],
            problem.requirements,
            self._world,
            trace,
            ending,
            note=note,
            objective=self._objective,
            slack=self._slack,
            named=self._named,
        )

    def _word(self, length: int, prefix: bool = False) -> Evaluation:
        """The past, and so many steps of the match."""
        referee, end = self.referee, self._past + length + 1
        return Evaluation(referee.letters[:end], referee.times[:end], prefix)

    def _broken_after(self) -> int | None:
        """The number of steps after which the run is lost, however it goes on."""
        formula, steps = specification(self._problem.requirements), len(self._trace)

        def hopeless(length: int) -> bool:
            return not self._word(length, prefix=True).truth(formula)[0]

        if self._objective == "safe":
            return next((n for n in self._finals if not self._word(n).truth(formula)[0]), None)
        if self.ending != "finished" and hopeless(steps):
            return bisect_left(range(steps), True, key=hopeless)
        return None

    def _play(self, run: Run, environment: Environment, most_steps: int) -> tuple[Ending, str]:
        referee, trace = self.referee, self._trace
        forever = self._objective == "forever"
        while True:
            configuration, move = referee.configuration, run.advise()
            if configuration.final:
                self._finals.append(len(trace))
            if len(trace) >= most_steps:
                steps = counted(len(trace), "step")
                return "cut", f"the run goes on, and was cut off after {steps}"
            if move and (
                wrong := referee.objection(move.action, move.time, move.time + self._slack)
            ):
                return "fault", wrong
            options = list(self._options(move))
            done = configuration.final
            if forever:
                done = (done or configuration.idle) and not configuration.deadlines
            elif not (move or done or options) and self._able():
                return "fault", "the controller passes where only it can move"
            obliged = not (move or done) and any(o.owner == "environment" for o in options)
            turn = Turn(referee.now, move, options, obliged, trace[-1] if trace else None)
            step = environment(turn) or (move and (move.action, move.time))
            if not step:
                return "stuck" if not done else "rested" if forever else "finished", ""
            taken = referee.take(*step)
            if move and taken.owner == "controller":
                self._named[len(trace)] = move.time
            trace.append((taken.action, step[1]))
            run.observe(*step)

    def _able(self) -> bool:
        """Whether the controller can move."""
        configuration = self.referee.configuration
        mine = (step for step in configuration.steps if step.owner == "controller")
        return configuration.cut or any(self.referee.enabled(mine))

    def _options(self, move: Move | None) -> Iterator[Offer]:
        referee = self.referee
        theirs = [step for step in referee.configuration.steps if step.owner != "controller"]
        self._possible.update((step.action, 0) for step in theirs if step.owner == "exogenous")
        if move is None and referee.configuration.final and self._objective != "forever":
            theirs = [step for step in theirs if step.owner != "exogenous"]
        latest = move.time + self._slack if move else None
        if len(theirs) > 1:
            theirs.sort(key=referee.expiry)
        for step, window in referee.enabled(theirs):
            if not (window := window & Interval(high=latest)).empty:
                yield Offer(step.action, step.owner, window)
        if move and self._slack:
            yield Offer(move.action, "controller", Interval(move.time, latest))
