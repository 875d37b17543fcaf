"""The product of a controller, a domain and a specification, and all the ways to lose in it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from gocos_pl.analysis.hulls import Entrance, Mode, entrances, ranks
from gocos_pl.analysis.naming import Namer
from gocos_pl.analysis.reachability import Hop, Passage, at_once, disabled, passages
from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.configurations import Objective, Owner, Start
from gocos_pl.arena.model import Model, Place, TimedStep, clock_update
from gocos_pl.arena.past import clock_readings, monitor_at
from gocos_pl.base.terms import action_key
from gocos_pl.controller.automaton import Location, Rule
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import Constraints, Update, renamed, scaled, uppers
from gocos_pl.dbm.zone import Zone
from gocos_pl.errors import LimitReached
from gocos_pl.mtl.monitor import Monitor, Shape


class LoopState(NamedTuple):
    """The parts each map their clocks to the zone's. Clocks reset together share one."""

    place: int
    location: int
    shape: Shape
    domain_clocks: Update
    controller_clocks: Update
    slots: Update
    entry: Update
    """The time since the last step, where lateness counts from a named moment."""


class Loss(NamedTuple):
    ending: Ending
    note: str = ""
    step: TimedStep | None = None
    """A last legal step, which the controller cannot follow."""
    advised: str | None = None
    """An action that it advises and the model rules out."""


CROWDED = Loss("cut")
"""Labels the goal at which a run is left out, for having more obligations than clocks."""


class Lateness(NamedTuple):
    """When an advised action happens. All counts are the model's ticks."""

    slack: int
    grain: int | None = None
    """With one, from the named moment to `slack` after it. Without, anywhere in its window."""
    certain: bool = False
    """Where the named moment is bracketed: whether to take too few moments, or too many."""


