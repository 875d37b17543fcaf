"""A run in which the environment's winning strategy beats the controller's best attempt.

Every play against that strategy is lost. The best is the one that gets furthest into the program
before it is. Of those it is one in which lateness hurts, if there is such; then the one in which
the controller dawdles least, and then the quickest.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.model import Place, TimedStep
from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import (
    advance,
    allowed_delay,
    as_interval,
    as_point,
    delays,
    meets,
    renamed,
    span,
)
from gocos_pl.game.claims import Claim
from gocos_pl.game.guidance import Foreseen
from gocos_pl.game.product import ProductNode
from gocos_pl.game.rules import Goal, spoilt
from gocos_pl.game.zones.findings import Counter
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.game.zones.position import Link
from gocos_pl.game.zones.ray import joined

_ZERO = Fraction(0)


class Counterplay(NamedTuple):
    trace: list[tuple[str, Fraction]]
    ending: Ending
    loop_start: int | None
    named: dict[int, Fraction]
    """For each step of the trace that came late, the time that the controller had named."""


class _Moment(NamedTuple):
    claim: Claim
    values: Sequence[Fraction]
    time: Fraction
    idle: Fraction
    """The time that has passed while the controller could have acted."""
    configuration: int
    steps: int
    step: TimedStep | None = None
    before: _Moment | None = None
    late: Fraction = Fraction(0)
    """By how much the step came after the time that the controller had named."""
    forced: Fraction = Fraction(0)
    """The time so far, without the little waits that an open bound asks for."""
    hurt: bool = False
    """Whether any step so far came late."""


class _End(NamedTuple):
    moment: _Moment
    ending: Ending
    loop_start: int | None = None
    needless: bool = False
    """Whether the controller broke the specification itself, when it had another choice."""


def counterplay(game: ZoneGame, loss: Claim) -> Counterplay:
    zero = [Fraction(0)] * loss.node.size
    root = _Moment(_part(loss, zero), zero, zero[0], zero[0], _node(loss).place.number, 0)
    depth: dict[int, int] = {}
    ends = list(_ends(game, root, depth)) or [_lap(game, root)]

    def merit(end: _End) -> tuple[int, bool, Fraction, Fraction]:
        last = end.moment
        return depth.get(last.configuration, 0), last.hurt, -last.idle, -last.time

    earnest = [end for end in ends if not end.needless and end.ending != "loop"]
    best = max(earnest or ends, key=merit)
    if best.ending == "stuck":  # if that is to shun a requirement, the requirement says more
        best = max(ends, key=merit)
    if best.ending == "loop" and game.rules.goal.endless:
        best = _lap(game, _ancestor(best.moment, best.loop_start or 0))
    moment = best.moment
    # Under `safe`, a specification that is lost counts only at the next final configuration.
    while best.ending == "broken" and (following := list(_following(game, moment))):
        moment = following[-1]
    tick = game.product.model.tick
    trace, named = [], {}
    while moment.before and moment.step:
        trace.append((moment.step.action, moment.time * tick))
        if moment.late:
            named[moment.steps - 1] = (moment.time - moment.late) * tick
        moment = moment.before
    return Counterplay(trace[::-1], best.ending, best.loop_start, named)


def _ends(game: ZoneGame, root: _Moment, depth: dict[int, int]) -> Iterator[_End]:
    """Plays on from each claim once. `depth` gets the fewest steps to each configuration."""
    order = count()
    waiting = [(root.idle, root.time, 0, next(order), False, root)]
    first: dict[Claim, _Moment] = {}
    while waiting:
        game.product.model.budget.check()
        *_, avoidable, moment = heapq.heappop(waiting)
        known = depth.get(moment.configuration, moment.steps)
        depth[moment.configuration] = min(moment.steps, known)
        if _hopeless(moment):
            yield _End(moment, "broken", None, bool(avoidable and _own_fault(moment)))
        elif moment.claim in first and moment.claim.move:
            if _ancestor(moment, first[moment.claim].steps) is first[moment.claim] is not moment:
                yield _End(moment, "loop", first[moment.claim].steps)
        else:
            first[moment.claim] = moment
            following = list(_following(game, moment))
            if ending := _ending(game, moment, bool(following)):
                yield _End(moment, ending)
            choice = not all(map(_own_fault, following))
            for one in following:
                heapq.heappush(waiting, (one.idle, one.time, one.steps, next(order), choice, one))


def _node(claim: Claim) -> ProductNode:
    assert isinstance(claim.node, ProductNode)
    return claim.node


def _hopeless(moment: _Moment) -> bool:
    node = moment.claim.node
    return not isinstance(node, ProductNode) or node.shape.lost


def _own_fault(moment: _Moment) -> bool:
    own = moment.step is not None and moment.step.owner == "controller"
    return own and _hopeless(moment) and not moment.late


def _ending(game: ZoneGame, moment: _Moment, goes_on: bool) -> Ending | None:
    node = _node(moment.claim)
    if isinstance(moment.claim.move, Foreseen):
        return "cut"
    if spoilt(node.place, node.shape.satisfied, node.shape.lost, game.rules):
        return "broken"
    if not game.rules.passing(node.place, node.shape.satisfied).possible:
        return "rested" if game.rules.goal.endless else "finished"
    return None if goes_on else "stuck"


def _following(game: ZoneGame, moment: _Moment) -> Iterator[_Moment]:
    """Each move of the controller at its earliest, with the environment's reply."""
    counter = moment.claim.move
    if not isinstance(counter, Counter):
        return
    place = _node(moment.claim).place
    due, slack = game.product.due(_node(moment.claim)), game.rules.slack
    nameable = {steps[0].action: _nameable(moment, place, steps, slack) for steps in place.mine}
    chances = [spans[0].low for spans in nameable.values() if spans]

    def window(link: Link) -> Interval | None:
        edge, claim = link
        guard = edge.guard if edge.step.owner == "controller" and not slack else edge.harm
        return delays(
            moment.values, guard + renamed(claim.constraints, edge.update), place.deadline
        )

    def after(link: Link, delay: Fraction, least: Fraction, late: Fraction = _ZERO) -> _Moment:
        edge, claim = link
        values = advance(moment.values, delay, tuple(range(len(moment.values))))
        if game.rules.goal is not Goal.SAFE and not meets(values, edge.guard + due):
            claim = game.product.broken.lost[0]
        values = advance(values, _ZERO, edge.update or (0,))
        idle = moment.idle + delay - late - min([delay - late, *chances])
        way = edge.step.target, moment.steps + 1, edge.step, moment, late, moment.forced + least
        hurt = moment.hurt or late > 0
        return _Moment(_part(claim, values), values, moment.time + delay, idle, *way, hurt)

    threat = counter.threat and window(counter.threat)
    refuted = [(link, losing) for link in counter.refutations if (losing := window(link))]
    for link, losing in refuted:
        action = link[0].step.action
        alike = [times for other, times in refuted if other[0].step.action == action]
        for names in nameable[action]:
            if attempt := _attempt(names, losing, threat, slack):
                least, named, delay = attempt
                # Lateness is shown only where the named time would have done.
                if delay == named or not any(named in times for times in alike):
                    yield after(link, delay, least + delay - named, delay - named)
    reply = counter.threat or counter.answer
    if reply and (times := window(reply)):
        # A window without a first instant would give ever finer fractions.
        hasty = (chances and not times.low_open) or game.rules.goal is Goal.FOREVER
        yield after(reply, times.early() if hasty else times.late(), times.low)
        if counter.answer and counter.answer != reply and (times := window(counter.answer)):
            yield after(counter.answer, times.early(), times.low)


