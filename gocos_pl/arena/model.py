"""The arena with its time constants in integer ticks, and its clocks numbered place by place."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from math import lcm
from typing import NamedTuple, TypeVar, cast

from gocos_pl.arena.configurations import Arena, Bound, Configuration, Deferred, Owner, Step
from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import LARGEST, ZERO, Constraints, Update, bound, negation
from gocos_pl.errors import LimitReached

T = TypeVar("T")

_Half = tuple[int, bool, int]
"""A clock of the arena, whether the bound on it is an upper one, and that bound."""

PROGRESS_CLOCK = -1
"""The number of the clock that a paced model adds. It comes last in each place."""


class TimedStep(NamedTuple):
    action: str
    owner: Owner
    guard: Constraints
    resets: tuple[int, ...]
    """As the arena numbers them."""
    target: int
    letter: int
    progress: bool
    """An endless run with infinitely many such steps is not the controller's fault."""


class _DeferredTimedStep(Deferred, TimedStep):
    pass


class Place(NamedTuple):
    """A configuration. Its constraints number `clocks` from 1."""

    number: int
    state: int
    final: bool
    clocks: tuple[int, ...]
    """The declared clocks and those of the running actions, as the arena numbers them."""
    deadline: Constraints
    steps: tuple[TimedStep, ...]
    """In the order in which a search should try them, with the exogenous ones last."""
    idle: bool
    cut: bool
    mine: tuple[tuple[TimedStep, ...], ...]
    theirs: tuple[tuple[TimedStep, ...], ...]
    """The steps of the controller and the others, those of one action together."""


def _by_action(steps: Iterable[TimedStep]) -> tuple[tuple[tuple[TimedStep, ...], ...], ...]:
    mine: dict[str, tuple[TimedStep, ...]] = {}
    theirs: dict[str, tuple[TimedStep, ...]] = {}
    for step in steps:
        side = mine if step.owner == "controller" else theirs
        side[step.action] = (*side[step.action], step) if step.action in side else (step,)
    return tuple(mine.values()), tuple(theirs.values())


class FinerTickNeeded(Exception):
    """The model cannot express a constant, and so is of no further use. See `with_model`."""

    def __init__(self, constant: Fraction) -> None:
        self.constant = constant


