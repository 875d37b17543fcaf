"""Best-first search with deferred evaluation and preferred operators, as in Richter and Westphal's
LAMA. A successor is neither made nor estimated until its turn comes."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from heapq import heappop, heappush
from itertools import count
from random import Random
from typing import NamedTuple

from gocos_pl.arena.propositions import members
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.planning.heuristic import Heuristic
from gocos_pl.game.planning.sequential import SequentialPlan, plan_of
from gocos_pl.game.planning.space import Happening, Situation


class Style(NamedTuple):
    """The successors of a situation come in the order of `estimate + cost * g + time * t`, where g
    is what it cost to get there, and t the time."""

    cost: float = 0
    time: float = 0
    boost: int = 0
    """So many turns go to the preferred operators each time that the search gets nearer."""
    eager: bool = False
    """Whether it looks at all preferred successors before it goes on from one of them."""
    thorough: bool = False
    """Whether it goes on from a situation again when it finds a cheaper way there."""
    uniform: bool = False
    """Whether all actions cost the same. Otherwise it tries the quick ones in every order first."""
    serial: bool = False
    """Whether each action ends before the next begins."""
    target: int = 0
    """Facts that held at the end of another plan. A goal that only says what must not hold leaves
    the relaxation in the dark, and these show it the way."""
    nearest: bool = False
    """Whether it makes for the nearest goal. On a round of many places the relaxed plan is a tree,
    which says little about the order."""
    margin: int | None = None
    """How long before its deadline an obligation has to be met. None to ignore deadlines."""


class _Visit(NamedTuple):
    situation: Situation
    cost: int
    move: Happening | None
    parent: _Visit | None


_Waiting = tuple[float, int, int, _Visit, int]


class BestFirst:
    """It can be stopped and resumed."""

    def __init__(
        self, heuristic: Heuristic, start: Situation, style: Style, chance: Random | None = None
    ) -> None:
        """`chance` breaks the ties, which otherwise go by the order of the events."""
        self._space = heuristic.space
        self._heuristic = heuristic
        self._style = style
        self._chance = chance
        self._start = start
        self.bound = INF
        """It looks only where it expects a plan that costs less."""
        self._queues: list[list[_Waiting]] = [[], [], []]
        """All successors, the preferred ones, and those of situations with something new."""
        self._turns = [0, 0, 0]
        self._forced: list[tuple[_Visit, int]] = []
        self._order = count()
        self._seen: dict[Hashable, tuple[int, int]] = {}
        self._taken: set[int] = set()
        self._met: dict[int, int] = {}
        """For each estimate, the facts that have held in a situation with it."""
        self._nearest = INF
        self._best: _Visit | None = None
        self._root: _Visit | None = _Visit(start, 0, None, None)

    @property
    def exhausted(self) -> bool:
        return not (self._root or self._forced or any(self._queues))

    def retreat(self, chance: Random) -> BestFirst:
        """A new search, from some situation on the way to the nearest one that this has reached."""
        way, visit = [], self._best
        while visit:
            way.append(visit)
            visit = visit.parent
        search = BestFirst(self._heuristic, self._start, self._style, chance)
        if way:
            search._root = way[int(len(way) * chance.random() ** 2)]
        return search

    def run(self, go_on: Callable[[], bool]) -> SequentialPlan | None:
        space, style = self._space, self._style
        self._heuristic.reweigh(style.uniform, self._chance)
        if self._root:
            self._expand(self._root)
            self._root = None
        while go_on() and (chosen := self._next()):
            parent, event = chosen
            for case, situation in enumerate(space.after(parent.situation, event)):
                visit = self._arrive(parent, Happening(event, case), situation)
                if visit and space.is_goal(visit.situation):
                    return self._plan(visit)
                if visit:
                    self._expand(visit)
        return None

    def _next(self) -> tuple[_Visit, int] | None:
        if self._forced:
            return self._forced.pop()
        queues, turns = self._queues, self._turns
        while any(queues):
            k = min((k for k, queue in enumerate(queues) if queue), key=turns.__getitem__)
            _, _, number, parent, event = heappop(queues[k])
            if number not in self._taken:
                turns[k] += 1
                self._taken.add(number)
                return parent, event
        return None

    def _arrive(self, parent: _Visit, move: Happening, situation: Situation) -> _Visit | None:
        space = self._space
        cost = space.cost(move.event, situation)
        if self._style.uniform and cost > space.unit:
            cost = space.typical - space.unit
        cost += parent.cost
        spare, margin = 0, self._style.margin
        if margin is not None:
            spare = space.spare(situation)
            if situation.time - parent.situation.time > space.spare(parent.situation) - margin:
                return None
        key = space.key(situation)
        cheapest, most_spare = self._seen.get(key, (INF, -INF))
        if cost >= self.bound or not (
            spare > most_spare or (self._style.thorough and cost < cheapest)
        ):
            return None
        self._seen[key] = min(cost, cheapest), max(spare, most_spare)
        return _Visit(situation, cost, move, parent)

    def _expand(self, visit: _Visit) -> None:
        space, situation = self._space, visit.situation
        events = space.events(situation, self._style.serial)
        if events.bit_count() < 2:  # there is nothing to decide, and so nothing to estimate
            for event in members(events):
                self._forced.append((visit, event))
            return
        style = self._style
        estimate = self._heuristic(situation, style.margin, style.target, style.nearest)
        if estimate is None or visit.cost + estimate.cost >= self.bound:
            return
        distance = estimate.distance
        if distance < self._nearest:
            self._nearest, self._best = distance, visit
            self._turns[1] -= self._style.boost
        met = self._met.get(distance, 0)
        self._met[distance] = met | situation.facts
        novel = (2,) if situation.facts & ~met and not self._style.thorough else ()
        priority = distance + self._style.cost * visit.cost + self._style.time * situation.time
        preferred = events & estimate.preferred
        sooner = priority - 4 * space.typical * self._style.eager
        for event in (*self._listed(preferred & ~space.ends), *members(preferred & space.ends)):
            self._push((0, 1, *novel), sooner, distance, visit, event)
        for event in self._listed(events & ~preferred):
            self._push((0, *novel), priority, distance + 1, visit, event)

    def _listed(self, events: int) -> list[int]:
        found = list(members(events))
        if self._chance:
            self._chance.shuffle(found)
        return found

    def _push(
        self, queues: tuple[int, ...], first: float, then: int, visit: _Visit, event: int
    ) -> None:
        waiting = first, then, next(self._order), visit, event
        for k in queues:
            heappush(self._queues[k], waiting)

    def _plan(self, visit: _Visit) -> SequentialPlan:
        moves, situations = [], [visit.situation]
        while visit.move and visit.parent:
            moves.append(visit.move)
            visit = visit.parent
            situations.append(visit.situation)
        return plan_of(self._space, moves[::-1], situations[::-1])
