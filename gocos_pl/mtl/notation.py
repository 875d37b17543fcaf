"""Formulas in mathematical notation, with the usual abbreviations restored."""

from __future__ import annotations

import re
from collections.abc import Iterator

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl.formula import FALSE, TRUE, And, Atom, Formula, Not, Or, Since, Until, always

_TOKEN = re.compile(r"""'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|[()\[\]{},]""", re.DOTALL)
_LONGEST_ATOM = 400


def notation(formula: Formula, width: int = 2000) -> str:
    """The formula as one line, cut off after `width` characters."""
    return cut_off(_pieces(formula), width)


def cut_off(pieces: Iterator[str], width: int) -> str:
    """Reads no more than it needs: written out, a formula can be exponentially long."""
    text = ""
    for piece in pieces:
        text += piece
        if len(text) > width:
            return text[: width - 1] + "…"
    return text


def _spelled_out(formula: Formula) -> Formula:
    """A whole condition is one atom to the automata, but people want to see its connectives."""
    if not isinstance(formula, Atom) or len(formula.text) > _LONGEST_ATOM:
        return formula
    name, _, rest = formula.text.partition("(")
    parts = tuple(Atom(formula.index, text) for text in _arguments(rest))
    match name, parts:
        case "neg", (operand,):
            return Not(operand)
        case "and" | "or", (_, _):
            return And(parts) if name == "and" else Or(parts)
        case "impl", (premise, conclusion):
            return Or((Not(premise), conclusion))
    return formula


def _arguments(text: str) -> list[str]:
    """Splits what follows an opening parenthesis, if the text ends where that is closed."""
    found, depth, start = [], 1, 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if depth == 0 or (depth == 1 and token[0] == ","):
            found.append(text[start : token.start()].strip())
            start = token.end()
        if depth == 0:
            break
    return found if depth == 0 and start == len(text) else []


def _pieces(formula: Formula) -> Iterator[str]:
    match formula := _spelled_out(formula):
        case Atom(_, text):
            yield text
        case Not(Not(operand)):
            yield from _pieces(operand)
        case Not(Or((Not(now), And((And(()), Until(interval, _, Not(later))))))) if now is later:
            yield from _infix(" ∧ ", (now, always(interval, now)))
        case Or((now, And((And(()), Until() as later)))) if now is later.right:
            yield from _infix(" ∨ ", (now, later))
        case And((And(()), operand)):
            yield from _pieces(operand)
        case Not(And((And(()), operand))):
            yield from _pieces(Not(operand))
        case Not(Until(interval, left, Not(right))) if left == TRUE:
            yield from _prefix("□", interval, right)
        case Not(Until(interval, Not(left), Not(right))):
            yield from _infix(f" R{_index(interval)} ", (left, right))
        case Not(Since(interval, left, Not(right))) if left == TRUE:
            yield from _prefix("■", interval, right)
        case Not(operand):
            yield "¬"
            yield from _operand(operand)
        case Until(interval, left, right) if left in (TRUE, FALSE):
            yield from _prefix("◇" if left == TRUE else "○", interval, right)
        case Until(interval, left, right):
            yield from _infix(f" U{_index(interval)} ", (left, right))
        case Since(interval, left, right) if left in (TRUE, FALSE):
            yield from _prefix("◆" if left == TRUE else "●", interval, right)
        case Since(interval, left, right):
            yield from _infix(f" S{_index(interval)} ", (left, right))
        case Or((Not(premise), conclusion)):
            yield from _infix(" → ", (premise, conclusion))
        case And(()):
            yield "⊤"
        case Or(()):
            yield "⊥"
        case And(operands) | Or(operands):
            yield from _infix(" ∧ " if isinstance(formula, And) else " ∨ ", operands)


def _index(interval: Interval) -> str:
    return "" if interval == Interval() else str(interval)


def _prefix(symbol: str, interval: Interval, operand: Formula) -> Iterator[str]:
    yield f"{symbol}{_index(interval)} "
    yield from _operand(operand)


def _infix(symbol: str, operands: tuple[Formula, ...]) -> Iterator[str]:
    for position, operand in enumerate(operands):
        if position:
            yield symbol
        yield from _operand(operand)


def _operand(formula: Formula) -> Iterator[str]:
    match formula := _spelled_out(formula):
        case Not(Not(operand)):
            yield from _operand(operand)
            return
        case Atom(_, text):
            bare = not any(sign in text.partition("(")[0] for sign in " =<>")
        case Not(Until(_, Not(), Not())) | Not(Or((_, And((And(()), _))))):
            bare = False
        case Until(_, left, _) | Since(_, left, _):
            bare = left in (TRUE, FALSE)
        case And(operands) | Or(operands):
            bare = len(operands) < 2
        case Not():
            bare = True
    yield "" if bare else "("
    yield from _pieces(formula)
    yield "" if bare else ")"
