"""A run in which the environment's winning strategy beats the controller's best attempt.

Every play against that strategy is lost. The best is the one that gets furthest into the program
before it is. Of those it is the one in which the controller dawdles least, and then the quickest.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.model import TimedStep
from gocos_pl.dbm.constraints import advance, delays, meets, renamed
from gocos_pl.game.claims import Claim
from gocos_pl.game.product import ProductNode, spoilt
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.game.zones.round import Counter, Link
from gocos_pl.mtl.formula import Interval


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
    step: TimedStep | None
    before: _Moment | None


class _End(NamedTuple):
    moment: _Moment
    ending: Ending
    loop_start: int | None = None
    needless: bool = False
    """Whether the controller broke the specification itself, when it had another choice."""


def counterplay(game: ZoneGame, loss: Claim) -> Counterplay:
    zero = [Fraction(0)] * loss.node.size
    root = _Moment(_part(loss, zero), zero, zero[0], zero[0], loss.node.place.number, 0, None, None)
    depth: dict[int, int] = {}
    ends = list(_ends(game, root, depth)) or [_lap(game, root)]

    def merit(end: _End) -> tuple[int, Fraction, Fraction]:
        return depth.get(end.moment.configuration, 0), -end.moment.idle, -end.moment.time

    earnest = [end for end in ends if not end.needless and end.ending != "loop"]
    best = max(earnest or ends, key=merit)
    if best.ending == "stuck":  # if that is to shun a requirement, the requirement says more
        best = max(ends, key=merit)
    moment = best.moment
    # Under `safe`, a specification that is lost counts only at the next final configuration.
    while best.ending == "broken" and (following := list(_following(game, moment))):
        moment = following[-1]
    trace = []
    while moment.before and moment.step:
        trace.append((moment.step.action, moment.time * game.product.model.tick))
        moment = moment.before
    return Counterplay(trace[::-1], best.ending, best.loop_start, {})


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
            if _descends(moment, first[moment.claim]):
                yield _End(moment, "loop", first[moment.claim].steps)
        else:
            first[moment.claim] = moment
            following = list(_following(game, moment))
            if ending := _ending(game, moment, bool(following)):
                yield _End(moment, ending)
            choice = not all(map(_own_fault, following))
            for one in following:
                heapq.heappush(waiting, (one.idle, one.time, one.steps, next(order), choice, one))


def _hopeless(moment: _Moment) -> bool:
    node = moment.claim.node
    return not isinstance(node, ProductNode) or node.shape.lost


def _own_fault(moment: _Moment) -> bool:
    return _hopeless(moment) and moment.step is not None and moment.step.owner == "controller"


def _ending(game: ZoneGame, moment: _Moment, goes_on: bool) -> Ending | None:
    node = moment.claim.node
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
    mine = (step for step in place.steps if step.owner == "controller")
    chances = [w.low for step in mine if (w := delays(moment.values, step.guard, place.deadline))]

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
        time, idle = moment.time + delay, moment.idle + delay - min([delay, *chances])
        way = edge.step.target, moment.steps + 1, edge.step, moment
        return _Moment(_part(claim, values), values, time, idle, *way)

    threat = counter.threat and window(counter.threat)
    for link in counter.refutations:
        own = window(link)
        if own and threat and not own.ends_before(threat.low):
            own = Interval(own.low, threat.low, own.low_open, not threat.low_open)
        if own and not own.empty:
            yield after(link, own.early())
    reply = counter.threat or counter.answer
    if reply and (times := window(reply)):
        # A window without a first instant would give ever finer fractions.
        yield after(reply, times.early() if chances and not times.low_open else times.late())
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


def _lap(game: ZoneGame, moment: _Moment) -> _End:
    """Where no play ever ends, any of them comes round."""
    met: dict[Claim, int] = {}
    while moment.claim not in met:
        met[moment.claim] = moment.steps
        moment = next(_following(game, moment))
    return _End(moment, "loop", met[moment.claim])
