"""The options that several commands share."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, TypeVar, get_args

import click

import gocos_pl
from gocos_pl.arena.configurations import Objective
from gocos_pl.arena.worlds import Worlds, check_world
from gocos_pl.base.files import check_writable, is_standard_output
from gocos_pl.base.times import exact
from gocos_pl.cli.outcome import leave_standard_output, progress, warn
from gocos_pl.errors import FormatError
from gocos_pl.synthesis.inputs import protect as protect
from gocos_pl.synthesis.limits import Countdown, Limits

T = TypeVar("T")

Decorator = Callable[[Callable[..., int]], Callable[..., int]]


def together(*decorators: Decorator) -> Decorator:
    def apply(function: Callable[..., int]) -> Callable[..., int]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def parsed_by(parse: Callable[[Any], object]) -> Callable[[click.Context, object, Any], object]:
    """An option's callback. `parse` gets the value if one is given, and may raise ValueError."""

    def callback(_: click.Context, __: object, value: Any) -> object:
        try:
            return None if value is None else parse(value)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None

    return callback


@parsed_by
def _seconds(value: float) -> float | None:
    if math.isnan(value) or value < 0:
        raise ValueError("it must be a number of seconds, zero or more")
    return None if value == math.inf else value


def time_value(text: str) -> Fraction:
    if (value := exact(text)) < 0:
        raise ValueError("it cannot be negative")
    return value


def _writable(context: click.Context, _: click.Parameter, path: str | None) -> str | None:
    """Refuses a hopeless path now, and not after a long search."""
    if path is not None:
        try:
            check_writable(path)
        except FormatError as error:
            raise click.BadParameter(str(error)) from None
        if is_standard_output(path):
            leave_standard_output(context)
    return path


def output(*names: str, help: str) -> Decorator:
    kind = click.Path(dir_okay=False, readable=False, allow_dash=True)
    return click.option(*names, type=kind, callback=_writable, help=help)


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead.")

objective = click.option(
    "--objective", type=click.Choice(get_args(Objective)), help="Overrides the domain's."
)

slack = click.option(
    "--slack",
    metavar="D",
    callback=parsed_by(time_value),
    help="How late each of the controller's actions may come.",
)

engine = click.option(
    "--engine", type=click.Choice(["auto", "regions", "zones"]), default="auto", show_default=True
)

lookahead = click.option(
    "--lookahead",
    type=click.Choice(["auto", "always", "never"]),
    default="auto",
    show_default=True,
    help="When to use proofs and hints that read the rest of the program.",
)

world = click.option("--world", type=click.IntRange(0), metavar="N", help="The world, from 0.")

problem = together(
    click.argument("files", nargs=-1, required=True, metavar="FILE..."),
    click.option(
        "--program", default="main", show_default=True, metavar="TERM", help="What to run."
    ),
    click.option("--require", multiple=True, metavar="F", help="One more formula that must hold."),
    click.option("--forbid", multiple=True, metavar="F", help="One more formula that must not."),
    click.option("--trusted", is_flag=True, help="Let the domain call any Prolog predicate."),
)

time_limit = click.option(
    "--time-limit", type=float, callback=_seconds, metavar="S", help="Give up after S seconds."
)

memory_limit = click.option(
    "--memory-limit", type=click.IntRange(1), metavar="MB", help="Give up at this size."
)

limits = together(
    time_limit,
    click.option(
        "--node-limit", type=click.IntRange(1), metavar="N", help="Give up after N nodes."
    ),
    memory_limit,
)


class Invocation:
    """One command's problem, files and limits. All that it does counts towards one time limit."""

    def __init__(
        self,
        options: dict[str, Any],
        reads: Iterable[str | None] = (),
        writes: Iterable[str | None] = (),
    ) -> None:
        """`reads` and `writes` are the files besides the domain's. None stands for no file."""
        self._options = options
        self.files: tuple[str, ...] = options["files"]
        self.reading = self.given("program", "require", "forbid", "trusted")
        self.objective: Objective | None = options.get("objective")
        self.limits = {key: options[key] for key in Limits._fields if options.get(key) is not None}
        """As arguments for the API."""
        if "time_limit" in self.limits:
            self.limits["time_limit"] = Countdown(self.limits["time_limit"])
        self._writes = list(writes)
        self._warned: set[str] = set()
        protect([*self.files, *reads], *self._writes)

    def load(self, parameter: str | None = None, any_program: bool = False) -> gocos_pl.Problem:
        """With `any_program`, a domain needs no `main`."""
        from gocos_pl.synthesis.reading import Reading

        reading = Reading(self.files, **self.reading, parameter=parameter)
        if any_program and reading.program == "main":
            reading.program = None
        loaded = reading.load(Limits(**self.limits).budget())
        protect(loaded.read_paths, *self._writes)
        self.warn(loaded)
        return loaded

    def warn(self, loaded: gocos_pl.Problem, more: Iterable[str] = ()) -> None:
        """Prints the warnings that are new. Some arise only during a search."""
        from gocos_pl.synthesis.tasks import warnings_under

        found = {one.headline: str(one) for one in warnings_under(loaded, self.objective)}
        found |= {text: text for text in more if text not in found}
        warn(text for headline, text in found.items() if headline not in self._warned)
        self._warned.update(found)

    def given(self, *names: str) -> dict[str, Any]:
        """The values of these options, as arguments for the API."""
        return {name: self._options[name] for name in names}

    def search(self, function: Callable[..., T], *arguments: object, **keywords: object) -> T:
        """Calls a function of the API within the limits, and shows its progress."""
        with progress() as draw:
            return function(*arguments, **keywords, **self.limits, progress=draw)


def require_world(worlds: Worlds, world: int | None) -> None:
    try:
        check_world(worlds, world)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
