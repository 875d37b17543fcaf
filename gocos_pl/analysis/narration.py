"""Turns a trace into a timeline: replays it, judges its word, and says why it stops."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import groupby, pairwise

from gocos_pl.analysis.referee import Referee, Trace
from gocos_pl.analysis.timeline import Ending, Event, Timeline, Violation
from gocos_pl.arena.configurations import Arena, Objective, Start, Step
from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.base.words import brief, listed
from gocos_pl.errors import Diagnostic
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Requirement

_REASONS = 2
"""How many reasons are given for a run that is stuck."""


def narrate(
    arena: Arena,
    start: Start,
    requirements: Sequence[Requirement],
    world: int,
    trace: Trace,
    ending: Ending,
    loop_start: int | None = None,
    note: str = "",
    *,
    objective: Objective = "finish",
    slack: Fraction = Fraction(0),
    named: Mapping[int, Fraction] | None = None,
) -> Timeline:
    """The trace must be legal. `named` gives, by step from 0, the time named for a late one.

    If the start lies after a past, the trace is what follows that, and the timeline has both.
    """
    referee = Referee(arena, start)
    events: list[Event] = []
    if past := start.past:
        events += (
            Event(step.action, time, step.owner, partial(arena.fluents, step.target))
            for step, time in zip(past.steps, past.times, strict=True)
        )
    before = len(events)
    for action, time in trace:
        source, step = referee.number, referee.take(action, time)
        state = partial(arena.fluents, step.target)
        changes = partial(arena.changes, source, step.target)
        meant = (named or {}).get(len(events) - before, time)
        late = meant if meant < time else None
        events.append(Event(step.action, time, step.owner, state, late, changes))
    word = partial(Evaluation, referee.letters, referee.times, now=referee.now)
    failing = violations(requirements, word())
    final = referee.configuration.final
    blamed = failing if ending in ("finished", "broken", "rested") else []
    if ending == "broken" and (objective == "forever" or not final):
        blamed = violations([one.requirement for one in failing], word(prefix=True)) or failing
    if ending == "stuck":
        note = note or _why_stuck(referee, [(e.action, e.time) for e in events], objective, slack)
    elif ending == "loop" and loop_start is not None:
        loop_start += before
        note = _why_endless(referee, loop_start + 1, len(events), objective)
    blamed.sort(key=lambda violation: violation.fault.position)
    initial = arena.fluents(past.origin if past else start.configuration)
    judged = ending, final, not failing, tuple(blamed), note, loop_start
    return Timeline(world, initial, tuple(events), *judged, before, past.time if past else None)


def violations(requirements: Sequence[Requirement], word: Evaluation) -> list[Violation]:
    return [Violation(r, fault) for r in requirements if (fault := word.fault(r.formula))]


def _remaining(referee: Referee) -> str:
    return brief(" or ".join(referee.arena.remaining(referee.number)))


def _why_endless(referee: Referee, first: int, last: int, objective: Objective) -> str:
    steps = f"step {last}" if first == last else f"steps {first} to {last}"
    harm = "time need never go on" if objective == "forever" else "the run need never end"
    return f"{harm}: {steps} can come again and again, at {_remaining(referee)}"


def _why_stuck(referee: Referee, trace: Trace, objective: Objective, slack: Fraction) -> str:
    """The step that was meant to happen and what stopped it come first, the program last."""
    configuration = referee.configuration
    if objective == "forever" and (configuration.idle or configuration.final):
        due = " and ".join(map(referee.written, configuration.deadlines[:_REASONS]))
        return f"time cannot go on: the deadline {due} is in force, and no step has to come"
    missed, shunned = _offered(referee, slack)
    reasons = missed + _blocked(referee, trace) or shunned
    if len(reasons) > _REASONS:
        reasons[_REASONS:] = [f"likewise for {len(reasons) - _REASONS} more"]
    if waiting := [step.action for step in configuration.steps if step.owner == "exogenous"]:
        reasons.append(f"nothing obliges {listed(waiting)} to happen")
    if not reasons:
        return f"the program is stuck at {_remaining(referee)}"
    return f"the program is stuck: {'; '.join(reasons)}; what remains is {_remaining(referee)}"


def _offered(referee: Referee, slack: Fraction) -> tuple[list[str], list[str]]:
    """Of the steps that the program offers: why some are out of reach, and which are not."""
    offered = (step for step in referee.configuration.steps if step.owner != "exogenous")
    missed, shunned = [], []
    for action, group in groupby(offered, lambda step: step.action):
        steps = list(group)
        windows = [window for _, window in referee.enabled(steps)]
        bounded = all(window.high is not None for window in windows)
        if not windows:
            missed.append(f"{action} cannot happen, as {_out_of_reach(referee, steps)}")
        elif slack and bounded and not _lasts(referee, action, windows, slack):
            room = " or ".join(map(str, windows[:3]))
            missed.append(f"{action} fits only in {room}, with no slack of {readable(slack)}")
        else:
            shunned.append(f"{action} could happen, but the controller waits")
    return missed, shunned


def _lasts(referee: Referee, action: str, windows: list[Interval], slack: Fraction) -> bool:
    """Whether the controller could name a time for it. Windows that touch count as one."""
    edges = {edge for w in windows if w.high is not None for edge in (w.low, w.high - slack)}
    times = [*edges, *((one + other) / 2 for one, other in pairwise(sorted(edges)))]
    return any(not referee.objection(action, time, time + slack) for time in times)


def _out_of_reach(referee: Referee, steps: list[Step]) -> str:
    """Speaks of the alternative of the guard that lasts longest."""
    guard, now = max(steps, key=referee.expiry).guard, referee.now
    unmet = list(referee.broken(guard, now))
    for bound in unmet:
        if bound.relation == "<" and not bound.value:
            return "its guard never holds"
        if "<" in bound.relation or (bound.relation == "=" and referee.moment(bound) < now):
            reading = referee.reading(bound, now)
            return f"its guard {referee.written(bound)} has expired: the clock reads {reading}"
    start = max(unmet, key=referee.moment)
    ends = [b for b in guard if ">" not in b.relation and b != start]
    end = min((*ends, *referee.configuration.deadlines), key=referee.moment)
    kind = "its guard" if end in ends else "the deadline"
    return f"its guard {referee.written(start)} holds only after {kind} {referee.written(end)} ends"


def _blocked(referee: Referee, trace: Trace) -> list[str]:
    """The tests and preconditions that fail. Those of actions that are done are no news."""
    taken = {action for action, _ in trace}
    found = referee.arena.blocked(referee.number)

    def done(one: Diagnostic) -> bool:
        action = re.split(" is not possible| cannot begin", one.message)[0]
        return action in taken or f"start({action})" in taken

    return [one.headline for one in [one for one in found if not done(one)] or found]
