"""A losing run for a loss that the look-ahead has proved, which has no strategy to follow.

The controller follows a plan or the hints, and a timetable. The environment gives each action its
longest duration, but for those that the proof needs to be short, and causes the failures it needs.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.model import TimedStep
from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import INF
from gocos_pl.errors import LimitReached
from gocos_pl.game.lookahead.hints.order import PartialOrderSchedule
from gocos_pl.game.lookahead.hints.timetable import timetable
from gocos_pl.game.lookahead.proofs.analysis import Analysis, FailureScenario, Proof
from gocos_pl.game.lookahead.proofs.controllability import Conflict, reasons
from gocos_pl.game.lookahead.proving import ProvingGuide
from gocos_pl.game.lookahead.relaxation.layout import Failure
from gocos_pl.game.lookahead.relaxation.reasons import Lasts
from gocos_pl.game.product import Edge, ProductNode
from gocos_pl.game.runs.blame import least_to_blame
from gocos_pl.game.runs.player import NO_TIME, Counterplay, Moment, RunEnd
from gocos_pl.game.runs.untimed_plan import UntimedPlan
from gocos_pl.game.thresholds import FIRST_CREDIT, GUESSES, NODE_EFFORT, SECOND_THOUGHTS

_INSET = Fraction(1, 2)
"""How far inside an open bound a step comes."""


class _Timetable(NamedTuple):
    schedule: PartialOrderSchedule | None = None
    origin: Fraction = NO_TIME
    """The time from which the schedule's times count."""
    units: int = 0
    """How many of those make a tick. 0 if they are out of date."""


class _Delayed(NamedTuple):
    delay: Fraction
    steps: Sequence[TimedStep]


_Tried = Moment[_Timetable]


