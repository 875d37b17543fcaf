"""The commands that read a domain and solve its game: check, synth, explain and tighten."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

import gocos_pl
from gocos_pl.arena.worlds import in_world
from gocos_pl.base.times import exact, readable
from gocos_pl.cli import options
from gocos_pl.cli.options import Invocation
from gocos_pl.cli.outcome import (
    INTERNAL,
    STATUS,
    YES,
    Command,
    complain,
    findings,
    progress,
    say,
    shown,
    warn,
)

_SHOWN_STEPS = 40


@click.command(cls=Command, undecided={"errors": [], "warnings": []})
@options.problem
@options.time_limit
@options.as_json
def check(as_json: bool, **given: Any) -> int:
    """Find the mistakes in a domain, without solving it.

    \b
    Example:
      gocos check task.pl platform.pl
    """
    invocation = Invocation(given)
    errors, warnings = gocos_pl.check(
        *invocation.files, **invocation.reading, **invocation.limits()
    )
    if errors:
        return complain(as_json, errors, warnings)
    warn(warnings)
    count = f", {len(warnings)} warning{'s' * (len(warnings) > 1)}" if warnings else ""
    say(as_json, findings(errors, warnings), [f"no errors{count}"])
    return YES


@click.command(cls=Command, undecided={"engine": None, "nodes": 0, "seconds": 0, "warnings": []})
@options.problem
@options.objective
@options.engine
@options.output("-o", "--output", help="Save the controller.")
@options.output("--report", help="Write an HTML report.")
@options.output("--save-trace", help="Save the run that is shown as a trace.")
@click.option("--verify", "prove", is_flag=True, help="Also prove the controller, as verify does.")
@options.limits
@click.option(
    "--clock-limit", type=click.IntRange(1), metavar="K", help="Clocks for one subformula."
)
@click.option(
    "--jobs", type=click.IntRange(1), default=1, metavar="N", help="Solve N worlds at once."
)
@options.as_json
def synth(
    as_json: bool,
    output: str | None,
    report: str | None,
    save_trace: str | None,
    prove: bool,
    clock_limit: int | None,
    **given: Any,
) -> int:
    """Synthesize a controller, or show why none exists.

    \b
    Example:
      gocos synth task.pl --require "eventually([0, 30], holding)" -o controller.json
    """
    invocation = Invocation(given)
    options.protect(invocation.files, output, report, save_trace)
    problem = invocation.load()
    clocks = {"clock_limit": clock_limit} if clock_limit else {}
    with progress() as draw, _pool(min(given["jobs"], len(problem.worlds))) as executor:
        how = {"executor": executor, "progress": draw, **clocks, **invocation.limits()}
        result = gocos_pl.synthesize(problem, given["objective"], given["engine"], **how)
    invocation.warn(problem)
    warn(result.warnings[len(problem.warnings) :])
    answer, status = result.to_json(), STATUS[result.verdict]
    effort = f"{result.engine}, {result.nodes:,} nodes, {result.seconds:.2f} s"
    headline = result.reason.partition(": ")[0] if result.losing_run else result.reason
    lines = [f"{result.verdict}: {headline} (objective {result.objective}; {effort})"]
    run = result.losing_run
    if result.controller:
        if prove:
            with progress() as draw:
                proof = gocos_pl.verify(
                    problem, result.controller, progress=draw, **invocation.limits()
                )
            answer["verification"] = proof.to_json()
            lines.append(f"{proof.verdict}: {proof.reason}")
            status = INTERNAL if proof.verdict == "refuted" else STATUS[proof.verdict]
        if output and status != INTERNAL:
            result.controller.save(output)
            lines.append(f"saved as {output}")
        lines += [f"note: {caution}" for caution in result.cautions]
        if save_trace or not as_json:
            run = gocos_pl.simulate(problem, result.controller)[0].run
            lines += shown("A sample run:", run, _SHOWN_STEPS)
    elif run:
        lines += shown("The environment beats the controller's best attempt:", run, _SHOWN_STEPS)
    if run and save_trace:
        run.save(save_trace)
    if report:
        result.save_report(report)
        lines += ["", f"The report is in {report}"]
    say(as_json, answer, lines)
    return status


@contextmanager
def _pool(jobs: int) -> Iterator[Any]:
    if jobs == 1:
        yield None
        return
    import multiprocessing
    import signal
    from concurrent.futures import ProcessPoolExecutor

    # Prolog does not survive a fork. Ctrl-C is this process's business, and it ends the others.
    context = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(jobs, context, signal.signal, (signal.SIGINT, signal.SIG_IGN))
    try:
        yield pool
    finally:
        for worker in multiprocessing.active_children():
            worker.kill()
        pool.shutdown(cancel_futures=True)


@click.command(cls=Command)
@options.problem
@options.objective
@options.engine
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
    with progress() as draw:
        how = {"progress": draw, **invocation.limits()}
        found = gocos_pl.explain(problem, given["objective"], given["engine"], **how)
    lines = [f"{found.verdict}: {found.reason}", *(f"  {one}" for one in found.conflict)]
    if found.cannot_finish and (found.conflict or found.verdict == "controllable"):
        lines.append("note: the program cannot be made to finish, even without any requirement")
    if found.run:
        where = in_world(problem.worlds, found.run.world)
        title = f"The environment beats the controller's best attempt{where}:"
        lines += shown(title, found.run, _SHOWN_STEPS)
    say(as_json, found.to_json(), lines)
    return STATUS[found.verdict]


def _resolution(_: click.Context, __: click.Parameter, text: str | None) -> str | None:
    try:
        if text is None or exact(text) > 0:
            return text
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    raise click.BadParameter("it must be above zero")


@click.command(cls=Command)
@options.problem
@click.option("--parameter", default="t", show_default=True, metavar="NAME", help="What to vary.")
@click.option("--resolution", metavar="R", callback=_resolution, help="How closely to find it.")
@options.objective
@options.output("-o", "--output", help="Save the controller for the best value.")
@options.limits
@options.as_json
def tighten(as_json: bool, output: str | None, **given: Any) -> int:
    """Find the best bound that is still controllable.

    The parameter stands at an end of an interval, in a file or in an option.

    \b
    Example:
      gocos tighten task.pl --require "eventually([0, t], holding)"
    """
    invocation = Invocation(given)
    options.protect(invocation.files, output)
    how = {key: given[key] for key in ("parameter", "resolution", "objective")}
    with progress() as draw:
        how |= {"progress": draw, **invocation.reading, **invocation.limits()}
        found = gocos_pl.tighten(*invocation.files, **how)
    lines = [f"{found.verdict}: {found.reason}"]
    if found.controller and output:
        found.controller.save(output)
        value = "infinity" if found.controller_value is None else readable(found.controller_value)
        lines.append(f"the controller for {given['parameter']} = {value} is saved as {output}")
    say(as_json, found.to_json(), lines)
    return STATUS[found.verdict]
