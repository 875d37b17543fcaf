"""One round of the game at one valuation, and the zone in which it goes the same way."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gocos_pl.arena.model import TimedStep
from gocos_pl.dbm.constraints import (
    INF,
    Constraints,
    allowed_delay,
    lowers,
    negation,
    opened,
    renamed,
    satisfies,
    span,
    uppers,
)
from gocos_pl.game.claims import GRAIN, Claim, Finding, Point, Question
from gocos_pl.game.product import Edge, Product, ProductNode
from gocos_pl.game.rules import Rules, Window
from gocos_pl.game.zones.ray import Argument, Stretch, gaps, successor

Link = tuple[Edge, Claim]


class Plan(NamedTuple):
    """How the controller wins."""

    action: str | None
    """None to pass."""
    window: Constraints
    edges: list[Edge]
    """Those that the round may take."""


class Counter(NamedTuple):
    """How the environment wins."""

    threat: Link | None
    """The step that it takes, unless the controller acts strictly earlier."""
    answer: Link | None
    """The step with which it answers a pass. If None, it takes none or the pass is not allowed."""
    refutations: list[Link]
    """Where the controller's steps lead."""


class _Track:
    """An edge along the ray: where it is enabled, and where it is known to win and to lose."""

    __slots__ = ("edge", "high", "losing", "low", "mine", "stretches", "winning")

    def __init__(self, edge: Edge, point: Point, horizon: int) -> None:
        self.edge = edge
        self.mine = edge.step.owner == "controller"
        self.low, high = span(point, GRAIN, edge.guard)
        self.high = min(high, horizon)
        self.winning: list[Stretch] = []
        self.losing: list[Stretch] = []
        self.stretches: dict[Claim, tuple[Constraints, Stretch | None]] = {}
        """Where the ray leads into each claim, for as long as that keeps these constraints."""

    def unknown(self, end: int) -> list[tuple[int, int]]:
        return gaps(self.low, min(self.high, end), self.winning + self.losing)

    def first(self, stretches: list[Stretch], against: list[Stretch]) -> tuple[int, Stretch] | None:
        """The first delay at which it is enabled in one of `stretches` and in none of `against`."""
        best = None
        for stretch in stretches:
            free = gaps(max(self.low, stretch.low), min(self.high, stretch.high), against)
            if free and (best is None or free[0][0] < best[0]):
                best = (free[0][0], stretch)
        return best


class _Threat(NamedTuple):
    delay: int
    edge: Edge
    stretch: Stretch

    @property
    def link(self) -> Link:
        assert self.stretch.claim
        return self.edge, self.stretch.claim


