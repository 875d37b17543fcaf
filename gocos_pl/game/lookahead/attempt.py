"""A losing run for a loss that was foreseen, and so has no strategy to follow.

The controller follows the hints, and a schedule that meets all but the bound that cannot be met.
The environment gives each action its longest duration, but for those that the conflict wants quick.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.model import TimedStep
from gocos_pl.dbm.constraints import ZERO, advance, delays, meets
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.analysis import Analysis, Proof, solved
from gocos_pl.game.lookahead.guide import Scout
from gocos_pl.game.lookahead.network import Conflict, reasons
from gocos_pl.game.lookahead.plan import Plan
from gocos_pl.game.lookahead.reasons import Lasts, Within
from gocos_pl.game.lookahead.scenario import Scenario
from gocos_pl.game.lookahead.schedule import Dispatch, Instance
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.game.zones.counterplay import Counterplay
from gocos_pl.mtl.formula import Interval

_SECOND_THOUGHTS = 60
"""The steps that may go into other ways to do the chores, after a loss that is no improvement."""
_TRIES = 40


class _Timetable(NamedTuple):
    plan: Plan | None
    origin: Fraction = Fraction(0)
    """The time, in ticks, from which the plan's times count."""
    unit: Fraction = Fraction(0)


class _Moment(NamedTuple):
    node: ProductNode | None
    """None once the specification is lost."""
    values: Sequence[Fraction]
    time: Fraction
    timetable: _Timetable
    action: str = ""
    late: bool = False
    before: _Moment | None = None
    steps: int = 0


class _End(NamedTuple):
    moment: _Moment
    ending: Ending
    loop_start: int | None = None


