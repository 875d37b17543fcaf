"""A run that has been played, as a section of the page or for a notebook."""

from __future__ import annotations

from collections.abc import Iterator

from gocos_pl.analysis.timeline import Timeline
from gocos_pl.base.times import readable
from gocos_pl.output.report.elements import Page, folded, frame, paged, row, table, words
from gocos_pl.output.report.gantt import ends_well, gantt_part, parts, time_at
from gocos_pl.output.report.style import styled

_PARTS = 40
"""Of a longer run, only so many parts are drawn, half at each end."""


def run_section(run: Timeline) -> Iterator[str]:
    for violation in run.violations:
        yield words("p", str(violation), "note wrong")
    if run.violations and run.lateness:
        yield words("p", f"Late: {run.lateness}.", "note")
    if run.summary and (not run.violations or run.ending == "fault"):
        fine = run.ending == "cut" or ends_well(run)
        sentence = f"{run.summary[0].upper()}{run.summary[1:]}."
        yield words("p", sentence, "soft" if fine else "note wrong")
    spans = parts(run)
    marked = [violation.fault.position for violation in run.violations]
    if run.ending not in ("finished", "rested", "cut"):
        marked.append(len(run.events))
    if run.loop_start is not None:
        marked.append(run.loop_start + 1)
    pages = []
    for index, (first, last) in enumerate(spans):
        telling = any(first < position <= last for position in marked)
        if telling or not _PARTS // 2 <= index < len(spans) - _PARTS // 2:
            body = frame(gantt_part(run, first, last), "chart")
            if last > first:
                body += folded("The steps as a table", _steps(run, first, last))
            start, end = (readable(time_at(run, k)) for k in (min(first + 1, last), last))
            title = f"Steps {first + 1:,} to {last:,}, time {start} to {end}"
            pages.append(Page(title, body, telling or index == 0))
    yield from paged(pages, "parts of the run")
    if len(pages) < len(spans):
        yield words("p", "The middle of the run is left out.", "soft")


def _steps(run: Timeline, first: int, last: int) -> str:
    rows = (
        row(
            (
                str(number),
                readable(e.time),
                words("span", e.owner, e.owner),
                words("code", e.action),
            )
        )
        for number, e in enumerate(run.events[first:last], first + 1)
    )
    return table(("Step", "Time", "By", "Action"), rows)


def run_html(run: Timeline, won: bool | None = None) -> str:
    heading = "" if won is None else words("b", *(("Won", "good") if won else ("Lost", "bad")))
    return styled("\n".join((heading, *run_section(run))))
