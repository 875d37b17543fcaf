"""Topological order and shortest paths, on vertices that are numbered from 0."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

V = TypeVar("V", bound=Hashable)


def topological(earlier: Sequence[Iterable[int]], keys: Sequence[int] | None = None) -> list[int]:
    """Kahn's order, without the vertices that lie on or behind a cycle.

    Of those that may come next, it takes the one with the least key, or else the first one freed.
    """
    waiting = [0] * len(earlier)
    later: list[list[int]] = [[] for _ in earlier]
    for vertex, before in enumerate(earlier):
        for other in before:
            waiting[vertex] += 1
            later[other].append(vertex)
    free = sorted((keys[v] if keys else 0, v) for v, count in enumerate(waiting) if not count)
    found: list[int] = []
    freed = 0
    while free:
        found.append(heapq.heappop(free)[1])
        for other in later[found[-1]]:
            waiting[other] -= 1
            if not waiting[other]:
                freed += 1
                heapq.heappush(free, (keys[other] if keys else freed, other))
    return found


def has_cycle(graph: Mapping[V, Iterable[V | None]]) -> bool:
    """Among its keys, which may be anything. Edges that lead elsewhere do not count."""
    number: dict[V | None, int] = {vertex: k for k, vertex in enumerate(graph)}
    edges = [[number[other] for other in others if other in number] for others in graph.values()]
    return len(topological(edges)) < len(edges)


def propagate(
    times: list[int],
    arcs: Sequence[Iterable[tuple[int, int]]],
    changed: Iterable[int],
    effort: int,
    latest: Sequence[int] | None = None,
) -> bool:
    """Raises `times` to the least solution of difference constraints, by Bellman and Ford.

    `(w, gap)` in `arcs[v]` says that the time of v minus that of w is at most `gap`. Only the arcs
    of the `changed` vertices may be broken at first. It is False if a time passes its `latest`, or
    after `effort` visits, as on a cycle. Even then each time is implied by the constraints.
    """
    waiting = deque(changed)
    while waiting:
        vertex = waiting.popleft()
        effort -= 1
        if effort < 0 or (latest is not None and times[vertex] > latest[vertex]):
            return False
        for other, gap in arcs[vertex]:
            if times[vertex] - gap > times[other]:
                times[other] = times[vertex] - gap
                waiting.append(other)
    return True
