"""The chores that must lie between two actions of the task, such as aligning after a drive.

An action needs something that is false during or after an earlier one. If only the ends of other
actions bring it about, and those are mutex with the earlier one, one lies wholly between the two.
"""

from __future__ import annotations

from gocos_pl.arena.propositions import Is, Proposition, members, union
from gocos_pl.dbm.constraints import bound
from gocos_pl.game.lookahead.relaxation.layout import Job, Layout
from gocos_pl.game.lookahead.relaxation.obligations import Obligations
from gocos_pl.game.lookahead.relaxation.reasons import Lasts
from gocos_pl.game.thresholds import SETUP_REACH


def add_setups(
    layout: Layout,
    obligations: Obligations,
    invariants: tuple[Proposition, ...],
    mutexes: list[int],
) -> None:
    facts, optional = layout.facts, layout.sketch.may & ~layout.certain_events
    running = layout.under_way
    for position, job in enumerate(layout.jobs[len(running) :] if optional else (), len(running)):
        for need in obligations.needs(facts.tasks[job.task].start, invariants):
            achievers = layout.achievers(need)
            # One that is forced may be a link, and then need not take its longest.
            if not achievers or achievers & (facts.openings | ~optional):
                continue
            tasks = {facts.events[event].task or 0 for event in members(achievers)}
            quickest = min(tasks, key=layout.duration)
            if layout.certain_events & union(map(facts.halves, tasks)):
                continue
            recent = layout.jobs[max(len(running), position - SETUP_REACH) : position]
            for before in running + recent:
                if (
                    layout.precedes(before.end, job.start)
                    and before.task not in tasks  # or its own end may be all that is needed
                    and all(mutexes[before.task] >> task & 1 for task in tasks)
                    and _undoes(layout, before, need, obligations, invariants)
                ):
                    length = layout.duration(quickest)
                    layout.network.bound(
                        job.start, before.end, bound(-length, False), Lasts(quickest, length)
                    )


def _undoes(
    layout: Layout,
    job: Job,
    need: Is,
    obligations: Obligations,
    invariants: tuple[Proposition, ...],
) -> bool:
    """Whether the need fails at the job's start or end, or now if the job is under way."""
    facts = layout.facts
    if not facts.after(layout.events[job.end]).get(need.variable, -1) & need.values:
        return True
    if job.start < layout.network.past:
        return not layout.holds(need)
    start = facts.tasks[job.task].start
    known = [facts.after(1 << start).get(need.variable, -1)]
    known += [
        one.values for one in obligations.asks(start, invariants) if one.variable == need.variable
    ]
    return any(not values & need.values for values in known)
