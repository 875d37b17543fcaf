"""What a controller does over all its runs: whether it may not finish, and where it lacks slack.

A controller holds the guards and deadlines of its domain, so these need nothing else.
"""

from __future__ import annotations

from collections.abc import Iterator

from gocos_pl.analysis.hulls import Entrance, HullGraph, Mode, entrances, ranks
from gocos_pl.analysis.lassos import endless
from gocos_pl.analysis.reachability import Hop, Passage, at_once, disabled, passages
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import grouped
from gocos_pl.controller.automaton import Location, Rule
from gocos_pl.controller.choices import lies_ahead
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm.constraints import opened, uppers
from gocos_pl.dbm.zone import Zone
from gocos_pl.errors import LimitReached

_STRIDE = 300
"""Vertices to explore before the first look at the goals, which a limit would leave unread."""

_ENOUGH = 10
"""Instants after which no further stride is begun: they are only a warning."""


class _Alone:
    """The controller against every environment. The goals are the places where it is stuck."""

    def __init__(self, contents: Contents) -> None:
        self._locations = contents.locations
        self._slack = contents.slack_ticks
        self._ends = contents.objective != "forever"
        self._ranks = ranks(contents.locations, contents.starts)

    def rank(self, state: int) -> int:
        return self._ranks[state]

    def entrances(self, state: int, zone: Zone) -> Iterator[Entrance]:
        return entrances(state, self._locations[state], zone, self._slack)

    def hops(self, mode: Mode, zone: Zone) -> Iterator[Hop]:
        if mode.rule is None:
            return  # only the graph's excess leads here
        location = self._locations[mode.state]
        rule = location.rules[mode.rule]
        yield from self._goals(location, rule, zone)
        for passage, window in self._timing(location, rule, zone):
            yield from self._steps(location, rule, passage, window)

    def _goals(self, location: Location, rule: Rule, zone: Zone) -> Iterator[Hop]:
        if rule.action is None and not location.final:
            guards = (t.guard for t in location.transitions if t.owner == "environment")
            yield from (Hop(at_once(z), None) for z in disabled(zone, guards, location.deadline))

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
    """The controller keeps off both ends of each window, as a real robot does, where it can.

    The goals are where it cannot, and are labelled with the action.
    """

    def _goals(self, location: Location, rule: Rule, zone: Zone) -> Iterator[Hop]:
        if rule.action is not None:
            exact = zone.without(lies_ahead(opened(rule.window + location.deadline)))
            yield from (Hop(at_once(part), rule.action) for part in exact)

    def _timing(
        self, location: Location, rule: Rule, zone: Zone
    ) -> Iterator[tuple[Passage, Passage | None]]:
        if rule.action is None:
            yield from super()._timing(location, rule, zone)
            return
        inside = opened(rule.window + location.deadline)
        nonpunctual = lies_ahead(inside)
        if wide := zone.constrain(nonpunctual):
            waiting = Passage(wide, True, wide.future()).within(uppers(inside))
            assert waiting
            yield waiting, Passage(wide, True, wide.future(strictly=True), True).within(inside)
        for part in zone.without(nonpunctual):
            yield from super()._timing(location, rule, part)


def _graphs(system: _Alone, contents: Contents, budget: Budget) -> Iterator[HullGraph]:
    valuations = map(contents.valuation, range(len(contents.starts)))
    for start, values in dict.fromkeys(zip(contents.starts, valuations, strict=True)):
        yield HullGraph(system, start, [value * contents.scale for value in values], budget)


def may_not_finish(contents: Contents, budget: Budget) -> bool:
    """Whether some run is stuck or endless."""
    return any(
        graph.first_goal() or endless(graph, lambda *_: True)
        for graph in _graphs(_Alone(contents), contents, budget)
    )


def instants(contents: Contents, budget: Budget) -> list[str]:
    """The actions that some run must take at one exact instant, with no slack at all.

    If there are many, or at a limit, these are the first of them. At a limit with none, it raises
    `LimitReached`.
    """
    found: dict[str, None] = {}
    try:
        for graph in _graphs(_Unhurried(contents), contents, budget):
            complete = False
            while not complete and len(found) < _ENOUGH:
                complete = graph.explore(_STRIDE + len(graph.expanded))
                goals = graph.goals(lambda action: action not in found)
                for action, leads in grouped((g.hop.label, g) for g in goals if g.hop).items():
                    if graph.reaches(leads):
                        found[action] = None
    except LimitReached:
        if not found:
            raise
    return list(found)
