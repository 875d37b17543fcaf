"""What the files for the two model checkers have in common."""

from __future__ import annotations

from collections.abc import Iterator

from gocos_pl.arena.worlds import world_name
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.wording import comparison
from gocos_pl.dbm.constraints import Constraints
from gocos_pl.output.export.phrases import promise
from gocos_pl.output.export.text import printable
from gocos_pl.output.export.unfolding import Automaton


def conjunction(constraints: Constraints) -> str:
    parts = (comparison(constraint, 1) for constraint in constraints)
    return " && ".join(f"x{i}{f' - x{j}' if j else ''} {sign} {n}" for i, j, sign, n in parts)


def preamble(contents: Contents, automaton: Automaton, names: dict[str, str]) -> Iterator[str]:
    """Lines for a comment. None ends in a user's backslash, which would continue it."""
    yield f"A controller from gocos-pl, for the {promise(contents)}."
    yield f"Scale: {contents.scale}. Constants count ticks; divide by the scale for domain time."
    yield "Ln and Ln_k stand for location n of the controller."
    if len(contents.worlds) > 1:
        for world, start in automaton.starts.items():
            where = automaton.states[start].name
            yield f"{printable(world_name(contents.worlds, world))} (starts in {where})"
    for action, name in names.items():
        yield f"{name} is the action {printable(action)} ."
