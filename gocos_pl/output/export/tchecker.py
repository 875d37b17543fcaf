"""The controller as a TChecker system of one process."""

from __future__ import annotations

from collections.abc import Sequence

from gocos_pl.controller.storage import Contents
from gocos_pl.output.export.checkers import assignments, conjunction, preamble
from gocos_pl.output.export.text import identifiers
from gocos_pl.output.export.unfolding import Dialect, unfolded

# The format has diagonal guards, but the algorithms refuse them. Bounds stay below 2^30 in a build
# with 32-bit integers, and the sum of two constants must fit.
DIALECT = Dialect("TChecker", diagonals=False, copies=True, largest=2**29 - 1)


def tchecker(contents: Contents, worlds: Sequence[int]) -> str:
    automaton = unfolded(contents, worlds, DIALECT)
    names, states = identifiers(automaton.actions()), automaton.states
    lines = [f"# {line}" for line in preamble(contents, automaton, names)]
    lines += ["", "system:gocos", *(f"event:{name}" for name in names.values())]
    first = 0 if automaton.swapping else 1
    lines += [f"clock:1:x{clock}" for clock in range(first, automaton.clocks + 1)]
    lines += ["", "process:controller"]
    starts = set(automaton.starts.values())
    for number, state in enumerate(states):
        marks = {"final": state.final, "idle": state.idle, "lost": state.name == "lost"}
        labels = ",".join(label for label, holds in marks.items() if holds)
        attributes = _attributes(
            number in starts and "initial:",
            state.urgent and "urgent:",
            bool(state.invariant) and f"invariant: {conjunction(automaton, state.invariant)}",
            bool(labels) and f"labels: {labels}",
        )
        lines.append(f"location:controller:{state.name}{attributes}")
    for state in states:
        for edge in state.edges:
            updates = assignments(automaton, edge)
            attributes = _attributes(
                bool(edge.guard) and f"provided: {conjunction(automaton, edge.guard)}",
                bool(updates) and f"do: {'; '.join(updates)}",
            )
            route = f"{state.name}:{states[edge.target].name}:{names[edge.action]}"
            lines.append(f"edge:controller:{route}{attributes}  # {edge.owner}")
    return "\n".join([*lines, ""])


def _attributes(*pairs: str | bool) -> str:
    return "{" + " : ".join(pair for pair in pairs if isinstance(pair, str)) + "}"