class Round:
    def __init__(self, product: Product, rules: Rules, node: ProductNode, point: Point) -> None:
        self._product = product
        self._rules = rules
        self._node = node
        self._place = node.place
        self._point = point
        self._horizon = allowed_delay(point, GRAIN, node.place.deadline)
        self._tracks = [_Track(edge, point, self._horizon) for edge in product.edges(node)]
        self._mine = [track for track in self._tracks if track.mine]
        # Exogenous steps last, so that no hope is raised for a move that fails anyway.
        self._theirs = [track for track in self._tracks if not track.mine]
        self._answers = self._theirs
        if node.place.final:
            self._answers = [t for t in self._theirs if t.edge.step.owner == "environment"]
        self._may_pass = self._passing(Argument(point, node.place.deadline))

    def play(self) -> Question | Finding:
        """Decides the round, or asks about the first successor that stands in the way."""
        for track in self._tracks:
            if track.low <= track.high:
                self._survey(track)
        threat = self._threat(self._theirs)
        answer = threat if self._answers is self._theirs else self._threat(self._answers)
        passing = self._may_pass and answer is None
        if passing and (self._place.final or not self._rules.finish):
            return self._probe(self._answers, INF) or self._pass()
        limit = INF if threat is None else threat.delay - 1
        instant = None
        for delay, track, known in self._options(limit):
            question = self._probe(self._theirs, delay) if known else self._ask(track, delay)
            if question:
                return question
            if not self._rules.wide:
                return self._act([track], delay, delay)
            same = [other for other in self._mine if other.edge.step is track.edge.step]
            last = self._widen(same, delay, limit)
            if isinstance(last, Question):
                return last
            if last > delay or delay & 1:
                return self._act(same, delay, last)
            instant = instant or (track, delay)
        if passing:
            return self._probe(self._answers, INF) or self._pass()
        if instant:
            return self._act([instant[0]], instant[1], instant[1])
        return self._lose(threat, answer)

    def _survey(self, track: _Track) -> None:
        target = self._product.known_target(self._node, track.edge)
        if target is None:
            return
        won, lost = target.won, target.lost
        if self._rules.finish and track.edge.step.owner == "exogenous":
            won = [claim for claim in won if claim.settled] + target.hoped
            lost = [claim for claim in lost if claim.settled]
        track.winning = self._along(track, won) if won else []
        track.losing = self._along(track, lost) if lost else []

    def _along(self, track: _Track, claims: list[Claim]) -> list[Stretch]:
        found = []
        for claim in claims:
            known = track.stretches.get(claim)
            if known is None or known[0] is not claim.constraints:
                before = renamed(claim.constraints, track.edge.update)
                low, high = span(self._point, GRAIN, before)
                stretch = Stretch(low, high, before, claim) if low <= high else None
                known = track.stretches[claim] = claim.constraints, stretch
            if known[1]:
                found.append(known[1])
        return found

    def _threat(self, tracks: list[_Track]) -> _Threat | None:
        """The first step of the environment that is known to beat the controller."""
        best = None
        for track in tracks:
            # Where claims disagree, the proved one is right, and the assumed one will shrink.
            doubt = [] if track.edge.step.owner == "exogenous" else track.winning
            first = track.first(track.losing, doubt if self._rules.finish else [])
            if first and (best is None or first[0] < best.delay):
                best = _Threat(first[0], track.edge, first[1])
        return best

    def _options(self, limit: int) -> Iterator[tuple[int, _Track, bool]]:
        """The controller's moves that may win, those known to lead to a win first."""
        known, unknown = [], []
        for order, track in enumerate(self._mine):
            if track.low > min(track.high, limit):
                continue
            doubt = [] if self._rules.finish else track.losing
            for stretch in track.winning:
                first = track.first([stretch], doubt)
                if first and first[0] <= limit:
                    known.append((first[0], order))
            unknown += [(low, order) for low, _ in track.unknown(limit)[:1]]
        moves = [(*move, True) for move in sorted(known)] + [(*m, False) for m in sorted(unknown)]
        if self._rules.wide:
            moves.sort(key=lambda move: move[:2])
        return ((delay, self._mine[order], wins) for delay, order, wins in moves)

    def _probe(self, tracks: list[_Track], end: int) -> Question | None:
        """A question about a step of the environment up to `end`. Late ones tend to be worst.

        Once the specification is lost, early ones are: they leave the controller least to try.
        """
        for track in tracks:
            if track.low <= track.high and (unknown := track.unknown(end)):
                if self._node.shape.lost:
                    return self._ask(track, unknown[0][0])
                low, high = unknown[-1]
                return self._ask(track, low if high >= INF else high)
        return None

    def _ask(self, track: _Track, delay: int) -> Question:
        target = self._product.target(self._node, track.edge)
        point = successor(self._point, delay, track.edge.update)
        return Question(target, point, track.edge.step.owner == "exogenous")

    def _wins(self, tracks: list[_Track]) -> list[Stretch]:
        """Where one of the edges is enabled and wins."""
        return [
            Stretch(low, high, track.edge.guard + stretch.constraints, stretch.claim)
            for track in tracks
            for stretch in track.winning
            if (low := max(track.low, stretch.low)) <= (high := min(track.high, stretch.high))
        ]

    def _widen(self, tracks: list[_Track], delay: int, limit: int) -> int | Question:
        """The last delay of the winning window that begins at `delay`."""
        last = limit
        if rest := gaps(delay, limit, self._wins(tracks)):
            last = rest[0][0] - 1
            for track in tracks:
                if gaps(max(track.low, last + 1), min(track.high, last + 1), track.losing):
                    return self._ask(track, last + 1)
        return self._probe(self._theirs, last) or last

    def _act(self, tracks: list[_Track], first: int, last: int) -> Finding:
        argument = Argument(self._point, self._place.deadline)
        chain = argument.chain(self._wins(tracks), first, last)
        window = chain[0].constraints
        if len(chain) > 1:
            window = lowers(window) + uppers(chain[-1].constraints)
        edges = [t.edge for t in tracks if any(s.claim in argument.uses for s in t.winning)]
        for track in self._theirs:
            cover = self._withstand(argument, track, last, edges)
            window += uppers(cover[-1].constraints)
        argument.reaches(window)
        window = lowers(window) + uppers(window)
        if self._rules.timing is Window.OPEN:
            roomy = Argument(self._point, ())
            roomy.reaches(opened(window + self._place.deadline))
            if tight := [c for c in roomy.constraints if not satisfies(self._point, GRAIN, (c,))]:
                return Finding(False, (*argument.constraints, negation(tight[0])), [], None)
            argument.constraints += roomy.constraints
        return _finding(True, argument, Plan(tracks[0].edge.step.action, window, edges))

    def _pass(self) -> Finding:
        argument = Argument(self._point, self._place.deadline)
        self._passing(argument)
        edges: list[Edge] = []
        for track in self._answers:
            self._withstand(argument, track, INF, edges)
        return _finding(True, argument, Plan(None, (), edges))

    def _withstand(
        self, argument: Argument, track: _Track, end: int, edges: list[Edge]
    ) -> list[Stretch]:
        cover = argument.covers([*argument.outside(track.edge.guard), *track.winning], end)
        if any(stretch.claim for stretch in cover):
            edges.append(track.edge)
        return cover

    def _lose(self, threat: _Threat | None, answer: _Threat | None) -> Finding:
        argument = Argument(self._point, self._place.deadline)
        if self._place.final and not self._node.shape.satisfied:
            answer = None
        elif answer is None:
            self._passing(argument)
        preempted = []
        if threat:
            goal = threat.edge.harm + threat.stretch.constraints
            preempted = [argument.stretch(lowers(goal))]
        closer = preempted[0] if threat and threat is answer else None
        needed = False
        refutations = []
        for track in self._mine:
            if track.low > track.high:
                self._survey(track)
            excuses = [*argument.outside(track.edge.guard), *preempted]
            for stretch in argument.covers(track.losing + excuses, INF, closer):
                needed = needed or any(stretch is excuse for excuse in preempted)
                if stretch.claim:
                    refutations.append((track.edge, stretch.claim))
        threat = threat if needed or threat is answer else None
        for step in (threat, answer):
            if step:
                argument.reaches(step.edge.harm + step.stretch.constraints)
                argument.uses[step.link[1]] = None
        counter = Counter(threat and threat.link, answer and answer.link, refutations)
        return _finding(False, argument, counter)

    def _passing(self, argument: Argument) -> bool:
        """Whether a pass wins if every answer to it does. The reasons go into `argument`."""
        if self._place.final:
            return self._node.shape.satisfied
        steps = self._place.steps
        movers = ("environment",) if self._rules.finish else ("environment", "exogenous")
        theirs = [step for step in steps if step.owner in movers]
        mine = [] if self._rules.finish else [step for step in steps if step.owner == "controller"]
        if step := self._enabled(theirs):
            argument.reaches(step.guard)
            return True
        if step := self._enabled(mine):
            argument.reaches(step.guard)
        stuck = step is None and not self._rules.finish
        for step in mine if stuck else theirs:
            argument.covers(argument.outside(step.guard))
        return stuck

    def _enabled(self, steps: list[TimedStep]) -> TimedStep | None:
        for step in steps:
            low, high = span(self._point, GRAIN, step.guard)
            if low <= min(high, self._horizon):
                return step
        return None


def _finding(wins: bool, argument: Argument, move: Plan | Counter) -> Finding:
    return Finding(wins, tuple(argument.constraints), list(argument.uses), move)
