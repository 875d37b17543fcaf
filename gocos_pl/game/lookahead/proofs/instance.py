"""A projection at given clock values, as a scheduling problem in whole units."""

from __future__ import annotations

from gocos_pl.dbm.constraints import INF, Constraint, Constraints, bound, greatest, is_strict
from gocos_pl.game.claims import GRAIN, Point
from gocos_pl.game.lookahead.proofs.projection import Projection


class Instance:
    """The clocks are rounded in the controller's favour, so `zone` is lost if it has no schedule.

    A unit is so small a part of a tick that taking one off each strict bound loses no schedule.
    """

    def __init__(self, projection: Projection, point: Point) -> None:
        past, edges = projection.past, projection.edges
        self.projection = projection
        self.units = units = 1 + sum(is_strict(limit) for *_, limit in edges)
        self.size = len(projection.layout.events)
        self.releases = [0] * self.size
        self.dues = [INF] * self.size
        self.gaps: list[tuple[int, int, int]] = []
        # Time counts from the reset of a clock with a deadline, so that waiting keeps the zone.
        origin = next((first for first, second, _ in edges if first < past <= second), 0)
        self.origin = origin
        zone: dict[Constraint, None] = {}
        for first, second, limit in edges:
            gap = greatest(limit, units)
            if min(first, second) >= past:
                self.gaps.append((first, second, gap))
            elif second >= past:
                reset = -((point[first] - point[origin]) // GRAIN)
                zone[origin, first, bound(reset, False)] = None
                self.dues[second] = min(self.dues[second], reset * units + gap)
            elif first >= past:
                reset = (point[origin] - point[second]) // GRAIN
                zone[second, origin, bound(-reset, False)] = None
                self.releases[first] = max(self.releases[first], reset * units - gap)
        self.zone: Constraints = tuple(c for c in zone if c[0] != c[1])
