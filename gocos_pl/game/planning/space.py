"""The states that a plan passes through, and the moves between them.

The game is made deterministic. No exogenous step comes, the environment gives whichever reading the
plan wants, and each action takes its longest, unless others need it to be under way. Time moves
from one end of an action to the next, as in the planners Sapa and TFD. It is counted in `GRAIN`ths
of a tick.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cache
from typing import NamedTuple

from gocos_pl.arena.outlook import Duration
from gocos_pl.arena.propositions import TRUE, Is, leaves, members
from gocos_pl.base.graphs import grouped
from gocos_pl.dbm.constraints import INF, span
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.relaxation.obligations import Obligations
from gocos_pl.game.planning.control import Control, Instant, Term
from gocos_pl.game.planning.requirements import Requirements
from gocos_pl.game.planning.strips import Amounts, Strips
from gocos_pl.game.product import Product, ProductNode
from gocos_pl.mtl.monitor import Shape


class Situation(NamedTuple):
    facts: int
    amounts: Amounts
    programs: tuple[Term, ...]
    running: tuple[tuple[int, bool, int], ...]
    """For each task under way: the time left, whether it is harmless to others if it ends first,
    and its number. The next to end comes first."""
    shape: Shape | None
    ages: Point
    """Of the shape's slots."""
    owed: int
    """The set of the slots that were there when the plan began."""
    clocks: Point
    """The declared ones, if any event has a guard."""
    time: int
    horizon: int
    """The time after which nothing may happen, or `INF`."""
    chores: int
    """In an endless game that has work, the optional events, until a plan takes another."""


class Happening(NamedTuple):
    event: int
    case: int = 0
    """Where the specification cares when the event comes: how many of its cases to wait out."""


