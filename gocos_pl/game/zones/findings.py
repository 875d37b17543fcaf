"""From a round that is decided at one valuation to the zone in which it goes the same way."""

from __future__ import annotations

from dataclasses import dataclass

from gocos_pl.arena.model import TimedStep
from gocos_pl.dbm.constraints import INF, Constraints
from gocos_pl.game.claims import Finding, Tactic
from gocos_pl.game.product import Edge
from gocos_pl.game.zones.position import Landing, Option, Position, Threat, Track
from gocos_pl.game.zones.ray import Argument, Convex, Ray, Stretch, convex, within


@dataclass(slots=True)
class ControllerTactic(Tactic):
    """How the controller wins."""

    action: str | None
    """None to pass."""
    window: Constraints
    edges: list[Edge]
    """Those that the round may take."""


@dataclass(slots=True)
class EnvironmentTactic(Tactic):
    """How the environment wins."""

    threat: Landing | None
    """The step that it takes, unless the controller acts strictly earlier."""
    answer: Landing | None
    """The step with which it answers a pass. If None, it takes none or the pass is not allowed."""
    refutations: list[Landing]
    """Where the controller's steps lead."""


def acted(position: Position, option: Option, first: int, last: int) -> Finding:
    """The action wins at every delay from `first` to `last`, as does all that can pre-empt it."""
    argument = Argument(position.ray)
    tracks = position.tracks(option)
    wins = [
        Stretch(low, high, convex(track.edge.guard + stretch.set.all), stretch.claim)
        for track in tracks
        for stretch in track.winning
        if (low := max(track.low, stretch.low)) <= (high := min(track.high, stretch.high))
    ]
    chain = argument.chain(wins, first, last)
    edges = [t.edge for t in tracks if any(s.claim in argument.uses for s in t.winning)]
    window = chain[0].set.lowers + chain[-1].set.uppers + position.due.all
    for track in position.theirs:
        window += _withstand(position, argument, track, last, edges).set.uppers
    argument.reaches(convex(window), position.margin)
    return _finding(True, argument, ControllerTactic(option.action, window, edges))


def passed(position: Position) -> Finding:
    """The pass has what it needs, and every answer to it wins."""
    ray = position.ray
    argument = Argument(ray)
    may_pass(position, argument)
    edges: list[Edge] = []
    for track in position.answers:
        _withstand(position, argument, track, INF, edges)
    # No answer may come too late: the deadlines see to that, or else its own guard does.
    guards = dict.fromkeys(track.edge.step.guard for track in position.answers)
    for bound in position.due.all if guards else ():
        timely = ray.stretch(convex((bound,)))
        for guard in guards if timely.high < ray.horizon else [()]:
            argument.covers([timely, *ray.outside(convex(guard))])
    return _finding(True, argument, ControllerTactic(None, (), edges))


def _withstand(
    position: Position, argument: Argument, track: Track, end: int, edges: list[Edge]
) -> Stretch:
    """Up to `end`, the step wins or is not enabled. Returns the last stretch that says so."""
    cover = argument.covers(position.ray.outside(track.guard) + track.winning, end)
    for stretch in cover:
        if stretch.claim:
            edges.append(track.edge)
            break
    return cover[-1]


def may_pass(position: Position, argument: Argument | None = None) -> bool:
    """Whether a pass wins if every answer to it does. The reasons go into `argument`."""
    rule, ray, steps = position.passing, position.ray, position.node.place.steps
    if not rule.possible or rule.needs is None:
        return rule.possible
    theirs = [step for step in steps if step.owner in rule.needs]
    mine = [step for step in steps if step.owner == "controller"] if rule.or_stuck else []
    mover = next((step for step in theirs + mine if ray.enables(step.guard)), None)
    allowed = rule.or_stuck if mover is None else mover.owner != "controller"
    if argument and mover:
        argument.reaches(convex(mover.guard))
    if argument and not (mover and allowed):
        for step in mine if allowed else theirs:
            argument.covers(ray.outside(convex(step.guard)))
    return allowed


