"""The monitor along one run, with exact times in place of zones."""

from __future__ import annotations

from collections import deque
from fractions import Fraction

from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import BELOW_ZERO, INF, constant_of, is_strict
from gocos_pl.mtl.decision import Fork
from gocos_pl.mtl.formula import TRUE, Until
from gocos_pl.mtl.memory import renumbered
from gocos_pl.mtl.monitor import Monitor, Shape
from gocos_pl.mtl.parts import Part, PartStep

_FEW_SLOTS = 4
"""With no more than this, a part's step is looked up among its cases. With more it is computed."""

_Birth = tuple[int, Fraction]
"""The position at which a slot was zero, from 1, and its time."""


class Tracking:
    """Where a monitor stands after a word. It takes room for the pending obligations alone."""

    def __init__(self, monitor: Monitor, tick: Fraction, letter: int) -> None:
        self._monitor = monitor
        self._position = 1
        self._factors = [_Factor(monitor, tick, part) for part in monitor.initial(letter).parts]

    @property
    def lost(self) -> bool:
        return any(factor.part.lost for factor in self._factors)

    @property
    def satisfied(self) -> bool:
        return all(factor.satisfied for factor in self._factors)

    def step(self, letter: int, time: Fraction) -> None:
        self._position += 1
        for factor in self._factors:
            factor.step(letter, (self._position, time))

    def missed(self, time: Fraction) -> tuple[Until, Interval] | None:
        """An until of the specification with its window, if all is lost once that time has come.

        No later step may come before that time.
        """
        return next(filter(None, (factor.missed(time) for factor in self._factors)), None)

    def shape(self) -> tuple[Shape, list[Fraction]]:
        """With the time at which each of its slots, from 1 on, was zero."""
        if self.lost:
            return self._monitor.lost, []
        for factor in self._factors:
            factor.wake(None)
        times = dict(birth for factor in self._factors for birth in factor.births[1:])
        sources = [(0, *(position for position, _ in one.births[1:])) for one in self._factors]
        shape, positions = self._monitor.joined([one.part for one in self._factors], sources)
        return shape, [times[position] for position in positions[1:]]


class _Factor:
    """One part of the monitor, with the births of its slots.

    No letter concerns an `eventually` or an `always` before its interval begins. Where many of
    those pile up, they sleep in a queue until then, so that a step does not have to visit them.
    """

    def __init__(self, monitor: Monitor, tick: Fraction, part: Part) -> None:
        self._parts, self._automaton = monitor.parts, monitor.automaton
        self._tick = tick.as_integer_ratio()
        self._now = Fraction(0)
        self.part = part
        self.births: list[_Birth] = [(1, self._now)] * len(part.stay[1])
        self._asleep: dict[int, deque[_Birth]] = {}
        """By location. Each birth stands for a configuration that holds that obligation alone."""

    @property
    def satisfied(self) -> bool:
        locations = self._automaton.locations
        return self.part.satisfied and all(locations[number].until for number in self._asleep)

    def step(self, letter: int, birth: _Birth) -> None:
        self.wake(birth[1])
        part, younger = self.part, self._younger
        if part.lost or not all(younger(slot, limit) for slot, _, limit in part.deadlines):
            self.part, self.births = self._parts.lost, self.births[:1]
            self._asleep.clear()
        elif len(self.births) > _FEW_SLOTS + 1:
            self._move(self._parts.step_at(part, letter, younger), birth)
        else:
            tree = self._parts.step(part, letter, True)
            while isinstance(tree, Fork):
                tree = tree.younger if younger(tree.slot, tree.limit) else tree.older
            self._move(tree, birth)
        if len(self.births) > _FEW_SLOTS:
            self._put_to_sleep()

    def missed(self, time: Fraction) -> tuple[Until, Interval] | None:
        """The automaton accepts the undesired words. It does so for good from a configuration that
        holds only releases, once they have all expired."""
        self.wake(time)
        locations, labels = self._automaton.locations, self._automaton.labels
        for configuration in self.part.disjunction if len(self.births) > 1 else ():
            pending = [(locations[number], slot) for number, slot in configuration]
            if pending and not any(
                one.until or one.timely == INF or self._younger(slot, one.timely)
                for one, slot in pending
            ):
                windows = [
                    (labels[number], labels[number].interval.shifted(self.births[slot][1]))
                    for number, slot in configuration
                ]
                return max(windows, key=lambda pair: pair[1].high or 0)
        return None

    def wake(self, time: Fraction | None) -> None:
        """Moves on to that time, and takes back the obligations that are ripe. None takes all."""
        self._now = self._now if time is None else time
        if not self._asleep:
            return
        woken = []
        for number, queue in list(self._asleep.items()):
            early = self._automaton.locations[number].early
            while queue and (time is None or not self._within(queue[0][1], early)):
                woken.append((number, queue.popleft()))
            if not queue:
                del self._asleep[number]
        if woken:
            births = sorted(dict([*self.births[1:], *(birth for _, birth in woken)]).items())
            slots = {position: slot for slot, (position, _) in enumerate(births, 1)}
            moved = [0, *(slots[position] for position, _ in self.births[1:])]
            kept = (frozenset((n, moved[slot]) for n, slot in c) for c in self.part.disjunction)
            back = (frozenset({(number, slots[position])}) for number, (position, _) in woken)
            memory = renumbered(self.part.memory, moved)
            self.part, _ = self._parts.numbered(frozenset((*kept, *back)), memory)
            self.births = [self.births[0], *births]

    def _put_to_sleep(self) -> None:
        automaton, sleepers = self._automaton, []
        for configuration in self.part.disjunction:
            if len(configuration) == 1 and not automaton.recalls_ahead([configuration]):
                [(number, slot)] = configuration
                early = automaton.locations[number].early
                waits = early != BELOW_ZERO and automaton.labels[number].left == TRUE
                if waits and self._younger(slot, early):
                    sleepers.append((slot, number, configuration))
        for slot, number, _ in sorted(sleepers, key=lambda sleeper: sleeper[0]):
            queue = self._asleep.setdefault(number, deque())
            if not queue or queue[-1][1] != self.births[slot][1]:
                queue.append(self.births[slot])
        if sleepers:
            awake = self.part.disjunction.difference(sleeper[2] for sleeper in sleepers)
            self._move(self._parts.numbered(awake, self.part.memory), self.births[0])

    def _move(self, step: PartStep, birth: _Birth) -> None:
        self.part, update = step
        self.births = [self.births[slot] if slot else birth for slot in update]

    def _younger(self, slot: int, limit: int) -> bool:
        return self._within(self.births[slot][1] if slot else self._now, limit)

    def _within(self, birth: Fraction, limit: int) -> bool:
        # The age and the bound are brought to one denominator, as fractions are slow.
        now, grain = self._now.as_integer_ratio()
        then, other = birth.as_integer_ratio()
        age = (now * other - then * grain) * self._tick[1]
        most = constant_of(limit) * self._tick[0] * grain * other
        return age < most if is_strict(limit) else age <= most
