"""The parts of a controller in words. A location's clocks are c1, c2, ..., as in a saved file."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from gocos_pl.arena.worlds import world_name
from gocos_pl.base.graphs import reachable
from gocos_pl.base.times import readable
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm.constraints import ZERO, Constraints, add, constant_of, is_strict, tightest


def condition(constraints: Constraints, scale: int) -> str:
    """With the two bounds of one quantity joined, as in `1 < c2 ≤ 3`."""
    bounds = {(i, j): limit for i, j, limit in tightest(constraints)}
    pairs = sorted({(i, j) if i and (not j or i < j) else (j, i) for i, j in bounds})
    return " and ".join(
        _between(bounds.get((j, i)), f"c{i} − c{j}" if j else f"c{i}", bounds.get((i, j)), scale)
        for i, j in pairs
    )


def _between(low: int | None, quantity: str, high: int | None, scale: int) -> str:
    def time(limit: int, sign: int = 1) -> str:
        return readable(Fraction(sign * constant_of(limit), scale))

    if high is None:
        assert low is not None
        return f"{quantity} {'≥>'[is_strict(low)]} {time(low, -1)}"
    if low is not None and add(low, high) == ZERO:
        return f"{quantity} = {time(high)}"
    left = "" if low is None else f"{time(low, -1)} {'≤<'[is_strict(low)]} "
    return f"{left}{quantity} {'≤<'[is_strict(high)]} {time(high)}"


def promise(contents: Contents) -> str:
    slack = f" with a slack of {readable(contents.slack)}" if contents.slack else ""
    return f"objective {contents.objective}{slack}"


def standing(location: Location) -> str:
    """Only `forever` has idle locations, and there it does not matter which of them are final."""
    return "idle" if location.idle else "final" if location.final else ""


def rule_parts(contents: Contents, location: Location, rule: Rule) -> tuple[str, str, str]:
    """When it applies, what to do, and the window."""
    scale = contents.scale
    opening = "if" if rule is location.rules[0] else "else if"
    if rule.when:
        premise = f"{opening} {condition(rule.when, scale)}:"
    else:
        premise = "" if rule is location.rules[0] else "else"
    if rule.action is None:
        return premise, "done" if contents.may_end(location, rule) else "wait", ""
    return premise, rule.action, f"when {condition(rule.window, scale)}" if rule.window else ""


def rule_lines(contents: Contents, location: Location) -> list[str]:
    return [" ".join(filter(None, rule_parts(contents, location, r))) for r in location.rules]


def clock_lines(location: Location) -> list[str]:
    return [f"c{number}: {name}" for number, name in enumerate(location.clocks, 1)]


def assignments(step: Transition) -> str:
    """They happen all at once. A clock that keeps its number and value is left out."""
    changes = ((new, old) for new, old in enumerate(step.update) if new != old)
    return ", ".join(f"c{new} := {f'c{old}' if old else 0}" for new, old in changes)


def step_lines(step: Transition, scale: int) -> list[str]:
    demands = condition(step.guard + step.case, scale)
    return [line for line in (step.action, demands and f"if {demands}", assignments(step)) if line]


def start_names(contents: Contents, worlds: Iterable[int]) -> dict[int, list[str]]:
    """For each location in which one of the worlds starts, the names of those that do."""
    names: dict[int, list[str]] = {}
    for world in worlds:
        name = world_name(contents.worlds, world) if len(contents.worlds) > 1 else "start"
        if contents.history:
            values = enumerate(contents.valuation(world)[1:], 1)
            name += f" at time {readable(contents.history.time)}"
            name += "".join(f", c{number} = {readable(value)}" for number, value in values)
        names.setdefault(contents.starts[world], []).append(name)
    return names


def few(lines: list[str], most: int) -> list[str]:
    if len(lines) <= most:
        return lines
    return [*lines[: most - 1], f"… and {len(lines) - most + 1:,} more"]


def steps_taken(location: Location) -> list[tuple[Transition, int]]:
    """The transitions that lead somewhere, each with its target."""
    return [(step, step.target) for step in location.transitions if step.target is not None]


def locations_in(contents: Contents, worlds: Iterable[int]) -> list[int]:
    """Those to which the transitions lead from the starts of the worlds."""

    def targets(number: int) -> list[int]:
        return [target for _, target in steps_taken(contents.locations[number])]

    return sorted(reachable((contents.starts[world] for world in worlds), targets))
