"""Finds the best bound, or the greatest slack, with which a problem is still controllable."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable, written
from gocos_pl.controller.controller import Controller
from gocos_pl.errors import LimitReached
from gocos_pl.synthesis.bisection import Bisection, Undecided
from gocos_pl.synthesis.effort import scheduler_notes
from gocos_pl.synthesis.engines import Verdict
from gocos_pl.synthesis.families import Family
from gocos_pl.synthesis.probes import Probes, Value
from gocos_pl.synthesis.threshold import FARTHEST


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
    notes: tuple[str, ...] = ()
    """For `unknown`: why there may be no controllable value at all."""

    def to_json(self) -> dict[str, Any]:
        found = {name: _text(value) for name, value in vars(self).items() if name != "controller"}
        bracket = [_text(end) for end in self.bracket]
        return {**found, "bracket": bracket, "locations": self.controller and self.controller.size}


def _text(value: object) -> object:
    return written(value) if isinstance(value, Fraction) else value


def tightening(family: Family, resolution: Fraction | None, budget: Budget) -> Tightening:
    probes = Probes(family, budget)
    wording = _Wording(probes, Bisection(probes, resolution))
    try:
        found = wording.answer()
    except LimitReached as limit:
        found = wording.unknown(str(limit))
    return replace(found, notes=found.notes + scheduler_notes(budget))


class _Wording:
    """Puts what a bisection finds into an answer, with a controller."""

    def __init__(self, probes: Probes, search: Bisection) -> None:
        self._family = probes.family
        self._probes = probes
        self._search = search

    def answer(self) -> Tightening:
        if not isinstance(ends := self._search.ends(), Undecided):
            return self._between(ends)
        # No bound is proved, but the best value so far has a controller.
        found, winner = self.unknown(ends.limit), self._probes.winner
        return found if winner is None else self._with_controller(found, winner)

    def unknown(self, limit: str) -> Tightening:
        low, high = self._probes.bracket
        won, lost = (high, low) if self._family.eases else (low, high)
        known = [
            f"{self._probes.named(value)} is {verdict}"
            for value, verdict in ((won, "controllable"), (lost, "uncontrollable"))
            if value is not None
        ]
        found = self._answer("unknown", f"{limit}; {', and '.join(known)}" if known else limit)
        return replace(found, notes=tuple(self._search.doubts))

    def _between(self, ends: list[Value]) -> Tightening:
        family, values, probes = self._family, self._family.values, self._probes
        match ends:
            case [Fraction() as low, Fraction() as high]:
                winner = high if family.eases else low
                resolution = Fraction(0) if family.whole else self._search.resolution
                return self._found(self._search.likeliest(low, high), winner, resolution)
            case [None] if not family.eases:
                reason = f"every value of {family.name} is controllable"
                return self._answer("controllable", reason, controller=probes.controller(None))
            case [Fraction() as far] if values.high is None and far >= values.low + FARTHEST:
                return self._endless(far)
            case [Fraction() as hardest] if probes.proved(hardest):
                end = values.low if family.eases or values.high is None else values.high
                return self._found(end, hardest, abs(end - hardest))
        reason = f"no value of {family.name} is controllable"
        if ends[0] not in (None, values.low, values.high):
            reason += f", not even {probes.named(ends[0])}"
        return self._answer("uncontrollable", reason)

    def _found(self, value: Fraction, winner: Fraction, resolution: Fraction) -> Tightening:
        family = self._family
        if value == winner:
            best = "least" if family.eases else "greatest"
            named = self._probes.named(value)
            reason = f"the {best} controllable value is {named}, and it is attained"
            if family.whole:
                reason = f"the {best} controllable whole number is {named}"
        else:
            side = f"{family.name} {'>' if family.eases else '<'} {readable(value)}"
            reason = f"{side} is controllable, but that value is not attained"
        if resolution:
            reason += f" (to a resolution of {readable(resolution)})"
        found = self._answer("controllable", reason)
        found = replace(found, value=value, attained=value == winner, resolution=resolution)
        return self._with_controller(found, winner)

    def _endless(self, far: Fraction) -> Tightening:
        name = self._family.name
        if self._family.eases:
            limit = f"the limit of 10^15 was reached: every {name} up to there is uncontrollable"
            return self._answer("unknown", limit)
        reason = f"every value of {name} up to 10^15 is controllable"
        return self._with_controller(self._answer("controllable", reason), far)

    def _with_controller(self, found: Tightening, value: Fraction) -> Tightening:
        return replace(found, controller=self._probes.controller(value), controller_value=value)

    def _answer(
        self, verdict: Verdict, reason: str, controller: Controller | None = None
    ) -> Tightening:
        best: Literal["least", "greatest"] = "least" if self._family.eases else "greatest"
        return Tightening(
            verdict, reason, best, controller=controller, bracket=self._probes.bracket
        )
