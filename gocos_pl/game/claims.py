"""Claims: that the controller wins, or loses, a node of the game throughout a zone."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple, Protocol, TypeVar

from gocos_pl.arena.configurations import Start
from gocos_pl.base.graphs import reachable
from gocos_pl.controller.automaton import Location
from gocos_pl.dbm.constraints import Constraints, satisfies
from gocos_pl.dbm.zone import Zone, zone_of
from gocos_pl.game.rules import Rules
from gocos_pl.mtl.monitor import Monitor

GRAIN = 1 << 12
"""A point counts in this fraction of a tick. Only the order of its fractional parts matters."""

Point = tuple[int, ...]


class Node:
    """A node of the game, with the claims about it that searches may use."""

    __slots__ = ("hypotheses", "lost", "size", "valuation", "version", "won")

    def __init__(self, size: int) -> None:
        self.size = size
        """The size of its zones."""
        self.won: list[Claim] = []
        self.lost: list[Claim] = []
        self.hypotheses: list[Claim] = []
        """Under a ranked goal: where a step of progress is taken to win, until disproved."""
        self.valuation: Sequence[Fraction] = ()
        """For a root: the controller's clocks as the game begins, exactly and in ticks."""
        self.version = 0
        """Grows whenever these lists or their claims change."""

    def claims(self, wins: bool) -> list[Claim]:
        return self.won if wins else self.lost


class Tactic:
    """How one side plays a round. Each engine has its own kinds."""

    __slots__ = ()


class Frame:
    """One examination of a claim. Once closed, it stands for the frame that it waits on."""

    __slots__ = ("depth", "open", "waits_on")

    def __init__(self, depth: int) -> None:
        self.depth = depth
        self.open = True
        self.waits_on: Frame | None = None


@dataclass(slots=True, eq=False, repr=False)
class Claim:
    node: Node
    witness: Point
    """The point for which it was made. The zone always holds it."""
    wins: bool
    rank: int
    """Its age. Under a ranked goal, a win rests on older wins, steps of progress aside."""
    constraints: Constraints = ()
    """Its zone, without redundancy."""
    move: Tactic | None = None
    """The engine's account of why it holds. None if it is just the union of `uses`."""
    uses: list[Claim] = field(default_factory=list)
    users: dict[Claim, None] = field(default_factory=dict)
    """Kept only while it is not settled."""
    settled: bool = False
    """Proved for good."""
    stale: bool = False
    """A claim that it uses has shrunk or died."""
    dead: bool = False
    frame: Frame | None = None
    proofs_seen: int = -1
    """The ledger's count of proofs, or of settled losses, when it was last examined."""

    @property
    def zone(self) -> Zone:
        """As a matrix, which most claims never need."""
        return zone_of(self.node.size, self.constraints)

    def holds_at(self, point: Point) -> bool:
        return satisfies(point, GRAIN, self.constraints)


class Question(NamedTuple):
    """A judge needs a claim about this point, which none covers yet."""

    node: Node
    point: Point
    progress: bool
    """Whether the step that leads there counts as progress."""


class Finding(NamedTuple):
    """One round of the game, decided from the claims about its successors."""

    wins: bool
    constraints: Constraints
    """Where the same argument applies."""
    uses: list[Claim]
    move: Tactic | None


N = TypeVar("N", bound=Node)


class Game(Protocol[N]):
    """What an engine adds to the search."""

    rules: Rules
    monitor: Monitor
    brief: int
    """How many of its nodes make a short search."""

    def root(self, start: Start) -> N:
        """The first node."""

    def judge(self, node: N, point: Point) -> Generator[Question, None, Finding]:
        """Plays one round. After each question, some claim covers the point asked about."""

    def exact(self, node: Node) -> bool:
        """Whether the controller has a clock for every obligation there."""

    def locations(self, win: Claim) -> list[Location]:
        """The controller that follows a won root, whose location comes first."""


def origin(root: Node) -> Point:
    """The point at which a game begins.

    It lies in the region of the root's valuation, and all constraints count whole ticks. So it has
    the same winner, and a claim holds at both or at neither, however odd the valuation is.
    """
    values = root.valuation[: root.size] or (Fraction(0),) * root.size
    ranks = {part: rank for rank, part in enumerate(sorted({value % 1 for value in values}))}
    return tuple([value // 1 * GRAIN + 2 * ranks[value % 1] for value in values])


def closure(root: Claim) -> list[Claim]:
    """Every claim on which `root` rests, itself first."""
    return list(reachable([root], lambda claim: claim.uses))


def covering(claims: list[Claim], point: Point) -> Claim | None:
    for claim in claims:
        if satisfies(point, GRAIN, claim.constraints):
            return claim
    return None
