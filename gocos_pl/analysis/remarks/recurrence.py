"""Failures and disturbances that a losing run repeats, and that nothing bounds."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice

from gocos_pl.analysis.referee import IllegalStep, Referee
from gocos_pl.analysis.timeline import Event, Timeline
from gocos_pl.base.words import listed
from gocos_pl.domain import Problem

_TRIES = 8
"""How many laps are replayed."""


def recurrence(problem: Problem, run: Timeline) -> list[str]:
    counts = Counter(event.action for event in run.events if event.owner == "exogenous")
    repeated = {action for action, count in counts.items() if count > 1}
    if not repeated or run.ending == "loop":
        return []
    for first, last in islice(_laps(problem, run, repeated), _TRIES):
        if _goes_on(problem, run, first, last):
            lap = [event for event in run.events[first:last] if event.action in repeated]
            if failures := [event.action for event in lap if event.action in _failures(problem)]:
                names, place = listed(failures), "exog_failure's condition"
            else:
                names, place = listed(event.action for event in lap), "its precondition"
            return [f"{names} can recur without end; add exog_limit, or bound it in {place}."]
    return []


def replayed(problem: Problem, run: Timeline, steps: int) -> Referee:
    trace = ((event.action, event.time) for event in run.events[:steps])
    return Referee(problem.arena, problem.starts[run.world]).after(trace)


def _failures(problem: Problem) -> set[str]:
    """A domain may have an `exog_action` named `failed` too."""
    return {f"failed({clock.name})" for clock in problem.arena.clocks if clock.durative}


def _laps(problem: Problem, run: Timeline, repeated: set[str]) -> Iterator[tuple[int, int]]:
    """The slices of the run that take time, end where they began, and may be why it is lost.

    Requests come again and again in any service. So unless attempts only fail in a lap, it must
    leave the controller no choice, and lie in the time in which something was due.
    """
    due = run.violations[0].fault.interval if run.violations else None
    referee = replayed(problem, run, 0)
    visits = {referee.number: (0, referee.now)}
    chosen = 0
    for last, event in enumerate(run.events, 1):
        offered = {s.action for s in referee.configuration.steps if s.owner == "controller"}
        if event.owner == "controller" and len(offered) > 1:
            chosen = last
        referee.take(event.action, event.time)
        first, began = visits.get(referee.number, (last, event.time))
        visits[referee.number] = last, event.time
        theirs = [one for one in run.events[first:last] if one.owner != "controller"]
        if began == event.time or not any(one.action in repeated for one in theirs):
            continue
        only_fails = {one.action for one in theirs} <= _failures(problem)
        in_vain = only_fails and (due is None or event.time > due.low)
        if in_vain or (due and began >= due.low and chosen <= first):
            yield first, last


def _goes_on(problem: Problem, run: Timeline, first: int, last: int) -> bool:
    """Whether the lap can be repeated for ever, with the same delays.

    The clocks that it resets read the same in every lap from the second on. The others only grow,
    so that lap shows it, if none of them is bounded from above there.
    """
    events: Sequence[Event] = run.events[:last]
    period = events[-1].time - (events[first - 1].time if first else run.resumed or 0)
    referee = replayed(problem, run, last)
    bounded, reset = set[int](), set[int]()
    for event in events[first:]:
        deadlines = referee.configuration.deadlines
        try:
            step = referee.take(event.action, event.time + period)
        except IllegalStep:
            return False
        bounded.update(one.clock for one in step.guard + deadlines if ">" not in one.relation)
        reset.update(step.resets)
    return bounded <= reset
