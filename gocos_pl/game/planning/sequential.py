"""A sequence of moves that reaches the goal, and playing one again after a change."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gocos_pl.arena.propositions import members
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.planning.space import Happening, Situation, Space


class SequentialPlan(NamedTuple):
    moves: list[Happening]
    situations: list[Situation]
    """The first, and the one after each move."""
    cost: int
    spares: list[int]
    """For each move, the time that is left then until the next deadline. It is negative if late."""

    @property
    def spare(self) -> int:
        return min(self.spares, default=INF)

    @property
    def makespan(self) -> int:
        return self.situations[-1].time - self.situations[0].time


class Replay:
    """Plays moves one by one."""

    def __init__(self, space: Space, start: Situation, planned: Iterable[Happening] = ()) -> None:
        """Where an action can end in several ways, it prefers the `planned` ones."""
        self._space = space
        self._planned = {move.event for move in planned} if space.ends else set()
        self.now = start
        self.moves: list[Happening] = []
        self._situations = [start]

    @property
    def arrived(self) -> bool:
        return bool(self.moves) and self._space.is_goal(self.now)

    def take(self, move: Happening) -> bool:
        following = self._space.follow(self.now, move)
        if following:
            self.now = following
            self.moves.append(move)
            self._situations.append(following)
        return following is not None

    def wait(self) -> bool:
        """Lets the next action end."""
        space = self._space
        ends = space.strips.tasks[self.now.running[0][2]].closings & space.ends
        ordered = sorted(members(ends), key=lambda end: end not in self._planned)
        return any(self.take(Happening(end)) for end in ordered)

    def wait_for(self, end: Happening) -> bool:
        """True also if its action is not under way."""
        task = self._space.strips.events[end.event].task
        while any(other == task for _, _, other in self.now.running):
            if not (self.take(end) or self.wait()):
                return False
        return True

    def take_soon(self, move: Happening) -> bool:
        """After the ends that are due, which would win a tie."""
        while self.now.running and self._space.must_wait(self.now):
            if not self.wait():
                return False
        return self.take(move)

    def plan(self) -> SequentialPlan | None:
        """Once all that is under way has ended. None if that is not at the goal."""
        while not self.arrived:
            if not (self.now.running and self.wait()):
                return None
        return plan_of(self._space, self.moves, self._situations)


def plan_of(space: Space, moves: list[Happening], situations: list[Situation]) -> SequentialPlan:
    steps = list(zip(moves, situations, situations[1:], strict=False))
    cost = sum(space.cost(move.event, after) for move, _, after in steps)
    spares = [space.spare(before) - after.time + before.time for _, before, after in steps]
    return SequentialPlan(moves, situations, cost, spares)


def replayed(space: Space, start: Situation, moves: Sequence[Happening]) -> SequentialPlan | None:
    """Leaves out the moves that cannot be made, and those after the goal."""
    player = Replay(space, start, moves)
    for move in moves:
        if space.ends >> move.event & 1:
            if not player.wait_for(move):
                return None
        elif not player.take_soon(move):
            continue
        if player.arrived:
            break
    return player.plan()
