"""A run in which the environment's winning strategy beats the controller's best attempt.

Every play against that strategy is lost. The best is the one that gets furthest into the program
before it is, and of those the quickest.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from gocos_pl.dbm.constraints import advance, delays, meets, renamed
from gocos_pl.game.claims import Claim
from gocos_pl.game.product import ProductNode, spoilt
from gocos_pl.mtl.formula import Interval
from gocos_pl.timeline import Ending
from gocos_pl.zones.game import ZoneGame
from gocos_pl.zones.round import Counter, Link


class Counterplay(NamedTuple):
    trace: list[tuple[str, Fraction]]
    ending: Ending
    loop_start: int | None


class _Moment(NamedTuple):
    claim: Claim
    values: Sequence[Fraction]
    time: Fraction
    configuration: int
    steps: int
    action: str
    before: _Moment | None


def counterplay(game: ZoneGame, loss: Claim) -> Counterplay:
    zero = [Fraction(0)] * loss.node.size
    root = _Moment(_part(loss, zero), zero, Fraction(0), loss.node.place.number, 0, "", None)
    order = count()
    waiting = [(root.time, 0, next(order), root)]
    first: dict[Claim, _Moment] = {}
    depth: dict[int, int] = {}
    ends: list[tuple[_Moment, Ending, int | None]] = []
    while waiting:
        game.product.model.budget.check()
        moment = heapq.heappop(waiting)[-1]
        depth[moment.configuration] = min(
            moment.steps, depth.get(moment.configuration, moment.steps)
        )
        if moment.claim in first and moment.claim.move:
            if _descends(moment, first[moment.claim]):
                ends.append((moment, "loop", first[moment.claim].steps))
            continue
        first[moment.claim] = moment
        node = moment.claim.node
        if isinstance(node, ProductNode) and node.shape.lost:
            ends.append((moment, "broken", None))
            continue
        following = list(_following(game, moment))
        if ending := _ending(game, moment, bool(following)):
            ends.append((moment, ending, None))
        for later in following:
            heapq.heappush(waiting, (later.time, later.steps, next(order), later))
    moment, ending, loop_start = max(
        ends or [_lap(game, root)],
        key=lambda end: (depth.get(end[0].configuration, 0), -end[0].time),
    )
    # Under `safe`, a specification that is lost counts only at the next final configuration.
    while ending == "broken" and (following := list(_following(game, moment))):
        moment = following[-1]
    trace = []
    while moment.before:
        trace.append((moment.action, moment.time * game.product.model.tick))
        moment = moment.before
    return Counterplay(trace[::-1], ending, loop_start)


def _ending(game: ZoneGame, moment: _Moment, goes_on: bool) -> Ending | None:
    node = moment.claim.node
    if not isinstance(node, ProductNode):
        return "broken"
    if spoilt(node.place, node.shape.satisfied, node.shape.lost, game.rules):
        return "broken"
    if node.place.final and not node.shape.satisfied:
        return "finished"
    return None if goes_on else "stuck"


def _following(game: ZoneGame, moment: _Moment) -> Iterator[_Moment]:
    """Each move of the controller at its earliest, with the environment's reply."""
    counter: Counter | None = moment.claim.move
    if counter is None:
        return
    place = moment.claim.node.place

    def window(link: Link) -> Interval | None:
        edge, claim = link
        wanted = (edge.guard if edge.step.owner == "controller" else edge.harm) + renamed(
            claim.constraints, edge.update
        )
        return delays(moment.values, wanted, place.deadline)

    def after(link: Link, delay: Fraction) -> _Moment:
        edge, claim = link
        values = advance(moment.values, delay, tuple(range(len(moment.values))))
        if game.rules.finish and not meets(values, edge.guard):
            claim = game.product.broken.lost[0]
        values = advance(values, Fraction(0), edge.update or (0,))
        target, steps = edge.step.target, moment.steps + 1
        time = moment.time + delay
        return _Moment(_part(claim, values), values, time, target, steps, edge.step.action, moment)

    threat = counter.threat and window(counter.threat)
    for link in counter.refutations:
        own = window(link)
        if own and threat and not own.ends_before(threat.low):
            own = Interval(own.low, threat.low, own.low_open, not threat.low_open)
        if own and not own.empty:
            yield after(link, own.early())
    reply = counter.threat or counter.answer
    if reply and (times := window(reply)):
        mine = (step for step in place.steps if step.owner == "controller")
        hurried = any(delays(moment.values, step.guard, place.deadline) for step in mine)
        yield after(reply, times.early() if hurried else times.late())
        if counter.answer and counter.answer != reply and (times := window(counter.answer)):
            yield after(counter.answer, times.early())


def _part(claim: Claim, values: Sequence[Fraction]) -> Claim:
    """Within a union of claims, the one that holds the valuation."""
    while claim.move is None and claim.uses:
        claim = next(part for part in claim.uses if meets(values, part.constraints))
    return claim


def _descends(moment: _Moment, ancestor: _Moment) -> bool:
    while moment.before and moment.steps > ancestor.steps:
        moment = moment.before
        if moment is ancestor:
            return True
    return False


def _lap(game: ZoneGame, moment: _Moment) -> tuple[_Moment, Ending, int]:
    """Where no play ever ends, any of them comes round."""
    met: dict[Claim, int] = {}
    while moment.claim not in met:
        met[moment.claim] = moment.steps
        moment = next(_following(game, moment))
    return moment, "loop", met[moment.claim]
