"""What a monitor remembers of the past, so that it can tell at each position if a since holds.

A *witness* of `since(I, F, G)` is an earlier position with G, after which F has always held. It
makes the since true while its age lies in I. Witnesses whose stretches of time join make a *span*,
of which only the first and the last need a clock.
"""

from __future__ import annotations

from dataclasses import dataclass

from gocos_pl.dbm.constraints import BELOW_ZERO, INF, ZERO, constant_of
from gocos_pl.mtl.decision import Younger

AGELESS = 0
"""The slot of every obligation or witness whose age no longer matters."""
NEWBORN = 1 << 20
"""The slot of every obligation or witness that has age zero after the step at hand."""

WitnessSpan = tuple[int, int]
"""The slots of its first and its last witness."""

Spans = tuple[WitnessSpan, ...]
"""The oldest first."""


@dataclass(frozen=True)
class TemporalOperator:
    """An until, release or since. Its operands are terms of the automaton."""

    left: int
    right: int
    early: int
    """An age that meets this upper bound lies before the interval; `BELOW_ZERO` if none does."""
    timely: int
    """An age that breaks this upper bound lies after the interval; `INF` if none does."""

    @property
    def greatest_constant(self) -> int:
        return constant_of(self.early if self.timely == INF else self.timely)


@dataclass(frozen=True)
class Recall(TemporalOperator):
    """A since. Unless it is `positive`, it stands negated, and so do its operands."""

    positive: bool
    joining: int
    """The stretches of two witnesses join if the time between them meets this upper bound."""

    def holds(self, spans: Spans, younger: Younger) -> bool:
        for first, last in spans:
            if first != AGELESS and younger(first, self.early):
                return False
            if last == AGELESS or younger(last, self.timely):
                return True
        return False

    def witnessed(self, spans: Spans, younger: Younger) -> Spans:
        """With the present position as one more witness."""
        if self.timely == INF:
            return spans or ((AGELESS if self.early == BELOW_ZERO else NEWBORN, AGELESS),)
        if self.early == BELOW_ZERO:
            return ((AGELESS, NEWBORN),)
        kept: list[WitnessSpan] = []
        for first, last in spans:
            if first != AGELESS and younger(first, self.early):
                kept.append((first, last))
            else:  # Its stretch of time has begun, and outlasts those of all older spans.
                kept = [(AGELESS, last)] if younger(last, self.timely) else []
        if not kept or not younger(kept[-1][1], self.joining):
            return (*kept, (NEWBORN, NEWBORN))
        first, last = kept.pop()
        begun_now = first == last and ZERO in (self.early, self.joining)
        return (*kept, (NEWBORN if begun_now else first, NEWBORN))

    def forgetting(self, spans: Spans) -> Spans:
        """With one span less, and such that its literal is true no more often than it should be."""
        *older, before, newest = spans
        return (*older, before if self.positive else (before[0], newest[1]))