def _attempt(
    names: Interval, losing: Interval, threat: Interval | None, slack: int
) -> tuple[Fraction, Fraction, Fraction] | None:
    """Of the windows that end before the threat and meet `losing`, the first.

    Gives the least delay that could be named, the one that is, and the one at which the step comes.
    """
    names = _common(names, _sooner(losing, slack, 0))
    if threat:
        names = _common(names, Interval(_ZERO, threat.low - slack, False, not threat.low_open))
    if names.empty:
        return None
    named = names.early()
    hurts = _common(losing, Interval(named, named + slack))
    return names.low, named, named if named in hurts else hurts.late()


def _nameable(
    moment: _Moment, place: Place, steps: Sequence[TimedStep], slack: int
) -> list[Interval]:
    """The delays that the controller may name for the action of these steps."""
    point, grain = as_point(moment.values)
    horizon = allowed_delay(point, grain, place.deadline)
    spans = (span(point, grain, step.guard) for step in steps)
    allowed = joined((low, last) for low, high in spans if low <= (last := min(high, horizon)))
    found = (_sooner(as_interval(low, high, grain), 0, slack) for low, high in allowed)
    return [interval for interval in found if not interval.empty]


def _sooner(interval: Interval, low: int, high: int) -> Interval:
    """With each end moved back by so much."""
    last = None if interval.high is None else interval.high - high
    return Interval(interval.low - low, last, interval.low_open, interval.high_open)


def _common(one: Interval, other: Interval) -> Interval:
    low, low_open = max((one.low, one.low_open), (other.low, other.low_open))
    ends = [(part.high, not part.high_open) for part in (one, other) if part.high is not None]
    high, closed = min(ends) if ends else (None, False)
    return Interval(low, high, low_open, not closed)


def _part(claim: Claim, values: Sequence[Fraction]) -> Claim:
    """Within a union of claims, the one that holds the valuation."""
    while claim.move is None and claim.uses:
        claim = next(part for part in claim.uses if meets(values, part.constraints))
    return claim


def _ancestor(moment: _Moment, steps: int) -> _Moment:
    while moment.before and moment.steps > steps:
        moment = moment.before
    return moment


def _lap(game: ZoneGame, moment: _Moment) -> _End:
    """Plays on until the run ends or comes round. Under `forever` a lap must need no time."""
    met: dict[tuple[Claim, Fraction], list[_Moment]] = {}
    endless = game.rules.goal.endless
    while not _hopeless(moment):
        game.product.model.budget.check()
        visits = met.setdefault((moment.claim, moment.forced if endless else _ZERO), [])
        # Clocks that differ, or waits for an open bound, get a few laps to settle.
        if visits and (not endless or visits[-1].values == moment.values or len(visits) > 2):
            return _End(moment, "loop", visits[-1].steps)
        visits.append(moment)
        following = list(_following(game, moment))
        if not following:
            return _End(moment, _ending(game, moment, False) or "stuck")
        moment = min(following, key=lambda one: (_own_fault(one), one.time))
    return _End(moment, "broken")
