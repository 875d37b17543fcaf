"""A run in which the environment's winning strategy beats the controller's best attempt.

Every play against that strategy is lost. The best is the one that gets furthest into the program
before it is. Of those it is one in which lateness hurts, if there is such; then the one in which
the controller dawdles least, and then the quickest.
"""

from __future__ import annotations

import heapq
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING, NamedTuple

from gocos_pl.analysis.timeline import Ending
from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import advance, meets, renamed
from gocos_pl.game.claims import Claim
from gocos_pl.game.guidance import Foreseen
from gocos_pl.game.rules import Goal, spoilt
from gocos_pl.game.runs.blame import configuration_at, least_to_blame
from gocos_pl.game.runs.player import NO_TIME, Counterplay, Moment, RunEnd, sooner
from gocos_pl.game.thresholds import PLANNED_LAPS, STUCK_RUNS
from gocos_pl.game.zones.findings import EnvironmentTactic
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.game.zones.position import Landing

if TYPE_CHECKING:
    from gocos_pl.game.runs.untimed_plan import UntimedPlan


class _Record(NamedTuple):
    claim: Claim
    idle: Fraction = NO_TIME
    """The time that has passed while the controller could have acted."""
    forced: Fraction = NO_TIME
    """The time so far, without the little waits that an open bound asks for."""
    hurt: bool = False
    """Whether any step so far came late."""


_Played = Moment[_Record]


def counterplay(game: ZoneGame, loss: Claim, plan: UntimedPlan | None = None) -> Counterplay:
    values = loss.node.valuation
    root = Moment(loss.node, values, _Record(_part(loss, values)), game.product.begin)
    if plan and (planned := _by_plan(game, root, plan)):
        return planned.moment.written(game.product.model.tick, planned.ending)
    depth: dict[int, int] = {}
    ends = list(_ends(game, root, depth)) or [_lap(game, root)]

    def merit(end: RunEnd[_Record]) -> tuple[int, bool, Fraction, Fraction]:
        last = end.moment
        return depth.get(configuration_at(last), 0), last.memory.hurt, -last.memory.idle, -last.time

    earnest = [end for end in ends if not end.needless and end.ending != "loop"]
    best = max(earnest or ends, key=merit)
    if best.ending == "stuck":  # if that is to shun a requirement, the requirement says more
        best = max(ends, key=merit)
    if best.ending == "stuck":
        stuck = sorted((end for end in ends if end.ending == "stuck"), key=merit, reverse=True)
        best = least_to_blame(game.product.model.arena, stuck[:STUCK_RUNS])
    if best.ending == "loop" and game.rules.goal.endless:
        best = _lap(game, best.moment.ancestor(best.loop_start or 0))
    moment = best.moment
    # Under `safe`, a specification that is lost counts only at the next final configuration.
    while best.ending == "broken" and (following := list(_following(game, moment))):
        moment = following[-1]
    return moment.written(game.product.model.tick, best.ending, best.loop_start)


def _by_plan(game: ZoneGame, moment: _Played, plan: UntimedPlan) -> RunEnd[_Record] | None:
    """In an open program, to get far is not to get near the goal. So the controller follows a plan.

    None if the plan gives out, or the run is not one that breaks a requirement on the way.
    """
    visits: Counter[Claim] = Counter()
    while not moment.broken:
        game.product.model.budget.check()
        following = list(_following(game, moment))
        if ending := _ending(game, moment, bool(following)):
            return RunEnd(moment, ending) if ending in ("cut", "finished") else None
        hints = plan.preference(moment, moment.point)
        wanted = [*hints.actions[: hints.before_pass]] if hints else []
        mine = [one for one in following if one.step and one.step.owner == "controller"]
        ready = [one for action in wanted for one in mine if one.step and one.step.action == action]
        ready += [one for one in following if one not in mine] or (mine if len(mine) == 1 else [])
        visits[moment.memory.claim] += 1
        if not ready or visits[moment.memory.claim] > PLANNED_LAPS:
            return None
        moment = min(ready, key=_own_fault)
    return RunEnd(moment, "broken")


def _ends(game: ZoneGame, root: _Played, depth: dict[int, int]) -> Iterator[RunEnd[_Record]]:
    """Plays on from each claim once. `depth` gets the fewest steps to each configuration."""
    order = count()
    waiting = [(NO_TIME, root.time, 0, next(order), False, root)]
    first: dict[Claim, _Played] = {}
    while waiting:
        game.product.model.budget.check()
        *_, avoidable, moment = heapq.heappop(waiting)
        claim, here = moment.memory.claim, configuration_at(moment)
        depth[here] = min(moment.steps, depth.get(here, moment.steps))
        if moment.broken:
            yield RunEnd(moment, "broken", None, bool(avoidable and _own_fault(moment)))
        elif claim in first and claim.move:
            if moment.ancestor(first[claim].steps) is first[claim] is not moment:
                yield RunEnd(moment, "loop", first[claim].steps)
        else:
            first[claim] = moment
            following = list(_following(game, moment))
            if ending := _ending(game, moment, bool(following)):
                yield RunEnd(moment, ending)
            choice = not all(map(_own_fault, following))
            for one in following:
                key = one.memory.idle, one.time, one.steps, next(order)
                heapq.heappush(waiting, (*key, choice, one))


