"""The options that several commands share."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Sequence
from typing import Any

import click

import gocos_pl
from gocos_pl.arena.worlds import Worlds, check_world
from gocos_pl.cli.outcome import warn
from gocos_pl.errors import Diagnostic

Decorator = Callable[[Callable[..., int]], Callable[..., int]]


def _all(*decorators: Decorator) -> Decorator:
    def apply(function: Callable[..., int]) -> Callable[..., int]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def _seconds(_: click.Context, __: click.Parameter, value: float | None) -> float | None:
    if value is not None and (math.isnan(value) or value < 0):
        raise click.BadParameter("it must be a number of seconds, zero or more")
    return None if value == math.inf else value


def _writable(_: click.Context, __: click.Parameter, path: str | None) -> str | None:
    """Refuses a hopeless path now, and not after a long search."""
    if path is not None and not os.path.isdir(os.path.dirname(os.path.abspath(path))):
        raise click.BadParameter(f"the folder of {path} does not exist")
    return path


def output(*names: str, help: str) -> Decorator:
    return click.option(*names, type=click.Path(dir_okay=False), callback=_writable, help=help)


as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead.")

objective = click.option(
    "--objective", type=click.Choice(["finish", "safe"]), help="Overrides the default objective."
)

engine = click.option(
    "--engine", type=click.Choice(["auto", "regions", "zones"]), default="auto", show_default=True
)

world = click.option("--world", type=click.IntRange(0), metavar="N", help="The world, from 0.")

problem = _all(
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

limits = _all(
    time_limit,
    click.option(
        "--node-limit", type=click.IntRange(1), metavar="N", help="Give up after N nodes."
    ),
    click.option(
        "--memory-limit", type=click.IntRange(1), metavar="MB", help="Give up at this size."
    ),
)


class Invocation:
    """One command's problem and limits. Loading counts towards the time limit."""

    def __init__(self, options: dict[str, Any]) -> None:
        self.files: tuple[str, ...] = options["files"]
        self.reading = {key: options[key] for key in ("program", "require", "forbid", "trusted")}
        self._limits = {key: value for key, value in options.items() if key.endswith("_limit")}
        self._begin = time.monotonic()
        self._warned: list[Diagnostic] = []

    def load(self) -> gocos_pl.Problem:
        loaded = gocos_pl.load(
            *self.files, **self.reading, time_limit=self._limits.get("time_limit")
        )
        self.warn(loaded)
        return loaded

    def warn(self, loaded: gocos_pl.Problem) -> None:
        """Prints the warnings that are new. Some arise only during a search."""
        warn(loaded.warnings[len(self._warned) :])
        self._warned = list(loaded.warnings)

    def limits(self) -> dict[str, Any]:
        seconds = self._limits.get("time_limit")
        elapsed = time.monotonic() - self._begin
        # The limit is named as it was given, unless so much is gone that the difference matters.
        if seconds is not None and elapsed > 1:
            return {**self._limits, "time_limit": max(0, round(seconds - elapsed, 1))}
        return self._limits


def protect(inputs: Sequence[str], *outputs: str | None) -> None:
    """Refuses to write over a file that the command reads or has just written."""
    paths = [os.path.realpath(path) for path in outputs if path]
    if len(set(paths)) < len(paths):
        raise click.UsageError("two outputs go to the same file")
    for path in filter(os.path.isfile, filter(None, outputs)):
        if any(os.path.exists(file) and os.path.samefile(file, path) for file in inputs):
            raise click.UsageError(f"{path} is an input, and would be overwritten")


def require_world(worlds: Worlds, world: int | None) -> None:
    try:
        check_world(worlds, world)
    except ValueError as error:
        raise click.UsageError(str(error)) from None
