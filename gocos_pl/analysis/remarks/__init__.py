"""What a verdict alone would hide: empty victories, and the traps behind a loss.

A remark is true, but may be missing: each looks only so far, and gives up in silence.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from gocos_pl.analysis.remarks.blocking import blocked_for_good
from gocos_pl.analysis.remarks.endless import endless_program
from gocos_pl.analysis.remarks.traps import loss_remarks
from gocos_pl.analysis.remarks.untested import never_judged, never_raised
from gocos_pl.analysis.remarks.windows import unwatched_windows
from gocos_pl.analysis.remarks.worlds import unsensed_fluents
from gocos_pl.base.budget import Budget
from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem
from gocos_pl.errors import DomainError, LimitReached

__all__ = ["endless_program", "loss_remarks", "remarks"]


def remarks(problem: Problem, controller: Controller, budget: Budget) -> list[str]:
    """On a controller that wins. `budget` is that of the search, which sets the scale."""
    found: list[str] = []
    for remark in _REMARKS:
        with suppress(LimitReached, DomainError), budget.guarded():
            budget.check()
            found.extend(remark(problem, controller, budget))
    return found


def _starved(problem: Problem, controller: Controller, budget: Budget) -> Iterator[str]:
    if controller.objective == "forever":
        from gocos_pl.analysis.remarks.starvation import starved_threads

        yield from starved_threads(problem, controller, budget)


_REMARKS = (
    blocked_for_good,
    never_judged,
    never_raised,
    unwatched_windows,
    unsensed_fluents,
    _starved,
)
