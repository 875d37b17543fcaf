"""What must be true of a layout's points if a proposition is to hold at one of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import partial
from typing import NamedTuple

from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    All,
    AtLeast,
    Is,
    Proposition,
    Some,
    required,
    union,
)
from gocos_pl.dbm.constraints import ZERO, complement
from gocos_pl.game.lookahead.relaxation.layout import Layout
from gocos_pl.game.lookahead.relaxation.obligations import (
    Always,
    Eventually,
    Historically,
    Obligations,
    Once,
)
from gocos_pl.game.lookahead.relaxation.reasons import Source, Within
from gocos_pl.game.lookahead.relaxation.stnu import NOW


class Before(NamedTuple):
    """By position in the run."""

    first: int
    second: int
    strict: bool
    source: Source | None


class Needs(NamedTuple):
    """One of the events comes no later than the point, or `exactly` there."""

    events: int
    point: int
    exactly: bool = False


class Reaches(NamedTuple):
    amount: AtLeast
    point: int


class Subgoal(NamedTuple):
    """A condition that holds at a point in every winning run."""

    condition: Proposition
    point: int
    source: Source | None = None
    since: int | None = None
    """For the events of a choice, which need only have come between this point and that."""


class Throughout(NamedTuple):
    """An `always` that counts from the point. It binds the points that are added later, too."""

    term: Always
    point: int


Consequence = Within | Before | Needs | Reaches | Subgoal | Throughout


class Consequences:
    """Each method gives None where the proposition cannot hold."""

    def __init__(
        self, layout: Layout, obligations: Obligations, witnesses: Mapping[Source, int]
    ) -> None:
        """`witnesses` has the point in the past at which the body of some `once` first held."""
        self._witnesses = witnesses
        self._layout = layout
        self._obligations = obligations

    def of(self, term: Proposition, point: int) -> list[Consequence] | None:
        if isinstance(term, Is):
            if self._layout.holds(term):
                return []
            achievers = self._layout.achievers(term)
            return [Needs(achievers, point)] if achievers else None
        if isinstance(term, Eventually):
            return self._eventually(term, point)
        if isinstance(term, Once):
            return self._once(term, point)
        if isinstance(term, Historically):
            return self._historically(term, point)
        if isinstance(term, Always):
            return self._always(term, point)
        if isinstance(term, All):
            return _together(self.of(part, point) for part in term.parts)
        if isinstance(term, Some):
            return common(self.of(part, point) for part in term.parts)
        if isinstance(term, AtLeast):
            return [Reaches(term, point)]
        return None if term is FALSE else []

    def bound_by(self, term: Always, anchor: int, point: int) -> list[Consequence] | None:
        """What an `always` asks of an event. For a window from 0, that comes after the anchor."""
        asked = self._obligations.residue(term.body, self._layout.events[point])
        found = self.of(asked, point)
        if term.invariant and anchor < self._layout.network.past:
            return found if found is None else [*found, Subgoal(asked, point, term.source)]
        if found is not None or (term.delayed and term.bounded):
            return []
        if term.invariant:
            return [Before(point, anchor, False, term.source)]
        if term.delayed:
            return [Within(anchor, point, term.early, term.source)]
        return [Within(point, anchor, complement(term.timely), term.source)]

    def concerned(self, body: Proposition) -> list[int]:
        """The forced points at which the body may fail."""
        return self._layout.forced(self._obligations.triggers(body))

    def _always(self, term: Always, anchor: int) -> list[Consequence] | None:
        if anchor >= self._layout.network.past:
            return [Throughout(term, anchor)]
        found = _together(self.bound_by(term, anchor, p) for p in self.concerned(term.body))
        return found if found is None else [*found, Throughout(term, anchor)]

    def _once(self, term: Once, anchor: int) -> list[Consequence]:
        """The least lag from the event that makes the body true, and perhaps the greatest."""
        layout, body = self._layout, term.body
        if not layout.events[anchor]:
            return []
        if (past := self._witnesses.get(term.source)) is not None:
            return [Within(anchor, past, complement(term.early), term.source)]
        lasting = isinstance(body, Is)
        events = required(body)
        if isinstance(body, Is):
            events = 0 if layout.holds(body) else layout.achievers(body)
        extents = layout.extents(events)
        if len(extents) != 1 or extents[0].first != extents[0].last or events & ~extents[0].events:
            return []
        witness = extents[0].first
        found: list[Consequence] = [Before(witness, anchor, True, term.source)]
        if term.bounded and not lasting:  # or every later position is a witness too
            found.append(Within(witness, anchor, term.timely, term.source))
        if term.delayed:
            found.append(Within(anchor, witness, complement(term.early), term.source))
        return found

    def _historically(self, term: Historically, anchor: int) -> list[Consequence]:
        """An event at which the body fails may come later, or outside the interval."""
        layout, source = self._layout, term.source
        if not layout.events[anchor]:
            return []
        residue = partial(self._obligations.residue, term.body)
        failing = [p for p in self.concerned(term.body) if residue(layout.events[p]) is FALSE]
        failing = [point for point in failing if point != anchor]
        if term.bounded:
            earlier = (p for p in failing if layout.precedes(p, anchor) and not term.delayed)
            return [Within(anchor, p, complement(term.timely), source) for p in earlier]
        if not term.delayed:
            return [Before(anchor, point, False, source) for point in failing]
        past = [self._witnesses[source]] if source in self._witnesses else []
        return [Within(point, anchor, term.early, source) for point in past + failing]

    def _eventually(self, term: Eventually, anchor: int) -> list[Consequence] | None:
        layout, body = self._layout, term.body
        events = required(body) & layout.sketch.may
        extents = layout.extents(events) if events != layout.sketch.may else None
        if extents == [] or not events:
            return None
        found: list[Consequence] = []
        if extents and len(extents) == 1 and extents[0].first == extents[0].last:
            witness = extents[0].first
        else:
            witness = layout.point()
            found += [Needs(events, witness, True)] if extents else []
        if extents:
            body = self._obligations.residue(body, events & (layout.events[witness] or -1))
        then = self.of(body, witness)
        if then is None:
            return None
        pending = anchor < layout.network.past
        found += [Before(NOW if pending else anchor, witness, True, term.source), *then]
        found.append(Subgoal(body if layout.events[witness] else term.body, witness, term.source))
        if term.bounded:
            found.append(Within(anchor, witness, term.timely, term.source))
        if term.delayed:
            found.append(Within(witness, anchor, complement(term.early), term.source))
        for point in self.concerned(term.meanwhile) if term.meanwhile is not TRUE else ():
            later = pending or (layout.events[anchor] and layout.precedes(anchor, point))
            left = self._obligations.residue(term.meanwhile, layout.events[point])
            if later and point != witness and left is FALSE:
                found.append(Before(witness, point, False, term.source))
        return found


def _together(parts: Iterable[list[Consequence] | None]) -> list[Consequence] | None:
    found: list[Consequence] = []
    for part in parts:
        if part is None:
            return None
        found += part
    return found


def common(alternatives: Iterable[list[Consequence] | None]) -> list[Consequence] | None:
    """What holds whichever of the alternatives does."""
    viable = []
    for alternative in alternatives:
        if alternative == []:
            return []
        if alternative is not None:
            viable.append(alternative)
    if len(viable) < 2:
        return viable[0] if viable else None
    found: list[Consequence] = []
    first, *others = map(_bounds, viable)
    for pair, within in first.items():
        if all(pair in other for other in others):
            found.append(max(within, *(other[pair] for other in others), key=lambda w: w.limit))
    needs = [{c.point: c.events for c in one if isinstance(c, Needs)} for one in viable]
    for point in needs[0]:
        if all(point in other for other in needs):
            found.append(Needs(union(other[point] for other in needs), point))
    return found


def _bounds(consequences: list[Consequence]) -> dict[tuple[int, int], Within]:
    found: dict[tuple[int, int], Within] = {}
    for one in consequences:
        within = Within(one.second, one.first, ZERO, one.source) if isinstance(one, Before) else one
        if isinstance(within, Within):
            known = found.setdefault(within[:2], within)
            found[within[:2]] = known if known.limit <= within.limit else within
    return found
