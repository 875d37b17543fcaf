"""The options that say how a robot's time stamps become the domain's time."""

from __future__ import annotations

from collections.abc import Callable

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
