"""The clock values at which an STNU is not dynamically controllable.

This is Morris's check (*Dynamic Controllability and Dispatchability Relationships*, 2014), with the
past left open. What it derives between two points of the past is a bound on two clocks.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from typing import Generic, NamedTuple

from gocos_pl.dbm.constraints import ZERO, Constraints, add, bound, negation, shifted
from gocos_pl.game.lookahead.relaxation.stnu import NOW, STNU, ContingentLink, Derivation, R
from gocos_pl.game.thresholds import MOST_BYPASSES


class Conflict(NamedTuple):
    """The network is not controllable where the clocks meet the constraints."""

    constraints: Constraints
    path: Derivation


def conflicts(network: STNU[R], check: Callable[[], None]) -> list[Conflict]:
    """A negative cycle among the points to come is the only one, as it holds at all values."""
    into = [dict(edges) for edges in network.into]
    if cycle := _bypass(into, network.hindsight) if network.links else None:
        return [Conflict((), cycle)]
    return list(_Propagation(network.past, into, network.links, check).conflicts())


def reasons(path: Derivation, most: int = 100_000) -> list[object]:
    """Along the path: each says that its later point comes at most so long after the earlier."""
    found: list[object] = []
    unvisited: list[object] = [path]
    while unvisited and len(found) < most:
        item = unvisited.pop()
        if type(item) is tuple:
            unvisited += reversed(item)
        elif item is not None:
            found.append(item)
    return found


_Edges = list[dict[int, tuple[int, R | Derivation]]]


def _bypass(into: _Edges[R], points: set[int]) -> Derivation:
    """Keeps what the points imply for the others. The controller need not foresee their times.

    Gives a negative cycle, if it meets one.
    """
    onward: dict[int, set[int]] = {point: set() for point in points}
    for target, edges in enumerate(into):
        for source in edges.keys() & points:
            onward[source].add(target)
    for point in sorted(points, key=lambda p: len(into[p]) * len(onward[p])):
        arrivals, into[point] = into[point], {}
        if (loop := arrivals.pop(point, None)) and loop[0] < ZERO:
            return loop[1], None
        departures = [(target, *into[target].pop(point)) for target in onward.pop(point) - {point}]
        for source in arrivals.keys() & onward.keys():
            onward[source].discard(point)
        if len(arrivals) * len(departures) > MOST_BYPASSES + len(arrivals) + len(departures):
            continue
        for source, (first, there) in arrivals.items():
            for target, second, on in departures:
                known = into[target].get(source)
                if known is None or add(first, second) < known[0]:
                    into[target][source] = add(first, second), (there, (on, None))
                    if source in onward:
                        onward[source].add(target)
    return None


class _Propagation(Generic[R]):
    def __init__(
        self, past: int, into: _Edges[R], links: list[ContingentLink], check: Callable[[], None]
    ) -> None:
        self._past = past
        self._into = into
        self._check = check
        self._ending = {link.end: link for link in links}
        self._starting = {link.start: link for link in links}
        self._negative = {
            point: negative
            for point, edges in enumerate(into)
            if (negative := [(p, *edge) for p, edge in edges.items() if edge[0] < ZERO])
            or point in self._starting
        }
        """The points that are yet to be propagated from, with their negative edges."""
        self._open: dict[int, Derivation] = {}

    def conflicts(self) -> Iterator[Conflict]:
        # The latest first, as each point needs those after it.
        for point in sorted(self._negative, reverse=True):
            if point >= self._past and point in self._negative and (cycle := self._settle(point)):
                yield Conflict((), cycle)
                return
        for source in range(self._past):
            edges = [(p, *edge) for p, edge in self._into[source].items()]
            for seeds, label in self._seeds(source, edges):
                yield from self._to_the_past(source, seeds, label)

    def _seeds(
        self, source: int, edges: list[tuple[int, int, R | Derivation]]
    ) -> Iterator[tuple[list[tuple[int, int, Derivation]], ContingentLink | None]]:
        """The ordinary edges, and apart from them the one for the longest duration."""
        if edges:
            yield [(limit, point, (reason, None)) for point, limit, reason in edges], None
        if link := self._starting.get(source):
            yield [(bound(-link.most, False), link.end, (link.slow, None))], link

    def _settle(self, first: int) -> Derivation:
        """Replaces the negative edges into a point by edges that are not, or come from the past.

        Gives a negative cycle, if it meets one.
        """
        stack = [(first, self._backwards(first))]
        while stack:
            source, work = stack[-1]
            wanted = next(work, None)
            if wanted is None:
                stack.pop()
                self._open.pop(source, None)
                del self._negative[source]
                continue
            point, self._open[source] = wanted
            if point in self._open:
                sources = [source for source, _ in stack]
                cycle: Derivation = None
                for source in sources[sources.index(point) :]:
                    cycle = self._open[source], cycle
                return cycle
            stack.append((point, self._backwards(point)))
        return None

    def _backwards(self, source: int) -> Iterator[tuple[int, Derivation]]:
        """Yields each point that must be settled before it can go on, with the way from there."""
        self._check()
        into, past, negative = self._into, self._past, self._negative
        own = into[source]
        for seeds, label in self._seeds(source, negative[source]):
            queue = _Queue(seeds)
            for distance, point, path in queue:
                if distance >= ZERO or point < past:
                    if point != source and (point not in own or distance < own[point][0]):
                        own[point] = distance, path
                    continue
                if point in negative:
                    yield point, path
                self._extend(queue, distance, point, path, label)

    def _extend(
        self,
        queue: _Queue,
        distance: int,
        point: int,
        path: Derivation,
        label: ContingentLink | None,
    ) -> None:
        past, best = self._past, queue.best
        for before, (limit, reason) in self._into[point].items():
            if limit >= ZERO or before < past:
                total = add(distance, limit)
                if before not in best or total < best[before][0]:
                    queue.push(total, before, (reason, path))
        link = self._ending.get(point)
        if link and link is not label and (link.start >= past or queue.future):
            queue.push(shifted(distance, link.least), link.start, (link.quick, path))

    def _to_the_past(
        self, source: int, seeds: list[tuple[int, int, Derivation]], label: ContingentLink | None
    ) -> Iterator[Conflict]:
        """The past cannot react to anything, so this goes on at any distance."""
        self._check()
        queue = _Queue(seeds, future=False)
        for distance, point, path in queue:
            if point >= self._past:
                self._extend(queue, distance, point, path, label)
        for point, (distance, path) in queue.best.items():
            link = self._ending.get(point)
            if point < self._past:
                bounds = [(point, distance)]
            elif link and link is not label and link.start < self._past:
                # It is under way, and can end at its least duration or now, whichever is later.
                bounds = [(link.start, shifted(distance, link.least)), (NOW, distance)]
                path = link.quick, path
            else:
                continue
            if all(clock != source or limit < ZERO for clock, limit in bounds):
                broken = (negation((clock, source, b)) for clock, b in bounds if clock != source)
                yield Conflict(tuple(broken), path)


class _Queue:
    """Dijkstra's. A point of the past may come more than once, as its edges may be negative."""

    def __init__(self, seeds: list[tuple[int, int, Derivation]], future: bool = True) -> None:
        self.future = future
        """Whether its source is yet to come."""
        self.best: dict[int, tuple[int, Derivation]] = {}
        self._heap: list[tuple[int, int]] = []
        for seed in seeds:
            self.push(*seed)

    def push(self, distance: int, point: int, path: Derivation) -> None:
        if point not in self.best or distance < self.best[point][0]:
            self.best[point] = distance, path
            heapq.heappush(self._heap, (distance, point))

    def __iter__(self) -> Iterator[tuple[int, int, Derivation]]:
        heap, best = self._heap, self.best
        while heap:
            distance, point = heapq.heappop(heap)
            if best[point][0] == distance:
                yield distance, point, best[point][1]
