"""The options that say how a trace is read, and how its stamps become the domain's time."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import click


def _checked(_: click.Context, option: click.Parameter, value: str | None) -> str | None:
    if value is not None:
        from gocos_pl.analysis.traces.timebase import Timebase

        try:
            Timebase(value, None) if option.name == "origin" else Timebase(None, value)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None
    return value


_origin = click.option(
    "--origin", metavar="T", callback=_checked, help="The time stamp of time 0, or: first."
)
_unit = click.option(
    "--unit",
    metavar="U",
    callback=_checked,
    help="The domain's unit of time in the stamps' unit, which for dates is the second.",
)


def options(command: Callable[..., int]) -> Callable[..., int]:
    return _origin(_unit(command))


def _column(_: click.Context, __: click.Parameter, value: str | None) -> str | None:
    if value is not None:
        from gocos_pl.analysis.traces.fields import columns_from

        try:
            columns_from(value, None)
        except ValueError as error:
            raise click.BadParameter(str(error)) from None
    return value


def trace_options(command: Callable[..., int]) -> Callable[..., int]:
    """For a command that reads a whole trace, in any of its forms."""
    command = click.option("--topic", metavar="NAME", help="The topic to read from a bag.")(command)
    for what in ("action", "time"):
        text = f"The column of the {what}: its name, or its number from 1."
        option = click.option(f"--{what}-column", metavar="C", callback=_column, help=text)
        command = option(command)
    return options(command)


def reading(given: dict[str, Any]) -> dict[str, Any]:
    """The values of `trace_options`, as arguments for the API."""
    return {key: given[key] for key in ("origin", "unit", "time_column", "action_column", "topic")}