class ClosedLoop:
    """A hop's label is its `TimedStep`, or a `Loss`."""

    def __init__(
        self,
        model: Model,
        monitor: Monitor,
        contents: Contents,
        objective: Objective,
        lateness: Lateness,
    ) -> None:
        self._model = model
        self._monitor = monitor
        self._objective = objective
        self._lateness = lateness
        self._contents = contents
        self._locations = contents.locations
        tick = int(1 / (model.tick * contents.scale))
        self._rescaled = partial(scaled, factor=tick)
        self._own_slack = contents.slack_ticks * tick
        self._namer = Namer(tick, self._own_slack, lateness.grain) if lateness.grain else None
        self._entry = (0, 0) if self._namer else (0,)
        self._ranks = ranks(contents.locations, contents.starts)
        self._views: dict[LoopState, tuple[Place, Location]] = {}
        self.bracketed = False
        """Whether some named moment was known only roughly."""

    def root(self, start: Start, *, world: int) -> tuple[LoopState, list[Fraction]]:
        """With its valuation in ticks. `world` is as the controller numbers them."""
        tick, place = self._model.tick, self._model.place(start.configuration)
        shape, ages = monitor_at(start, self._monitor, tick)
        zero = Fraction(0)
        readings = [zero, *clock_readings(start, place.clocks)], self._contents.valuation(world)
        parts = [*readings, [zero, *ages], [zero] * len(self._entry)]
        values = [zero, *dict.fromkeys(value for part in parts for value in part[1:])]
        maps = [(0, *(values.index(value, 1) for value in part[1:])) for part in parts]
        state = LoopState(start.configuration, self._contents.starts[world], shape, *maps)
        return state, [value / tick for value in values]

    def rank(self, state: LoopState) -> int:
        return self._ranks[state.location]

    def entrances(self, state: LoopState, zone: Zone) -> Iterator[Entrance]:
        if self._broken(state) or state.shape.crowded:
            return iter([Entrance(Mode(state, None, False), [zone], ())])
        return entrances(state, self._view(state)[1], zone, self._own_slack)

    def hops(self, mode: Mode, zone: Zone) -> Iterable[Hop]:
        state = mode.state
        if self._broken(state):
            return [Hop(at_once(zone), Loss("broken"))]
        if state.shape.crowded:
            return [Hop(at_once(zone), CROWDED)]
        if mode.rule is None:
            return [Hop(at_once(zone), Loss("fault", "the controller has no rule for this moment"))]
        rule = self._view(state)[1].rules[mode.rule]
        if rule.action is None:
            return self._passing(state, zone)
        if self._namer:
            return self._acting_as_named(state, rule, zone, self._namer)
        return self._acting_in_window(state, rule, zone)

    def _broken(self, state: LoopState) -> bool:
        if self._objective == "safe":
            place = self._model.place(state.place)
            if place.cut and not (place.final or state.shape.satisfied):
                raise LimitReached(
                    "the depth limit was reached: a greater depth might let the program end "
                    "where a requirement does not hold"
                )
            return not state.shape.satisfied and place.final
        return state.shape.lost

    def _view(self, state: LoopState) -> tuple[Place, Location]:
        """The place and the location, with their constraints on the zone's clocks."""
        if state not in self._views:
            place = self._model.place(state.place)
            ours = partial(renamed, update=state.domain_clocks)
            steps = tuple(step._replace(guard=ours(step.guard)) for step in place.steps)
            location = self._locations[state.location].mapped(
                lambda constraints: renamed(self._rescaled(constraints), state.controller_clocks)
            )
            self._views[state] = (
                place._replace(deadline=ours(place.deadline), steps=steps),
                location,
            )
        return self._views[state]

    def _passing(self, state: LoopState, zone: Zone) -> Iterator[Hop]:
        place, _ = self._view(state)
        forever = self._objective == "forever"
        losses = self._resting(state, zone) if forever else self._ending(state, zone)
        yield from (Hop(at_once(part), loss) for part, loss in losses)
        yield from self._answering(state, zone, (), exogenous=forever or not place.final)

    def _resting(self, state: LoopState, zone: Zone) -> Iterator[tuple[Zone, Loss]]:
        """Where the environment wins by taking no step ever again."""
        place, _ = self._view(state)
        if not place.idle or place.deadline:
            unanswered = disabled(zone, _guards(place, "environment"), place.deadline)
            yield from ((part, Loss("stuck")) for part in unanswered)
        elif not state.shape.satisfied:
            yield zone, Loss("rested")

    def _ending(self, state: LoopState, zone: Zone) -> Iterator[tuple[Zone, Loss]]:
        """Where a pass loses, for a program that is meant to end."""
        place, location = self._view(state)
        if place.final and not state.shape.satisfied:
            yield zone, Loss("finished")
        elif place.final != location.final:
            claim = "done, but it is not" if location.final else "not done, but it is"
            yield zone, Loss("fault", f"the controller takes the program to be {claim}")
        elif not place.final:
            unanswered = disabled(zone, _guards(place, "environment"), place.deadline)
            for part in unanswered:
                for alone in disabled(part, _guards(place, "exogenous"), place.deadline):
                    unable = disabled(alone, _guards(place, "controller"), place.deadline)
                    for able in federation.subtraction([alone], [] if place.cut else unable):
                        yield able, Loss("fault", "the controller passes where only it can move")
            if self._objective == "finish":
                yield from ((part, Loss("stuck")) for part in unanswered)

    def _acting_in_window(self, state: LoopState, rule: Rule, zone: Zone) -> Iterator[Hop]:
        place, location = self._view(state)
        advised = [p for one in passages(zone, location.deadline) if (p := one.within(rule.window))]
        reached = advised
        if not self._lateness.slack and not set(place.deadline) <= set(location.deadline):
            # A window may reach past the time by which a running action must end: that end comes
            # first, and voids the advice. But all of the window before it must be legal.
            ends = self._ends(state)
            reached = [p for one in advised if (p := one.within(ends) if one.delay else one)]
            for never in disabled(zone, [rule.window], place.deadline):
                for passage in passages(never, location.deadline):
                    if late := passage.within(rule.window):
                        yield Hop(late, Loss("fault", advised=rule.action))
        yield from self._acting(state, rule, advised, reached)
        yield from self._answering(state, zone, uppers(rule.window))

    def _acting_as_named(
        self, state: LoopState, rule: Rule, zone: Zone, namer: Namer
    ) -> Iterator[Hop]:
        _, location = self._view(state)
        slack, _, certain = self._lateness
        for naming in namer.namings(zone, rule.window + location.deadline, state.entry[1]):
            self.bracketed |= naming.least != naming.most
            window = naming.certain(slack) if certain else naming.possible(slack)
            if passage := Passage(naming.zone, True, naming.zone.future()).within(window):
                yield from self._acting(state, rule, [passage], [passage])
            yield from self._answering(state, naming.zone, uppers(window))

    def _acting(
        self, state: LoopState, rule: Rule, advised: list[Passage], reached: list[Passage]
    ) -> Iterator[Hop]:
        """The action happens as advised, and must be legal wherever that can be `reached`."""
        place, _ = self._view(state)
        assert rule.action is not None
        key = action_key(rule.action)
        steps = [s for s in place.steps if s.owner == "controller" and action_key(s.action) == key]
        for passage in reached:
            wrong = passage.outside(*(s.guard for s in steps)) + _overdue(passage, place.deadline)
            yield from (Hop(part, Loss("fault", advised=rule.action)) for part in wrong)
        for passage in advised:
            for allowed in _also_allowed(passage, place.deadline):
                for step in steps:
                    yield from self._following(state, step, allowed.within(step.guard))

    def _answering(
        self, state: LoopState, zone: Zone, until: Constraints, exogenous: bool = True
    ) -> Iterator[Hop]:
        """The environment's steps may come as long as the controller's has not, ties included."""
        place, _ = self._view(state)
        for passage in passages(zone, place.deadline):
            if timely := passage.within(until):
                for step in place.steps:
                    if step.owner == "environment" or (exogenous and step.owner == "exogenous"):
                        yield from self._following(state, step, timely.within(step.guard))

    def _ends(self, state: LoopState) -> Constraints:
        """The deadlines of the running actions."""
        place, clocks = self._model.place(state.place), self._model.arena.clocks
        ends = (c for c in place.deadline if clocks[place.clocks[c[0] - 1]].durative)
        return renamed(ends, state.domain_clocks)

    def _following(
        self, state: LoopState, step: TimedStep, passage: Passage | None
    ) -> Iterator[Hop]:
        """The step happens, and the controller observes it."""
        if passage is None:
            return
        _, location = self._view(state)
        unseen = Loss("fault", f"the controller cannot follow {step.action} at that time", step)
        yield from (Hop(part, unseen) for part in _overdue(passage, location.deadline))
        for seen in _also_allowed(passage, location.deadline):
            rest = [seen.firing]
            for transition in location.transitions_for(step.action):
                if transition.target is None:
                    continue
                guard = transition.guard + transition.case
                for firing in federation.constrain(rest, guard):
                    part = seen._replace(firing=firing)
                    yield from self._stepping(
                        state, step, transition.target, transition.update, part
                    )
                rest = federation.without(rest, guard)
            yield from (Hop(seen._replace(firing=firing), unseen) for firing in rest)

    def _stepping(
        self, state: LoopState, step: TimedStep, location: int, update: Update, passage: Passage
    ) -> Iterator[Hop]:
        source, target = self._model.place(state.place), self._model.place(step.target)
        domain = [
            state.domain_clocks[k] for k in clock_update(source.clocks, step.resets, target.clocks)
        ]
        controller = [state.controller_clocks[k] for k in update]
        for case in self._monitor.cases(state.shape, step.letter):
            if part := passage.within(renamed(case.guard, state.slots)):
                slots = [state.slots[k] for k in case.update]
                shared, maps = _shared([domain, controller, slots, self._entry])
                yield Hop(part, step, shared, LoopState(step.target, location, case.shape, *maps))


def _guards(place: Place, owner: Owner) -> Iterator[Constraints]:
    return (step.guard for step in place.steps if step.owner == owner)


def _shared(parts: Sequence[Sequence[int]]) -> tuple[Update, list[Update]]:
    """From each part's sources in the old zone: the zone's update, and each part's new map."""
    sources = list(dict.fromkeys(source for part in parts for source in part[1:]))
    return (0, *sources), [(0, *(sources.index(k) + 1 for k in part[1:])) for part in parts]


def _overdue(passage: Passage, deadline: Constraints) -> list[Passage]:
    """The part of a passage in which a delay above zero ends past the deadline."""
    if not passage.delay or all(map(passage.firing.implies, deadline)):
        return []
    return [part._replace(strictly=True) for part in passage.outside(deadline)]


def _also_allowed(passage: Passage, deadline: Constraints) -> list[Passage]:
    """The part of a passage that a second deadline allows too."""
    if not passage.delay or all(map(passage.firing.implies, deadline)):
        return [passage]
    standing = passage.entry.intersection(passage.firing)
    found = [at_once(part) for part in standing.without(deadline)] if standing else []
    return [*found, *filter(None, [passage.within(deadline)])]
