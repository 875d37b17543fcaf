"""A partial-order schedule says what each action waits for, so it holds for any durations."""

from __future__ import annotations

from functools import reduce
from itertools import zip_longest
from operator import or_
from typing import NamedTuple

from gocos_pl.arena.propositions import TRUE, Is, members, union
from gocos_pl.arena.sketch import Counts, Sketch
from gocos_pl.base.graphs import topological
from gocos_pl.game.lookahead.hints.dispatch import Dispatch
from gocos_pl.game.lookahead.relaxation.layout import Layout
from gocos_pl.game.lookahead.relaxation.reasons import Source, Within
from gocos_pl.game.thresholds import NEW_EVENTS


class Occurrence(NamedTuple):
    rank: int
    waits: Counts
    """What must be over first: a set of marks, a set of events that must have left the sketch,
    and then, for each k, the events of which at most k occurrences may be left."""
    time: int
    """In the schedule's units."""

    def ready(self, sketch: Sketch, unmarked: int) -> bool:
        return not any(map(int.__and__, self.waits, (unmarked, sketch.may, *sketch.must)))


class PartialOrderSchedule:
    """An occurrence is known by its event, and how often that must still come, itself included."""

    def __init__(self, schedule: Dispatch, in_turn: bool) -> None:
        """With `in_turn` the controller's steps keep one order, which makes it far smaller."""
        layout = schedule.layout
        self.spare = schedule.spare() if layout.facts.failures else {}
        """For each task, by how many ticks it can be late without harm."""
        self.timed = _is_timed(schedule)
        """Whether its times are to be kept too."""
        self.units = schedule.instance.units
        self.deadline = _deadline(schedule) if self.timed else None
        """The subformula from whose clock the times count, if it is one."""
        coming, tasks = layout.coming if self.timed else [], layout.facts.tasks
        self.starts = {tasks[job.task].name: schedule.times[job.start] for job in coming}
        self.known = reduce(or_, layout.events, layout.sketch.chores)
        picked = union(branch.may for branch in layout.picks.values())
        self._picked = picked & ~layout.sketch.twice
        self.shunned = union(choice.may for choice in layout.picks) & ~picked & ~self.known
        """The events of the branches that it does not take."""
        self.occurrences: dict[tuple[int, int], Occurrence] = {}
        self.marks: list[Is] = []
        """For each step that a loop or a choice has to take, an effect that shows it is done."""
        earlier = [[point for point, _ in before] for before in layout.earlier]
        for end, start in schedule.waits:
            earlier[start].append(end)
        done: list[Counts] = [()] * len(earlier)
        taken: dict[int, int] = {}
        previous: list[int] = []
        for rank, point in enumerate(topological(earlier, schedule.times)):
            event = next(members(layout.events[point]), None)
            mine = event is not None and layout.facts.events[event].owner == "controller"
            for before in earlier[point] + (previous if mine and in_turn else []):
                done[point] = _united(done[point], done[before])
            if event is None or layout.refills >> event & 1:
                continue
            count = layout.sketch.count(event)
            if count != len(layout.certain.get(event, ())):
                count = 0
            taken[event] = taken.get(event, -1) + 1
            count = max(0, count - taken[event])
            time = 0 if layout.refills else schedule.times[point]
            self.occurrences.setdefault((event, count), Occurrence(rank, done[point], time))
            if count or self._picked >> event & 1:
                done[point] = _united(done[point], (0, *[0] * count, 1 << event))
                previous = [point] if mine else previous
            elif mark := _mark(layout, point):
                done[point] = _united(done[point], (1 << len(self.marks),))
                self.marks.append(mark)
        self._ranks = {event: entry.rank for (event, _), entry in self.occurrences.items()}

    def occurrence(self, event: int, sketch: Sketch) -> Occurrence | None:
        """An occurrence that the schedule lacks, such as a retry, waits for nothing."""
        found = self.occurrences.get((event, sketch.count(event)))
        if not found and self._picked >> event & 1:  # it is forced, now that the choice is made
            found = self.occurrences.get((event, 0))
        return found or (Occurrence(self._ranks[event], (), 0) if event in self._ranks else None)

    def is_stale(self, sketch: Sketch) -> bool:
        """Whether a choice has brought in much that it does not know."""
        return bool(sketch.must) and (sketch.must[0] & ~self.known).bit_count() > NEW_EVENTS


def _is_timed(schedule: Dispatch) -> bool:
    """Fixed times cannot keep a lag from an end that may come early."""
    layout = schedule.layout
    if not (schedule.instance.projection.resources and (lags := layout.greatest_lags())):
        return False
    uncertain = {link.end for link in layout.network.links}
    return not (layout.refills or any(lag.first in uncertain for lag in lags))


def _deadline(schedule: Dispatch) -> Source | None:
    origin = schedule.instance.origin
    edges = (arrivals[origin] for arrivals in schedule.layout.network.into if origin in arrivals)
    return next((why.source for _, why in edges if isinstance(why, Within)), None)


def _mark(layout: Layout, point: int) -> Is | None:
    facts = layout.facts
    event = facts.events[next(members(layout.events[point]))]
    running = None if event.task is None else facts.tasks[event.task].running
    effects = (Is(variable, value) for variable, value, when in event.effects if when is TRUE)
    lasting = (one for one in effects if not layout.achievers(Is(one.variable, ~one.values)))
    return next((one for one in lasting if one.variable != running and not layout.holds(one)), None)


def _united(first: Counts, second: Counts) -> Counts:
    if not first or not second:
        return first or second
    return tuple(ours | theirs for ours, theirs in zip_longest(first, second, fillvalue=0))