class Attempt:
    def __init__(self, guide: ProvingGuide, plan: UntimedPlan | None, careless: bool) -> None:
        """A `careless` controller acts at random times, and does not mind the specification."""
        self._guide = guide
        self._plan = plan
        self._product = guide.product
        self._quick: set[int] = set()
        """The tasks that end as early as they can."""
        self._failure: Failure | None = None
        self._begun = 0
        """The steps before the loss was proved."""
        self._chance = random.Random(0)
        self._careless = careless
        self.proved: tuple[_Tried, Proof] | None = None
        """Where the loss was proved, and how."""
        self.crowded = False
        """Whether it has given up because the run needs more clocks than the monitor has."""

    def run(
        self, root: ProductNode, prefix: Counterplay, proof: Proof | None
    ) -> Counterplay | None:
        """`prefix` ends where the loss was proved."""
        moment = Moment(root, root.valuation, _Timetable(), self._product.begin)
        tick = self._product.model.tick
        for number, (action, time) in enumerate(prefix.trace):
            steps = [step for step in moment.node.place.steps if step.action == action]
            late = (time - prefix.named.get(number, time)) / tick
            moment = self._take(moment, _Delayed(time / tick - moment.time, steps), late)
        proof = proof or self._guide.prover.proof(moment.node, moment.point)
        if proof is None and self._guide.facts.failures:
            found = self._guide.scheduled(moment.node, moment.point, NODE_EFFORT)
            if not isinstance(found, Proof):
                proof = self._guide.failure(moment.node, moment.point, found, FIRST_CREDIT)
        self.proved = proof and (moment, proof)
        if proof and isinstance(proof.detail, FailureScenario):
            self._failure, proof, _ = proof.detail
            self._begun = moment.steps
        if proof and isinstance(proof.detail, Conflict):
            lasting = [one for one in reasons(proof.detail.path) if isinstance(one, Lasts)]
            self._quick = {one.task for one in lasting} - {o.task for o in lasting if not o.quickly}
        hard = self._failure or (proof and proof.kind in ("schedule", "assignment"))
        moment = self._scheduled(moment, bool(hard))
        for _ in range(GUESSES):
            end = self._play(moment)
            if self.crowded:
                break
            if end:
                return end.moment.written(tick, end.ending, end.loop_start)
            # The controller had to guess, and has guessed right.
            tasks = range(len(self._guide.facts.tasks))
            self._quick = {task for task in tasks if self._chance.randrange(2)}
        return None

    def _scheduled(self, moment: _Tried, hard: bool = False) -> _Tried:
        analysis = None if moment.broken else self._guide.prover.analysis(moment.node)
        if not isinstance(analysis, Analysis):
            return replace(moment, memory=_Timetable(moment.memory.schedule))
        schedule, instance = timetable(analysis, moment.point, hard)
        origin = moment.time - moment.values[instance.origin]
        return replace(moment, memory=_Timetable(schedule, origin, instance.units))

    def _play(self, first: _Tried) -> RunEnd[_Timetable] | None:
        """The lost run that gets furthest. None if the controller wins first."""
        best, least, patience = None, INF, SECOND_THOUGHTS
        longest = first.steps + 5000 + 20 * self._left(first)
        stack = [iter([first])]
        seen: dict[object, _Tried] = {}
        while stack and patience > 0 and not self.crowded:
            self._product.model.budget.check()
            if (moment := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if moment.steps > longest:
                raise LimitReached(f"the limit of {longest:,} steps on a run was reached")
            patience -= best is not None and self._left(moment) >= least
            end = RunEnd(moment, "broken") if moment.broken else self._loop(moment, seen)
            if end and end.ending == "loop" and self._lets_time_diverge(end):
                return None
            if end is None:
                place, satisfied = moment.node.place, moment.node.shape.satisfied
                if place.final and satisfied and not self._guide.endless:
                    return None
                following = self._following(moment)
                if one := next(following, None):
                    stack.append(chain([one], following))
                    continue
                ending: Ending = "finished" if place.final else "stuck"
                if self._guide.endless:
                    ending = "rested" if place.idle and not place.deadline else "stuck"
                if ending == "rested" and satisfied:
                    return None
                end = RunEnd(moment, ending)
            if self._left(moment) < least:
                best, least, patience = end, self._left(moment), SECOND_THOUGHTS
            elif best and best.ending == end.ending == "stuck":
                best = least_to_blame(self._product.model.arena, [best, end])
            if not self._guide.hints.chores and end.ending != "stuck":
                break
        return best

    def _lets_time_diverge(self, loop: RunEnd[_Timetable]) -> bool:
        """Under `forever`, only a loop that takes no time is lost."""
        first = loop.moment.ancestor(loop.loop_start or 0)
        return self._guide.endless and first.time < loop.moment.time

    def _left(self, moment: _Tried) -> int:
        """How much of the task remains."""
        alive = moment.before if moment.broken else moment
        sketch = alive and self._guide.sketch(alive.node)
        return sum((level & ~sketch.chores).bit_count() for level in sketch.must) if sketch else 0

    def _loop(self, moment: _Tried, seen: dict[object, _Tried]) -> RunEnd[_Timetable] | None:
        most = self._product.model.greatest + 1
        key = moment.node, tuple([min(value, most) for value in moment.values])
        earlier, seen[key] = seen.get(key), moment
        if earlier and earlier is not moment and moment.ancestor(earlier.steps) is earlier:
            return RunEnd(moment, "loop", earlier.steps)
        return None

    def _following(self, moment: _Tried) -> Iterator[_Tried]:
        """The controller's moves with the environment's reply, the best first."""
        node = moment.node
        groups = {steps[0].action: steps for steps in node.place.mine}
        sketch = self._guide.sketch(node) if groups else None
        point, schedule = moment.point, moment.memory.schedule
        hints = self._plan and self._plan.preference(moment, point)
        if sketch and not hints:
            hints = self._guide.hints.preference(node, point, sketch, schedule)
        options = [groups[action] for action in (hints.actions if hints else groups)]
        reply, binding = self._reply(moment)
        limit = reply.delay if reply and binding else INF

        def taken(acts: Iterable[_Delayed | None]) -> Iterator[_Tried]:
            late = Fraction(self._guide.slack)
            return (self._take(moment, act, late) for act in acts if act and act.delay < limit)

        better = options[: hints.before_pass] if hints else options
        acts = (self._act(moment, steps, self._turn(moment, steps), True) for steps in better)
        # To wait for one action's time must not hold the others up.
        later = []
        for act in filter(None, acts):
            if act.delay > self._guide.slack:
                later.append(act)
            else:
                yield from taken([act])
        yield from taken(sorted(later, key=lambda act: act.delay))
        if reply and not node.place.final:
            yield self._answer(moment, reply)
        for careful in (True, False):
            yield from taken(self._act(moment, steps, NO_TIME, careful) for steps in options)
        if reply and node.place.final:
            yield self._answer(moment, reply)

    def _turn(self, moment: _Tried, steps: Sequence[TimedStep]) -> Fraction:
        """The delay that the timetable has the controller name."""
        schedule, origin, units = moment.memory
        if self._careless:
            return Fraction(self._chance.randrange(2) * self._product.model.greatest)
        event = self._guide.facts.numbers.get(steps[0].action)
        sketch = self._guide.sketch(moment.node)
        if not (schedule and units and sketch and event is not None):
            return NO_TIME
        occurrence = schedule.occurrence(event, sketch)
        planned = origin + Fraction(occurrence.time, units) if occurrence else NO_TIME
        return max(NO_TIME, planned - moment.time - self._guide.slack)

    def _act(
        self, moment: _Tried, steps: Sequence[TimedStep], wish: Fraction, careful: bool
    ) -> _Delayed | None:
        """When the action happens. If `careful`, it must not break the specification there."""
        guards, slack = [step.guard for step in steps], self._guide.slack
        if careful and not self._careless:
            edges, due = self._product.timely(moment.node, steps), self._product.due(moment.node)
            guards = [edge.guard + due for edge in edges if not edge.case.shape.lost]
        named = [_nearest(window, wish) for window in moment.nameable(guards, slack)]
        best = min(named, key=lambda delay: (delay < wish, abs(delay - wish)), default=None)
        return None if best is None else _Delayed(best + slack, steps)

    def _reply(self, moment: _Tried) -> tuple[_Delayed | None, bool]:
        """The environment's next step, and whether it comes even if the controller acts."""
        facts = self._guide.facts
        replies: list[tuple[bool, Fraction, Fraction, int, Sequence[TimedStep]]] = []
        failing = self._failing(moment)
        for steps in moment.node.place.theirs:
            windows = list(filter(None, (moment.delays(step.guard) for step in steps)))
            event = facts.numbers.get(steps[0].action)
            task = None if event is None else facts.events[event].task
            if failing and task == failing.task:
                taken = event == failing.event
            else:
                taken = steps[0].owner == "environment"
            if windows and taken:
                first = min(window.low for window in windows)
                # Of the ends that a deadline holds back, the one whose own time is up comes.
                if task is None or (task in self._quick and steps[0].owner == "environment"):
                    wish = first
                elif (last := _latest(moment, steps)) is not None:
                    wish = last
                else:
                    wish = first + self._guide.obligations.patience
                delay = min((_nearest(one, wish) for one in windows), key=lambda d: abs(d - wish))
                replies.append((task is None, delay, wish, len(replies), steps))
        if not replies:
            return None, False
        optional, delay, *_, chosen = min(replies)
        return _Delayed(delay, chosen), not optional

    def _failing(self, moment: _Tried) -> Failure | None:
        """The proof's failure, if one more of it is due and on offer."""
        if self._failure is None:
            return None
        action = self._guide.facts.events[self._failure.event].action
        if all(steps[0].action != action for steps in moment.node.place.theirs):
            return None
        since = (one.step for one in moment.history() if one.steps > self._begun)
        done = sum(step.action == action for step in since if step)
        return self._failure if done < self._failure.times else None

    def _answer(self, moment: _Tried, reply: _Delayed) -> _Tried:
        after = self._take(moment, reply)
        if reply.steps[0].owner == "exogenous":
            return self._scheduled(after, hard=True)
        early = reply.delay < (_latest(moment, reply.steps) or 0)
        return self._scheduled(after) if early and after.memory.units else after

    def _take(self, moment: _Tried, move: _Delayed, late: Fraction = NO_TIME) -> _Tried:
        node, product = moment.node, self._product

        def holds(edge: Edge) -> bool:
            return move.delay in (moment.delays(edge.guard + product.due(node), False) or ())

        edge = next(filter(holds, product.timely(node, move.steps)), None)
        edge = edge or product.overdue(move.steps[0], ())
        self.crowded |= edge.case.shape.crowded
        return moment.after(edge, move.delay, product.target(node, edge), moment.memory, late)


def _latest(moment: _Tried, steps: Sequence[TimedStep]) -> Fraction | None:
    """The last delay that a guard of these steps allows, if there is one.

    An action has several steps where its guard is a disjunction, or the progress clock splits it.
    """
    windows = list(filter(None, (moment.delays(step.guard, False) for step in steps)))
    highs = [window.high for window in windows if window.high is not None]
    return max(highs, default=NO_TIME) if len(highs) == len(windows) else None


def _nearest(window: Interval, wish: Fraction) -> Fraction:
    if wish in window:
        return wish
    return window.early(_INSET) if window.starts_after(wish) else window.late(_INSET)
