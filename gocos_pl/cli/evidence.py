"""The commands that judge: verify, simulate and query."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

import gocos_pl
from gocos_pl.arena.worlds import in_world
from gocos_pl.base.times import readable
from gocos_pl.base.words import counted
from gocos_pl.cli import options
from gocos_pl.cli.options import Invocation, require_world
from gocos_pl.cli.outcome import NO, STATUS, YES, Command, say, shown, warn

if TYPE_CHECKING:
    from gocos_pl.analysis.simulation import Play

_SHOWN_STEPS = 40
"""How many are shown of a run that is won and could go on for ever."""

_SHOWN_RUNS = 3
"""With more runs than this, only so many lost ones are shown, or the first if all are won."""


@click.command(cls=Command)
@options.problem
@click.option("--controller", required=True, metavar="FILE", help="A saved controller.")
@options.objective
@options.slack
@options.output("--save-trace", help="Save the run that it loses as a trace.")
@options.limits
@options.as_json
def verify(as_json: bool, controller: str, save_trace: str | None, **given: Any) -> int:
    """Prove a saved controller against the files as they are now, or show a run that it loses.

    \b
    Example:
      gocos verify task.pl --controller controller.json
    """
    invocation = Invocation(given, reads=[controller], writes=[save_trace])
    saved = gocos_pl.Controller.load(controller)
    problem = _load_for(saved, invocation, given)
    how = invocation.given("objective", "slack")
    proof = invocation.search(gocos_pl.verify, problem, saved, **how)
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


def _load_for(
    saved: gocos_pl.Controller, invocation: Invocation, given: dict[str, Any]
) -> gocos_pl.Problem:
    """Warns where the controller's own objective or slack goes before that of the files."""
    from gocos_pl.synthesis.deepening import unfolded_for

    invocation.objective = given["objective"] or saved.objective
    problem = invocation.load()
    if not given["objective"] and saved.objective != problem.objective:
        warn([f"the controller is judged under {saved.objective}, for which it was made"])
    if given["slack"] is None and 0 < saved.slack < problem.slack:
        own, wanted = readable(saved.slack), readable(problem.slack)
        warn([f"the controller is judged with its own slack of {own}; try --slack {wanted}"])
    return unfolded_for(problem, saved)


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
@options.slack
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
    names = _numbered(save_trace, given["runs"]) if save_trace else []
    invocation = Invocation(given, reads=[controller], writes=names)
    played = gocos_pl.Controller.load(controller) if controller else None
    problem = _load_for(played, invocation, given) if played else invocation.load()
    require_world(problem.worlds, given["world"])
    if played is None:
        how = invocation.given("objective", "slack")
        result = invocation.search(gocos_pl.synthesize, problem, **how)
        invocation.warn(problem, result.warnings)
        if result.controller is None:
            say(as_json, {**result.to_json(), "runs": []}, [f"{result.verdict}: {result.reason}"])
            return STATUS[result.verdict]
        played = result.controller
    how = invocation.given(
        "runs", "seed", "environment", "world", "objective", "slack", "max_steps"
    )
    if interactive:
        from gocos_pl.cli.interactive import ask

        how["environment"] = ask
    plays = gocos_pl.simulate(problem, played, **how)
    for name, play in zip(names, plays, strict=False):
        play.run.save(name)
    forever = (given["objective"] or played.objective) == "forever"
    won = sum(play.won for play in plays)
    counts, remarks = _exercised(plays, forever)

    def lines() -> Iterator[str]:
        chosen = list(range(len(plays)))
        if len(plays) > _SHOWN_RUNS:
            chosen = [number for number in chosen if not plays[number].won][:_SHOWN_RUNS] or [0]
        for number in chosen:
            play = plays[number]
            where = in_world(problem.worlds, play.run.world)
            title = f"Run {number + 1}{where}: {'won' if play.won else 'LOST'}"
            yield from shown(title, play.run, _SHOWN_STEPS if forever and play.won else None)[1:]
            yield from [f"  saved as {names[number]}", ""] if names else [""]
        if hidden := len(plays) - len(chosen):
            where = f"all are saved, as {names[0]} to {names[-1]}" if names else "--json has all"
            yield f"Not shown: {counted(hidden, 'more run')}; {where}."
        yield from remarks
        yield f"the controller won {won} of {len(plays)}"

    say(as_json, {"runs": [play.to_json() for play in plays], "won": won, **counts}, lines())
    return YES if won == len(plays) else NO


def _numbered(path: str, runs: int) -> list[str]:
    if runs == 1:
        return [path]
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise click.UsageError(f"several runs need numbered files, so {path} cannot take them")
    stem, suffix = os.path.splitext(path)
    return [f"{stem}-{number}{suffix}" for number in range(1, runs + 1)]


def _exercised(plays: list[Play], forever: bool) -> tuple[dict[str, Any], list[str]]:
    """What the runs put to the test, as JSON and as text."""
    from gocos_pl.analysis.simulation import totals

    triggers, exogenous = totals(plays)
    lines = []
    if exogenous:
        lines += ["How often each exogenous action happened:"]
        lines += [f"{count:8,}  {action}" for action, count in exogenous.items()]
    if triggers:
        lines += ["How often each requirement's trigger was met:"]
        lines += [f"{one.met:8,}  {one.condition} in {one.requirement}" for one in triggers]
    if 0 in exogenous.values() or any(not one.met for one in triggers):
        lines += ["note: these runs say nothing of what never happened in them"]
        if exogenous and not any(exogenous.values()) and not forever:
            lines[-1] += "; if the program is to wait for it, use --objective forever"
    return {"triggers": [one.to_json() for one in triggers], "exogenous": exogenous}, lines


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
    problem = invocation.load(any_program=True)
    found = invocation.search(gocos_pl.query, problem, formula)
    word = {True: "holds", False: "fails", None: "unknown"}[found.holds]
    lines = [f"{word}: {found.reason}"]
    if witness := found.witness:
        lines[0] = f"fails{in_world(problem.worlds, witness.world)}: {found.reason}"
        if witness.events:
            lines += ["", *(f"  {line}" for line in witness.lines())]
    say(as_json, found.to_json(), lines)
    return STATUS[word]
