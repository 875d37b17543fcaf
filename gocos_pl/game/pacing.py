"""What keeps the search from taking quadratic time. No verdict depends on any of it."""

from __future__ import annotations

import heapq

from gocos_pl.dbm.constraints import Constraints
from gocos_pl.dbm.zone import zone_of
from gocos_pl.game.claims import GRAIN, Claim, Node, Point
from gocos_pl.game.ledger import apart
from gocos_pl.game.thresholds import SLIDING


class Slides:
    """A short loop under a distant bound takes one lap off an assumed claim at a time.

    To decide each lap as it comes off takes linear time; to wait until the play gets there would
    take quadratic.
    """

    def __init__(self) -> None:
        self._counts: dict[Claim, int] = {}
        self._former: dict[Claim, Constraints] = {}
        self._nodes: set[Node] = set()

    def shrank(self, claim: Claim, before: Constraints) -> None:
        count = self._counts[claim] = self._counts.get(claim, 0) + 1
        if count > SLIDING:
            self._former[claim] = before
            self._nodes.add(claim.node)

    def restart(self, claim: Claim) -> None:
        self._counts.pop(claim, None)

    def shed(self, claim: Claim) -> Point | None:
        """A point that the claim has just lost, if it is sliding."""
        former = self._former.pop(claim, None)
        lost = [] if former is None else zone_of(claim.node.size, former).without(claim.constraints)
        return lost[0].lowest(GRAIN) if lost else None

    def initial_zone(self, node: Node, point: Point, wins: bool) -> Constraints:
        """Where a new claim starts: not in what is proved, if it would slide through all that."""
        return apart(point, node.claims(not wins)) if node in self._nodes else ()


class Agenda:
    """The hypotheses that wait to be checked.

    Those that the latest check has made come first, so the order is depth first. Among those the
    oldest comes first, since the search has met it furthest from the root.
    """

    def __init__(self) -> None:
        self._round = 0
        self._keys: dict[Claim, tuple[int, int]] = {}
        self._waiting: list[tuple[tuple[int, int], Claim]] = []
        self._patience = 0

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def __contains__(self, claim: Claim) -> bool:
        """Whether it is a hypothesis, checked or not."""
        return claim in self._keys

    def add(self, hypothesis: Claim) -> None:
        key = self._keys.setdefault(hypothesis, (-self._round, hypothesis.rank))
        heapq.heappush(self._waiting, (key, hypothesis))

    def pop(self) -> Claim:
        self._round += 1
        return heapq.heappop(self._waiting)[1]

    def begin(self) -> None:
        """The root has been decided for the hypotheses as they stand."""
        self._patience = self._round * 5 // 4 + 8

    @property
    def overdue(self) -> bool:
        """Whether to search from the root again. To do so after each refuted one is quadratic."""
        return self._round > self._patience
