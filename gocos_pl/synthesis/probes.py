"""What is known of a family's verdicts. Monotonicity spreads each one to a whole side."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import inf, lcm
from typing import Any

from gocos_pl.analysis.remarks.recurrence import recurrence
from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable
from gocos_pl.controller.controller import Controller
from gocos_pl.errors import LimitReached
from gocos_pl.synthesis.deciding import Decision, decision
from gocos_pl.synthesis.families import Family

Value = Fraction | None
"""None is infinity."""


class Probes:
    def __init__(
        self,
        family: Family,
        budget: Budget,
        executor: Any = None,
        watch: Callable[[Value, Decision], None] | None = None,
    ) -> None:
        """`watch` gets each verdict. A win then comes with its controller, and is the best yet."""
        self.family = family
        self.budget = budget
        self._executor = executor
        self._watch = watch
        self._scale = family.scale
        self._effort: int | None = None
        self._timed = True
        self.won: list[Value] = []
        self.lost: list[Value] = []
        self.hard: list[Value] = []
        """The values that more effort may decide."""
        self.doubts: dict[Value, str] = {}
        """The limit at which each of those, or any other undecided value, was left."""

    @property
    def tick(self) -> Fraction:
        """The unit in which all the constants met so far are whole."""
        return Fraction(1, 1 if self.family.whole else self._scale)

    @cached_property
    def guesses(self) -> list[Fraction]:
        return list(self.family.guesses(self.budget))

    @property
    def bracket(self) -> tuple[Fraction | None, Fraction | None]:
        """The nearest finite values below and above the threshold whose verdicts are proved."""
        won, lost = ([one for one in side if one is not None] for side in (self.won, self.lost))
        below, above = (lost, won) if self.family.eases else (won, lost)
        return max(below, default=None), min(above, default=None)

    @property
    def winner(self) -> Fraction | None:
        """The best finite value that is proved controllable."""
        return self.bracket[self.family.eases]

    def named(self, value: Value) -> str:
        return f"{self.family.name} = {'infinity' if value is None else readable(value)}"

    def allow(self, nodes: int | None) -> None:
        """Sets each probe's effort. The ends of the hard stretch come first, as they bound it."""
        # Later probes are too dear to break off and begin again, just because time is short.
        self._effort, self._timed = nodes, self._effort is None
        hard = sorted(self.hard, key=self._ease)
        self.hard.clear()
        for value in hard:
            del self.doubts[value]
        for value in hard[:1] + hard[-1:]:
            self.verdict(value)

    def proved(self, value: Value) -> bool | None:
        """Whether the value is controllable, if that follows from the probes so far."""
        ease = self._ease(value)
        if any(self._ease(won) <= ease for won in self.won):
            return True
        return False if any(self._ease(lost) >= ease for lost in self.lost) else None

    def verdict(self, value: Value) -> bool | None:
        """As `proved`, but with a probe, unless the value lies between two that are too hard."""
        if self.proved(value) is None and value not in self.doubts:
            hard = [self._ease(one) for one in self.hard]
            if not (hard and min(hard) <= self._ease(value) <= max(hard)):
                self._probe(value)
        return self.proved(value)

    def controller(self, value: Value) -> Controller:
        found = self._decided(value, evidence=True)
        if found.verdict != "controllable":
            raise LimitReached(found.outcome.limit)
        return found.controller()

    def recurrence(self, value: Value) -> list[str]:
        """Notes on what the environment can do without end, in the run that loses the value."""
        found = self._decided(value, evidence=True, explains=True)
        run = found.losing_run(found.problem.requirements)
        return recurrence(found.problem, run) if run else []

    def _probe(self, value: Value) -> None:
        budget = self.budget
        with budget.allowance(self._effort, self._timed):
            found = self._decided(value, evidence=bool(self._watch))
            spent = budget.exhausted
        if not (self.family.varies_arena and value and value % self.tick):
            self._scale = lcm(self._scale, found.problem.arena.scale, found.outcome.scale)
        if found.verdict != "unknown":
            (self.won if found.verdict == "controllable" else self.lost).append(value)
            if self._watch:
                self._watch(value, found)
            return
        if budget.remaining == 0 or budget.nodes >= (budget.node_limit or inf):
            try:
                budget.count()  # names the user's limit, where the probe may name its allowance
            except LimitReached as limit:
                raise LimitReached(f"{limit}, with {self.named(value)}") from None
        self.doubts[value] = f"{found.outcome.limit}, with {self.named(value)}"
        if spent:
            self.hard.append(value)

    def _decided(self, value: Value, evidence: bool, explains: bool = False) -> Decision:
        problem, task = self.family.member(value, self.budget)
        task = replace(task, evidence=evidence, explains=explains)
        return decision(problem, task, self.budget, self._executor)

    def _ease(self, value: Value) -> Fraction | float:
        number = inf if value is None else value
        return number if self.family.eases else -number
