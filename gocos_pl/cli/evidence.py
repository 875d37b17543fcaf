"""The commands that judge: verify, simulate, monitor and query."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import Any

import click

import gocos_pl
from gocos_pl.arena.worlds import in_world
from gocos_pl.cli import options
from gocos_pl.cli.options import Invocation, require_world
from gocos_pl.cli.outcome import (
    NO,
    STATUS,
    UNKNOWN,
    YES,
    Command,
    progress,
    say,
    shown,
    warn,
)


@click.command(cls=Command)
@options.problem
@click.option("--controller", required=True, metavar="FILE", help="A saved controller.")
@options.objective
@options.output("--save-trace", help="Save the run that it loses as a trace.")
@options.limits
@options.as_json
def verify(as_json: bool, controller: str, save_trace: str | None, **given: Any) -> int:
    """Prove a saved controller against the files as they are now, or show a run that it loses.

    \b
    Example:
      gocos verify task.pl --controller controller.json
    """
    invocation = Invocation(given)
    options.protect([*invocation.files, controller or ""], save_trace)
    saved = gocos_pl.Controller.load(controller)
    problem = invocation.load()
    if not given["objective"] and saved.objective != problem.objective:
        warn([f"the controller is judged under {saved.objective}, for which it was made"])
    with progress() as draw:
        proof = gocos_pl.verify(
            problem, saved, given["objective"], progress=draw, **invocation.limits()
        )
    invocation.warn(problem)
    lines = [f"{proof.verdict}: {proof.reason}"]
    if proof.run:
        lines += shown(
            f"The controller loses this run{in_world(problem.worlds, proof.run.world)}:", proof.run
        )
        if save_trace:
            proof.run.save(save_trace)
    say(as_json, proof.to_json(), lines)
    return STATUS[proof.verdict]


@click.command(cls=Command, undecided={"runs": []})
@options.problem
@click.option("--controller", metavar="FILE", help="A saved controller; else one is synthesized.")
@click.option("--runs", type=click.IntRange(1), default=1, show_default=True, metavar="N")
@click.option("--seed", type=int, default=0, show_default=True)
@click.option(
    "--environment",
    type=click.Choice(["random", "earliest", "latest"]),
    default="random",
    show_default=True,
    help="When it takes its steps.",
)
@click.option("--interactive", is_flag=True, help="Play the environment yourself.")
@options.world
@click.option("--max-steps", type=click.IntRange(1), metavar="N", help="Cut each run off there.")
@options.output("--save-trace", help="Save each run as a trace; several get numbered names.")
@options.objective
@options.limits
@options.as_json
def simulate(
    as_json: bool, controller: str | None, interactive: bool, save_trace: str | None, **given: Any
) -> int:
    """Play a controller against an environment, and judge each run by the definition.

    \b
    Example:
      gocos simulate task.pl --runs 3 --environment latest --save-trace run.jsonl
    """
    invocation = Invocation(given)
    options.protect([*invocation.files, controller or ""], save_trace)
    played = gocos_pl.Controller.load(controller) if controller else None
    problem = invocation.load()
    require_world(problem.worlds, given["world"])
    if played is None:
        with progress() as draw:
            result = gocos_pl.synthesize(
                problem, given["objective"], progress=draw, **invocation.limits()
            )
        if result.controller is None:
            say(as_json, {**result.to_json(), "runs": []}, [f"{result.verdict}: {result.reason}"])
            return STATUS[result.verdict]
        played = result.controller
    keys = ("runs", "seed", "environment", "world", "objective", "max_steps")
    how = {key: given[key] for key in keys}
    if interactive:
        from gocos_pl.cli.interactive import ask

        how["environment"] = ask
    plays = gocos_pl.simulate(problem, played, **how)
    lines = []
    for number, play in enumerate(plays, 1):
        where = in_world(problem.worlds, play.run.world)
        title = f"Run {number}{where}: {'won' if play.won else 'LOST'}"
        lines += shown(title, play.run)
        if save_trace:
            stem, suffix = os.path.splitext(save_trace)
            play.run.save(name := f"{stem}-{number}{suffix}" if len(plays) > 1 else save_trace)
            lines.append(f"  saved as {name}")
    won = sum(play.won for play in plays)
    lines += ["", f"the controller won {won} of {len(plays)}"]
    say(as_json, {"runs": [play.to_json() for play in plays], "won": won}, lines[1:])
    return YES if won == len(plays) else NO


@click.command(cls=Command, undecided={"legal": None, "finished": None, "satisfied": None})
@options.problem
@click.option("--trace", required=True, metavar="FILE", help="JSON lines; - is standard input.")
@options.world
@options.as_json
def monitor(as_json: bool, trace: str, world: int | None, **given: Any) -> int:
    """Judge a recorded run: is it legal, finished and within the requirements?

    \b
    Example:
      gocos monitor task.pl --trace run.jsonl
    """
    problem = Invocation(given).load()
    require_world(problem.worlds, world)
    found = gocos_pl.monitor(problem, "/dev/stdin" if trace == "-" else trace, world)

    def lines() -> Iterator[str]:
        yield (
            found.illegal
            or f"legal: all {found.steps} steps{in_world(problem.worlds, found.world)}"
        )
        if len(found.fits) > 1:
            yield f"note: it fits {len(found.fits)} worlds, and this is the kindest; see --world"
        if not found.legal:
            yield f"of the {found.steps} steps before it:"
        yield "finished" if found.finished else "not finished: the program has more to do"
        yield "satisfied" if found.satisfied else "not satisfied"
        yield from (f"  {violation}" for violation in found.violations)
        yield from (f"  {requirement} holds" for requirement in found.held)

    say(as_json, found.to_json(), lines())
    return YES if found.legal and found.finished and found.satisfied else NO


@click.command(cls=Command, undecided={"holds": None})
@options.problem
@click.option("--formula", required=True, metavar="F", help="May use after, along and box.")
@options.limits
@options.as_json
def query(as_json: bool, formula: str, **given: Any) -> int:
    """Decide a situation formula, and show a witness where it fails.

    \b
    Example:
      gocos query task.pl --formula "after(main, holding)"
    """
    invocation = Invocation(given)
    try:
        problem = invocation.load()
    except gocos_pl.DomainError as error:
        if not error.errors[0].message.startswith("there is no program main"):
            raise
        invocation.reading["program"] = "[]"  # a query names its own programs
        problem = invocation.load()
    with progress() as draw:
        found = gocos_pl.query(problem, formula, progress=draw, **invocation.limits())
    word, status = {True: ("holds", YES), False: ("fails", NO), None: ("unknown", UNKNOWN)}[
        found.holds
    ]
    lines = [f"{word}: {found.reason}"]
    if witness := found.witness:
        lines[0] = f"fails{in_world(problem.worlds, witness.world)}: {found.reason}"
        if witness.events:
            lines += ["", *(f"  {line}" for line in witness.lines())]
    say(as_json, found.to_json(), lines)
    return status
