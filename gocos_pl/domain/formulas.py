"""Building formulas from the trees that Prolog sends (see prolog/theory/formula.pl)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import exact
from gocos_pl.mtl import formula as mtl
from gocos_pl.mtl.formula import TRUE, And, Atom, Formula, Not, Or, Requirement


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
    return _temporal(operator, _interval(*parts[0]), [formula(part, atoms) for part in parts[1:]])


def _temporal(operator: str, interval: Interval, operands: list[Formula]) -> Formula:
    match operator:
        case "until":
            return mtl.Until(interval, *operands)
        case "release":
            return mtl.release(interval, *operands)
        case "until_incl":
            return mtl.until_incl(interval, *operands)
        case "eventually":
            return mtl.eventually(interval, *operands)
        case "always":
            return mtl.always(interval, *operands)
        case "next":
            return mtl.next_(interval, *operands)
        case "eventually_incl":
            return mtl.until_incl(interval, TRUE, *operands)
        case "always_incl":
            return Not(mtl.until_incl(interval, TRUE, Not(*operands)))
        case "since":
            return mtl.Since(interval, *operands)
        case "once":
            return mtl.once(interval, *operands)
        case "historically":
            return mtl.historically(interval, *operands)
        case "previous":
            return mtl.previous(interval, *operands)
    raise AssertionError(f"unknown operator {operator}")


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
