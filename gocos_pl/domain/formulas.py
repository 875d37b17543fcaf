"""Building formulas from the trees that Prolog sends (see prolog/theory/formula.pl)."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import exact
from gocos_pl.mtl import formula as mtl
from gocos_pl.mtl.formula import TRUE, And, Atom, Formula, Not, Or, Requirement

_TEMPORAL: dict[str, Callable[..., Formula]] = {
    "until": mtl.Until,
    "release": mtl.release,
    "until_incl": mtl.until_incl,
    "eventually": mtl.eventually,
    "always": mtl.always,
    "next": mtl.next_,
    "eventually_incl": lambda interval, operand: mtl.until_incl(interval, TRUE, operand),
    "always_incl": lambda interval, operand: Not(mtl.until_incl(interval, TRUE, Not(operand))),
    "since": mtl.Since,
    "once": mtl.once,
    "historically": mtl.historically,
    "previous": mtl.previous,
}
"""Each takes the interval, and then the operands."""


def requirement(entry: list[Any], atoms: Sequence[str]) -> Requirement:
    kind, text, file, line, tree = entry
    stated = formula(tree, atoms)
    return Requirement(Not(stated) if kind == "forbid" else stated, text, file, line)


def formula(tree: list[Any], atoms: Sequence[str]) -> Formula:
    operator, *parts = tree
    if operator == "atom":
        return Atom(parts[0], atoms[parts[0]])
    if operator == "neg":
        return Not(formula(parts[0], atoms))
    if operator in ("and", "or"):
        operands = tuple(formula(part, atoms) for part in parts)
        if len(operands) == 1:
            return operands[0]
        return And(operands) if operator == "and" else Or(operands)
    return _TEMPORAL[operator](_interval(*parts[0]), *(formula(part, atoms) for part in parts[1:]))


def _interval(low: int | str, high: int | str, low_open: bool, high_open: bool) -> Interval:
    parameter: Literal["low", "high", "both"] | None = None
    if low == "parameter":
        parameter = "both" if high == "parameter" else "low"
    elif high == "parameter":
        parameter = "high"
    start = exact(0 if low == "parameter" else low)
    if high == "inf":
        return Interval(start, None, low_open, False, parameter)
    end = start + (parameter == "high") if high == "parameter" else exact(high)
    return Interval(start, end, low_open, high_open, parameter)
