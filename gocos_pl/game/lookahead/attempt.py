"""A losing run for a loss that was foreseen, and so has no strategy to follow.

The controller follows the hints and a timetable. The environment gives each action its longest
duration, but for those that the conflict wants quick. Times count a fine grain, as in `span`.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain
from math import lcm
from typing import NamedTuple

from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.model import TimedStep
from gocos_pl.dbm.constraints import INF, Constraints, allowed_delay, satisfies, span
from gocos_pl.errors import LimitReached
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.analysis import Analysis, Proof
from gocos_pl.game.lookahead.network import Conflict, reasons
from gocos_pl.game.lookahead.plan import Plan
from gocos_pl.game.lookahead.reasons import Lasts
from gocos_pl.game.lookahead.scout import Scout
from gocos_pl.game.lookahead.timetable import timetable
from gocos_pl.game.product import ProductNode
from gocos_pl.game.zones.counterplay import Counterplay

_SECOND_THOUGHTS = 60
"""The steps that may go into other ways to do the chores, after a loss that is no improvement."""
_TRIES = 40


class Crowded(Exception):
    """The run needs more clocks than the monitor has."""


class _Timetable(NamedTuple):
    plan: Plan | None = None
    origin: int = 0
    """The time from which the plan's times count."""
    units: int = 0
    """How many of those make a tick. 0 if they are out of date."""


class _Moment(NamedTuple):
    node: ProductNode | None
    """None once the specification is lost."""
    clocks: Point
    time: int
    timetable: _Timetable
    step: TimedStep | None = None
    before: _Moment | None = None
    steps: int = 0


class _Move(NamedTuple):
    delay: int
    steps: Sequence[TimedStep]


class _End(NamedTuple):
    moment: _Moment
    ending: Ending
    loop_start: int | None = None


