"""What a controller does over all its runs: whether it may not finish, and where it lacks slack.

A controller holds the guards and deadlines of its domain, so these need nothing else.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gocos_pl.analysis.lassos import endless
from gocos_pl.analysis.reachability import Hop, Passage, ZoneGraph, at_once, disabled, passages
from gocos_pl.base.budget import Budget
from gocos_pl.controller.automaton import Location, Rule
from gocos_pl.controller.choices import choices
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import opened, uppers
from gocos_pl.dbm.zone import Zone
from gocos_pl.errors import LimitReached


def greatest_constant(locations: Iterable[Location]) -> int:
    return max((abs(b >> 1) for one in locations for _, _, b in one.all_constraints()), default=0)


class _Alone:
    """The controller against every environment. The goals are the places where it is stuck."""

    def __init__(self, contents: Contents) -> None:
        self._locations = contents.locations
        self._slack = contents.slack_ticks
        self._ends = contents.objective != "forever"
        self.greatest = greatest_constant(contents.locations)

    def hops(self, state: int, zone: Zone) -> Iterator[Hop]:
        location = self._locations[state]
        for number, _, parts in choices(location, zone, self._slack):
            if number is None:
                continue  # only the graph's excess leads here
            rule = location.rules[number]
            for part in parts:
                if rule.action is None and not location.final:
                    guards = (t.guard for t in location.transitions if t.owner == "environment")
                    stuck = disabled(part, guards, location.deadline)
                    yield from (Hop(at_once(one), None) for one in stuck)
                for passage, window in self._timing(location, rule, part):
                    yield from self._steps(location, rule, passage, window)

    def _timing(
        self, location: Location, rule: Rule, zone: Zone
    ) -> Iterator[tuple[Passage, Passage | None]]:
        """When the environment may act, and when the controller does."""
        for passage in passages(zone, location.deadline):
            if waiting := passage.within(uppers(rule.window)):
                yield waiting, waiting.within(rule.window)

    def _steps(
        self, location: Location, rule: Rule, waiting: Passage, acting: Passage | None
    ) -> Iterator[Hop]:
        over = self._ends and rule.action is None and location.final
        for step in location.transitions:
            if step.target is None or (over and step.owner == "exogenous"):
                continue
            if step.owner == "controller" and step.action != rule.action:
                continue
            passage = acting if step.owner == "controller" else waiting
            if passage and (passage := passage.within(step.guard + step.case)):
                yield Hop(passage, step, step.update, step.target)


class _Unhurried(_Alone):
    """The controller keeps off both ends of each window, as a real robot does, where it can."""

    def __init__(self, contents: Contents) -> None:
        super().__init__(contents)
        self.instants: dict[str, None] = {}

    def _timing(
        self, location: Location, rule: Rule, zone: Zone
    ) -> Iterator[tuple[Passage, Passage | None]]:
        if rule.action is None:
            yield from super()._timing(location, rule, zone)
            return
        inside = opened(rule.window + location.deadline)
        exact = [zone]
        if wide := Passage(zone, True, zone.future()).before(inside):
            exact = federation.subtraction(exact, [wide])
            waiting = Passage(wide, True, wide.future()).within(uppers(inside))
            assert waiting
            yield waiting, Passage(wide, True, wide.future(strictly=True)).within(inside)
        for part in exact:
            self.instants[rule.action] = None
            yield from super()._timing(location, rule, part)


def _graphs(system: _Alone, contents: Contents, budget: Budget) -> Iterator[ZoneGraph]:
    for start in dict.fromkeys(contents.starts):
        origin = Zone.origin(len(contents.locations[start].clocks) + 1)
        yield ZoneGraph(system, start, origin, budget)


def may_not_finish(contents: Contents, budget: Budget) -> bool:
    """Whether some run is stuck or endless."""
    return any(
        graph.first_goal() or endless(graph, lambda *_: True)
        for graph in _graphs(_Alone(contents), contents, budget)
    )


def instants(contents: Contents, budget: Budget) -> list[str]:
    """The actions that some run must take at one exact instant, with no slack at all.

    At a limit, these are the ones found so far. If there are none, it raises `LimitReached`.
    """
    system = _Unhurried(contents)
    try:
        for graph in _graphs(system, contents, budget):
            graph.explore()
    except LimitReached:
        if not system.instants:
            raise
    return list(system.instants)
