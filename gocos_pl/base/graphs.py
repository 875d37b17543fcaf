"""The graph algorithms. None recurses, as our graphs run deeper than Python's stack."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

V = TypeVar("V", bound=Hashable)
W = TypeVar("W")


def reachable(roots: Iterable[V], successors: Callable[[V], Iterable[V]]) -> Iterator[V]:
    """Breadth first, and each once. A vertex is given before its successors are asked for."""
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for vertex in found:  # The list grows as vertices are met.
        yield vertex
        for other in successors(vertex):
            if other not in seen:
                seen.add(other)
                found.append(other)


def postorder(roots: Iterable[V], successors: Callable[[V], Iterable[V]]) -> Iterator[V]:
    """Depth first. Each vertex comes after its successors, but for those that close a cycle."""
    seen: set[V] = set()
    path: list[V] = []
    untried = [iter(roots)]
    while untried:
        for vertex in untried[-1]:
            if vertex not in seen:
                seen.add(vertex)
                path.append(vertex)
                untried.append(iter(successors(vertex)))
                break
        else:
            untried.pop()
            if path:
                yield path.pop()


def grouped(pairs: Iterable[tuple[V, W]]) -> dict[V, list[W]]:
    """The second of each pair by the first, as the targets of arcs by their sources."""
    found: dict[V, list[W]] = {}
    for key, value in pairs:
        found.setdefault(key, []).append(value)
    return found


def components(arcs: Sequence[tuple[V, V]]) -> dict[V, int]:
    """The strongly connected component of each vertex, by Kosaraju's two passes."""
    onward, back = grouped(arcs), grouped((target, source) for source, target in arcs)
    found: dict[V, int] = {}
    for number, root in enumerate(reversed([*postorder(onward, lambda v: onward.get(v, ()))])):
        if root not in found:
            for vertex in reachable([root], lambda v: set(back.get(v, ())).difference(found)):
                found[vertex] = number
    return found


def topological(earlier: Sequence[Iterable[int]], keys: Sequence[int] | None = None) -> list[int]:
    """Kahn's order of the vertices from 0, without those that lie on or behind a cycle.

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


def before_cycles(graph: Mapping[V, Iterable[V | None]]) -> set[V]:
    """The keys that lie on a cycle or lead to one. Arcs that lead to no key do not count."""
    number: dict[V | None, int] = {vertex: k for k, vertex in enumerate(graph)}
    edges = [[number[other] for other in others if other in number] for others in graph.values()]
    ending = set(topological(edges))
    return {vertex for vertex in graph if number[vertex] not in ending}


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
