"""A node at one valuation, and what the claims say of its steps along the ray from there."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gocos_pl.arena.model import TimedStep
from gocos_pl.dbm.constraints import INF, Update, stays_broken
from gocos_pl.game.claims import GRAIN, Claim, Point, Question
from gocos_pl.game.guidance import Preference
from gocos_pl.game.product import Edge, Product, ProductNode
from gocos_pl.game.rules import Rules
from gocos_pl.game.thresholds import MANY_CLAIMS
from gocos_pl.game.zones.ray import Ray, Span, Stretch, before, convex, gaps, joined, successor

Landing = tuple[Edge, Claim]


class Threat(NamedTuple):
    """A step of the environment that beats the controller, and the first delay at which it does."""

    delay: int
    edge: Edge
    stretch: Stretch

    @property
    def landing(self) -> Landing:
        assert self.stretch.claim
        return self.edge, self.stretch.claim


class Track:
    """An edge along the ray. It is enabled from `low` to `high`."""

    __slots__ = ("edge", "guard", "high", "losing", "lost", "low", "unknown", "version", "winning")

    def __init__(self, edge: Edge, point: Point, last: int) -> None:
        self.edge = edge
        self.guard = convex(edge.guard)
        low, high = self.guard.span(point)
        self.low, self.high = low, high = low, high if high < last else last
        self.winning: list[Stretch] = []
        self.losing: list[Stretch] = []
        """Where it leads into a claim, enabled or not."""
        self.lost: list[Span] = []
        self.unknown: list[Span] = [(low, high)] if low <= high else []
        """Where it is enabled, and loses or is not known to do either."""
        self.version = 0
        """That of its target, when the above were found."""


class Option:
    """An action of the controller along the ray. Its tracks are made only if it is considered."""

    __slots__ = ("action", "first", "steps", "tracks")

    def __init__(self, steps: tuple[TimedStep, ...], first: int) -> None:
        self.action = steps[0].action
        self.steps = steps
        self.first = first
        """No earlier delay meets its guard."""
        self.tracks: list[Track] | None = None


class Act(NamedTuple):
    """The action, named for this delay. Its window must lie in one of `Position.windows`."""

    option: Option
    delay: int


Hint = Callable[["Position", int], Iterable[Act | None]]
"""Acts up to a delay that are worth trying first, and None for the pass."""


class Position:
    def __init__(self, product: Product, rules: Rules, node: ProductNode, point: Point) -> None:
        self.product = product
        self.rules = rules
        self.node = node
        self.point = point
        self.ray = ray = Ray(point, node.place.deadline)
        slack = rules.slack
        self.slack = slack * GRAIN
        """As a delay."""
        self.margin = slack if slack or rules.nonpunctual else None
        """The slack in ticks, as `within` takes it. None if an instant is window enough."""
        self.passing = rules.passing(node.place, node.shape.satisfied)
        self.may_pass: bool | None = None
        """Whether the pass has what it needs, once that is known."""
        self.due = convex(product.due(node))
        """Past any of these bounds, every step breaks the specification."""
        self.last = min(ray.horizon, self.due.span(point)[1])
        """The last delay that is allowed and timely. Tracks end there."""
        self._ranked = rules.goal.ranked
        self.options = [
            Option(steps, convex(steps[0].guard).span(point)[0] if len(steps) == 1 else 0)
            for steps in node.place.mine
        ]
        self.preference: Preference | None = None
        self.urgency: Hint | None = None
        self.theirs = [track for steps in node.place.theirs for track in self._tracks(steps)]
        self.answers = self.theirs
        """The tracks that can answer a pass."""
        if "exogenous" not in self.passing.answers:
            self.answers = [t for t in self.theirs if t.edge.step.owner == "environment"]

    def _tracks(self, steps: tuple[TimedStep, ...]) -> list[Track]:
        point, last = self.point, self.last
        return [Track(edge, point, last) for edge in self.product.timely(self.node, steps)]

    def tracks(self, option: Option) -> list[Track]:
        if option.tracks is None:
            option.tracks = self._tracks(option.steps)
        return option.tracks

    def survey(self, track: Track) -> None:
        """Brings a track up to date with the claims about its target."""
        edge = track.edge
        target = edge.target or self.product.known_target(self.node, edge)
        if target is None or target.version == track.version:
            return
        track.version = target.version
        won, lost = target.won, target.lost
        coinductive = self._ranked and edge.step.progress
        if coinductive:
            won = [claim for claim in won if claim.settled] + target.hypotheses
            lost = [claim for claim in lost if claim.settled]
        track.winning = winning = self._along(edge, won) if won else []
        track.losing = losing = self._along(edge, lost) if lost else []
        low, high = track.low, track.high
        track.unknown = unknown = gaps(low, high, winning + losing)
        track.lost = []
        if losing:
            track.lost = gaps(low, high, gaps(low, high, losing) if winning else unknown)
        if losing and winning and self._ranked and not coinductive:
            # Where claims disagree, the proved one is right, and the assumed one will shrink.
            track.lost = [part for span in track.lost for part in gaps(*span, winning)]

    def _along(self, edge: Edge, claims: list[Claim]) -> list[Stretch]:
        found = []
        point, update = self.point, edge.update
        if len(claims) > MANY_CLAIMS:
            claims = _in_sight(claims, point, update)
        for claim in claims:
            goal = before(claim.constraints, update)
            low, high = goal.span(point)
            if low <= high:
                found.append(Stretch(low, high, goal, claim))
        return found

    def threat(self, tracks: list[Track]) -> Threat | None:
        """The first of these steps of the environment that is known to beat the controller."""
        best, first = None, INF
        for track in tracks:
            if track.low <= track.high:
                self.survey(track)
                if track.lost and track.lost[0][0] < first:
                    best, first = track, track.lost[0][0]
        if best:
            stretch = next(one for one in best.losing if one.low <= first <= one.high)
            return Threat(first, best.edge, stretch)
        return self._overdue(tracks) if self.last < self.ray.horizon else None

    def _overdue(self, tracks: list[Track]) -> Threat | None:
        best, first = None, self.ray.horizon + 1
        for track in tracks:
            low, high = convex(track.edge.step.guard).span(self.point)
            low = max(low, self.last + 1)
            if low <= high and low < first:
                best, first = track.edge.step, low
        if best is None:
            return None
        edge, claim = self.too_late(best)
        return Threat(first, edge, Stretch(0, INF, convex(()), claim))

    def too_late(self, step: TimedStep) -> Landing:
        """The step, once the first bound of `due` has passed."""
        edge = self.product.overdue(step, self.ray.first_past(self.due).set.all)
        return edge, self.product.broken.lost[0]

    def windows(self, option: Option, limit: int, won: bool) -> list[Span]:
        """The spans up to `limit` in which the action is not known to lose, or is known to win.

        Each is long enough for the slack.
        """
        spans: list[Span] = []
        tracks = self.tracks(option)
        for track in tracks:
            low, high = track.low, track.high
            if low <= high and low <= limit:
                self.survey(track)
                if track.winning or not won:
                    barred = track.lost + track.unknown if won else track.lost
                    spans += gaps(low, high if high < limit else limit, barred)
        if len(spans) > 1:
            spans = joined(spans)
        if self.margin is None:
            return spans
        return [(low, high) for low, high in spans if low + (self.slack or ~low & 1) <= high]

    def extent(self, act: Act, limit: int) -> Span:
        """The delays at which an act may happen."""
        if self.margin != 0 or act.delay & 1:
            return act.delay, act.delay + self.slack
        last = any(high == act.delay for _, high in self.windows(act.option, limit, won=False))
        return act.delay - last, act.delay + (not last)

    def question(self, track: Track, delay: int) -> Question:
        edge = track.edge
        target = edge.target or self.product.target(self.node, edge)
        return Question(target, successor(self.point, delay, edge.update), edge.step.progress)


def _in_sight(claims: list[Claim], point: Point, update: Update) -> list[Claim]:
    """Without those that the step misses at every delay, by a bound that no delay mends."""
    after = [point[source] for source in update]
    return [one for one in claims if not stays_broken(after, GRAIN, one.constraints, update)]
