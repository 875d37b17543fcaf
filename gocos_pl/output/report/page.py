"""A result as one page that needs no network and no script."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import TYPE_CHECKING

from gocos_pl.analysis.simulation import Temper, sample_run
from gocos_pl.arena.worlds import world_name
from gocos_pl.base.graphs import grouped
from gocos_pl.base.times import readable
from gocos_pl.base.words import counted
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.storage import Contents
from gocos_pl.errors import GocosError, LimitReached
from gocos_pl.mtl.notation import notation
from gocos_pl.output.export.text import markup
from gocos_pl.output.report.elements import facts, folded, row, table, words
from gocos_pl.output.report.rules import PART, controller_section
from gocos_pl.output.report.runs import run_section
from gocos_pl.output.report.style import styled

if TYPE_CHECKING:
    from gocos_pl.mtl.formula import Requirement
    from gocos_pl.synthesis.result import Result

_LOCATIONS = 4000
_SAMPLES = 6
_STEPS = 2000
_ENDLESS_STEPS = 50
_VERDICTS = {"controllable": "good", "uncontrollable": "bad", "unknown": "environment"}
_TEMPERS: dict[Temper, str] = {
    "random": "The environment acts at random",
    "earliest": "The environment acts as early as it can",
    "latest": "The environment acts as late as it can",
}
_SIGNS = "□ always, ◇ eventually, ○ next, U until, R release. All speak of later positions only."
_PAST_SIGNS = " ■ historically, ◆ once, ● previous and S since speak of earlier ones only."


def page(result: Result) -> str:
    names = ", ".join(PurePath(name).name for name in result.problem.files)
    title = f"{names}: {result.verdict}" if names else result.verdict
    return f"""<!DOCTYPE html>
<html lang="en" class="gocos">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{markup(title)}</title>
<style>body>div.gocos{{margin:16px auto 60px}}</style>
</head>
<body>
{styled("".join(_sections(result, whole=True)))}
</body>
</html>
"""


def result_html(result: Result) -> str:
    """For a notebook: one sample run, and the first part of the controller."""
    return styled("".join(_sections(result, whole=False)))


def _sections(result: Result, whole: bool) -> Iterator[str]:
    yield from _verdict(result)
    if result.cause:
        yield words("h2", "The cause")
        yield "<pre>" + "\n".join(map(markup, result.cause)) + "</pre>"
    yield from _requirements(result)
    if run := result.losing_run:
        yield words("h2", "A losing run")
        yield words("p", "How the environment beats the controller's best attempt.")
        if len(result.problem.worlds) > 1:
            yield words("p", f"In {world_name(result.problem.worlds, run.world)}.")
        yield from run_section(run)
    if controller := result.controller:
        yield words("h2", "Sample runs")
        yield from _samples(result, controller, _SAMPLES if whole else 1)
        yield words("h2", "The controller")
        contents = contents_of(controller)
        if len(contents.worlds) > 1 and whole:
            yield _worlds(contents)
        yield from controller_section(contents, _LOCATIONS if whole else PART, anchored=whole)


def _verdict(result: Result) -> Iterator[str]:
    problem = result.problem
    yield words("p", ", ".join([*problem.files, f"program {problem.program}"]), "soft")
    yield words("h1", result.verdict.capitalize(), _VERDICTS[result.verdict])
    yield words("p", f"{result.reason[:1].upper()}{result.reason[1:]}.", "lead")
    if result.verdict == "unknown":
        yield words("p", "This says nothing about whether a controller exists.")
    figures: dict[str, str] = {"objective": result.objective}
    if result.slack:
        figures["slack"] = readable(result.slack)
    if result.controller and result.controller.depth is not None:
        figures["depth"] = f"{result.controller.depth:,}"
    figures |= {"engine": result.engine, "worlds": f"{len(problem.worlds):,}"}
    yield facts({**figures, "nodes": f"{result.nodes:,}", "seconds": f"{result.seconds:.2f}"})
    for caution in result.notes:
        yield words("p", caution, "note")
    if result.instants:
        names = ", ".join(words("code", action) for action in result.instants)
        title = f"The actions that may have no slack ({len(result.instants):,})"
        yield folded(title, f"<p>{names}</p>")
    for warning in result.warnings:
        yield words("p", f"Warning: {warning}", "note")


def _requirements(result: Result) -> Iterator[str]:
    yield words("h2", "Requirements")
    if not result.problem.requirements:
        yield words("p", "There are none, so only the objective counts.")
        return
    failing = [one.requirement for one in result.losing_run.violations] if result.losing_run else []
    numbered = enumerate(result.problem.requirements)
    rules = grouped(((one.file, one.line) if one.line else k, one) for k, one in numbered)
    rows = [_rule(instances, failing) for instances in rules.values()]
    headings = ("Where", "What must hold")
    yield table(headings, rows[:12])
    if rows[12:]:
        yield folded(counted(len(rows) - 12, "more requirement"), table(headings, rows[12:]))
    past = any(sign in text for text in rows for sign in ("■", "◆", "●", " S[", " S(", " S "))
    yield words("p", _SIGNS + _PAST_SIGNS * past, "soft")


def _rule(instances: Sequence[Requirement], failing: Sequence[Requirement]) -> str:
    """One row for all that a line of the domain requires. What fails comes first."""
    first, *others = sorted(instances, key=lambda one: one not in failing)
    file = PurePath(first.file or "").name
    place = words("span", ":".join(str(part) for part in (file, first.line) if part), "soft")
    if first in failing:
        place += words("div", "fails below", "bad")
    shown, *more = (
        words("div", notation(one.formula), "math") + words("code", one.text, "soft")
        for one in (first, *others)
    )
    if more:
        shown += folded(f"and {len(more):,} more from this line", "".join(more))
    return row((place, shown))


def _worlds(contents: Contents) -> str:
    rows = (
        row((f'<a href="#L{start}">{start}</a>', words("code", world_name(contents.worlds, k))))
        for k, start in enumerate(contents.starts)
    )
    title = f"Where each of the {len(contents.starts):,} worlds starts"
    return folded(title, table(("Location", "World"), rows))


def _samples(result: Result, controller: Controller, most: int) -> Iterator[str]:
    """Plays each kind of environment at least once, in worlds that are spread evenly."""
    worlds, tempers = result.problem.worlds, list(_TEMPERS)
    count = min(most, max(len(tempers), len(worlds)))
    endless = result.objective == "forever"
    steps = _ENDLESS_STEPS if endless else min(_STEPS, 200 + 4 * controller.size)
    for number in range(count):
        temper, world = tempers[number % len(tempers)], number * len(worlds) // count
        where = f", in {world_name(worlds, world)}" if len(worlds) > 1 else ""
        yield words("h3", _TEMPERS[temper] + where)
        try:
            run = sample_run(result.problem, controller, temper, world, number, steps)
        except (GocosError, LimitReached) as error:  # the verdict is still worth its page
            yield words("p", f"This run could not be played: {error}", "note")
        else:
            yield from run_section(run)
