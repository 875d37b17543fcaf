"""What the files for the two model checkers have in common."""

from __future__ import annotations

from collections.abc import Iterator

from gocos_pl.arena.worlds import world_name
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.wording import comparison
from gocos_pl.dbm.constraints import Constraints
from gocos_pl.output.export.phrases import promise
from gocos_pl.output.export.text import printable
from gocos_pl.output.export.unfolding import TimedAutomaton, TimedEdge


def _clock(automaton: TimedAutomaton, number: int) -> str:
    return f"x[p{number}]" if automaton.indexed else f"x{number}"


def conjunction(automaton: TimedAutomaton, constraints: Constraints) -> str:
    parts = []
    for i, j, sign, value in (comparison(constraint, 1) for constraint in constraints):
        measured = " - ".join(_clock(automaton, clock) for clock in (i, j) if clock)
        parts.append(f"{measured} {sign} {value}")
    return " && ".join(parts)


def assignments(automaton: TimedAutomaton, edge: TimedEdge) -> list[str]:
    """To be made in order. Swaps go through number 0, which is cleared so as to add no states."""
    found, v = [], "p" if automaton.indexed else "x"
    for one, other in edge.swaps:
        found += [f"{v}0 = {v}{one}", f"{v}{one} = {v}{other}", f"{v}{other} = {v}0"]
    found += [f"{v}0 = 0"] * bool(found)
    return found + [f"{_clock(automaton, clock)} = 0" for clock in edge.resets]


def preamble(contents: Contents, automaton: TimedAutomaton, names: dict[str, str]) -> Iterator[str]:
    """Lines for a comment. None ends in a user's backslash, which would continue it."""
    yield f"A controller from gocos-pl, for the {promise(contents)}."
    yield f"Scale: {contents.scale}. Constants count ticks; divide by the scale for domain time."
    yield "Ln and Ln_k stand for location n of the controller."
    if automaton.swapping:
        yield f"{_clock(automaton, 1)} stands for clock 1 of that location, and so on."
    if len(contents.worlds) > 1:
        for world, start in automaton.starts.items():
            where = automaton.states[start].name
            yield f"{printable(world_name(contents.worlds, world))} (starts in {where})"
    for action, name in names.items():
        yield f"{name} is the action {printable(action)} ."
