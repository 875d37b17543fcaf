"""The events that the remaining program must take, as points of a temporal network.

All of it holds in every run that finishes against an environment that takes no exogenous step and,
where it is free to, gives each action its longest duration, unless that is a contingent link.
In a scenario with a `Failure`, it takes those exogenous steps and no other.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from itertools import repeat
from typing import NamedTuple

from gocos_pl.arena.outlook import State
from gocos_pl.arena.propositions import FALSE, TRUE, All, Is, Proposition, Some, members
from gocos_pl.arena.sketch import Sketch, closing, flattened
from gocos_pl.base.graphs import topological
from gocos_pl.dbm.constraints import ZERO, bound
from gocos_pl.game.lookahead.relaxation.facts import Facts
from gocos_pl.game.lookahead.relaxation.reasons import (
    Awaits,
    Contradiction,
    Lasts,
    Late,
    ProofKind,
    Reason,
    Source,
    Takes,
    Within,
)
from gocos_pl.game.lookahead.relaxation.stnu import NOW, STNU, ContingentLink


class Timing(NamedTuple):
    """What the environment adds, in ticks."""

    slack: int
    """To each step of the controller."""
    patience: int
    """To the least duration of an action that has no greatest."""
    prompt: bool = True
    """Whether, without a slack, the controller can act at the very instant that it may."""


class Failure(NamedTuple):
    """The next attempts at a task fail, each at the last moment of its duration."""

    task: int
    event: int
    times: int


class Extent(NamedTuple):
    """Where some events can come: at one point, or between the two ends of a choice or a loop."""

    first: int
    last: int
    events: int
    serial: bool = False
    closing: int = 0
    """The events that can only be its last step, and so come at `last`."""


class ChoicePoint(NamedTuple):
    """A choice that must come."""

    choice: Sketch
    branches: list[Sketch]
    """The viable ones."""
    first: int
    last: int


Picks = dict[Sketch, Sketch]
"""A branch for some choices. A layout that takes them for granted proves nothing."""


class Job(NamedTuple):
    """One occurrence of a durative action. One that is under way starts in the past."""

    task: int
    start: int
    end: int
    length: int
    """It lasts at least this long."""
    thread: Extent | None = None
    """Jobs within the same serial extent exclude each other."""


class Resource(NamedTuple):
    jobs: list[Job]
    """Where one step takes the resource and another gives it back, such a pair counts as a job."""
    capacity: int = 1
    amounts: Sequence[int] = ()
    """What each job holds, unless that is 1 for all. One that starts `NOW` holds it already."""
    name: str = ""
    """That of the number which counts it, if one does."""

    @property
    def uses(self) -> list[tuple[Job, int]]:
        return list(zip(self.jobs, self.amounts or repeat(1), strict=False))

    @property
    def unary(self) -> bool:
        """Whether no two jobs fit together."""
        return sum(sorted(self.amounts or (1, 1))[:2]) > self.capacity


class Layout:
    def __init__(
        self,
        facts: Facts,
        sketch: Sketch,
        state: State,
        running: dict[int, int],
        past: int,
        timing: Timing,
        picks: Picks | None,
        failure: Failure | None = None,
    ) -> None:
        """`running` gives the clock of each task that is under way."""
        self.facts = facts
        self.sketch = sketch = _with_failure(sketch, failure) if failure else sketch
        self.failure = failure
        self._attempts: list[int] | None = None
        """The closings of the first attempts at the task that fails, if they can be told."""
        self.state = state
        self.contradiction: Contradiction | None = None
        """Once there is one, nothing else in the layout counts."""
        self.network: STNU[Reason] = STNU(past)
        self.events = [0] * past
        """At each point one of these happens. 0 for a point that is just a position of the run."""
        self.earlier: list[list[tuple[int, bool]]] = [[] for _ in range(past)]
        """The points at no later a position, and whether that position is strictly earlier."""
        self.ancestors = [0] * past
        """As far as the program orders the points, until `close_order` has been called."""
        self.jobs: list[Job] = []
        self.locks: list[Resource] = []
        self.tests: list[tuple[int, Proposition]] = []
        self.certain: dict[int, list[int]] = {}
        """The points at which each event may be the one that must happen there."""
        self.certain_events = 0
        self.blocks: list[Extent] = []
        self.forks: list[ChoicePoint] = []
        self.picks = picks or {}
        self.free = not (sketch.may & facts.guarded_ends or self.possible(facts.theory.deadlines))
        """Whether nothing but its duration bounds the time at which an action can end."""
        self.slack, self._patience, prompt = timing
        self._late = bound(-self.slack, not (prompt or self.slack))
        """Bounds the time of what a step of the controller waits for, minus that of the step."""
        self.distances = 0
        """How many edges stand for the way to a goal."""
        self.refills = 0
        """The refills that the program does not force, but that a quantity makes necessary."""
        self._lengths: dict[Sketch, int | None] = {}
        self._running = {task: self._under_way(task, clock) for task, clock in running.items()}
        self._begun: dict[int, int] = {}
        """A start gets the point for its end at once. This holds it until the sketch gets there."""
        self._lay(sketch, [NOW])
        if failure:
            self._find_first_attempt(failure)

    @property
    def under_way(self) -> list[Job]:
        return [job for job in self.jobs if job.start < self.network.past]

    @property
    def coming(self) -> list[Job]:
        return [job for job in self.jobs if job.start >= self.network.past]

    def precedes(self, first: int, second: int) -> bool:
        """Whether `first` is known to lie at no later a position, as `ancestors` has it."""
        return self.ancestors[second] >> first & 1 == 1

    def refute(self, kind: ProofKind, line: str, source: Source | None = None) -> None:
        """Keeps an earlier contradiction, as a later one may only follow from that."""
        self.contradiction = self.contradiction or Contradiction(kind, line, source)

    def possible(self, proposition: Proposition) -> bool:
        """False only if it holds neither now nor later."""
        if isinstance(proposition, Is):
            return self.holds(proposition) or bool(self.achievers(proposition))
        if isinstance(proposition, All | Some):
            join = all if isinstance(proposition, All) else any
            return join(map(self.possible, proposition.parts))
        return proposition is not FALSE

    def holds(self, literal: Is) -> bool:
        return bool(self.state.values[literal.variable] & literal.values)

    def achievers(self, literal: Is) -> int:
        return self.facts.achievers(literal.variable, literal.values) & self.sketch.may

    def forced(self, events: int) -> list[int]:
        """The points that the program forces, at which one of the events may come."""
        return list(
            {p: None for k in members(events & self.certain_events) for p in self.certain[k]}
        )

    def extents(self, events: int) -> list[Extent]:
        """Every place at which one of the events can come."""
        found = [Extent(point, point, self.events[point]) for point in self.forced(events)]
        return found + [block for block in self.blocks if block.events & events]

    def point(self, events: int = 0, after: Iterable[int] = (), hindsight: bool = True) -> int:
        point = self.network.point(hindsight)
        self.events.append(events)
        self.earlier.append([])
        self.ancestors.append(0)
        for before in after:
            self.order(before, point, bool(events))
            self.ancestors[point] |= self.ancestors[before] | 1 << before
        return point

    def order(self, first: int, second: int, strict: bool, reason: Reason | None = None) -> None:
        self.earlier[second].append((first, strict))
        events = self.events[second]
        if self._late < ZERO and strict and events and not events & ~self.facts.controlled:
            self.network.bound(second, first, self._late, Late(self.slack))
        else:
            self.network.bound(second, first, ZERO, reason)

    def wait(self, start: int, end: int) -> None:
        """The start cannot come until the end has freed what it needs."""
        if not self.precedes(end, start):
            self.order(end, start, True, Awaits(end, start, None))

    def counts_attempts(self, task: int | None) -> bool:
        """Whether it fails, and all its jobs are its first attempts, in their order."""
        return bool(self.failure and self.failure.task == task) and self._attempts is not None

    def occurrence(self, event: int, block: Extent | None) -> int:
        """A point for one more of an event that the program does not force, within the block.

        Before an end come all the attempts that fail.
        """
        facts = self.facts
        after, task = [block.first if block else NOW], facts.events[event].task
        attempts = self._attempts if self.counts_attempts(task) else None
        opening = 1 << facts.opening(event)
        while True:
            point = last = self.point(opening, after + (attempts or [])[-1:])
            if task is not None:
                last = self._closing(task, point, False, block if block and block.serial else None)
            if block:
                self.order(last, block.last, False)
            failed = attempts is not None and self._attempted(point, last, attempts)
            if not failed or (opening | self.events[last]) >> event & 1:
                return point if opening >> event & 1 else last

    def _attempted(self, start: int, end: int, attempts: list[int]) -> bool:
        """Takes a new job for the next attempt. Gives whether that fails."""
        assert self.failure
        task, event, times = self.failure
        begun = [job for job in self.coming if job.task == task]
        if not (self.sketch.twice if len(begun) > 1 else self.sketch.may) & self.events[start]:
            self.refute("obligation", f"the program cannot try {self.facts.tasks[task].name} again")
        attempts.append(end)
        fails = len(attempts) <= times and not self.contradiction
        self.events[end] = 1 << event if fails else self.facts.tasks[task].closings
        return fails

    def _find_first_attempt(self, failure: Failure) -> None:
        """Unless it is known to be the first, a forced attempt may close in either way."""
        task = self.facts.tasks[failure.task]
        own = [job for job in self.jobs if job.task == failure.task]
        if not own:
            self._attempts = []
            return
        (_, start, end, *_), *others = own
        loops = (block for block in self.blocks if block.events >> task.start & 1)
        later = all(self.precedes(start, block.first) for block in loops)
        if not others and (later or start < self.network.past):
            self._attempts = [end]
            self.events[end] = 1 << failure.event
            self.certain_events &= ~task.closings
            for event in members(task.closings):
                del self.certain[event]

    def _closings(self, task: int) -> int:
        failure = self.failure
        failed = 1 << failure.event if failure and failure.task == task else 0
        return self.facts.tasks[task].closings | failed

    def close_order(self) -> None:
        """Makes `ancestors` transitive. It is a contradiction if an event must precede itself."""
        ancestors, changed = self.ancestors, True
        sequence = self.sequence()
        tidy = len(sequence) == len(ancestors)
        sequence += sorted(set(range(len(ancestors))).difference(sequence))
        while changed:
            changed = False
            for point in sequence:
                known = ancestors[point]
                for before, _ in self.earlier[point]:
                    known |= ancestors[before] | 1 << before
                changed |= not tidy and known != ancestors[point]
                ancestors[point] = known
        for point in () if tidy else sequence:
            if any(strict and ancestors[p] >> point & 1 for p, strict in self.earlier[point]):
                circle = [p for p in members(ancestors[point]) if ancestors[p] >> point & 1]
                names = ", ".join(self.name(p) for p in circle[:12] if self.events[p])
                self.refute("order", f"each of these would have to wait for another: {names}")
                break

    def sequence(self) -> list[int]:
        """The points in an order that keeps `earlier`, without those behind a circle."""
        return topological([[point for point, _ in before] for before in self.earlier])

    def greatest_lags(self) -> list[Within]:
        """The upper bounds that requirements and guards put between two points to come."""
        past = self.network.past
        edges = (edge for arrivals in self.network.into[past:] for edge in arrivals.items())
        bounds = (why for first, (_, why) in edges if first >= past)
        return [one for one in bounds if isinstance(one, Within) and one.limit >= ZERO]

    def name(self, point: int) -> str:
        return self.facts.events[next(members(self.events[point]))].action

    def _lay(self, sketch: Sketch, after: list[int]) -> list[int]:
        """Gives the points after which it is over."""
        if sketch.kind == "seq":
            for item in flattened(sketch, "seq"):
                after = self._lay(item, after)
            return after
        if sketch.kind == "conc":
            ends = (end for part in flattened(sketch, "conc") for end in self._lay(part, after))
            return list(dict.fromkeys(ends))
        if sketch.kind == "step":
            return [self._step(sketch.event, after)]
        if sketch.kind == "test":
            return self._test(sketch.test, after)
        if sketch.kind == "choice":
            return self._choice(sketch, after)
        last = [self._block(sketch, after).last]
        return last if sketch.last_test is TRUE else self._test(sketch.last_test, last)

    def _test(self, test: Proposition, after: list[int]) -> list[int]:
        self.tests.append((self.point(0, after), test))
        return [self.tests[-1][0]]

    def _choice(self, choice: Sketch, after: list[int]) -> list[int]:
        viable = [part for part in choice.parts if self._length(part) is not None]
        if not viable:
            self.refute("obligation", "the program must pass a test that cannot hold")
            return after
        if len(viable) == 1 or choice in self.picks:
            return self._lay(self.picks.get(choice, viable[0]), after)
        first, last, events, *_ = self._block(Sketch("choice", tuple(viable)), after)
        self.forks.append(ChoicePoint(choice, viable, first, last))
        if length := min(self._length(part) or 0 for part in viable):
            self.network.bound(last, first, bound(-length, False), Takes(events, length))
        return [last] if choice.last_test is TRUE else self._test(choice.last_test, [last])

    def _block(self, sketch: Sketch, after: list[int]) -> Extent:
        first = self.point(0, after)
        last = self.point(0, [first])
        events = sketch.may
        if self.failure and events & self.facts.tasks[self.failure.task].closings:
            events |= 1 << self.failure.event
        self.blocks.append(Extent(first, last, events, sketch.serial, closing(sketch)))
        return self.blocks[-1]

    def _step(self, event: int, after: list[int]) -> int:
        if (task := self.facts.closed_by(event)) is not None:
            return self._begun.pop(task) if task in self._begun else self._running[task]
        ambiguous = bool(self.sketch.twice >> event & 1)
        point = self._force(self.point(1 << event, after, ambiguous))
        if (task := self.facts.started_by(event)) is not None:
            self._begun[task] = self._force(self._closing(task, point, not ambiguous))
        return point

    def _force(self, point: int) -> int:
        self.certain_events |= self.events[point]
        for event in members(self.events[point]):
            self.certain.setdefault(event, []).append(point)
        return point

    def _under_way(self, task: int, clock: int) -> int:
        end = self._force(self.point(self._closings(task), [NOW], False))
        least, most, longest, settled = self.facts.lengths(task)
        if self.free and longest is None:
            self.network.bound(end, NOW, bound(-self._patience, False), Lasts(task, None))
            self.jobs.append(Job(task, clock, end, 0))
        else:
            self._span(task, clock, end, settled and least != most)
        return end

    def _closing(self, task: int, start: int, evident: bool, thread: Extent | None = None) -> int:
        """If it is `evident` which occurrence a start is, the environment can time it to suit."""
        end = self.point(self._closings(task), [start], not evident)
        least, most, _, settled = self.facts.lengths(task)
        self._span(task, start, end, evident and settled and least != most, thread)
        return end

    def _span(
        self, task: int, start: int, end: int, link: bool, thread: Extent | None = None
    ) -> None:
        least, most, longest, _ = self.facts.lengths(task)
        length = self.duration(task)
        slow = Lasts(task, longest if self.free else least)
        self.jobs.append(Job(task, start, end, length, thread))
        if link and self.free and not (self.failure and self.failure.task == task):
            # The link implies this edge, which would make each propagation walk the whole thread.
            self.network.into[start].pop(end, None)
            self.network.links.append(
                ContingentLink(start, end, least, length, Lasts(task, least, True), slow)
            )
            return
        self.network.bound(end, start, bound(-length, False), slow)
        if most is not None:
            self.network.bound(start, end, bound(most, False), Lasts(task, most, True))

    def duration(self, task: int) -> int:
        """The least that the task takes, unless it is a link."""
        least, _, longest, _ = self.facts.lengths(task)
        if not self.free:
            return least
        return least + self._patience if longest is None else longest

    def duration_in(self, task: int, case: int) -> int:
        """The least that the task takes, if it is yet to start and gets that duration."""
        facts, own = self.facts, self.facts.tasks[task]
        least, most = own.cases[case][1]
        if own.closings & facts.controlled:
            return 0
        if not self.free or any(
            self.events[link.start] >> own.start & 1 for link in self.network.links
        ):
            return facts.ticks(least)
        return self.duration(task) if most is None else facts.ticks(most)

    def _length(self, sketch: Sketch) -> int | None:
        """How long it takes at least, or None if it cannot be done."""
        if sketch not in self._lengths:
            self._lengths[sketch] = self._measured(sketch)
        return self._lengths[sketch]

    def _measured(self, sketch: Sketch) -> int | None:
        if sketch.kind == "test":
            return 0 if self.possible(sketch.test) else None
        if sketch.kind == "step":
            event = self.facts.events[sketch.event]
            if self.facts.closed_by(sketch.event) is not None:
                return 0
            if not self.possible(event.precondition):
                return None
            return 0 if event.task is None else self.duration(event.task)
        if sketch.kind not in ("seq", "conc", "choice"):
            return 0
        lengths = [self._length(part) for part in flattened(sketch, sketch.kind)]
        known = [length for length in lengths if length is not None]
        if sketch.kind == "choice":
            return min(known, default=None)
        if len(known) < len(lengths):
            return None
        return sum(known) if sketch.kind == "seq" else max(known, default=0)


def _with_failure(sketch: Sketch, failure: Failure) -> Sketch:
    """The parts stay as they are, and only the whole lists the event."""
    whole = copy(sketch)
    whole.may |= 1 << failure.event
    whole.twice |= (failure.times > 1) << failure.event
    return whole
