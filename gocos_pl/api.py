"""The functions that users call. `docs/api.md` describes them."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, get_args

from gocos_pl.arena.configurations import Objective
from gocos_pl.arena.worlds import check_world
from gocos_pl.base.budget import Budget, Progress
from gocos_pl.base.times import Time, exact
from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem, load_problem
from gocos_pl.errors import Diagnostic, DomainError, LimitReached
from gocos_pl.mtl.formula import specification
from gocos_pl.mtl.monitor import CLOCK_LIMIT
from gocos_pl.mtl.vacuity import vacuous
from gocos_pl.synthesis.engines import Engine, Task
from gocos_pl.synthesis.result import Result
from gocos_pl.synthesis.solving import solve

if TYPE_CHECKING:
    from gocos_pl.analysis.monitoring import Judgement
    from gocos_pl.analysis.queries import Answer
    from gocos_pl.analysis.simulation import Environment, Play, Temper
    from gocos_pl.analysis.verification import Verification
    from gocos_pl.synthesis.conflicts import Explanation
    from gocos_pl.synthesis.tightening import Tightening

# Each analysis is imported where it is called, as start-up is most of a small problem's time.

Path = str | os.PathLike[str]
Formulas = str | Iterable[str]
T = TypeVar("T")


def load(
    *files: Path,
    program: str = "main",
    text: str | None = None,
    require: Formulas = (),
    forbid: Formulas = (),
    trusted: bool = False,
    time_limit: float | None = None,
) -> Problem:
    """Reads the files, then `text`, as one problem. Raises `DomainError` with every mistake."""
    problem = _load(files, program, text, require, forbid, trusted, Budget(time_limit))
    problem.warnings.extend(_vacuous(problem))
    return problem


def check(
    *files: Path,
    program: str = "main",
    text: str | None = None,
    require: Formulas = (),
    forbid: Formulas = (),
    trusted: bool = False,
    time_limit: float | None = None,
) -> tuple[list[Diagnostic], list[Diagnostic]]:
    """The errors and the warnings, those included that show only when the program runs."""
    budget = Budget(time_limit)
    try:
        problem = _load(files, program, text, require, forbid, trusted, budget)
        problem.walk(budget)
    except DomainError as error:
        return error.errors, error.warnings
    return [], problem.warnings + [new for new in _vacuous(problem) if new not in problem.warnings]


def synthesize(
    problem: Problem,
    objective: Objective | None = None,
    engine: Engine = "auto",
    time_limit: float | None = None,
    *,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    clock_limit: int = CLOCK_LIMIT,
    executor: Any = None,
    progress: Progress | None = None,
) -> Result:
    """Finds a controller, or shows that there is none. At a limit, the verdict is `unknown`.

    `time_limit` is in seconds and `memory_limit` in megabytes. `executor` is one of
    `concurrent.futures`, or a Dask client; the worlds are spread over it.
    """
    task = _task(problem, objective, engine, clock_limit)
    return solve(problem, task, Budget(time_limit, node_limit, memory_limit, progress), executor)


def verify(
    problem: Problem,
    controller: Controller,
    objective: Objective | None = None,
    time_limit: float | None = None,
    *,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Proves that the controller wins, by default under the objective that it was made for."""
    from gocos_pl.analysis.verification import verification

    if not isinstance(controller, Controller):
        raise TypeError(f"verify takes a Controller, such as result.controller, not {controller!r}")
    objective = _one_of(objective or controller.objective, Objective, "objective")
    budget = Budget(time_limit, node_limit, memory_limit, progress)
    return verification(problem, controller, objective, budget)


def explain(
    problem: Problem,
    objective: Objective | None = None,
    engine: Engine = "auto",
    time_limit: float | None = None,
    *,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    progress: Progress | None = None,
) -> Explanation:
    """Finds a minimal set of requirements that cannot hold together."""
    from gocos_pl.synthesis.conflicts import explanation

    budget = Budget(time_limit, node_limit, memory_limit, progress)
    return explanation(problem, _task(problem, objective, engine), budget)


