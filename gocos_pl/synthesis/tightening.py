"""Finds the best bound, or the greatest slack, with which a problem is still controllable."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from math import lcm
from typing import Any, Literal

from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable, written
from gocos_pl.controller.controller import Controller
from gocos_pl.errors import LimitReached
from gocos_pl.synthesis.deciding import Decision, decision
from gocos_pl.synthesis.engines import Verdict
from gocos_pl.synthesis.families import Family
from gocos_pl.synthesis.threshold import Bracket, simplest

_FINENESS = 1000
"""The default resolution is the tick divided by this."""


@dataclass(frozen=True)
class Tightening:
    verdict: Verdict
    """`controllable` if some value is, `uncontrollable` if none is, `unknown` at a limit."""
    reason: str
    best: Literal["least", "greatest"]
    """Which end of the controllable values is sought."""
    value: Fraction | None = None
    """That end. None if there is no controllable value, or if no value is too great."""
    attained: bool = False
    """Whether `value` itself is controllable."""
    resolution: Fraction | None = None
    """The true end lies at most this far from `value`."""
    controller: Controller | None = field(default=None, repr=False)
    controller_value: Fraction | None = None
    """The value for which `controller` wins: `value` if that is attained, else one next to it."""
    bracket: tuple[Fraction | None, Fraction | None] = (None, None)
    """The nearest values below and above the true end whose verdicts are proved."""

    def to_json(self) -> dict[str, Any]:
        found = {name: _text(value) for name, value in vars(self).items() if name != "controller"}
        bracket = [_text(end) for end in self.bracket]
        return {**found, "bracket": bracket, "locations": self.controller and self.controller.size}


def _text(value: object) -> object:
    return written(value) if isinstance(value, Fraction) else value


def tightening(family: Family, resolution: Fraction | None, budget: Budget) -> Tightening:
    search = _Search(family, resolution, budget)
    try:
        return search.answer()
    except LimitReached as limit:
        return search.unknown(str(limit))


class _Search:
    def __init__(self, family: Family, asked: Fraction | None, budget: Budget) -> None:
        self._family = family
        self._asked = asked
        self._budget = budget
        self._scale = family.scale
        self._bracket = Bracket(lambda value: self._wins(value) == family.eases)
        self._won: list[Fraction] = []
        self._lost: list[Fraction] = []
        self._doubts: dict[Fraction | None, str] = {}
        """Why a value has no verdict. It counts as lost, in the hope that a nearer one is."""

    def answer(self) -> Tightening:
        family, bracket = self._family, self._bracket
        values, eases = family.values, family.eases
        hair = None
        while hair != (hair := min(self._resolution(), self._tick() / _FINENESS)):
            first = values.early(hair)  # a probe may reveal a finer tick
            if not (all_above := bracket.probe(first)):
                break
        if all_above:
            return self._at_end(values.low, first) if eases else self._none(first)
        if values.high is not None:
            if not bracket.probe(last := values.late(hair)):
                return self._none(last) if eases else self._at_end(values.high, last)
        elif family.has_infinity and self._wins(None) != eases:
            return self._none(None) if eases else self._every()
        else:
            bracket.widen(values.low)
        return self._endless() if bracket.high is None else self._inside()

    def unknown(self, limit: str) -> Tightening:
        low, high = self._proved()
        won, lost = (high, low) if self._family.eases else (low, high)
        known = [
            f"{self._named(value)} is {verdict}"
            for value, verdict in ((won, "controllable"), (lost, "uncontrollable"))
            if value is not None
        ]
        return self._answer("unknown", f"{limit}; {', and '.join(known)}" if known else limit)

    def _inside(self) -> Tightening:
        eases = self._family.eases
        low, high = self._bracket.narrow(self._tick, self._resolution, likely_high=eases)
        tick = self._tick()
        if high - low >= tick:  # too coarse to guess at, so take the safe end
            value = high if eases else low
        else:
            self._bracket.probe(value := simplest(low / tick, high / tick) * tick)
        winner, loser = self._bracket.high, self._bracket.low
        if not eases:
            winner, loser = loser, winner
        assert winner is not None
        if loser in self._doubts:
            found = self.unknown(self._doubts[loser])
            return replace(found, controller=self._controller(winner), controller_value=winner)
        return self._found(value, winner, self._resolution())

    def _at_end(self, end: Fraction, winner: Fraction) -> Tightening:
        """Every value that the problem admits is controllable."""
        return self._found(end, winner, abs(end - winner))

    def _found(self, value: Fraction, winner: Fraction, resolution: Fraction) -> Tightening:
        family = self._family
        if value == winner:
            best = "least" if family.eases else "greatest"
            reason = f"the {best} controllable value is {self._named(value)}, and it is attained"
        else:
            side = f"{family.name} {'>' if family.eases else '<'} {readable(value)}"
            reason = f"{side} is controllable, but that value is not attained"
        if resolution:
            reason += f" (to a resolution of {readable(resolution)})"
        return self._answer(
            "controllable",
            reason,
            value=value,
            attained=value == winner,
            resolution=resolution,
            controller=self._controller(winner),
            controller_value=winner,
        )

    def _none(self, easiest: Fraction | None) -> Tightening:
        if easiest in self._doubts:
            return self.unknown(self._doubts[easiest])
        family = self._family
        reason = f"no value of {family.name} is controllable"
        if easiest is not None and easiest not in (family.values.low, family.values.high):
            reason += f", not even {self._named(easiest)}"
        return self._answer("uncontrollable", reason)

    def _every(self) -> Tightening:
        reason = f"every value of {self._family.name} is controllable"
        return self._answer("controllable", reason, controller=self._controller(None))

    def _endless(self) -> Tightening:
        name, farthest = self._family.name, self._bracket.low
        if self._family.eases:
            limit = f"the limit of 10^15 was reached: every {name} up to there is uncontrollable"
            return self._answer("unknown", self._doubts.get(farthest, limit))
        return self._answer(
            "controllable",
            f"every value of {name} up to 10^15 is controllable",
            controller=self._controller(farthest),
            controller_value=farthest,
        )

    def _answer(self, verdict: Verdict, reason: str, **found: Any) -> Tightening:
        best: Literal["least", "greatest"] = "least" if self._family.eases else "greatest"
        return Tightening(verdict, reason, best, bracket=self._proved(), **found)

    def _proved(self) -> tuple[Fraction | None, Fraction | None]:
        below, above = (self._lost, self._won) if self._family.eases else (self._won, self._lost)
        return max(below, default=None), min(above, default=None)

    def _wins(self, value: Fraction | None) -> bool:
        found = self._decided(value, evidence=False)
        if found.verdict == "unknown":
            self._doubts[value] = limit = f"{found.outcome.limit}, with {self._named(value)}"
            if _spent(self._budget):
                raise LimitReached(limit)
        elif value is not None:
            (self._won if found.verdict == "controllable" else self._lost).append(value)
        if not (self._family.varies_arena and value and value % self._tick()):
            self._scale = lcm(self._scale, found.problem.arena.scale)
        return found.verdict == "controllable"

    def _controller(self, value: Fraction | None) -> Controller:
        found = self._decided(value, evidence=True)
        if found.verdict != "controllable":
            raise LimitReached(found.outcome.limit)
        return found.controller()

    def _decided(self, value: Fraction | None, evidence: bool) -> Decision:
        problem, task = self._family.member(value, self._budget)
        return decision(problem, replace(task, evidence=evidence), self._budget)

    def _tick(self) -> Fraction:
        return Fraction(1, self._scale)

    def _resolution(self) -> Fraction:
        return self._asked or self._tick() / _FINENESS

    def _named(self, value: Fraction | None) -> str:
        return f"{self._family.name} = {'infinity' if value is None else readable(value)}"


def _spent(budget: Budget) -> bool:
    """Whether the user's limits are reached, and not just one of the search's own."""
    out_of_nodes = budget.node_limit is not None and budget.nodes >= budget.node_limit
    return out_of_nodes or budget.remaining == 0
