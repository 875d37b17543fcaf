"""Chooses which members of a family to solve, and with how much effort, to find its threshold."""

from __future__ import annotations

from fractions import Fraction
from itertools import chain, pairwise
from typing import NamedTuple

from gocos_pl.game.thresholds import PROBE_EFFORTS
from gocos_pl.synthesis.probes import Probes, Value
from gocos_pl.synthesis.threshold import Bracket, is_landmark, simplest

FINENESS = 1000
"""The default resolution is the tick divided by this."""


_ROUGHNESS = Fraction(8)
"""Next to an undecided value, a bracket is narrowed to a tick, or to its end divided by this."""

_REACH = 8
"""Where far values are dear, none is tried beyond this multiple of one that is too hard."""

_LOOSE = 2
"""This multiple of a guess is tried before it, so that there is a controller if it takes long."""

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


class Undecided(NamedTuple):
    """The search has given up, though the caller's own limits would allow more."""

    limit: str


class Bisection:
    """Probes near the threshold are the dear ones, so all get little effort before any gets more.

    At each effort, one pass takes the undecided values as won, and so finds where the quick losses
    end. That is often the threshold, which one dear probe then confirms. Another pass takes them as
    lost, and finds where the quick wins begin, so that a limit leaves a narrow bracket.
    """

    def __init__(self, probes: Probes, resolution: Fraction | None, anytime: bool = False) -> None:
        """An `anytime` caller can use each controller as it comes, even the one for infinity.

        The search then ends at two neighbouring landmarks, and leaves the gap to that caller.
        """
        self._probes = probes
        self._family = probes.family
        self._asked = resolution
        self._anytime = anytime
        self._refuted: list[Fraction] = []
        """The greatest such value after each effort, while greater ones are sought in vain."""
        self.recurring: list[str] = []

    @property
    def resolution(self) -> Fraction:
        if self._family.whole or self._anytime:
            return self._probes.tick
        return self._asked or self._probes.tick / FINENESS

    @property
    def doubts(self) -> list[str]:
        """Why there may be no controllable value at all, if none has won."""
        if self._probes.winner is not None:
            return []
        return self.recurring or [_NO_END] * self._recedes()

    def ends(self) -> list[Value] | Undecided:
        """The values on either side of the threshold, or the one that all others lie behind."""
        probes = self._probes
        for rounds, (spent, effort) in enumerate(pairwise((None, *PROBE_EFFORTS))):
            if spent and self._gives_up(rounds, last=effort is None):
                return Undecided(_OUT_OF_PATIENCE.format(spent))
            probes.allow(effort)
            for optimistic in (True, False):
                ends = self._ends(optimistic)
                if all(probes.proved(end) is not None for end in ends):
                    return ends
            if not probes.hard:
                break
            self._review()
        doubtful = next(end for end in chain(ends, probes.doubts) if end in probes.doubts)
        return Undecided(probes.doubts[doubtful])

    def likeliest(self, low: Fraction, high: Fraction) -> Fraction:
        """The value in a bracket at which the threshold is most likely to lie."""
        tick = self._probes.tick
        ends = (high, low) if self._family.eases else (low, high)
        if high - low >= tick:  # too coarse to guess at, so take the safe end
            return ends[0]
        landmarks = (end for end in ends if is_landmark(end, tick, self._family.offsets))
        return next(landmarks, simplest(low / tick, high / tick) * tick)

    def _review(self) -> None:
        """Looks at how the values are lost, if they have no end and none has won."""
        refuted, winner = self._probes.bracket
        if self._family.eases and self._family.values.high is None and refuted and winner is None:
            self._refuted.append(refuted)
            if len(self._refuted) <= 2 and not self.recurring:  # while its run is short
                self.recurring = self._probes.recurrence(refuted)

    def _recedes(self) -> bool:
        refuted = self._refuted
        rises = [earlier < later for earlier, later in pairwise(refuted)]
        return bool(rises) and all(rises) and refuted[-1] >= _RECEDING * refuted[0]

    def _gives_up(self, rounds: int, last: bool) -> bool:
        """Whether to stop after so many efforts. A known reason for the losses ends it sooner."""
        probes = self._probes
        patient = probes.budget.seconds is not None or probes.budget.node_limit is not None
        if probes.winner is not None:
            return last and not (patient or self._anytime)
        if self._anytime and None in probes.won:
            return (last and not patient) or (rounds > 1 and bool(self.recurring))
        if patient:
            return False
        if self.recurring:
            return last or len(set(self._refuted)) > 1
        return last and self._recedes()

    def _ends(self, optimistic: bool) -> list[Value]:
        family, values, probes = self._family, self._family.values, self._probes

        def above(value: Value) -> bool:
            hard = [one for one in probes.hard if one is not None]
            straying = family.far_is_dear and hard and value and value > _REACH * (min(hard) + 1)
            verdict = probes.proved(value) if straying else probes.verdict(value)
            return (optimistic if verdict is None else verdict) == family.eases

        def sure() -> bool:
            return None not in (probes.proved(bracket.low), probes.proved(bracket.high))

        def resolution() -> Fraction:
            rough = 0 if sure() else min(probes.tick, (bracket.high or 0) / _ROUGHNESS)
            return max(self.resolution, Fraction(rough))

        bracket, start = Bracket(above, family.offsets), values.low
        for guess in (one for one in probes.guesses if one in values):
            if self._anytime:
                probes.verdict(_LOOSE * guess)
            if not bracket.probe(guess):
                start = guess
                continue
            beside = guess - self.resolution
            if probes.proved(guess) is not None and beside in values and beside > start:
                bracket.probe(beside)
            break
        while bracket.low is None:
            if bracket.high == (first := values.early(self._hair())):
                return [first]
            bracket.probe(first)  # which may reveal a finer tick
        # Where infinity is the easiest member, it gives a first controller even beside a bracket.
        wanted = values.high is None and (family.eases or bracket.high is None)
        if wanted and family.has_infinity and not above(None):
            return [None]
        if bracket.high is None and values.high is None:
            bracket.widen(start)
        elif bracket.high is None:
            bracket.probe(values.late(self._hair()))
        if bracket.high is None:
            return [bracket.low]
        while True:
            low, high = bracket.narrow(lambda: probes.tick, resolution, family.eases)
            if not sure() or (likeliest := self.likeliest(low, high)) in (low, high):
                return [low, high]
            bracket.probe(likeliest)

    def _hair(self) -> Fraction:
        """How far to step inside an end that the files do not admit."""
        return min(self.resolution, self._probes.tick / FINENESS)
