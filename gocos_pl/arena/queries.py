"""Situation formulas, and the arena of the programs that they name."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from gocos_pl.arena.configurations import Arena, Start
from gocos_pl.mtl.formula import Formula


@dataclass(frozen=True)
class Condition:
    """A part of a query that has no modality."""

    index: int
    text: str


@dataclass(frozen=True)
class Negation:
    operand: Query


@dataclass(frozen=True)
class Conjunction:
    operands: tuple[Query, ...]


@dataclass(frozen=True)
class After:
    """`after(P, F)`. `box(F)` is the case of a program that may take any ground action or stop."""

    program: int
    operand: Query
    text: str


@dataclass(frozen=True)
class Along:
    program: int
    formula: Formula
    text: str


Query = Condition | Negation | Conjunction | After | Along


class QueryArena(Arena, Protocol):
    """The arena of a query's programs. It has no exogenous steps, and letters of its own."""

    @property
    def query(self) -> Query: ...

    @property
    def initial_states(self) -> Sequence[int]:
        """One for each world, in the problem's order."""

    def holds(self, condition: Condition, state: int) -> bool: ...

    def enter(self, program: int, state: int) -> Start: ...