def tighten(
    *files: Path,
    parameter: str,
    program: str = "main",
    text: str | None = None,
    require: Formulas = (),
    forbid: Formulas = (),
    trusted: bool = False,
    objective: Objective | None = None,
    resolution: Time | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    progress: Progress | None = None,
) -> Tightening:
    """The best controllable value of `parameter`, a name that stands at an end of an interval."""
    from gocos_pl.synthesis.tightening import tightening

    asked = None if resolution is None else exact(resolution)
    if asked is not None and asked <= 0:
        raise ValueError("the resolution must be above zero")
    budget = Budget(time_limit, node_limit, memory_limit, progress)
    problem = _load(files, program, text, require, forbid, trusted, budget, parameter)
    return tightening(problem, parameter, _task(problem, objective), asked, budget)


def simulate(
    problem: Problem,
    controller: Controller | None = None,
    *,
    runs: int = 1,
    seed: int = 0,
    environment: Temper | Environment = "random",
    world: int | None = None,
    objective: Objective | None = None,
    max_steps: int | None = None,
) -> list[Play]:
    """Plays the controller, or a new one if none is given. The runs take the worlds in turn.

    Raises ValueError if the problem has no controller to play.
    """
    from gocos_pl.analysis.simulation import Seeded, Temper, play

    if controller is None:
        result = synthesize(problem, objective)
        if result.controller is None:
            raise ValueError(f"there is no controller to play, as {result.reason}")
        controller = result.controller
    objective = _one_of(objective or controller.objective, Objective, "objective")
    most = max_steps or 200 + 4 * controller.size
    check_world(problem.worlds, world)
    plays = []
    for number in range(runs):
        index = number % len(problem.worlds) if world is None else world
        if callable(environment):
            opponent = environment
        else:
            opponent = Seeded(_one_of(environment, Temper, "environment"), (seed, number))
        plays.append(play(problem, controller, objective, index, opponent, most))
    return plays


def monitor(problem: Problem, trace: Path | Iterable[Any], world: int | None = None) -> Judgement:
    """Judges a run, given as a file of JSON lines or as pairs of an action and a time."""
    from gocos_pl.analysis.monitoring import judgement
    from gocos_pl.analysis.traces import entries, read_trace

    trace = getattr(trace, "events", trace)
    steps = read_trace(trace) if isinstance(trace, str | os.PathLike) else entries(trace)
    check_world(problem.worlds, world)
    return judgement(problem, world, steps)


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

    budget = Budget(time_limit, node_limit, memory_limit, progress)
    try:
        return answer(problem.read_query(formula), budget)
    except LimitReached as limit:
        return Answer(None, str(limit))


def _load(
    files: Sequence[Path],
    program: str,
    text: str | None,
    require: Formulas,
    forbid: Formulas,
    trusted: bool,
    budget: Budget,
    parameter: str | None = None,
) -> Problem:
    return load_problem(
        files,
        text=text,
        program=program,
        require=_listed(require),
        forbid=_listed(forbid),
        trusted=trusted,
        parameter=parameter,
        budget=budget,
    )


def _vacuous(problem: Problem) -> Iterable[Diagnostic]:
    return vacuous(problem.requirements, {start.letter for start in problem.starts})


def _listed(formulas: Formulas) -> list[str]:
    return [formulas] if isinstance(formulas, str) else list(formulas)


def _one_of(value: T, choices: object, name: str) -> T:
    if value not in get_args(choices):
        raise ValueError(f"the {name} must be one of {', '.join(get_args(choices))}, not {value!r}")
    return value


def _task(
    problem: Problem,
    objective: Objective | None,
    engine: Engine = "auto",
    clocks: int = CLOCK_LIMIT,
) -> Task:
    if clocks < 1:
        raise ValueError("the clock limit must be at least 1")
    objective = _one_of(objective or problem.objective, Objective, "objective")
    formula = specification(problem.requirements)
    return Task(formula, objective, _one_of(engine, Engine, "engine"), clocks)