class Attempt:
    def __init__(self, scout: Scout, product: Product, root: ProductNode, slack: int) -> None:
        """The product's monitor must never be crowded."""
        self._scout = scout
        self._product = product
        self._root = root
        self._slack = slack
        self._quick: set[str] = set()
        self._random: random.Random | None = None
        self._seed = 0
        self._careless = False

    def after(self, prefix: Counterplay, proof: Proof | None) -> Counterplay | None:
        """Goes on from a run that ends where a loss was foreseen."""
        tick, zero = self._product.model.tick, Fraction(0)
        moment = _Moment(self._root, [zero] * self._root.size, zero, _Timetable(None))
        for action, time in prefix.trace:
            assert moment.node
            steps = [step for step in moment.node.place.steps if step.action == action]
            moment = self._take(moment, steps, time / tick - moment.time)
        assert moment.node
        proof = proof or self._scout.foresight.proof(moment.node, _point(moment.values))
        self._heed(proof)
        moment = moment._replace(timetable=self._timetable(moment, proof))
        for number in range(_TRIES):
            if end := self._play(moment):
                return self._told(end, prefix)
            # Only a controller that has to guess loses here, and this one has guessed right.
            self._random, self._seed = random.Random(number), number << 32
            self._careless = number > _TRIES // 2
        return None

    def _heed(self, proof: Proof | None) -> None:
        tasks = self._scout.facts.tasks
        if proof and isinstance(proof.detail, Conflict):
            lasting = [one for one in reasons(proof.detail.path) if isinstance(one, Lasts)]
            slow = {one.task for one in lasting if not one.quickly}
            self._quick = {tasks[one.task].name for one in lasting if one.task not in slow}

    def _timetable(self, moment: _Moment, proof: Proof | None) -> _Timetable:
        assert moment.node
        point = _point(moment.values)
        analysis = self._scout.foresight.analysis(moment.node)
        if not isinstance(analysis, Analysis):
            return _Timetable(moment.timetable.plan)
        instance = Instance(analysis.scenario, point)
        dispatch = Dispatch(instance)
        if not dispatch.feasible:
            instance = Instance(
                Scenario(analysis.layout, analysis.rivals, _missed(analysis, point)), point
            )
            dispatch = Dispatch(instance)
        if not dispatch.greedy():
            dispatch = Dispatch(instance, lenient=True)
            best = (
                proof
                and proof.kind == "schedule"
                and solved(instance, "nearly", 20, self._product.model.budget)
            )
            if isinstance(best, list):
                dispatch.follow(best)
            else:
                dispatch.greedy()
        plan = Plan(analysis.layout, dispatch.schedule(), False)
        return _Timetable(
            plan, moment.time - moment.values[instance.origin], Fraction(1, instance.units)
        )

    def _play(self, first: _Moment) -> _End | None:
        """The lost run that gets furthest. None if the controller wins first."""
        best, merit, patience = None, None, _SECOND_THOUGHTS
        stack = [iter([first])]
        seen: dict[object, _Moment] = {}
        while stack and patience > 0:
            self._product.model.budget.check()
            moment = next(stack[-1], None)
            if moment is None:
                stack.pop()
                continue
            patience -= best is not None and merit is not None and self._left(moment) >= merit
            end = self._end(moment, seen)
            if end is None:
                following = self._following(moment)
                if (one := next(following, None)) is not None:
                    stack.append(chain([one], following))
                    continue
                assert moment.node
                if moment.node.place.final and moment.node.shape.satisfied:
                    return None
                end = _End(moment, "finished" if moment.node.place.final else "stuck")
            if merit is None or self._left(moment) < merit:
                best, merit, patience = end, self._left(moment), _SECOND_THOUGHTS
            if not self._scout.has_chores:
                break
        return best

    def _left(self, moment: _Moment) -> int:
        """How much of the task remains."""
        node = moment.node or (moment.before and moment.before.node)
        sketch = node and self._scout.sketch(node)
        return sum((level & ~sketch.chores).bit_count() for level in sketch.must) if sketch else 0

    def _end(self, moment: _Moment, seen: dict[object, _Moment]) -> _End | None:
        if moment.node is None:
            return _End(moment, "broken")
        most = self._product.model.greatest + 1
        key = moment.node, tuple(min(value, most) for value in moment.values)
        earlier = seen.setdefault(key, moment)
        ancestor: _Moment | None = moment
        while earlier is not moment and ancestor and ancestor.steps > earlier.steps:
            ancestor = ancestor.before
        if earlier is not moment and ancestor is earlier:
            return _End(moment, "loop", earlier.steps)
        seen[key] = moment
        return None

    def _following(self, moment: _Moment) -> Iterator[_Moment]:
        """The controller's moves with the environment's reply, the best first."""
        node = moment.node
        assert node
        if node.place.final and node.shape.satisfied:
            return
        groups = {steps[0].action: steps for steps in node.place.mine}
        sketch, plan = self._scout.sketch(node) if groups else None, moment.timetable.plan
        hints = sketch and self._scout.hinted(node, _point(moment.values), sketch, plan)
        actions = list(hints.actions if hints else groups)
        count = hints.before_pass if hints else len(actions)
        reply = self._reply(moment)
        binding = reply if reply and reply[2] else None
        acts = (self._act(moment, groups[action], True) for action in actions[:count])
        if plan is not None:  # waiting for one's time must not hold the others up
            acts = (act for act in sorted(filter(None, acts), key=lambda act: act[0]))
        for act in acts:
            if act and not (binding and binding[0] <= act[0]):
                yield self._take(moment, act[1], act[0], late=True)
        if reply and not node.place.final:
            yield self._answer(moment, reply[1], reply[0])
        for careful in (True, False):
            for action in actions:
                act = self._act(moment, groups[action], careful, punctual=False)
                if act and not (binding and binding[0] <= act[0]):
                    yield self._take(moment, act[1], act[0], late=True)
        if reply and node.place.final:
            yield self._answer(moment, reply[1], reply[0])

    def _act(
        self, moment: _Moment, steps: Sequence[TimedStep], careful: bool, punctual: bool = True
    ) -> tuple[Fraction, Sequence[TimedStep]] | None:
        """When the action happens. If `careful`, it must not break the specification there."""
        node, (plan, origin, unit) = moment.node, moment.timetable
        assert node
        planned = Fraction(0)
        event, sketch = self._scout.facts.numbers.get(steps[0].action), self._scout.sketch(node)
        if (
            punctual
            and plan
            and sketch
            and event is not None
            and (entry := plan.entry(event, sketch))
        ):
            planned = origin + entry.time * unit - moment.time - self._slack if unit else planned
        if self._careless and self._random:
            planned += self._random.randrange(2) * self._product.model.greatest
        guards = [step.guard for step in steps]
        if careful and not self._careless:
            edges, due = self._product.timely(node, steps), self._product.due(node)
            guards = [edge.guard + due for edge in edges if not edge.case.shape.lost]
        windows = (delays(moment.values, guard, node.place.deadline) for guard in guards)
        times = [_nearest(window, planned, self._slack) for window in windows if window]
        if not (known := [time for time in times if time is not None]):
            return None
        return min(
            known, key=lambda time: (time < planned, abs(time - planned))
        ) + self._slack, steps

    def _reply(self, moment: _Moment) -> tuple[Fraction, Sequence[TimedStep], bool] | None:
        """The environment's next step, and whether it comes even if the controller acts."""
        assert moment.node
        facts, replies = self._scout.facts, []
        for steps in moment.node.place.theirs:
            windows = (delays(moment.values, s.guard, moment.node.place.deadline) for s in steps)
            window = next(filter(None, windows), None)
            if window is None or steps[0].owner == "exogenous":
                continue
            event = facts.numbers.get(steps[0].action)
            task = None if event is None else facts.events[event].task
            quick = task is None or facts.tasks[task].name in self._quick
            if self._random and task is not None:
                quick = random.Random(self._seed + task).random() < 0.5
            slow = (
                window.late()
                if window.high is not None
                else window.low + self._scout.demands.patience
            )
            # Of those that a deadline holds back, the one whose own guard expires first is due.
            own = delays(moment.values, steps[0].guard)
            expiry = own.high if own and own.high is not None else slow + 1
            delay = window.early() if quick else slow
            replies.append((task is None, delay, delay if quick else expiry, len(replies), steps))
        if not replies:
            return None
        optional, delay, *_, steps = min(replies)
        return delay, steps, not optional

    def _answer(self, moment: _Moment, steps: Sequence[TimedStep], delay: Fraction) -> _Moment:
        after = self._take(moment, steps, delay)
        own = delays(moment.values, steps[0].guard)
        if (
            after.node
            and after.timetable.unit
            and own
            and own.high != delay
            and own.high is not None
        ):
            return after._replace(timetable=self._timetable(after, None))
        return after

    def _take(
        self, moment: _Moment, steps: Sequence[TimedStep], delay: Fraction, late: bool = False
    ) -> _Moment:
        node, product = moment.node, self._product
        assert node
        values = advance(moment.values, delay, tuple(range(len(moment.values))))
        target = None
        if meets(values, product.due(node)):
            edge = next(edge for edge in product.timely(node, steps) if meets(values, edge.guard))
            if not edge.case.shape.lost:
                target = product.target(node, edge)
                values = advance(values, Fraction(0), edge.update)
        reached = target if isinstance(target, ProductNode) else None
        way = steps[0].action, late and bool(self._slack), moment, moment.steps + 1
        return _Moment(reached, values, moment.time + delay, moment.timetable, *way)

    def _told(self, end: _End, prefix: Counterplay) -> Counterplay:
        tick, moment = self._product.model.tick, end.moment
        trace, named = [], dict(prefix.named)
        while moment.before:
            trace.append((moment.action, moment.time * tick))
            if moment.late:
                named[moment.steps - 1] = (moment.time - self._slack) * tick
            moment = moment.before
        return Counterplay(trace[::-1], end.ending, end.loop_start, named)


def _nearest(window: Interval, delay: Fraction, slack: int) -> Fraction | None:
    """The nearest delay that the controller can name."""
    high = None if window.high is None else window.high - slack
    named = Interval(window.low, high, window.low_open, window.high_open)
    if named.empty or delay in named:
        return None if named.empty else delay
    return named.late() if named.ends_before(delay) else named.early(Fraction(1, 2))


def _missed(analysis: Analysis, point: Point) -> set[tuple[int, int]]:
    """The upper bounds of a conflict, of which the controller must miss one."""
    proof = analysis.proof(point)
    found = reasons(proof.detail.path) if proof and isinstance(proof.detail, Conflict) else []
    bounds = [one for one in found if isinstance(one, Within) and one.limit >= ZERO]
    return {one[:2] for one in sorted(bounds, key=lambda one: one.limit)[-1:]}


def _point(values: Sequence[Fraction]) -> Point:
    """Near enough for hints."""
    return tuple(value.numerator * GRAIN // value.denominator for value in values)
