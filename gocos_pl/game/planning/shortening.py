"""Makes a plan cheaper, by Nakhost and Müller's action elimination and neighbourhood search."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Hashable
from heapq import heappop, heappush

from gocos_pl.arena.propositions import members
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.planning.sequential import SequentialPlan, replayed
from gocos_pl.game.planning.space import Happening, Situation, Space


def without_needless(
    space: Space, plan: SequentialPlan, go_on: Callable[[], bool]
) -> SequentialPlan:
    """Leaves out each action in turn, with all that then cannot happen, and sees if that does."""
    k = 0
    while k < len(plan.moves) and go_on():
        moves, situations = plan.moves, plan.situations
        optional = not space.ends >> moves[k].event & 1
        rest = replayed(space, situations[k], moves[k + 1 :]) if optional else None
        shorter = rest and replayed(space, situations[0], moves[:k] + rest.moves)
        if shorter and shorter.cost < plan.cost:
            plan = shorter
        else:
            k += 1
    return plan


def shortest_nearby(
    space: Space, plan: SequentialPlan, serial: bool, go_on: Callable[[], bool]
) -> SequentialPlan:
    """The cheapest way through the situations that a breadth-first search from all of it meets."""
    situations: list[Situation] = []
    numbers: dict[Hashable, int] = {}
    edges: list[list[tuple[int, int, Happening]]] = []
    unvisited: deque[int] = deque()

    def number(situation: Situation) -> int:
        found = numbers.setdefault(space.key(situation), len(situations))
        if found == len(situations):
            situations.append(situation)
            edges.append([])
            unvisited.append(found)
        return found

    last_on_plan = max(map(number, plan.situations))
    while unvisited and (unvisited[0] <= last_on_plan or go_on()):
        source = unvisited.popleft()
        for event in members(space.events(situations[source], serial)):
            for case, after in enumerate(space.after(situations[source], event)):
                move = Happening(event, case)
                edges[source].append((space.cost(event, after), number(after), move))
    moves = _cheapest(edges, lambda k: k > 0 and space.is_goal(situations[k]))
    found = replayed(space, plan.situations[0], moves)
    return found if found and found.cost < plan.cost else plan


def _cheapest(
    edges: list[list[tuple[int, int, Happening]]], is_goal: Callable[[int], bool]
) -> list[Happening]:
    costs, ways, queue = {0: 0}, dict[int, tuple[int, Happening]](), [(0, 0)]
    while queue:
        cost, source = heappop(queue)
        if cost > costs[source]:
            continue
        if is_goal(source):
            moves = []
            while source:
                source, move = ways[source]
                moves.append(move)
            return moves[::-1]
        for more, target, move in edges[source]:
            if cost + more < costs.get(target, INF):
                costs[target], ways[target] = cost + more, (source, move)
                heappush(queue, (cost + more, target))
    return []
