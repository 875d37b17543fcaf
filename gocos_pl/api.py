"""The functions that users call. `docs/api.md` describes them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gocos_pl.arena.configurations import Objective
from gocos_pl.arena.worlds import check_world
from gocos_pl.base.budget import Progress
from gocos_pl.base.times import Time, exact
from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic, DomainError, LimitReached
from gocos_pl.game.lookahead.guides import LookaheadMode
from gocos_pl.synthesis.deepening import deepest_judgement, ever_deeper, unfolded_for
from gocos_pl.synthesis.limits import Limits
from gocos_pl.synthesis.reading import PARAMETER, Formulas, Path, Reading
from gocos_pl.synthesis.result import Result
from gocos_pl.synthesis.solving import solve
from gocos_pl.synthesis.tasks import Engine, exact_slack, objective_for, one_of, task_for

if TYPE_CHECKING:
    from gocos_pl.analysis.following import Watcher
    from gocos_pl.analysis.monitoring import Judgement
    from gocos_pl.analysis.queries import Answer
    from gocos_pl.analysis.simulation import Environment, Play, Temper
    from gocos_pl.analysis.verification import Verification
    from gocos_pl.synthesis.conflicts import Explanation
    from gocos_pl.synthesis.fastest import OnBounds
    from gocos_pl.synthesis.tightening import Tightening

# Each analysis is imported where it is called, as start-up is most of a small problem's time.


def load(
    *files: Path,
    program: str = "main",
    text: str | None = None,
    require: Formulas = (),
    forbid: Formulas = (),
    trusted: bool = False,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> Problem:
    """Reads the files, then `text`, as one problem. Raises `DomainError` with every mistake."""
    budget = Limits(time_limit, memory_limit=memory_limit).budget()
    return Reading(files, program, text, require, forbid, trusted).load(budget)


def check(
    *files: Path,
    program: str = "main",
    text: str | None = None,
    require: Formulas = (),
    forbid: Formulas = (),
    trusted: bool = False,
    parameter: str | None = None,
    objective: Objective | None = None,
    time_limit: float | None = None,
    memory_limit: int | None = None,
) -> tuple[list[Diagnostic], list[Diagnostic]]:
    """The errors and the warnings, those included that show only when the program runs.

    The files may hold `tighten`'s parameter, which needs naming only if it is not `t`.
    """
    reading = Reading(files, program, text, require, forbid, trusted, parameter)
    try:
        return [], reading.check(objective, Limits(time_limit, memory_limit=memory_limit).budget())
    except DomainError as error:
        return error.errors, error.warnings


def synthesize(
    problem: Problem,
    objective: Objective | None = None,
    engine: Engine = "auto",
    time_limit: float | None = None,
    *,
    slack: Time | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    clock_limit: int | None = None,
    lookahead: LookaheadMode = "auto",
    after: Path | Iterable[Any] | None = None,
    not_before: Time | None = None,
    world: int | None = None,
    origin: Any = None,
    unit: Time | None = None,
    time_column: str | int | None = None,
    action_column: str | int | None = None,
    topic: str | None = None,
    warn: Callable[[str], None] | None = None,
    verbose: bool = False,
    fastest: bool = False,
    on_bounds: OnBounds | None = None,
    executor: Any = None,
    progress: Progress | None = None,
) -> Result:
    """Finds a controller, or shows that there is none. At a limit, the verdict is `unknown`.

    `slack` is how late each action may come. `time_limit` is in seconds and `memory_limit` in
    megabytes. `executor` is one of `concurrent.futures`, or a Dask client; the worlds are spread
    over it. `verbose` prints each stage of the search on standard error.

    `fastest` goes on to the controller that finishes soonest, and tells `on_bounds` of each better
    lower or upper bound. At a limit or on Ctrl-C it gives the best controller so far.

    The controller goes on from the end of the trace `after`, which is read as by `monitor`, and
    takes no step before the time `not_before`. Raises `ObservationError` if the model does not
    offer the trace, or one of its deadlines has passed and is still in force.
    """
    budget = Limits(time_limit, node_limit, memory_limit).budget(progress)
    task = task_for(problem, objective, slack, engine, clock_limit, lookahead, verbose)
    doubts: list[str] = []
    if any(given is not None for given in (after, not_before, world)):
        from gocos_pl.analysis.traces import read_trace
        from gocos_pl.synthesis.resuming import posed_after

        warn = warn or doubts.append
        options = origin, unit, warn, time_column, action_column, topic
        trace = () if after is None else read_trace(after, *options)
        problem = posed_after(problem, trace, not_before, world, warn)
    if fastest:
        from gocos_pl.synthesis.fastest import solve_fastest

        result = solve_fastest(problem, task, budget, executor, on_bounds)
    else:
        result = solve(problem, task, budget, executor)
    return replace(result, warnings=[*doubts, *result.warnings])


def verify(
    problem: Problem,
    controller: Controller,
    objective: Objective | None = None,
    time_limit: float | None = None,
    *,
    slack: Time | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Proves that the controller wins, by default under the objective that it was made for.

    The slack is by default the one that the controller was made for, or else the domain's.
    """
    from gocos_pl.analysis.verification import verification

    if not isinstance(controller, Controller):
        raise TypeError(f"verify takes a Controller, such as result.controller, not {controller!r}")
    budget = Limits(time_limit, node_limit, memory_limit).budget(progress)
    objective = objective_for(problem, objective or controller.objective)
    late = None if slack is None else exact_slack(slack)
    return verification(unfolded_for(problem, controller), controller, objective, budget, late)