def lost(position: Position, threat: Threat | None, answer: Threat | None) -> Finding:
    """Every act loses or is pre-empted by `threat`, and the pass fails or loses to `answer`."""
    ray = position.ray
    argument = Argument(ray)
    if not position.passing.possible:
        answer = None
    elif answer is None:
        may_pass(position, argument)
    preempted = None
    if threat:
        preempted = ray.stretch(_in_reach(position, _harm(threat).lowers))
    closer = preempted if threat is answer else None
    excuses = [preempted] if preempted else []
    overdue = None
    if position.last < ray.horizon:
        overdue = ray.stretch(_in_reach(position, ray.first_past(position.due).set.all))
        excuses.append(overdue)
    needed = threat is answer
    refutations: list[Landing] = []
    refuted = _refuted if position.margin is None else _refuted_late
    for option in position.options:
        for stretch, edge in refuted(position, argument, option, excuses, closer):
            needed = needed or stretch is preempted
            if stretch.claim:
                refutations.append((edge, stretch.claim))
            elif stretch is overdue:
                refutations += map(position.too_late, option.steps)
    threat = threat if needed else None
    for step in (threat,) if threat is answer else (threat, answer):
        if step:
            argument.reaches(_harm(step))
            argument.uses[step.landing[1]] = None
    counter = EnvironmentTactic(threat and threat.landing, answer and answer.landing, refutations)
    return _finding(False, argument, counter)


def _harm(threat: Threat) -> Convex:
    return convex(threat.edge.harm + threat.stretch.set.all)


def _in_reach(position: Position, constraints: Constraints) -> Convex:
    """Where a window that begins there meets the constraints."""
    goal = convex(constraints)
    return goal if position.margin is None else within(goal, position.margin)


def _refuted(
    position: Position,
    argument: Argument,
    option: Option,
    excuses: list[Stretch],
    closer: Stretch | None,
) -> list[tuple[Stretch, Edge]]:
    """At each allowed delay, each edge of the action loses, is not enabled, or has an excuse."""
    found = []
    for track in position.tracks(option):
        position.survey(track)
        reasons = track.losing + position.ray.outside(track.guard) + excuses
        found += [(stretch, track.edge) for stretch in argument.covers(reasons, INF, closer)]
    return found


def _refuted_late(
    position: Position,
    argument: Argument,
    option: Option,
    excuses: list[Stretch],
    closer: Stretch | None,
) -> list[tuple[Stretch, Edge]]:
    """Each window holds a delay at which the action loses, is not allowed, or has an excuse.

    A window may span several edges, so they are taken together.
    """
    ray, tracks = position.ray, position.tracks(option)
    edges: dict[Stretch, Edge] = {}
    for track in tracks:
        position.survey(track)
        # Where the guard of a lone step fails, the window is no better.
        guard = track.edge.harm[len(track.edge.step.guard) if len(option.steps) == 1 else 0 :]
        for one in track.losing:
            edges[ray.stretch(_in_reach(position, guard + one.set.all), one.claim)] = track.edge
    barred = _disabled(ray, option.steps) + [one.set.all for one in ray.outside(ray.deadline)]
    reasons = [*edges, *(ray.stretch(_in_reach(position, one)) for one in barred), *excuses]
    chain = argument.chain(reasons, 0, INF, closer)
    argument.constraints += chain[0].set.lowers
    return [(stretch, edges.get(stretch, tracks[0].edge)) for stretch in chain]


def _disabled(ray: Ray, steps: tuple[TimedStep, ...]) -> list[Constraints]:
    """Convex sets in which every guard fails, and which hold each such point of the ray."""
    found = [ray.stretch(convex(()))]
    for step in steps:
        outside = ray.outside(convex(step.guard))
        both = (convex(one.set.all + other.set.all) for one in found for other in outside)
        found = [stretch for stretch in map(ray.stretch, both) if stretch.low <= stretch.high]
    return [stretch.set.all for stretch in found]


def _finding(wins: bool, argument: Argument, move: ControllerTactic | EnvironmentTactic) -> Finding:
    return Finding(wins, tuple(argument.constraints), list(argument.uses), move)