def _own_fault(moment: _Played) -> bool:
    own = moment.step is not None and moment.step.owner == "controller"
    return own and moment.broken and not moment.late


def _ending(game: ZoneGame, moment: _Played, goes_on: bool) -> Ending | None:
    node = moment.node
    if isinstance(moment.memory.claim.move, Foreseen):
        return "cut"
    if spoilt(node.place, node.shape.satisfied, node.shape.lost, game.rules):
        return "broken"
    if not game.rules.passing(node.place, node.shape.satisfied).possible:
        return "rested" if game.rules.goal.endless else "finished"
    return None if goes_on else "stuck"


def _following(game: ZoneGame, moment: _Played) -> Iterator[_Played]:
    """Each move of the controller at its earliest, with the environment's reply."""
    record, tactic = moment.memory, moment.memory.claim.move
    if not isinstance(tactic, EnvironmentTactic):
        return
    due, slack = game.product.due(moment.node), game.rules.slack
    nameable = {
        steps[0].action: moment.nameable([step.guard for step in steps], slack)
        for steps in moment.node.place.mine
    }
    chances = [spans[0].low for spans in nameable.values() if spans]

    def window(landing: Landing) -> Interval | None:
        edge, claim = landing
        guard = edge.guard if edge.step.owner == "controller" and not slack else edge.harm
        return moment.delays(guard + renamed(claim.constraints, edge.update))

    def after(to: Landing, delay: Fraction, least: Fraction, late: Fraction = NO_TIME) -> _Played:
        edge, claim = to
        values = advance(moment.values, delay, tuple(range(len(moment.values))))
        if game.rules.goal is not Goal.SAFE and not meets(values, edge.guard + due):
            claim = game.product.broken.lost[0]
        claim = _part(claim, advance(values, NO_TIME, edge.update or (0,)))
        idle = record.idle + delay - late - min([delay - late, *chances])
        memory = _Record(claim, idle, record.forced + least, record.hurt or late > 0)
        return moment.after(edge, delay, claim.node, memory, late)

    threat = tactic.threat and window(tactic.threat)
    refuted = [(one, losing) for one in tactic.refutations if (losing := window(one))]
    for landing, losing in refuted:
        action = landing[0].step.action
        alike = [times for other, times in refuted if other[0].step.action == action]
        for names in nameable[action]:
            if attempt := _attempt(names, losing, threat, slack):
                least, named, delay = attempt
                # Lateness is shown only where the named time would have done.
                if delay == named or not any(named in times for times in alike):
                    yield after(landing, delay, least + delay - named, delay - named)
    reply = tactic.threat or tactic.answer
    if reply and (times := window(reply)):
        # A window without a first instant would give ever finer fractions.
        hasty = (chances and not times.low_open) or game.rules.goal is Goal.FOREVER
        yield after(reply, times.early() if hasty else times.late(), times.low)
        if tactic.answer and tactic.answer != reply and (times := window(tactic.answer)):
            yield after(tactic.answer, times.early(), times.low)


def _attempt(
    names: Interval, losing: Interval, threat: Interval | None, slack: int
) -> tuple[Fraction, Fraction, Fraction] | None:
    """Of the windows that end before the threat and meet `losing`, the first.

    Gives the least delay that could be named, the one that is, and the one at which the step comes.
    """
    names &= sooner(losing, slack, 0)
    if threat:
        names &= Interval(NO_TIME, threat.low - slack, False, not threat.low_open)
    if names.empty:
        return None
    named = names.early()
    hurts = losing & Interval(named, named + slack)
    return names.low, named, named if named in hurts else hurts.late()


def _part(claim: Claim, values: Sequence[Fraction]) -> Claim:
    """Within a union of claims, the one that holds the valuation."""
    while claim.move is None and claim.uses:
        claim = next(part for part in claim.uses if meets(values, part.constraints))
    return claim


def _lap(game: ZoneGame, moment: _Played) -> RunEnd[_Record]:
    """Plays on until the run ends or comes round. Under `forever` a lap must need no time."""
    met: dict[tuple[Claim, Fraction], list[_Played]] = {}
    endless = game.rules.goal.endless
    while not moment.broken:
        game.product.model.budget.check()
        record = moment.memory
        visits = met.setdefault((record.claim, record.forced if endless else NO_TIME), [])
        # Clocks that differ, or waits for an open bound, get a few laps to settle.
        if visits and (not endless or visits[-1].values == moment.values or len(visits) > 2):
            return RunEnd(moment, "loop", visits[-1].steps)
        visits.append(moment)
        following = list(_following(game, moment))
        if not following:
            return RunEnd(moment, _ending(game, moment, False) or "stuck")
        moment = min(following, key=lambda one: (_own_fault(one), one.time))
    return RunEnd(moment, "broken")