def explain(
    problem: Problem,
    objective: Objective | None = None,
    engine: Engine = "auto",
    time_limit: float | None = None,
    *,
    slack: Time | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    lookahead: LookaheadMode = "auto",
    progress: Progress | None = None,
) -> Explanation:
    """Finds a minimal set of requirements that cannot hold together."""
    from gocos_pl.synthesis.conflicts import explanation

    budget = Limits(time_limit, node_limit, memory_limit).budget(progress)
    return explanation(
        problem, task_for(problem, objective, slack, engine, lookahead=lookahead), budget
    )


def tighten(
    *files: Path | Problem,
    parameter: str | None = None,
    program: str = "main",
    text: str | None = None,
    require: Formulas = (),
    forbid: Formulas = (),
    trusted: bool = False,
    objective: Objective | None = None,
    slack: Time | None = None,
    resolution: Time | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    lookahead: LookaheadMode = "auto",
    progress: Progress | None = None,
) -> Tightening:
    """The best controllable value of `parameter`, a name that stands for a bound, `t` by default.

    With `slack="max"` it finds the greatest slack instead, and then a loaded problem may stand in
    place of the files.
    """
    from gocos_pl.synthesis import families
    from gocos_pl.synthesis.tightening import tightening

    asked = None if resolution is None else exact(resolution)
    if asked is not None and asked <= 0:
        raise ValueError("the resolution must be above zero")
    if slack == "max" and parameter is not None:
        raise ValueError("either the slack or a parameter can be sought, but not both")
    name = None if slack == "max" else parameter or PARAMETER
    budget = Limits(time_limit, node_limit, memory_limit).budget(progress)
    paths = [file for file in files if not isinstance(file, Problem)]
    reading = Reading(paths, program, text, require, forbid, trusted, name)
    if len(paths) == len(files):
        problem = reading.load(budget)
    elif len(files) == 1 and reading == Reading([], parameter=name):
        [problem] = (file for file in files if isinstance(file, Problem))
    else:
        raise TypeError("tighten takes either one loaded problem, or what to load it from")
    task = task_for(problem, objective, 0 if name is None else slack, lookahead=lookahead)
    if name is None:
        family = families.of_slack(problem, task)
    else:
        family = families.of_parameter(problem, name, task)
    return tightening(family, asked, budget)


def simulate(
    problem: Problem,
    controller: Controller | None = None,
    *,
    runs: int = 1,
    seed: int = 0,
    environment: Temper | Environment = "random",
    world: int | None = None,
    objective: Objective | None = None,
    slack: Time | None = None,
    max_steps: int | None = None,
) -> list[Play]:
    """Plays the controller, or a new one if none is given. The runs take the worlds in turn.

    Raises ValueError if the problem has no controller to play.
    """
    from gocos_pl.analysis.simulation import Temper, plays

    if not callable(environment):
        one_of(environment, Temper, "environment")
    if controller is None:
        result = synthesize(problem, objective, slack=slack)
        if result.controller is None:
            raise ValueError(f"there is no controller to play, as {result.reason}")
        problem, controller, slack = result.problem, result.controller, result.slack
    problem = unfolded_for(problem, controller)
    check_world(problem.worlds, world)
    return plays(
        problem,
        controller,
        objective_for(problem, objective or controller.objective),
        runs=runs,
        seed=seed,
        environment=environment,
        world=world,
        max_steps=max_steps,
        slack=None if slack is None else exact_slack(slack),
    )


def monitor(
    problem: Problem,
    trace: Path | Iterable[Any],
    world: int | None = None,
    *,
    objective: Objective | None = None,
    origin: Any = None,
    unit: Time | None = None,
    time_column: str | int | None = None,
    action_column: str | int | None = None,
    topic: str | None = None,
    warn: Callable[[str], None] | None = None,
) -> Judgement:
    """Judges a run, given as a file, a bag, or pairs of an action and a time.

    `origin` is the stamp of time 0, or "first", and `unit` the length of the domain's unit in the
    stamps' unit. A table's columns go by name, or by number from 1. Doubts about the trace go to
    `warn`, or else to the problem's warnings.
    """
    from gocos_pl.analysis.traces import read_trace
    from gocos_pl.analysis.traces.timebase import is_first

    problem = problem.after(None)
    check_world(problem.worlds, world)
    objective = objective_for(problem, objective)
    warn = warn or _warner(problem)
    steps = read_trace(trace, origin, unit, warn, time_column, action_column, topic)
    found = deepest_judgement(problem, world, steps, objective, warn)
    if found.early and is_first(origin):
        warn(
            "--origin first puts the first step at time 0, and the illegal step is too early by a "
            "clock that runs from there; give --origin the time stamp at which the run began"
        )
    return found


def follow(
    problem: Problem,
    world: int | None = None,
    *,
    objective: Objective | None = None,
    origin: Any = None,
    unit: Time | None = None,
    warn: Callable[[str], None] | None = None,
) -> Watcher:
    """As `monitor`, for a run that is still going on: each step gets its answer at once."""
    from gocos_pl.analysis.following import Watcher
    from gocos_pl.analysis.traces.timebase import Timebase

    problem = problem.after(None)
    check_world(problem.worlds, world)
    timebase = Timebase(origin, unit, warn or _warner(problem))
    objective = objective_for(problem, objective)
    return Watcher(problem, world, objective, timebase, ever_deeper(problem))


def _warner(problem: Problem) -> Callable[[str], None]:
    return lambda text: problem.warnings.append(Diagnostic(text))


def query(
    problem: Problem,
    formula: str,
    time_limit: float | None = None,
    *,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    progress: Progress | None = None,
) -> Answer:
    """Decides a condition that may use `after`, `along` and `box`."""
    from gocos_pl.analysis.queries import Answer, answer

    budget = Limits(time_limit, node_limit, memory_limit).budget(progress)
    try:
        return answer(problem.after(None).read_query(formula), budget)
    except LimitReached as limit:
        return Answer(None, str(limit))
