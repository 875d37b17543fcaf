"""How commands speak and end: JSON or text, progress, errors and exit statuses."""

from __future__ import annotations

import errno
import json
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

from gocos_pl.base.budget import Progress
from gocos_pl.base.times import readable
from gocos_pl.errors import Diagnostic, DomainError, GocosError, LimitReached

if TYPE_CHECKING:
    from gocos_pl.analysis.timeline import Timeline

YES, NO, BAD_INPUT, UNKNOWN, INTERNAL, INTERRUPTED, PIPE_CLOSED = 0, 1, 2, 3, 4, 130, 141

STATUS = {
    "controllable": YES,
    "verified": YES,
    "holds": YES,
    "uncontrollable": NO,
    "refuted": NO,
    "fails": NO,
    "unknown": UNKNOWN,
}

_TAKEN = "gocos.standard_output_is_taken"
_WRITE_FAILURES = (errno.EPIPE, errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)


class Command(click.Command):
    """Its callback returns the exit status. No exception leaves it as a traceback."""

    def __init__(self, *args: Any, undecided: dict[str, Any] | None = None, **kwargs: Any) -> None:
        """`undecided` holds the keys that its JSON has even if a limit ends it early."""
        super().__init__(*args, **kwargs)
        self._undecided = undecided or {}

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        as_json = "--json" in args
        try:
            rest = super().parse_args(ctx, args)
            if ctx.params.get("as_json") and ctx.meta.get(_TAKEN):
                raise click.UsageError("--json needs standard output for itself", ctx)
        except click.UsageError as error:
            say(as_json, findings([Diagnostic(error.format_message())], []), [])
            raise
        return rest

    def invoke(self, ctx: click.Context) -> None:
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):  # no locale may turn a user's name into a crash
                stream.reconfigure(errors="backslashreplace")
        try:
            status = self._status(ctx, ctx.params.get("as_json", False))
        except OSError as error:
            # What is left in the buffer would fail once more as Python exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            status = PIPE_CLOSED
            if not isinstance(error, BrokenPipeError):
                message = f"standard output cannot be written: {str(error.strerror).lower()}"
                status = complain(False, [Diagnostic(message)], [])
        ctx.exit(status)

    def _status(self, ctx: click.Context, as_json: bool) -> int:
        try:
            status: int = super().invoke(ctx)
            return status
        except click.ClickException as error:
            say(as_json, findings([Diagnostic(error.message)], []), [])
            raise
        except (KeyboardInterrupt, click.Abort):
            click.echo("interrupted", err=True)
            return INTERRUPTED
        except LimitReached as limit:
            answer = {"verdict": "unknown", "reason": str(limit), **self._undecided}
            say(as_json, answer, [f"unknown: {limit}"])
            return UNKNOWN
        except DomainError as error:
            return complain(as_json, error.errors, error.warnings)
        except GocosError as error:
            return complain(as_json, [Diagnostic(str(error))], [])
        except Exception as error:
            if isinstance(error, OSError) and error.errno in _WRITE_FAILURES:
                raise
            if os.environ.get("GOCOS_DEBUG"):
                import traceback

                traceback.print_exc()
            message = f"internal error: {error!r}. Please report it; GOCOS_DEBUG=1 shows where."
            complain(as_json, [Diagnostic(message)], [])
            return INTERNAL


def leave_standard_output(context: click.Context) -> None:
    """A file goes there, so what the command has to say goes to standard error."""
    if context.meta.get(_TAKEN):
        raise click.UsageError("two outputs go to standard output", context)
    context.meta[_TAKEN] = True


def say(as_json: bool, answer: dict[str, Any], lines: Iterable[str]) -> None:
    aside = not as_json and _TAKEN in click.get_current_context().meta
    for line in [json.dumps(answer)] if as_json else lines:
        click.echo(line, err=aside)


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        click.echo(f"warning: {warning}", err=True)


def complain(as_json: bool, errors: list[Diagnostic], warnings: list[Diagnostic]) -> int:
    warn(warnings)
    for error in errors:
        click.echo(f"error: {error}", err=True)
    say(as_json, findings(errors, warnings), [])
    return BAD_INPUT


def findings(errors: list[Diagnostic], warnings: list[Diagnostic]) -> dict[str, Any]:
    def record(one: Diagnostic) -> dict[str, Any]:
        return {"message": one.message, "file": one.file, "line": one.line, "column": one.column}

    return {"errors": list(map(record, errors)), "warnings": list(map(record, warnings))}


def shown(title: str, run: Timeline, most: int | None = None) -> list[str]:
    """A run under a title, with how it ends."""
    endings = [str(violation) for violation in run.violations[:5]] or [run.summary]
    return ["", title, *(f"  {line}" for line in (*run.lines(most), *endings))]


def bounds(lower: Fraction, kept: Fraction | None) -> None:
    """Reports the bounds of `--fastest` on standard error, once a controller keeps to one."""
    if kept is not None:
        wipe = "\r\x1b[K" * sys.stderr.isatty()
        line = f"finishes by {readable(kept)}; lower bound {readable(lower)}"
        click.echo(wipe + line, err=True)


@contextmanager
def progress() -> Iterator[Progress | None]:
    """One line on standard error that keeps itself up to date, if that is a terminal."""
    drawn = False

    def draw(nodes: int, seconds: float) -> None:
        nonlocal drawn
        if seconds >= 1:
            drawn = True
            line = f"{nodes:,} nodes, {nodes / seconds:,.0f} a second, {seconds:.0f} s"
            click.echo(f"\r{line}\x1b[K", err=True, nl=False)

    try:
        yield draw if sys.stderr.isatty() else None
    finally:
        if drawn:
            click.echo("\r\x1b[K", err=True, nl=False)
