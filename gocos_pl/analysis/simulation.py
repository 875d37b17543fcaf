"""Plays a controller against an environment, and judges the run by the definition."""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any, Literal, NamedTuple

from gocos_pl.analysis.referee import Referee, narrate
from gocos_pl.analysis.timeline import Ending, Timeline
from gocos_pl.analysis.verification import controller_world, illegal_advice
from gocos_pl.arena.configurations import Objective, Owner
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.run import Move
from gocos_pl.domain import Problem
from gocos_pl.errors import ObservationError
from gocos_pl.mtl.formula import Interval, specification
from gocos_pl.mtl.semantics import holds

Temper = Literal["random", "earliest", "latest"]


class Option(NamedTuple):
    action: str
    owner: Owner
    window: Interval


class Turn(NamedTuple):
    """What the environment has to decide."""

    time: Fraction
    move: Move | None
    """The controller's advice. No option comes later than that."""
    options: list[Option]
    """Those whose guards expire first come first."""
    obliged: bool
    """Whether it must take one."""
    last: tuple[str, Fraction] | None
    """The step before."""


Environment = Callable[[Turn], tuple[str, Fraction] | None]
"""Picks an option and a time in its window, or None to let the controller act or the run end."""


class Seeded:
    """Takes its steps at their earliest, at their latest, or at random with a liking for both."""

    def __init__(self, temper: Temper, seed: object) -> None:
        self._temper = temper
        self._random = random.Random(repr(seed))
        self._whims = 0

    def __call__(self, turn: Turn) -> tuple[str, Fraction] | None:
        due = [option for option in turn.options if option.owner == "environment"]
        whims = [option for option in turn.options if option.owner == "exogenous"]
        if turn.move is None and not turn.obliged:
            due, whims = [], turn.options
        # Each step that nothing forces makes the next less likely, so that runs come to an end.
        waiting = (
            turn.move is None
            and not turn.obliged
            and not any(o.owner != "exogenous" for o in whims)
        )
        if whims and self._random.random() < (8 if waiting else 2) / (6 + self._whims**2):
            self._whims += 1
            due = whims
        elif not turn.obliged and not self._preempts():
            return None
        picks = [(option.action, self._time(option.window)) for option in due]
        if self._temper == "random":
            self._random.shuffle(picks)
        else:
            picks.sort(key=lambda pick: pick[1], reverse=self._temper == "latest")
        return picks[0] if picks else None

    def _preempts(self) -> bool:
        return (
            self._random.random() < 0.5 if self._temper == "random" else self._temper == "earliest"
        )

    def _time(self, window: Interval) -> Fraction:
        if window.high is None:
            window = replace(window, high=window.low + 4)
        first, last = window.early(Fraction(1, 8)), window.late(Fraction(1, 8))
        if self._temper != "random":
            return first if self._temper == "earliest" else last
        inside = first + (last - first) * Fraction(self._random.randrange(1, 8), 8)
        rounded = Fraction(round(inside * 4), 4)
        return self._random.choice([first, last, *[rounded if rounded in window else inside] * 2])


@dataclass(frozen=True)
class Play:
    run: Timeline
    won: bool
    """A run that was cut short counts as won if nothing has lost it so far."""

    def to_json(self) -> dict[str, Any]:
        return {**self.run.to_json(), "won": self.won}

    def _repr_html_(self) -> str:
        from gocos_pl.output.report.runs import run_html

        return run_html(self.run, self.won)

    def _repr_svg_(self) -> str:
        return self.run._repr_svg_()


def play(
    problem: Problem,
    controller: Controller,
    objective: Objective,
    world: int,
    environment: Environment,
    most_steps: int,
) -> Play:
    trace: list[tuple[str, Fraction]] = []
    finals: list[int] = []
    referee = Referee(problem.arena, problem.starts[world])
    try:
        own = controller_world(problem, controller, world)
        if own is None:
            raise ObservationError(f"it does not know the world {problem.worlds[world]}")
        ending, note = _play_out(referee, controller, own, environment, most_steps, trace, finals)
    except ObservationError as error:
        ending, note = "fault", f"the controller cannot follow: {error}"
    if objective == "safe":
        formula = specification(problem.requirements)
        word = list(zip(referee.letters, referee.times, strict=True))
        for length in finals:
            if not holds(formula, word[: length + 1]):
                trace, ending, note = trace[:length], "broken", ""
                break
    tell = partial(narrate, problem.arena, problem.starts[world], problem.requirements, world)
    run = tell(trace, ending, note=note)
    excused = ending == "cut" or (ending == "stuck" and objective == "safe")
    return Play(run, excused or (ending == "finished" and run.satisfied))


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
    """The runs take the worlds in turn."""
    most = max_steps or 200 + 4 * controller.size
    found = []
    for number in range(runs):
        index = number % len(problem.worlds) if world is None else world
        opponent = environment if callable(environment) else Seeded(environment, (seed, number))
        found.append(play(problem, controller, objective, index, opponent, most))
    return found


def sample_run(problem: Problem, controller: Controller) -> Timeline:
    return plays(problem, controller, controller.objective)[0].run


def _play_out(
    referee: Referee,
    controller: Controller,
    world: int,
    environment: Environment,
    most_steps: int,
    trace: list[tuple[str, Fraction]],
    finals: list[int],
) -> tuple[Ending, str]:
    """Appends the steps to `trace`, and its length at each final configuration to `finals`."""
    run = controller.start(world)
    while True:
        final, move = referee.configuration.final, run.advise()
        if final:
            finals.append(len(trace))
        if len(trace) >= most_steps:
            return "cut", f"the run was cut off after {most_steps} steps"
        if move and (complaint := illegal_advice(referee, move.action, move.time)):
            return "fault", complaint
        options, mine = _options(referee, move)
        if move is None and not final and mine and not options:
            return "fault", "the controller passes where only it can move"
        obliged = not (move or final) and any(o.owner == "environment" for o in options)
        step = environment(Turn(referee.now, move, options, obliged, trace[-1] if trace else None))
        if step is None and move:
            step = (move.action, move.time)
        if step is None:
            return "finished" if final else "stuck", ""
        trace.append((referee.take(*step).action, step[1]))
        run.observe(*step)


def _options(referee: Referee, move: Move | None) -> tuple[list[Option], bool]:
    """What the environment can do, and whether the controller can move."""
    options, mine = [], False
    over = move is None and referee.configuration.final
    for step in sorted(referee.configuration.steps, key=referee.expiry):
        window = referee.window(step)
        if window is None or (over and step.owner == "exogenous"):
            continue
        if step.owner == "controller":
            mine = True
        elif move is None or not window.starts_after(move.time):
            if move and not window.ends_before(move.time):
                window = replace(window, high=move.time, high_open=False)
            options.append(Option(step.action, step.owner, window))
    return options, mine