class Model:
    def __init__(self, arena: Arena, tick: Fraction, budget: Budget) -> None:
        self.arena = arena
        self.tick = tick
        self.budget = budget
        self.greatest = 0
        """The greatest constant met so far, in ticks."""
        self.least = 0
        """The least one above 0."""
        self.lap = 0
        """In a paced model, the ticks after which a step counts as progress."""
        self._declared = [k for k, clock in enumerate(arena.clocks) if not clock.durative]
        self._places: dict[int, Place] = {}
        self._bounds: dict[int, tuple[tuple[Bound, ...], list[_Half]]] = {}
        self._seniority: dict[str, int] = {}

    def ticks(self, constant: Fraction) -> int:
        tick = self.tick
        ticks, rest = divmod(
            constant.numerator * tick.denominator, constant.denominator * tick.numerator
        )
        if rest:
            raise FinerTickNeeded(constant)
        if abs(ticks) >= LARGEST:
            raise LimitReached("the limit of 2^128 on a constant's ratio to the tick was reached")
        self.greatest = max(self.greatest, ticks)
        if ticks > 0:
            self.least = min(self.least or ticks, ticks)
        return ticks

    def place(self, number: int) -> Place:
        if number not in self._places:
            self._places[number] = self._place(number, self.arena.outline(number, self.budget))
        return self._places[number]

    def places(self) -> list[Place]:
        """Those met so far."""
        return list(self._places.values())

    def paced(self) -> Model:
        """The model in which a run makes progress for ever if its time grows beyond every bound."""
        return _Paced(self)

    def clock_names(self, clocks: Iterable[int]) -> list[str]:
        known = self.arena.clocks
        return [f"time in {known[k].name}" if known[k].durative else known[k].name for k in clocks]

    def _place(self, number: int, configuration: Configuration) -> Place:
        clocks = (*self._declared, *sorted(configuration.running))
        steps = []
        for step in self._in_order(configuration.steps):
            action, owner, guard, resets, target, letter = step[:]  # which resolves nothing
            scaled = self.scaled(guard, clocks) if guard else ()
            kind = TimedStep if target >= 0 else _DeferredTimedStep
            steps.append(kind(action, owner, scaled, resets, target, letter, owner == "exogenous"))
            if target < 0:
                successor = partial(cast(Deferred, step).successor, self.budget)
                cast(Deferred, steps[-1]).successor = successor
        state, final, deadlines, _, _, idle, cut = configuration
        deadline = self.scaled(deadlines, clocks)
        timed = clocks, deadline, tuple(steps)
        return Place(number, state, final, *timed, idle or final, cut, *_by_action(steps))

    def _in_order(self, steps: Sequence[Step]) -> list[Step]:
        """First come, first served: a search that starves a thread finds out only at the end."""
        seniority = self._seniority
        mine = [step for step in steps if step.owner == "controller"]
        for step in mine:
            seniority.setdefault(step.action, len(seniority))
        mine.sort(key=lambda step: seniority[step.action])
        return mine + [step for step in steps if step.owner != "controller"]

    def scaled(self, bounds: tuple[Bound, ...], clocks: tuple[int, ...]) -> Constraints:
        """In ticks, and with `clocks` numbered from 1."""
        # The arena shares its tuples of bounds, and fractions are slow to hash.
        known = self._bounds.get(id(bounds))
        if known is None:
            known = self._bounds[id(bounds)] = bounds, self._in_ticks(bounds)
        index = clocks.index
        return tuple(
            [(index(k) + 1, 0, b) if upper else (0, index(k) + 1, b) for k, upper, b in known[1]]
        )

    def _in_ticks(self, bounds: tuple[Bound, ...]) -> list[_Half]:
        tightest: dict[tuple[int, bool], int] = {}
        for one in bounds:
            for clock, upper, limit in self._halves(one):
                tightest[clock, upper] = min(limit, tightest.get((clock, upper), limit))
        return [(*key, limit) for key, limit in tightest.items() if key[1] or limit < ZERO]

    def _halves(self, one: Bound) -> Iterator[_Half]:
        ticks = self.ticks(one.value)
        if one.relation in ("<", "=<", "="):
            yield one.clock, True, bound(ticks, one.relation == "<")
        if one.relation in (">", ">=", "="):
            yield one.clock, False, bound(-ticks, one.relation == ">")


class _Paced(Model):
    """Adds a clock. A step that finds it a lap old is progress, and all progress resets it."""

    def __init__(self, plain: Model) -> None:
        super().__init__(plain.arena, plain.tick, plain.budget)
        self._plain = plain
        self.lap = max(1, plain.least // 2)

    def place(self, number: int) -> Place:
        if number not in self._places:
            place = self._plain.place(number)
            clocks = (*place.clocks, PROGRESS_CLOCK)
            steps = tuple(part for step in place.steps for part in self._parts(step, len(clocks)))
            mine, theirs = _by_action(steps)
            place = place._replace(clocks=clocks, steps=steps, mine=mine, theirs=theirs)
            self._places[number] = place
        return self._places[number]

    def clock_names(self, clocks: Iterable[int]) -> list[str]:
        *plain, _ = clocks
        return [*super().clock_names(plain), "time since progress"]

    def _parts(self, step: TimedStep, clock: int) -> list[TimedStep]:
        counted = step._replace(resets=(*step.resets, PROGRESS_CLOCK), progress=True)
        if step.progress:
            return [counted]
        early = (clock, 0, bound(self.lap, True))
        return [
            step._replace(guard=(*step.guard, early)),
            counted._replace(guard=(*step.guard, negation(early))),
        ]


def clock_update(source: tuple[int, ...], resets: Iterable[int], target: tuple[int, ...]) -> Update:
    """How a step maps one place's clocks to the next one's."""
    return (0, *(source.index(k) + 1 if k in source and k not in resets else 0 for k in target))


def with_model(
    arena: Arena, known: Iterable[Fraction], budget: Budget, job: Callable[[Model], T]
) -> T:
    """Runs `job`, and again with a finer tick whenever the arena brings a new denominator.

    The arena is expanded on demand, so its constants are not known beforehand. It is also cached,
    so a new start is cheap.
    """
    scale = lcm(*(constant.denominator for constant in known))
    while True:
        try:
            return job(Model(arena, Fraction(1, scale), budget))
        except FinerTickNeeded as finer:
            scale = lcm(scale, finer.constant.denominator)
