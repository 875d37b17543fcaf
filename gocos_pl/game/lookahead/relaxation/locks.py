"""Resources that one step takes by a flag, and that a later one gives back.

Each step that gives one back is forced, and is paired with a step before it that takes it, or with
what is taken now. So nothing but the end of an open pair frees it, and no two are open at once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gocos_pl.arena.propositions import Is, conjuncts, members, union
from gocos_pl.game.lookahead.relaxation.layout import Job, Layout, Resource
from gocos_pl.game.lookahead.relaxation.reasons import Awaits


def add_locks(layout: Layout, mutexes: list[int]) -> None:
    flags: dict[tuple[int, int], list[int]] = {}
    for event in members(layout.certain_events & layout.facts.openings):
        for need in conjuncts(layout.facts.events[event].precondition):
            if isinstance(need, Is) and _falsifies(layout, event, need):
                flags.setdefault((need.variable, need.values), []).extend(layout.certain[event])
    for (variable, values), taking in flags.items():
        if len(taking) < 2:
            continue
        free = Is(variable, values)
        extents = layout.extents(layout.achievers(free))
        if any(extent.first != extent.last for extent in extents):
            continue
        pairs, held = paired(layout, taking, (extent.first for extent in extents))
        if pairs and len(held) <= (0 if layout.holds(free) else 1):
            _add(layout, pairs, held, mutexes)


def _falsifies(layout: Layout, event: int, need: Is) -> bool:
    task = layout.facts.events[event].task
    if task is not None and need.variable == layout.facts.tasks[task].running:
        return False
    return not layout.facts.after(1 << event).get(need.variable, -1) & need.values


def paired(
    layout: Layout, taking: Iterable[int], giving: Iterable[int]
) -> tuple[list[tuple[int, int]], list[int]]:
    """Pairs each point that gives with an earlier one that takes. Also lists the unpaired."""
    waiting, pairs, held = union(1 << point for point in taking), [], []
    for point in sorted(giving):
        if before := layout.ancestors[point] & waiting:
            pairs.append((before.bit_length() - 1, point))
            waiting ^= 1 << pairs[-1][0]
        else:
            held.append(point)
    return pairs, held


def _add(layout: Layout, pairs: list[tuple[int, int]], held: list[int], mutexes: list[int]) -> None:
    whole = {(job.start, job.end): job for job in layout.jobs}
    jobs = [whole.get(pair) or spanning(layout, *pair) for pair in pairs]
    tasks = [whole[pair].task for pair in pairs if pair in whole]
    if len(tasks) == len(jobs) and all(mutexes[a] >> b & 1 for a in tasks for b in tasks):
        return  # known already
    for release in held:
        for job in jobs:
            layout.order(release, job.start, True, Awaits(release, job.start, None))
    if len(jobs) > 1:
        layout.locks.append(Resource(jobs))


def spanning(layout: Layout, first: int, last: int) -> Job:
    """As long as the longest job between the two points, which also gives it its name."""
    inner = max(_between(layout, first, last), key=lambda job: job.length, default=None)
    return Job(inner.task if inner else -1, first, last, inner.length if inner else 0)


def _between(layout: Layout, first: int, last: int) -> Iterator[Job]:
    for job in layout.jobs:
        begun = job.start == first or layout.precedes(first, job.start)
        if begun and (job.end == last or layout.precedes(job.end, last)):
            yield job
