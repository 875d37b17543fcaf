"""The peer for temporal networks: Morris's cubic check of dynamic controllability (CPAIOR 2014).

It shares no code with gocos. `python benchmarks/morris.py FILE` prints its verdict as JSON.
"""

import heapq
import json
import sys
import time
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import networks

ZERO, INFINITY = Decimal(0), Decimal("inf")


class DistanceGraph:
    """The labelled distance graph of the network's normal form.

    There a contingent link starts at a point of its own, and may take no time. So its upper-case
    edge is the only negative edge into that point, and needs no label.
    """

    def __init__(self, network: networks.Network) -> None:
        self._into: dict[int, dict[int, Decimal]] = defaultdict(dict)
        self._lower_case: dict[int, int] = {}
        for link in network.required:
            self._link(*link)
        fresh = max(network.points, default=0) + 1
        for start, (first, end, low, high) in enumerate(network.contingent, fresh):
            self._link(first, start, low, low)
            self._link(start, end, ZERO, high - low)
            self._lower_case[end] = start
        # Negative edges are kept apart: an upper-case one must not replace the edge beside it.
        self._negative = {
            point: negative
            for point, edges in self._into.items()
            if (negative := {origin: weight for origin, weight in edges.items() if weight < 0})
        }
        for _, end, low, high in network.contingent:
            if low < high:
                self._negative[self._lower_case[end]] = {end: low - high}
        self._begun: set[int] = set()
        self._done: set[int] = set()

    def controllable(self) -> bool:
        return all(map(self._propagate_back, self._negative))

    def _link(self, first: int, second: int, low: Decimal, high: Decimal) -> None:
        self._add(first, second, high)
        self._add(second, first, -low)

    def _add(self, origin: int, point: int, weight: Decimal) -> None:
        if weight < self._into[point].get(origin, INFINITY):
            self._into[point][origin] = weight

    def _propagate_back(self, source: int) -> bool:
        """Bypasses the negative edges into `source`. False if that meets a negative cycle."""
        if source in self._begun:
            return source in self._done
        self._begun.add(source)
        distance = {source: ZERO} | self._negative[source]
        queue = sorted((weight, origin) for origin, weight in self._negative[source].items())
        while queue:
            length, point = heapq.heappop(queue)
            if length > distance[point]:
                continue
            if length >= 0:
                self._add(point, source, length)
                continue
            if point in self._negative and not self._propagate_back(point):
                return False
            for origin, weight in self._suitable_edges(point, source):
                if length + weight < distance.get(origin, INFINITY):
                    distance[origin] = length + weight
                    heapq.heappush(queue, (length + weight, origin))
        self._done.add(source)
        return True

    def _suitable_edges(self, point: int, source: int) -> list[tuple[int, Decimal]]:
        edges = [(origin, weight) for origin, weight in self._into[point].items() if weight >= 0]
        # A lower-case edge never reduces with the upper-case edge of its own link.
        if self._lower_case.get(point, source) != source:
            edges.append((self._lower_case[point], ZERO))
        return edges


def verdict(network: networks.Network) -> str:
    return "controllable" if DistanceGraph(network).controllable() else "uncontrollable"


def main(file: str) -> None:
    network = networks.read(Path(file))
    begin = time.perf_counter()
    print(json.dumps({"verdict": verdict(network), "seconds": time.perf_counter() - begin}))


if __name__ == "__main__":
    main(*sys.argv[1:])
