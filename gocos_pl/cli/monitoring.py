"""The command that judges a run, after it or while it happens."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import gocos_pl
from gocos_pl.arena.worlds import in_world
from gocos_pl.base.words import counted
from gocos_pl.cli import options, stamps
from gocos_pl.cli.options import Invocation, require_world
from gocos_pl.cli.outcome import NO, YES, Command, say, warn

if TYPE_CHECKING:
    from gocos_pl.analysis.monitoring import Judgement


@click.command(cls=Command, undecided={"legal": None, "finished": None, "satisfied": None})
@options.problem
@click.option(
    "--trace",
    required=True,
    metavar="FILE",
    help="JSON lines, a journal, CSV, TSV or a bag of ROS; - is standard input.",
)
@click.option("--follow", is_flag=True, help="Answer each line as it comes, and wait for more.")
@stamps.trace_options
@options.world
@options.objective
@options.as_json
def monitor(as_json: bool, trace: str, follow: bool, world: int | None, **given: Any) -> int:
    """Judge a recorded run: is it legal, finished and within the requirements?

    Under the objective forever it need only be legal, and not have broken a requirement yet.

    \b
    Example:
      gocos monitor task.pl --trace run.jsonl
    """
    invocation = Invocation(given)
    problem = invocation.load()
    require_world(problem.worlds, world)
    doubts: list[str] = []
    source = "/dev/stdin" if trace == "-" else trace
    if follow:
        return _follow(problem, source, world, given)
    how = {"objective": given["objective"], **stamps.reading(given)}
    found = gocos_pl.monitor(problem, source, world, warn=doubts.append, **how)
    invocation.warn(problem, doubts)
    say(as_json, {**found.to_json(), "warnings": doubts}, _judged(found, problem))
    return YES if found.accepted else NO


def _follow(problem: gocos_pl.Problem, source: str, world: int | None, given: Any) -> int:
    """Standard output holds one answer for each line and nothing else."""
    from gocos_pl.analysis.traces import read_trace

    def doubt(text: str) -> None:
        warn([text])

    follower = gocos_pl.follow(problem, world, objective=given["objective"], warn=doubt)
    for entry in read_trace(source, warn=doubt, follow=True, **stamps.reading(given)):
        standing = follower.read(entry)
        if entry.header is None:
            sys.stdout.write(json.dumps(standing.to_json()) + "\n")
            sys.stdout.flush()
            if not standing.legal or standing.violations:
                break
    standing = follower.conclude()
    if standing.accepted:
        return YES
    lack = "not satisfied" if standing.finished else "not finished: the program has more to do"
    for line in [standing.illegal] if standing.illegal else standing.violations or [lack]:
        click.echo(line, err=True)
    return NO


def _judged(found: Judgement, problem: gocos_pl.Problem) -> Iterator[str]:
    steps = counted(found.steps, "step")
    where = in_world(problem.worlds, found.world)
    yield found.illegal or f"legal: {'all ' * (found.steps > 1)}{steps}{where}"
    if len(found.fits) > 1:
        yield f"note: it fits {len(found.fits)} worlds, and this is the kindest; see --world"
    if not found.legal:
        if not found.steps:
            return
        yield f"of the {steps} before it:"
    if found.objective == "forever":
        yield "broken" if found.broken else "no requirement is broken so far"
    else:
        yield "finished" if found.finished else "not finished: the program has more to do"
        yield "satisfied" if found.satisfied else "not satisfied"
    yield from (f"  {violation}" for violation in found.violations)
    yield from (f"  {requirement} awaits later steps" for requirement in found.pending)
    yield from (f"  {requirement} holds" for requirement in found.held)
