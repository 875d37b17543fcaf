"""A query, as Prolog reads it, with the arena of its programs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.queries import After, Along, Condition, Conjunction, Negation, Query
from gocos_pl.domain import formulas
from gocos_pl.domain.bridge import quoted
from gocos_pl.domain.connection import Connection
from gocos_pl.domain.expansion import PrologArena
from gocos_pl.domain.sources import past_limits
from gocos_pl.errors import DomainError


class PrologQueryArena(PrologArena):
    def __init__(self, connection: Connection, text: str, initial_states: Sequence[int]) -> None:
        super().__init__(connection)
        if mistake := past_limits("<query>", text):
            raise DomainError([mistake])
        self._number, tree, atoms = connection.ask(f"query({quoted(text)})")
        self._next_probe = math.inf  # the probe walks the main program
        self._truths: dict[tuple[int, int], bool] = {}
        self.query: Query = _query(tree, atoms)
        self.initial_states = initial_states

    def holds(self, condition: Condition, state: int) -> bool:
        key = condition.index, state
        if key not in self._truths:
            self._truths[key] = self._connection.ask(f"holds({self._number},{key[0]},{state:d})")
        return self._truths[key]

    def enter(self, program: int, state: int) -> Start:
        return Start(*self._connection.ask(f"enter({self._number},{program:d},{state:d})"))


def _query(tree: list[Any], atoms: Sequence[str]) -> Query:
    match tree:
        case ["condition", index, text]:
            return Condition(index, text)
        case ["neg", operand]:
            return Negation(_query(operand, atoms))
        case ["and" | "or", operand]:
            return _query(operand, atoms)
        case ["and", *operands]:
            return Conjunction(tuple(_query(operand, atoms) for operand in operands))
        case ["or", *operands]:
            return Negation(Conjunction(tuple(Negation(_query(o, atoms)) for o in operands)))
        case ["after", program, operand, text]:
            return After(program, _query(operand, atoms), text)
        case ["along", program, operand, text]:
            return Along(program, formulas.formula(operand, atoms), text)
    raise AssertionError(f"unknown query {tree}")
