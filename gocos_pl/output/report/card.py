"""A run that is under way, for a notebook."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from gocos_pl.base.times import readable
from gocos_pl.controller.run import Run, window_of
from gocos_pl.output.report.elements import facts, row, table, words
from gocos_pl.output.report.style import styled


def card(run: Run, clocks: Iterable[tuple[str, Fraction]]) -> str:
    """Where a live run stands."""
    move, deadline = run.advise(), run.deadline
    standing = {"time": readable(run.time), "finished": "yes" if run.finished else "no"}
    if run.idle and not run.finished:
        standing["idle"] = "yes"
    standing["advice"] = f"{move.action} at {readable(move.time)}" if move else "pass"
    if move:
        standing["window"] = str(window_of(move))
    if deadline is not None:
        standing["deadline"] = readable(deadline)
    rows = [
        row((f"c{number}", readable(value), words("span", name)))
        for number, (name, value) in enumerate(clocks, 1)
    ]
    return styled(facts(standing) + (table(("Clock", "Value", "Measures"), rows) if rows else ""))