class Space:
    def __init__(self, product: Product, obligations: Obligations, root: Shape) -> None:
        """The invariants are read from the shape `root`."""
        self.model = product.model
        self._monitor = product.monitor
        self._outlook = outlook = obligations.facts.outlook
        self.strips = strips = Strips(outlook.theory)
        self.control = Control(strips, product.rules.goal.endless)
        self.requirements = requirements = Requirements(strips, obligations, root)
        self._slack = product.rules.slack * GRAIN
        self.barred = 0
        """The events on which a plan must not count."""
        self.work = 0
        """A count of what all moves have taken."""
        self.envelopes = _envelopes(strips, requirements)
        self.ends = strips.closings & ~strips.controlled
        self.length = cache(self._length)
        lengths = [self.length(k, d) for k, task in enumerate(strips.tasks) for d in task.durations]
        self.unit = max(16, sum(lengths) // (8 * len(lengths) or 1))
        """Half of what an action costs, besides its time."""
        self.typical = 2 * self.unit + sum(lengths) // (len(lengths) or 1)
        """What an action costs on average."""
        self._declared = [
            k for k, clock in enumerate(self.model.arena.clocks) if not clock.durative
        ]
        self._guards = {
            number: [self.model.scaled(guard, tuple(self._declared)) for guard in event.guards]
            for number, event in enumerate(strips.events)
            if event.guards != ((),) and event.owner != "exogenous" and not self.ends >> number & 1
        }
        self._ceiling = (self.model.greatest + 1) * GRAIN

    def _length(self, task: int, duration: Duration) -> int:
        least, most = duration
        return self.model.ticks(least if most is None or task in self.envelopes else most) * GRAIN

    def situation(self, node: ProductNode, point: Point) -> Situation | None:
        """None if the outlook cannot tell."""
        place, budget = node.place, self.model.budget
        program = self._outlook.program(place.number, budget)
        if program is None:
            return None
        facts, amounts = self.strips.encoded(self._outlook.state(place.number, None, budget))
        term, shape = self.control.term(program), self.requirements.monitored(node.shape)
        ages = (0, *point[1 + len(place.clocks) :]) if shape else ()
        clocks = point[: 1 + len(self._declared)] if self._guards else ()
        running = tuple(sorted(self._under_way(node, point)))
        several = program.kind == "choice" and term.kind == "choice"
        programs = term.parts if several else (term,)
        sketch = self._outlook.sketch(place.number, budget)
        chores = sketch.chores & ~sketch.upcoming if sketch and self.control.endless else 0
        limits = self.horizon(node, point), 0 if place.idle else chores
        return Situation(facts, amounts, programs, running, shape, ages, -2, clocks, 0, *limits)

    def horizon(self, node: ProductNode, point: Point) -> int:
        ages = point[len(node.place.clocks) :]
        return min(
            (due - ages[slot] for slot, due in self.requirements.horizons(node.shape)), default=INF
        )

    def _under_way(self, node: ProductNode, point: Point) -> Iterable[tuple[int, bool, int]]:
        place, known, tasks = node.place, self.model.arena.clocks, self.strips.task_numbers
        for index, clock in enumerate(place.clocks, 1):
            if clock >= 0 and known[clock].durative and known[clock].name in tasks:
                task = tasks[known[clock].name]
                left = span(point, GRAIN, [c for c in place.deadline if c[0] == index])[1]
                if left >= INF or task in self.envelopes:
                    left = self.length(task, self.strips.tasks[task].durations[0]) - point[index]
                yield max(0, left), task not in self.envelopes, task

    def key(self, situation: Situation) -> Hashable:
        """Equal for situations that differ in little but their time."""
        owed = (situation.owed, situation.chores) if self.control.endless else None
        return situation[:5], owed, situation.clocks

    def spare(self, situation: Situation) -> int:
        """The time until the next deadline, or `INF`."""
        shape, left = situation.shape, situation.horizon
        left -= situation.time if left < INF else 0
        return min(left, span(situation.ages, GRAIN, shape.deadlines)[1]) if shape else left

    def most_urgent(self, situation: Situation) -> Situation:
        """Where only the obligations that are due first are owed."""
        deadlines = situation.shape.deadlines if situation.shape else ()
        left = {one[0]: span(situation.ages, GRAIN, (one,))[1] for one in deadlines}
        later = sum(1 << slot for slot, time in left.items() if time > min(left.values()))
        return situation._replace(owed=situation.owed & ~later)

    def is_goal(self, situation: Situation) -> bool:
        """If the program never ends, a plan reaches to where it has met what was owed."""
        if situation.chores:
            return False
        if shape := situation.shape:
            if not self.control.endless and not shape.satisfied:
                return False
            if self.control.endless and any(situation.owed >> c[0] & 1 for c in shape.deadlines):
                return False
        at = Instant(self.strips, situation.facts, situation.amounts)
        return any(self.control.final(program, at) for program in situation.programs)

    def overlaps(self, situations: Iterable[Situation]) -> bool:
        """Whether the program lets a second action begin in one of them."""
        return any(one.running and self.events(one) & self.strips.starts for one in situations)

    def must_wait(self, situation: Situation) -> bool:
        """Whether an end comes before the controller can act. A tie goes to the environment."""
        return situation.running[0][0] <= self._slack

    def events(self, situation: Situation, serial: bool = False) -> int:
        """Those that can come next. If `serial`, an action has to end before the next begins."""
        at = Instant(self.strips, situation.facts, situation.amounts)
        among = at.possible & ~self.ends
        if situation.running:
            ends = at.possible & self.strips.tasks[situation.running[0][2]].closings & self.ends
            among = ends if serial or self.must_wait(situation) else among | ends
        offered, among = 0, among & ~self.barred
        for program in situation.programs:
            offered |= self.control.offers(program, at, among)
        self.work += 20 + among.bit_count()
        return offered

    def after(self, situation: Situation, event: int) -> list[Situation]:
        """One for each case of the monitor, the soonest first. Empty if the event cannot come.

        It may come past a deadline.
        """
        facts, amounts, programs, running, shape, _, _, clocks, time, horizon, chores = situation
        strips = self.strips
        self.work += 40 + 20 * len(running)
        if self.barred >> event & 1 or not strips.allows(event, facts, amounts):
            return []
        low, high = self._window(situation, event)
        if low > high:
            return []
        then, held = strips.after(event, facts, amounts)
        check = self.requirements.checks(event)
        if check and not check(then | 1 << strips.size + event, held):
            return []
        at = Instant(strips, facts, amounts)
        rests = [rest for one in programs for rest in self.control.after(one, at, event)]
        if not rests:
            return []
        programs = tuple(dict.fromkeys(rests))
        if chores and not (chores | self.ends) >> event & 1:
            chores = 0
        if not (shape or clocks or running or low or strips.starts >> event & 1):
            return [Situation(then, held, programs, (), None, (), 0, (), time, horizon, chores)]
        return [
            Situation(
                then,
                held,
                programs,
                self._running(situation, event, delay),
                *watched,
                self._clocks(situation, event, delay) if clocks else (),
                time + delay,
                horizon,
                chores,
            )
            for delay, watched in self._cases(situation, event, then, held, low, high)
        ]

    def follow(self, situation: Situation, move: Happening) -> Situation | None:
        cases = self.after(situation, move.event)
        return cases[min(move.case, len(cases) - 1)] if cases else None

    def cost(self, event: int, after: Situation) -> int:
        """An action costs its time, and a little for each of its events."""
        task = self.strips.events[event].task
        if task is None:
            return 2 * self.unit
        return self.unit + sum(left for left, _, other in after.running if other == task)

    def _window(self, situation: Situation, event: int) -> tuple[int, int]:
        """The delays at which the event can come."""
        running = situation.running
        if self.ends >> event & 1:
            next_to_end = running and running[0][2] == self.strips.events[event].task
            return (running[0][0], running[0][0]) if next_to_end else (1, 0)
        high = running[0][0] - 1 if running else INF
        late = self._slack * (self.strips.controlled >> event & 1)
        if event not in self._guards:
            return late, high
        windows = (span(situation.clocks, GRAIN, guard) for guard in self._guards[event])
        open_ones = ((low + late, min(high, last)) for low, last in windows if low + late <= last)
        return min(open_ones, default=(1, 0))

    def _cases(
        self, situation: Situation, event: int, facts: int, amounts: Amounts, low: int, high: int
    ) -> list[tuple[int, tuple[Shape | None, Point, int]]]:
        shape, ages, owed = situation.shape, situation.ages, situation.owed
        if shape is None:
            return [(low, (None, (), 0))]
        letter, facts = 0, facts | 1 << self.strips.size + event
        for bit, holds in self.requirements.atoms(shape):
            if holds(facts, amounts):
                letter |= bit
        found: list[tuple[int, tuple[Shape | None, Point, int]]] = []
        for guard, then, update in self._monitor.timely(shape, letter):
            first, last = span(ages, GRAIN, guard)
            delay = max(low, first)
            if delay <= min(high, last) and not (then.lost or then.crowded):
                older = tuple([slot and ages[slot] + delay for slot in update])
                kept = sum([1 << k for k, slot in enumerate(update) if owed >> slot & 1])
                found.append((delay, (then, older, kept)))
        self.work += 30
        return sorted(found, key=lambda case: case[0]) if len(found) > 1 else found

    def _running(
        self, situation: Situation, event: int, delay: int
    ) -> tuple[tuple[int, bool, int], ...]:
        task = self.strips.events[event].task
        found = [(left - delay, mild, one) for left, mild, one in situation.running if one != task]
        if task is not None and self.strips.starts >> event & 1:
            cases, test = self.strips.tasks[task].cases, self.strips.test
            held = (one for when, one in cases if test(when)(situation.facts, situation.amounts))
            length = self.length(task, next(held, cases[0][1]))
            found.append((length, task not in self.envelopes, task))
            found.sort()
        return tuple(found)

    def _clocks(self, situation: Situation, event: int, delay: int) -> Point:
        clocks = [0, *(min(self._ceiling, value + delay) for value in situation.clocks[1:])]
        for clock, when in self.strips.events[event].resets:
            if self.strips.test(when)(situation.facts, situation.amounts):
                clocks[1 + self._declared.index(clock)] = 0
        return tuple(clocks)


def _envelopes(strips: Strips, requirements: Requirements) -> set[int]:
    """The tasks that provide something only while they run, as a match gives light."""
    others = (e.precondition for k, e in enumerate(strips.events) if not strips.closings >> k & 1)
    conditions = (*requirements.invariants, *others) if strips.tasks else ()
    literals = (leaf for one in conditions for leaf in leaves(one) if isinstance(leaf, Is))
    asked = grouped({(literal.variable, literal.values) for literal in literals})
    found = set()
    for number, task in enumerate(strips.tasks):
        given = {v: value for v, value, when in strips.events[task.start].effects if when is TRUE}
        ends = (strips.events[k] for k in members(task.closings))
        for variable, value, _ in (effect for end in ends for effect in end.effects):
            lent = given.get(variable, 0)
            if any(values & lent and not values & value for values in asked.get(variable, ())):
                found.add(number)
    return found
