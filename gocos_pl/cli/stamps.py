"""The options that say how a trace is read, and how its stamps become the domain's time."""

from __future__ import annotations

from typing import Any

import click

from gocos_pl.cli.options import Decorator, parsed_by, together


def _option(name: str, metavar: str, help: str) -> Decorator:
    """The reader of traces judges the value, so that a bad one is refused before any work."""

    def checked(value: str) -> str:
        from gocos_pl.analysis.traces import read_trace

        given: dict[str, Any] = {name.removeprefix("--").replace("-", "_"): value}
        read_trace((), **given)
        return value

    return click.option(name, metavar=metavar, callback=parsed_by(checked), help=help)


options = together(
    _option("--origin", "T", "The time stamp of time 0, or: first."),
    _option(
        "--unit",
        "U",
        "The domain's unit of time in the stamps' unit, which for dates is the second.",
    ),
)

_COLUMN = "The column of the {}: its name, or its number from 1."

trace_options = together(
    options,
    _option("--time-column", "C", _COLUMN.format("time")),
    _option("--action-column", "C", _COLUMN.format("action")),
    click.option("--topic", metavar="NAME", help="The topic to read from a bag."),
)
"""For a command that reads a whole trace, in any of its forms."""


def reading(given: dict[str, Any]) -> dict[str, Any]:
    """The values of `trace_options`, as arguments for the API."""
    return {key: given[key] for key in ("origin", "unit", "time_column", "action_column", "topic")}
