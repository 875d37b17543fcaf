"""Threads get no fairness. This finds one that a controller keeps from moving for good."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, partial

from gocos_pl.analysis.closed_loop import ClosedLoop, Lateness
from gocos_pl.analysis.hulls import HullGraph, Mode
from gocos_pl.analysis.lassos import endless, recurring
from gocos_pl.analysis.remarks.untested import followed
from gocos_pl.arena.configurations import Owner
from gocos_pl.arena.model import Model, TimedStep, with_model
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import before_cycles
from gocos_pl.base.words import brief, listed
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.storage import Contents
from gocos_pl.domain import Problem
from gocos_pl.mtl.formula import TRUE
from gocos_pl.mtl.monitor import Monitor

_Threads = Callable[[int], dict[str, dict[str, Owner]]]

_NODES = (200, 1000)
"""The least and the most to explore. Between them, as many as the search took."""

_CANDIDATES = 30
_WORLDS = 4


def starved_threads(problem: Problem, controller: Controller, budget: Budget) -> Iterator[str]:
    """Only in runs without exogenous steps from some point on: a flood of those stops anything."""
    contents = contents_of(controller)
    if not _goes_round(contents):
        return
    worlds = range(min(_WORLDS, len(problem.starts)))
    nodes = min(max(_NODES[0], budget.nodes), _NODES[1]) // len(worlds)
    for world in worlds:
        own = budget.aside(4 * nodes)
        job = partial(_starved, problem, contents, world, nodes)
        if remark := with_model(problem.arena, [Fraction(1, contents.scale)], own, job):
            yield remark
            return


def _goes_round(contents: Contents) -> bool:
    """Whether the controller's graph has a cycle without an exogenous step."""
    graph = {
        number: [step.target for step in followed(one, "forever") if step.owner != "exogenous"]
        for number, one in enumerate(contents.locations)
    }
    return bool(before_cycles(graph))


def _starved(problem: Problem, contents: Contents, world: int, nodes: int, model: Model) -> str:
    loop = ClosedLoop(model, Monitor(TRUE, model.ticks), contents, "forever", Lateness(0))
    graph = HullGraph(loop, *loop.root(problem.starts[world], world=world), model.budget)
    graph.explore(nodes)
    threads = cache(problem.arena.busy_threads)
    places = {m.state.place for m in recurring(graph, lambda _, step: step.owner != "exogenous")}
    able = (
        name for place in sorted(places) for name in threads(place) if _able(threads, name, place)
    )
    for name in list(dict.fromkeys(able))[:_CANDIDATES]:
        # A thread that can move all along is found first, and then one that can at times.
        for where in ({place for place in places if _able(threads, name, place)}, places):
            if lasso := endless(graph, partial(_passes_over, threads, name, where)):
                lap = [step for step, _ in lasso.strides[lasso.start :]]
                if any(_able(threads, name, step.target) for step in lap):
                    return (
                        f"This controller can starve the thread {brief(name)}: in some run it "
                        f"never moves again, while {listed([step.action for step in lap])} can "
                        "come for ever. Threads get no fairness, so add a requirement that "
                        "makes it go on, such as a bounded eventually."
                    )
    return ""


def _able(threads: _Threads, name: str, place: int) -> bool:
    return "controller" in threads(place).get(name, {}).values()


def _passes_over(
    threads: _Threads, name: str, places: set[int], mode: Mode, step: TimedStep
) -> bool:
    if mode.state.place not in places or step.owner == "exogenous":
        return False
    actions = threads(mode.state.place).get(name)
    return actions is not None and step.action not in actions
