"""The rules of the game that most often surprise, where a losing run has met one."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from gocos_pl.analysis.referee import Referee
from gocos_pl.analysis.remarks.recurrence import recurrence, replayed
from gocos_pl.analysis.timeline import Timeline
from gocos_pl.arena.configurations import Objective, Owner, Step
from gocos_pl.base.terms import is_end
from gocos_pl.base.times import readable
from gocos_pl.base.words import listed
from gocos_pl.domain import Problem

_FLOOD = 24
"""How many exogenous steps in a row to try."""


def loss_remarks(
    problem: Problem, run: Timeline, objective: Objective, slack: Fraction
) -> list[str]:
    lateness, run = run.lateness, run.without_past()
    found = recurrence(problem, run)
    if objective == "forever":
        found += [*_standstill(run), *_silence(problem, run), *_work(problem, run)]
    if slack:
        if lateness:
            found.append(f"In this run, with a slack of {readable(slack)}, {lateness}.")
        found += _flood(problem, run, slack)
    return found


def _standstill(run: Timeline) -> Iterator[str]:
    if run.ending != "loop":
        return
    lap = run.events[run.loop_start :]
    actions = listed([event.action for event in lap])
    started = {one.action[len("start(") : -1] for one in lap if one.action.startswith("start(")}
    theirs = [event.action for event in lap if event.owner == "environment"]
    if not all(any(is_end(step, action) for action in started) for step in theirs):
        yield (
            f"A loop of env_actions that can take no time is lost, as it would stop time: here "
            f"{actions}. What may come at any rate is an exog_action. Otherwise give the loop a "
            "guard or a least duration."
        )
    else:
        yield (
            f"The controller cannot win by stopping time, and {actions} would have to come "
            "endlessly within a bounded time. A least duration above 0 makes such a loop take time."
        )


def _enabled(referee: Referee, owner: Owner) -> list[str]:
    steps = (step for step in referee.configuration.steps if step.owner == owner)
    return [step.action for step, _ in referee.enabled(steps)]


def _silence(problem: Problem, run: Timeline) -> Iterator[str]:
    if run.ending in ("stuck", "rested"):
        referee = replayed(problem, run, len(run.events))
        awaited = _enabled(referee, "exogenous")
        if awaited and (run.ending == "rested" or referee.configuration.deadlines):
            yield (
                f"An exogenous step is never owed, even under a deadline, so {listed(awaited)} "
                "may never come. What must come periodically is an env_action in a loop."
            )


def _work(problem: Problem, run: Timeline) -> Iterator[str]:
    """The controller waits and loses, or has to take the very step that breaks a requirement."""
    steps = len(run.events)
    if run.ending == "broken" and run.violations:
        fault = run.violations[0].fault
        steps = fault.position - 1
        if steps < 0 or run.events[steps].owner != "controller":
            return
        if fault.interval and fault.time not in fault.interval:
            return
    elif run.ending != "stuck":
        return
    referee = replayed(problem, run, steps)
    mine, idle = _enabled(referee, "controller"), referee.configuration.idle
    if mine and not idle and not _enabled(referee, "environment"):
        yield (
            f"The controller may not sit still while the program has work, here {listed(mine)}. "
            "Optional chores belong in maintenance(star(...)), as a loop that has a step and is "
            "not final does not wait."
        )


def _flood(problem: Problem, run: Timeline, slack: Fraction) -> Iterator[str]:
    disturbed = [number for number, e in enumerate(run.events, 1) if e.owner == "exogenous"]
    for steps in disturbed[:1] + disturbed[1:][-1:] if run.ending == "broken" else ():
        if actions := _close_together(replayed(problem, run, steps), slack):
            yield (
                f"Exogenous steps ({listed(actions)}) can keep coming at most {readable(slack)} "
                "apart. Each voids the advice, and the next advice needs its whole slack again, "
                "so while they come they defeat every deadline. Give them a least gap above the "
                "slack, with a clock and a guard, or set exog_limit."
            )
            return


def _close_together(referee: Referee, slack: Fraction) -> list[str]:
    """Exogenous steps that go round from here, each some time but no more than `slack` later."""
    taken: list[Step] = []
    while len(taken) < _FLOOD:
        soon = (referee.now + slack, referee.now + slack / 2)
        steps = (step for step in referee.configuration.steps if step.owner == "exogenous")
        options = [(s, t) for s, window in referee.enabled(steps) for t in soon if t in window]
        if not options:
            return []
        step, time = max(options, key=lambda option: option[0].target == referee.number)
        taken.append(referee.take(step.action, time))
    comes_round = taken[-1].target in (step.target for step in taken[:-1])
    return [step.action for step in taken] if comes_round else []
