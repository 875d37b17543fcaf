"""The product of a controller, a domain and a specification, and all the ways to lose in it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from gocos_pl.analysis.conduct import applicable, enabled, greatest_constant, idle
from gocos_pl.analysis.reachability import Hop, Passage, at_once, passages
from gocos_pl.analysis.timeline import Ending
from gocos_pl.arena.configurations import Objective, Start
from gocos_pl.arena.model import Model, Place, TimedStep, clock_update
from gocos_pl.controller.automaton import Location, Rule, action_key
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import Constraints, Update, renamed, scaled, uppers
from gocos_pl.dbm.zone import Zone
from gocos_pl.mtl.monitor import Monitor, Shape


class State(NamedTuple):
    """The three parts each map their clocks to the zone's. Clocks reset together share one."""

    place: int
    location: int
    shape: Shape
    domain_clocks: Update
    controller_clocks: Update
    slots: Update


class Loss(NamedTuple):
    ending: Ending
    note: str = ""
    step: TimedStep | None = None
    """A last legal step, which the controller cannot follow."""
    advised: str | None = None
    """An action that it advises and the model rules out."""


class ClosedLoop:
    """A hop's label is its `TimedStep`, or a `Loss`."""

    def __init__(
        self, model: Model, monitor: Monitor, contents: Contents, objective: Objective
    ) -> None:
        self._model = model
        self._monitor = monitor
        self._finish = objective == "finish"
        self._locations = contents.locations
        self._rescaled = partial(scaled, factor=1 / (model.tick * contents.scale))
        self._greatest = 0
        self._views: dict[State, tuple[Place, Location]] = {}
        self.crowded = False
        """Whether some runs were left out for having too many obligations."""

    @property
    def greatest(self) -> int:
        return max(self._greatest, self._model.greatest)

    def root(self, start: Start, location: int) -> tuple[State, Zone]:
        shape = self._monitor.initial(start.letter)
        counts = self._model.place(start.configuration).clocks, self._locations[location].clocks
        parts = [(0,) * (n + 1) for n in (*map(len, counts), shape.slots)]
        update, maps = _shared(parts)
        return State(start.configuration, location, shape, *maps), Zone.origin(len(update))

    def hops(self, state: State, zone: Zone) -> Iterator[Hop]:
        place, location = self._view(state)
        judged = place.final and not self._finish
        if (judged and not state.shape.satisfied) or (self._finish and state.shape.lost):
            yield Hop(at_once(zone), Loss("broken"))
            return
        if state.shape.crowded:
            self.crowded = True
            return
        for rule, part in applicable(location, zone):
            if rule is None:
                yield Hop(
                    at_once(part), Loss("fault", "the controller has no rule for this moment")
                )
                continue
            if rule.action is None:
                yield from self._passing(state, part)
            else:
                yield from self._acting(state, rule, part)
            over = rule.action is None and place.final
            for step in place.steps:
                if step.owner == "environment" or (step.owner == "exogenous" and not over):
                    # It may come as long as the controller has not acted, ties included.
                    timely = step.guard + uppers(rule.window)
                    for passage in passages(part, place.deadline):
                        yield from self._following(state, step, passage.within(timely))

    def _view(self, state: State) -> tuple[Place, Location]:
        """The place and the location, with their constraints on the zone's clocks."""
        if state not in self._views:
            place = self._model.place(state.place)
            ours = partial(renamed, update=state.domain_clocks)
            steps = tuple(step._replace(guard=ours(step.guard)) for step in place.steps)
            location = self._locations[state.location].mapped(
                lambda constraints: renamed(self._rescaled(constraints), state.controller_clocks)
            )
            self._greatest = max(self._greatest, greatest_constant([location]))
            self._views[state] = (
                place._replace(deadline=ours(place.deadline), steps=steps),
                location,
            )
        return self._views[state]

    def _passing(self, state: State, zone: Zone) -> Iterator[Hop]:
        place, location = self._view(state)

        def guards(*owners: str) -> list[Constraints]:
            return [step.guard for step in place.steps if step.owner in owners]

        if place.final and not state.shape.satisfied:
            yield Hop(at_once(zone), Loss("finished"))
        elif place.final != location.final:
            claim = "done, but it is not" if location.final else "not done, but it is"
            yield Hop(
                at_once(zone), Loss("fault", f"the controller takes the program to be {claim}")
            )
        elif not place.final:
            unanswered = idle(zone, guards("environment"), place.deadline)
            for part in unanswered:
                for alone in idle(part, guards("exogenous"), place.deadline):
                    for guard in guards("controller"):
                        for able in enabled(alone, guard, place.deadline):
                            note = "the controller passes where only it can move"
                            yield Hop(at_once(able), Loss("fault", note))
            if self._finish:
                yield from (Hop(at_once(part), Loss("stuck")) for part in unanswered)

    def _acting(self, state: State, rule: Rule, zone: Zone) -> Iterator[Hop]:
        place, location = self._view(state)
        assert rule.action is not None
        illegal = Loss("fault", advised=rule.action)
        key = action_key(rule.action)
        step = next((s for s in place.steps if action_key(s.action) == key), None)
        advised = [p for one in passages(zone, location.deadline) if (p := one.within(rule.window))]
        if step is None or step.owner != "controller":
            yield from (Hop(passage, illegal) for passage in advised)
            return
        # A window may reach past the time by which a running action must end: that end comes
        # first, and voids the advice. But all of the window before it must be legal.
        for never in idle(zone, [rule.window], place.deadline):
            for passage in passages(never, location.deadline):
                if late := passage.within(rule.window):
                    yield Hop(late, illegal)
        ends = self._ends(state)
        for passage in advised:
            if not (reached := passage.within(ends) if passage.delay else passage):
                continue
            yield from (Hop(part, illegal) for part in reached.outside(step.guard))
            yield from (Hop(part, illegal) for part in _overdue(reached, place.deadline))
        for passage in advised:
            for allowed in _also_allowed(passage, place.deadline):
                yield from self._following(state, step, allowed.within(step.guard))

    def _ends(self, state: State) -> Constraints:
        """The deadlines of the running actions."""
        place, clocks = self._model.place(state.place), self._model.arena.clocks
        ends = (c for c in place.deadline if clocks[place.clocks[c[0] - 1]].durative)
        return renamed(ends, state.domain_clocks)

    def _following(self, state: State, step: TimedStep, passage: Passage | None) -> Iterator[Hop]:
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
        self, state: State, step: TimedStep, location: int, update: Update, passage: Passage
    ) -> Iterator[Hop]:
        source, target = self._model.place(state.place), self._model.place(step.target)
        domain = [
            state.domain_clocks[k] for k in clock_update(source.clocks, step.resets, target.clocks)
        ]
        controller = [state.controller_clocks[k] for k in update]
        for case in self._monitor.cases(state.shape, step.letter):
            if part := passage.within(renamed(case.guard, state.slots)):
                shared, maps = _shared([domain, controller, [state.slots[k] for k in case.update]])
                yield Hop(part, step, shared, State(step.target, location, case.shape, *maps))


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
