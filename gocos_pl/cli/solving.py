"""The commands that read a domain and solve its game: check, synth, explain and tighten."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import click

import gocos_pl
from gocos_pl.arena.worlds import in_world
from gocos_pl.base.times import readable
from gocos_pl.base.words import counted
from gocos_pl.cli import options, stamps
from gocos_pl.cli.options import Invocation, require_world
from gocos_pl.cli.outcome import (
    INTERNAL,
    STATUS,
    YES,
    Command,
    bounds,
    complain,
    findings,
    progress,
    say,
    shown,
    warn,
)
from gocos_pl.cli.pool import pool
from gocos_pl.synthesis.engines import DISAGREEMENT

if TYPE_CHECKING:
    from gocos_pl.analysis.timeline import Timeline

_SHOWN_STEPS = 40
_SOLVING = ("objective", "engine", "slack", "lookahead")

_CONFIRMING_SECONDS = 30
"""What the search alone gets to confirm a loss, if the user has set no limit."""

_SEARCHING_SHARE = 0.75
"""With `--verify`, the share of the time limit for `--fastest`, which may use all that it gets."""

_GROUNDS = {
    "search": "This rests on the search alone.",
    "lookahead": "This rests on a proof of the look-ahead.",
}

_parameter = click.option(
    "--parameter", metavar="NAME", help="The name that stands for a bound, if it is not t."
)


@click.command(cls=Command, undecided={"errors": [], "warnings": []})
@options.problem
@_parameter
@options.objective
@options.time_limit
@options.memory_limit
@options.as_json
def check(as_json: bool, parameter: str | None, **given: Any) -> int:
    """Find the mistakes in a domain, without solving it.

    \b
    Example:
      gocos check task.pl platform.pl
    """
    invocation = Invocation(given)
    how = {**invocation.reading, **invocation.limits, **invocation.given("objective")}
    errors, warnings = gocos_pl.check(*invocation.files, parameter=parameter, **how)
    if errors:
        return complain(as_json, errors, warnings)
    warn(warnings)
    count = f", {counted(len(warnings), 'warning')}" if warnings else ""
    say(as_json, findings(errors, warnings), [f"no errors{count}"])
    return YES


@click.command(
    cls=Command,
    undecided={
        "engine": None,
        "nodes": 0,
        "seconds": 0,
        "warnings": [],
        "rests_on": None,
        "confirmed": None,
        "finishes_by": None,
        "lower_bound": None,
    },
)
@options.problem
@options.objective
@options.slack
@options.engine
@options.lookahead
@click.option("--fastest", is_flag=True, help="Find the controller that finishes soonest.")
@click.option("--after", metavar="TRACE", help="Go on from the end of this trace or journal.")
@click.option(
    "--not-before",
    metavar="U",
    callback=options.parsed_by(options.time_value),
    help="The controller takes no step before this time.",
)
@options.world
@stamps.trace_options
@options.output("-o", "--output", help="Save the controller.")
@options.output("--report", help="Write an HTML report.")
@options.output("--save-trace", help="Save the run that is shown as a trace.")
@click.option(
    "--verify",
    "prove",
    is_flag=True,
    help="Also prove the controller, or confirm a loss by the search alone.",
)
@options.limits
@click.option(
    "--clock-limit", type=click.IntRange(1), metavar="K", help="Clocks for one subformula."
)
@click.option(
    "--jobs", type=click.IntRange(1), default=1, metavar="N", help="Solve N worlds at once."
)
@click.option("--verbose", is_flag=True, help="Print each stage of the search as it ends.")
@options.as_json
def synth(
    as_json: bool,
    output: str | None,
    report: str | None,
    save_trace: str | None,
    prove: bool,
    **given: Any,
) -> int:
    """Synthesize a controller, or show why none exists.

    \b
    Example:
      gocos synth task.pl --require "eventually([0, 30], holding)" -o controller.json
    """
    invocation = Invocation(given, reads=[given["after"]], writes=[output, report, save_trace])
    problem = invocation.load()
    if given["fastest"] and (objective := given["objective"] or problem.objective) != "finish":
        raise click.UsageError(f"--fastest needs the objective finish, and this one is {objective}")
    resuming = _resuming(given)
    require_world(problem.worlds, given["world"])
    how = invocation.given(*_SOLVING, "clock_limit", "verbose") | invocation.limits
    if given["fastest"] and prove and "time_limit" in how:
        how["time_limit"] = how["time_limit"].share(_SEARCHING_SHARE)
    with progress() as draw, pool(min(given["jobs"], len(problem.worlds))) as executor:
        how |= {"executor": executor, "progress": None if given["verbose"] else draw}
        asked = {"fastest": given["fastest"], "on_bounds": bounds, **resuming}
        result = gocos_pl.synthesize(problem, **asked, **how)
        check = None
        if prove and result.verdict == "uncontrollable":
            result, check = _checked(result.problem, result, **how)
    invocation.warn(problem, result.warnings)
    answer, status = result.to_json(), STATUS[result.verdict]
    answer["confirmed"] = check and check.verdict == "uncontrollable"
    effort = f"{result.engine}, {counted(result.nodes, 'node')}, {result.seconds:.2f} s"
    run, controller = result.losing_run, result.controller
    headline = result.reason.removesuffix(f": {run.summary}") if run else result.reason
    lines = [f"{result.verdict}: {headline} (objective {result.objective}; {effort})"]
    lines += _grounds(result.rests_on, check)
    if controller and prove:
        promised = _promised(result)
        proof = invocation.search(gocos_pl.verify, promised, controller, slack=result.slack)
        answer["verification"] = proof.to_json()
        lines.append(f"{proof.verdict}: {proof.reason}")
        status = INTERNAL if proof.verdict == "refuted" else STATUS[proof.verdict]
    if controller and output and status != INTERNAL:
        controller.save(output)
        lines.append(f"saved as {output}")
    lines += _findings(result.cause, result.notes, run)
    if controller and (save_trace or not as_json):
        from gocos_pl.analysis.simulation import sample_run

        run = sample_run(result.problem, controller)
        lines += shown("A sample run:", run, _SHOWN_STEPS)
    if run and save_trace:
        run.save(save_trace)
    if report:
        result.save_report(report)
        lines += ["", f"The report is in {report}"]
    say(as_json, answer, lines)
    return status


def _promised(result: gocos_pl.Result) -> gocos_pl.Problem:
    """The problem, with the bound on the finish as a requirement if the result claims one."""
    if result.finishes_by is None:
        return result.problem
    from gocos_pl.synthesis.fastest import keeping

    return keeping(result.problem, result.finishes_by)


def _resuming(given: dict[str, Any]) -> dict[str, Any]:
    """The options that say where the game begins, as arguments for the API."""
    reading, after = stamps.reading(given), given["after"]
    if after is None and (stray := [key for key, value in reading.items() if value is not None]):
        raise click.UsageError(f"--{stray[0].replace('_', '-')} needs a trace, given by --after")
    after = "/dev/stdin" if after == "-" else after
    return {"after": after, "not_before": given["not_before"], "world": given["world"], **reading}


def _checked(
    problem: gocos_pl.Problem, loss: gocos_pl.Result, **how: Any
) -> tuple[gocos_pl.Result, gocos_pl.Result | None]:
    """Solves again with the search alone. Gives the answer and, if that is a loss, the check."""
    if how["lookahead"] == "never":
        return loss, loss
    if not how.keys() & {"time_limit", "node_limit"}:
        how["time_limit"] = _CONFIRMING_SECONDS
    how["lookahead"] = "never"
    again = gocos_pl.synthesize(problem, **how)
    if again.verdict != "controllable":
        return loss, again
    warning = DISAGREEMENT.format("the look-ahead", "the search alone")
    return replace(again, warnings=[*again.warnings, warning]), None


def _grounds(rests_on: str | None, check: gocos_pl.Result | None = None) -> Iterator[str]:
    if rests_on == "lookahead" and check is None:
        yield f"{_GROUNDS[rests_on]} `synth --verify` checks it by the search alone."
    elif rests_on:
        yield _GROUNDS[rests_on]
    if check and check.verdict == "uncontrollable":
        yield "confirmed: the search alone finds no controller either"
    elif check:
        yield f"not confirmed: the search alone gave up, as {check.reason}"


def _findings(
    cause: Sequence[str], notes: Iterable[str], lost: Timeline | None, where: str = ""
) -> Iterator[str]:
    yield from (f"note: {note}" for note in notes)
    if cause:
        yield from ("", "The cause:", *(f"  {line}" for line in cause))
    if lost:
        title = f"The environment beats the controller's best attempt{where}:"
        yield from shown(title, lost, _SHOWN_STEPS)


@click.command(cls=Command)
@options.problem
@options.objective
@options.slack
@options.engine
@options.lookahead
@options.limits
@options.as_json
def explain(as_json: bool, **given: Any) -> int:
    """Find a minimal set of requirements that cannot hold together.

    \b
    Example:
      gocos explain task.pl platform.pl
    """
    invocation = Invocation(given)
    problem = invocation.load()
    found = invocation.search(gocos_pl.explain, problem, **invocation.given(*_SOLVING))
    invocation.warn(problem)
    lines = [f"{found.verdict}: {found.reason}", *(f"  {one}" for one in found.conflict)]
    if found.cannot_finish and (found.conflict or found.verdict == "controllable"):
        lines.append("note: the program cannot be made to finish, even without any requirement")
    lines += _grounds(found.rests_on)
    where = in_world(problem.worlds, found.run.world) if found.run else ""
    lines += _findings(found.cause, found.notes, found.run, where)
    say(as_json, found.to_json(), lines)
    return STATUS[found.verdict]


@options.parsed_by
def _resolution(text: str) -> Fraction:
    if not (value := options.time_value(text)):
        raise ValueError("it must be above zero")
    return value


@options.parsed_by
def _slack_or_max(text: str) -> Fraction | str:
    return text if text == "max" else options.time_value(text)


@click.command(cls=Command, undecided={"value": None, "attained": False})
@options.problem
@_parameter
@click.option(
    "--slack",
    metavar="D|max",
    callback=_slack_or_max,
    help="The slack to keep, or max to find the greatest in place of a bound.",
)
@click.option("--resolution", metavar="R", callback=_resolution, help="How closely to find it.")
@options.objective
@options.lookahead
@options.output("-o", "--output", help="Save the controller for the best value.")
@options.limits
@options.as_json
def tighten(as_json: bool, output: str | None, parameter: str | None, **given: Any) -> int:
    """Find the best bound, or the greatest slack, that is still controllable.

    The parameter t stands at an end of an interval, as a bound of a duration, or in the guard of
    one of the controller's actions. It may also be the exog_limit, or a resource's first value.

    \b
    Example:
      gocos tighten task.pl --require "eventually([0, t], holding)"
    """
    from gocos_pl.synthesis.reading import PARAMETER

    if given["slack"] != "max":
        parameter = parameter or PARAMETER
    elif parameter:
        raise click.UsageError("--slack max finds the slack, so it takes no --parameter")
    invocation = Invocation(given, writes=[output])
    problem = invocation.load(parameter)
    how = invocation.given("resolution", "objective", "slack", "lookahead")
    found = invocation.search(gocos_pl.tighten, problem, parameter=parameter, **how)
    invocation.warn(problem)
    lines = [f"{found.verdict}: {found.reason}", *_findings((), found.notes, None)]
    if found.controller and output:
        found.controller.save(output)
        value = "infinity" if found.controller_value is None else readable(found.controller_value)
        lines.append(f"the controller for {parameter or 'slack'} = {value} is saved as {output}")
    say(as_json, found.to_json(), lines)
    return STATUS[found.verdict]
