"""Finds the best bound, or the greatest slack, with which a problem is still controllable."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any, Literal

from gocos_pl.base.budget import Budget
from gocos_pl.base.times import readable, written
from gocos_pl.controller.controller import Controller
from gocos_pl.errors import LimitReached
from gocos_pl.synthesis.engines import Verdict
from gocos_pl.synthesis.families import Family
from gocos_pl.synthesis.probes import Probes, Value
from gocos_pl.synthesis.threshold import FARTHEST, Bracket, simplest

_FINENESS = 1000
"""The default resolution is the tick divided by this."""

_EFFORTS = (700, 4000, 20_000, None)
"""The nodes for each probe. The last is used if the user has set a limit, or if none has won and
the refuted values do not just recede."""

_ROUGHNESS = Fraction(8)
"""Next to an undecided value, a bracket is narrowed to a tick, or to its end divided by this."""

_REACH = 8
"""Where far values are dear, none is tried beyond this multiple of one that is too hard."""

_RECEDING = 2
"""No end is in sight if each rise in effort refutes greater values, in all by this factor."""

_OUT_OF_PATIENCE = (
    "the limit of {:,} nodes for one value was reached, "
    "which a time or node limit of your own replaces"
)

_NO_END = (
    "Every value that was decided is lost, and greater ones cost ever more, so perhaps none is "
    "controllable. `gocos synth` with a great value shows how the environment uses up the time."
)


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
    search = _Search(family, resolution, budget)
    try:
        return search.answer()
    except LimitReached as limit:
        return search.unknown(str(limit))


class _Search:
    """Probes near the threshold are the dear ones, so all get little effort before any gets more.

    At each effort, one pass takes the undecided values as won, and so finds where the quick losses
    end. That is often the threshold, which one dear probe then confirms. Another pass takes them as
    lost, and finds where the quick wins begin, so that a limit leaves a narrow bracket.
    """

    def __init__(self, family: Family, asked: Fraction | None, budget: Budget) -> None:
        self._family = family
        self._asked = asked
        self._limited = budget.seconds is not None or budget.node_limit is not None
        self._probes = Probes(family, budget)
        self._refuted: list[Fraction] = []
        """The greatest such value after each effort, while greater ones are sought in vain."""
        self._recurring: list[str] = []

    def answer(self) -> Tightening:
        probes = self._probes
        for spent, effort in pairwise((None, *_EFFORTS)):
            if spent and not self._limited and self._gives_up(effort):
                return self._settling(_OUT_OF_PATIENCE.format(spent))
            probes.allow(effort)
            for hopeful in (True, False):
                ends = self._ends(hopeful)
                if all(probes.proved(end) is not None for end in ends):
                    return self._between(ends)
            if not probes.hard:
                break
            self._review()
        doubtful = next(end for end in chain(ends, probes.doubts) if end in probes.doubts)
        return self._settling(probes.doubts[doubtful])

    def unknown(self, limit: str) -> Tightening:
        low, high = self._bracket()
        won, lost = (high, low) if self._family.eases else (low, high)
        known = [
            f"{self._probes.named(value)} is {verdict}"
            for value, verdict in ((won, "controllable"), (lost, "uncontrollable"))
            if value is not None
        ]
        found = self._answer("unknown", f"{limit}; {', and '.join(known)}" if known else limit)
        if won is not None:
            return found
        return replace(found, notes=tuple(self._recurring or [_NO_END] * self._recedes()))

    def _review(self) -> None:
        """Looks at how the values are lost, if they have no end and none has won."""
        refuted, winner = self._bracket()
        if self._family.eases and self._family.values.high is None and refuted and winner is None:
            self._refuted.append(refuted)
            if len(self._refuted) == 1:  # while its run is short
                self._recurring = self._probes.recurrence(refuted)

    def _recedes(self) -> bool:
        refuted = self._refuted
        rises = [earlier < later for earlier, later in pairwise(refuted)]
        return bool(rises) and all(rises) and refuted[-1] >= _RECEDING * refuted[0]

    def _gives_up(self, effort: int | None) -> bool:
        """Whether to stop short of that effort. A known reason for the losses ends it sooner."""
        if self._winner() is not None:
            return effort is None
        if self._recurring:
            return effort is None or len(set(self._refuted)) > 1
        return effort is None and self._recedes()

    def _ends(self, hopeful: bool) -> list[Value]:
        """The values on either side of the threshold, or the one that all others lie behind."""
        family, values, probes = self._family, self._family.values, self._probes

        def above(value: Value) -> bool:
            hard = [one for one in probes.hard if one is not None]
            straying = family.far_is_dear and hard and value and value > _REACH * (min(hard) + 1)
            verdict = probes.proved(value) if straying else probes.verdict(value)
            return (hopeful if verdict is None else verdict) == family.eases

        def sure() -> bool:
            return None not in (probes.proved(bracket.low), probes.proved(bracket.high))

        def resolution() -> Fraction:
            rough = 0 if sure() else min(probes.tick, (bracket.high or 0) / _ROUGHNESS)
            return max(self._resolution(), Fraction(rough))

        bracket = Bracket(above)
        while bracket.low is None:
            if bracket.high == (first := values.early(self._hair())):
                return [first]
            bracket.probe(first)  # which may reveal a finer tick
        if values.high is not None:
            bracket.probe(values.late(self._hair()))
        elif family.has_infinity and not above(None):
            return [None]
        else:
            bracket.widen(values.low)
        if bracket.high is None:
            return [bracket.low]
        while True:
            low, high = bracket.narrow(lambda: probes.tick, resolution, family.eases)
            if not sure() or (guess := self._guess(low, high)) in (low, high):
                return [low, high]
            bracket.probe(guess)

    def _guess(self, low: Fraction, high: Fraction) -> Fraction:
        tick = self._probes.tick
        if high - low >= tick:  # too coarse to guess at, so take the safe end
            return high if self._family.eases else low
        return simplest(low / tick, high / tick) * tick

    def _between(self, ends: list[Value]) -> Tightening:
        family, values, probes = self._family, self._family.values, self._probes
        match ends:
            case [Fraction() as low, Fraction() as high]:
                winner = high if family.eases else low
                return self._found(self._guess(low, high), winner, self._resolution())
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

    def _settling(self, limit: str) -> Tightening:
        """No bound is proved, but there may be a controller for the best value so far."""
        found, winner = self.unknown(limit), self._winner()
        return found if winner is None else self._with_controller(found, winner)

    def _with_controller(self, found: Tightening, value: Fraction) -> Tightening:
        return replace(found, controller=self._probes.controller(value), controller_value=value)

    def _answer(
        self, verdict: Verdict, reason: str, controller: Controller | None = None
    ) -> Tightening:
        best: Literal["least", "greatest"] = "least" if self._family.eases else "greatest"
        return Tightening(verdict, reason, best, controller=controller, bracket=self._bracket())

    def _bracket(self) -> tuple[Fraction | None, Fraction | None]:
        won, lost = (
            [value for value in values if value is not None]
            for values in (self._probes.won, self._probes.lost)
        )
        below, above = (lost, won) if self._family.eases else (won, lost)
        return max(below, default=None), min(above, default=None)

    def _winner(self) -> Fraction | None:
        """The best value that is proved controllable."""
        return self._bracket()[self._family.eases]

    def _resolution(self) -> Fraction:
        return self._asked or self._probes.tick / _FINENESS

    def _hair(self) -> Fraction:
        """How far to step inside an end that the files do not admit."""
        return min(self._resolution(), self._probes.tick / _FINENESS)
