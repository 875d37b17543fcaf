"""Resources that one step takes and a later one gives back, by a flag or by a counter.

Each step that gives one back is forced, and is paired with a step before it that takes one, or with
what is taken now. So nothing but the end of an open pair frees a unit, and the pairs that are open
at once never outnumber the units.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil, floor

from gocos_pl.arena.propositions import TRUE, AtLeast, Is, conjuncts, members, union
from gocos_pl.game.lookahead.relaxation.layout import Job, Layout, Resource
from gocos_pl.game.lookahead.relaxation.reasons import Awaits


def add_locks(layout: Layout, mutexes: list[int]) -> None:
    flags: dict[tuple[int, int], list[int]] = {}
    counters: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for event in members(layout.certain_events & layout.facts.openings):
        for need in conjuncts(layout.facts.events[event].precondition):
            if isinstance(need, Is) and _falsifies(layout, event, need):
                flags.setdefault((need.variable, need.values), []).extend(layout.certain[event])
            elif isinstance(need, AtLeast) and _gain(layout, event, need) == -1:
                least = floor(need.limit) + 1 if need.strict else ceil(need.limit)
                takes = ((point, least) for point in layout.certain[event])
                counters.setdefault((need.quantity, need.sign), []).extend(takes)
    for (variable, values), points in flags.items():
        _flag(layout, Is(variable, values), points, mutexes)
    for (quantity, sign), taking in counters.items():
        if quantity in layout.state.amounts:
            now = AtLeast(quantity, sign, sign * layout.state.amounts[quantity], False)
            _counter(layout, now, taking, mutexes)


def _flag(layout: Layout, free: Is, taking: list[int], mutexes: list[int]) -> None:
    paired = _paired(layout, taking, layout.achievers(free)) if len(taking) > 1 else None
    if paired and len(paired[1]) <= (0 if layout.holds(free) else 1):
        _add(layout, *paired, 1, mutexes)


def _counter(
    layout: Layout, now: AtLeast, taking: list[tuple[int, int]], mutexes: list[int]
) -> None:
    """`now` has the units that are free, and `taking` the least that each point needs."""
    changers = members(layout.sketch.may & layout.facts.changers)
    gains = {event: _gain(layout, event, now) for event in changers}
    if any(gain is None or gain > 1 for gain in gains.values()):
        return
    giving = sum(1 << event for event, gain in gains.items() if gain == 1)
    if paired := _paired(layout, [point for point, _ in taking], giving):
        units = int(now.limit) + len(paired[1]) - min(least for _, least in taking) + 1
        _add(layout, *paired, max(units, 1), mutexes)


def _falsifies(layout: Layout, event: int, need: Is) -> bool:
    task = layout.facts.events[event].task
    if task is not None and need.variable == layout.facts.tasks[task].running:
        return False
    return not layout.facts.after(1 << event).get(need.variable, -1) & need.values


def _gain(layout: Layout, event: int, need: AtLeast) -> int | None:
    """What the event adds to the quantity times its sign, if that is always the same."""
    changes = [c for c in layout.facts.events[event].changes if c.quantity == need.quantity]
    if not changes:
        return 0
    first = changes[0]
    plain = len(changes) == 1 and first.relative and first.condition is TRUE
    return need.sign * int(first.amount) if plain and first.amount is not None else None


def _paired(
    layout: Layout, taking: list[int], giving: int
) -> tuple[list[tuple[int, int]], list[int]] | None:
    """The pairs, and the points that give back what is taken now."""
    extents = layout.extents(giving)
    if any(extent.first != extent.last for extent in extents):
        return None
    waiting, pairs, held = union(1 << point for point in taking), [], []
    for point in sorted(extent.first for extent in extents):
        if before := layout.ancestors[point] & waiting:
            pairs.append((before.bit_length() - 1, point))
            waiting ^= 1 << pairs[-1][0]
        else:
            held.append(point)
    return pairs, held


def _add(
    layout: Layout, pairs: list[tuple[int, int]], held: list[int], units: int, mutexes: list[int]
) -> None:
    whole = {(job.start, job.end): job for job in layout.jobs}
    jobs = [whole.get(pair) or _spanning(layout, *pair) for pair in pairs]
    tasks = [whole[pair].task for pair in pairs if pair in whole]
    if len(tasks) == len(jobs) and all(mutexes[a] >> b & 1 for a in tasks for b in tasks):
        return  # known already
    for release in held if units == 1 else ():
        for job in jobs:
            layout.order(release, job.start, True, Awaits(release, job.start, None))
    if len(jobs) > units:
        layout.locks.append(Resource(jobs, units))


def _spanning(layout: Layout, first: int, last: int) -> Job:
    """As long as the longest job between the two, which also gives it its name."""
    inner = max(_between(layout, first, last), key=lambda job: job.length, default=None)
    return Job(inner.task if inner else -1, first, last, inner.length if inner else 0)


def _between(layout: Layout, first: int, last: int) -> Iterator[Job]:
    for job in layout.jobs:
        begun = job.start == first or layout.ancestors[job.start] >> first & 1
        if begun and (job.end == last or layout.ancestors[last] >> job.end & 1):
            yield job