class Attempt:
    def __init__(self, scout: Scout, prefix: Counterplay) -> None:
        """`prefix` ends where the loss was foreseen."""
        self._scout = scout
        self._product = scout.product
        self._prefix = prefix
        self._tick = scout.product.model.tick
        self._grain = lcm(*((time / self._tick).denominator for _, time in prefix.trace)) << 64
        self._slack = scout.rules.slack * self._grain
        self._quick: set[int] = set()
        """The tasks that end as early as they can."""
        self._careless: random.Random | None = None

    def run(self, root: ProductNode, proof: Proof | None) -> Counterplay | None:
        moment = _Moment(root, (0,) * root.size, 0, _Timetable())
        for action, time in self._prefix.trace:
            assert moment.node
            steps = [step for step in moment.node.place.steps if step.action == action]
            delay = int(time / self._tick * self._grain) - moment.time
            moment = self._take(moment, _Move(delay, steps))
        assert moment.node
        proof = proof or self._scout.foresight.proof(moment.node, self._point(moment))
        if proof and isinstance(proof.detail, Conflict):
            lasting = [one for one in reasons(proof.detail.path) if isinstance(one, Lasts)]
            self._quick = {one.task for one in lasting} - {o.task for o in lasting if not o.quickly}
        moment = self._planned(moment, bool(proof and proof.kind in ("schedule", "assignment")))
        for number in range(_TRIES):
            if end := self._play(moment):
                return self._told(end)
            # The controller had to guess, and has guessed right.
            chance = random.Random(number)
            self._quick = {k for k in range(len(self._scout.facts.tasks)) if chance.randrange(2)}
            self._careless = chance if number > _TRIES // 2 else None
        return None

    def _point(self, moment: _Moment) -> Point:
        """Near enough for hints."""
        return tuple([value * GRAIN // self._grain for value in moment.clocks])

    def _planned(self, moment: _Moment, hard: bool = False) -> _Moment:
        analysis = moment.node and self._scout.foresight.analysis(moment.node)
        if not isinstance(analysis, Analysis):
            return moment._replace(timetable=_Timetable(moment.timetable.plan))
        plan, instance = timetable(analysis, self._point(moment), hard, self._product.model.budget)
        origin = moment.time - moment.clocks[instance.origin]
        return moment._replace(timetable=_Timetable(plan, origin, instance.units))

    def _play(self, first: _Moment) -> _End | None:
        """The lost run that gets furthest. None if the controller wins first."""
        best, least, patience = None, INF, _SECOND_THOUGHTS
        longest = first.steps + 5000 + 20 * self._left(first)
        stack = [iter([first])]
        seen: dict[object, _Moment] = {}
        while stack and patience > 0:
            self._product.model.budget.check()
            if (moment := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if moment.steps > longest:
                raise LimitReached(f"the limit of {longest:,} steps on a run was reached")
            patience -= best is not None and self._left(moment) >= least
            end = self._loop(moment, seen) if moment.node else _End(moment, "broken")
            if end is None:
                assert moment.node
                if moment.node.place.final and moment.node.shape.satisfied:
                    return None
                following = self._following(moment, moment.node)
                if one := next(following, None):
                    stack.append(chain([one], following))
                    continue
                end = _End(moment, "finished" if moment.node.place.final else "stuck")
            if self._left(moment) < least:
                best, least, patience = end, self._left(moment), _SECOND_THOUGHTS
            if not self._scout.hints.chores:
                break
        return best

    def _left(self, moment: _Moment) -> int:
        """How much of the task remains."""
        node = moment.node or (moment.before and moment.before.node)
        sketch = node and self._scout.sketch(node)
        return sum((level & ~sketch.chores).bit_count() for level in sketch.must) if sketch else 0

    def _loop(self, moment: _Moment, seen: dict[object, _Moment]) -> _End | None:
        most = (self._product.model.greatest + 1) * self._grain
        key = moment.node, tuple([min(value, most) for value in moment.clocks])
        earlier, seen[key] = seen.get(key), moment
        ancestor = moment.before
        while earlier and ancestor and ancestor.steps > earlier.steps:
            ancestor = ancestor.before
        return _End(moment, "loop", earlier.steps) if earlier and ancestor is earlier else None

    def _following(self, moment: _Moment, node: ProductNode) -> Iterator[_Moment]:
        """The controller's moves with the environment's reply, the best first."""
        groups = {steps[0].action: steps for steps in node.place.mine}
        sketch, plan = self._scout.sketch(node) if groups else None, moment.timetable.plan
        hints = sketch and self._scout.hinted(node, self._point(moment), sketch, plan)
        options = [groups[action] for action in (hints.actions if hints else groups)]
        reply, binding = self._reply(moment, node)
        limit = reply.delay if reply and binding else INF

        def taken(acts: Iterable[_Move | None]) -> Iterator[_Moment]:
            return (self._take(moment, act) for act in acts if act and act.delay < limit)

        better = options[: hints.before_pass] if hints else options
        acts = (self._act(moment, steps, self._turn(moment, steps), True) for steps in better)
        # To wait for one action's time must not hold the others up.
        possible = [act for act in acts if act]
        yield from taken(sorted(possible, key=lambda act: act.delay))
        if reply and not node.place.final:
            yield self._answer(moment, reply)
        for careful in (True, False):
            yield from taken(self._act(moment, steps, 0, careful) for steps in options)
        if reply and node.place.final:
            yield self._answer(moment, reply)

    def _turn(self, moment: _Moment, steps: Sequence[TimedStep]) -> int:
        """The delay that the timetable has the controller name."""
        plan, origin, units = moment.timetable
        if self._careless:
            return self._careless.randrange(2) * self._product.model.greatest * self._grain
        event = self._scout.facts.numbers.get(steps[0].action)
        sketch = moment.node and self._scout.sketch(moment.node)
        entry = (
            plan.entry(event, sketch) if plan and units and sketch and event is not None else None
        )
        planned = origin + entry.time * self._grain // units if entry else 0
        return max(0, planned - moment.time - self._slack) & ~1

    def _act(
        self, moment: _Moment, steps: Sequence[TimedStep], wish: int, careful: bool
    ) -> _Move | None:
        """When the action happens. If `careful`, it must not break the specification there."""
        assert moment.node
        guards = [step.guard for step in steps]
        if careful and not self._careless:
            edges, due = self._product.timely(moment.node, steps), self._product.due(moment.node)
            guards = [edge.guard + due for edge in edges if not edge.case.shape.lost]
        windows = (self._window(moment, guard) for guard in guards)
        named = [
            self._nearest(low, high - self._slack, wish)
            for low, high in windows
            if low + self._slack <= high
        ]
        best = min(named, key=lambda delay: (delay < wish, abs(delay - wish)), default=None)
        return None if best is None else _Move(best + self._slack, steps)

    def _window(self, moment: _Moment, guard: Constraints) -> tuple[int, int]:
        assert moment.node
        low, high = span(moment.clocks, self._grain, guard)
        return low, min(high, allowed_delay(moment.clocks, self._grain, moment.node.place.deadline))

    def _nearest(self, low: int, high: int, wish: int) -> int:
        """An even delay in a window, whose odd ends are open."""
        if low <= wish <= high:
            return wish
        inset = min(self._grain, high - low + 2) // 2 & ~1
        if wish < low:
            return low - 1 + inset if low & 1 else low
        return high + 1 - inset if high & 1 else high

    def _reply(self, moment: _Moment, node: ProductNode) -> tuple[_Move | None, bool]:
        """The environment's next step, and whether it comes even if the controller acts."""
        facts = self._scout.facts
        replies: list[tuple[bool, int, int, int, Sequence[TimedStep]]] = []
        for steps in node.place.theirs:
            windows = (self._window(moment, step.guard) for step in steps)
            low, high = next((one for one in windows if one[0] <= one[1]), (1, 0))
            if low <= high and steps[0].owner == "environment":
                event = facts.numbers.get(steps[0].action)
                task = None if event is None else facts.events[event].task
                # Of the ends that a deadline holds back, the one whose own time is up comes.
                wish = span(moment.clocks, self._grain, steps[0].guard)[1]
                if task is None or task in self._quick:
                    wish = low & ~1
                elif wish >= INF:
                    wish = (low & ~1) + self._scout.demands.patience * self._grain
                delay = self._nearest(low, high, wish & ~1)
                replies.append((task is None, delay, wish, len(replies), steps))
        if not replies:
            return None, False
        optional, delay, *_, chosen = min(replies)
        return _Move(delay, chosen), not optional

    def _answer(self, moment: _Moment, reply: _Move) -> _Moment:
        after = self._take(moment, reply)
        early = reply.delay < span(moment.clocks, self._grain, reply.steps[0].guard)[1] < INF
        return self._planned(after) if early and after.timetable.units else after

    def _take(self, moment: _Moment, move: _Move) -> _Moment:
        node, product, grain = moment.node, self._product, self._grain
        assert node
        clocks = (0, *[value + move.delay for value in moment.clocks[1:]])
        target = None
        if satisfies(clocks, grain, product.due(node)):
            edges = product.timely(node, move.steps)
            edge = next(edge for edge in edges if satisfies(clocks, grain, edge.guard))
            if edge.case.shape.crowded:
                raise Crowded
            if not edge.case.shape.lost:
                target = product.target(node, edge)
                clocks = tuple([clocks[source] for source in edge.update])
        reached = target if isinstance(target, ProductNode) else None
        way = move.steps[0], moment, moment.steps + 1
        return _Moment(reached, clocks, moment.time + move.delay, moment.timetable, *way)

    def _told(self, end: _End) -> Counterplay:
        moment, unit = end.moment, self._tick / self._grain
        trace: list[tuple[str, Fraction]] = []
        named = dict(self._prefix.named)
        while moment.before and moment.step:
            trace.append((moment.step.action, moment.time * unit))
            ours = moment.step.owner == "controller" and moment.steps > len(self._prefix.trace)
            if ours and self._slack:
                named[moment.steps - 1] = (moment.time - self._slack) * unit
            moment = moment.before
        return Counterplay(trace[::-1], end.ending, end.loop_start, named)
