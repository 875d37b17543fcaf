"""The rule of the game: who wins one round at one valuation, given the claims about successors."""

from __future__ import annotations

from gocos_pl.dbm.constraints import INF
from gocos_pl.game.claims import Finding, Question
from gocos_pl.game.zones import findings
from gocos_pl.game.zones.choices import choices
from gocos_pl.game.zones.position import Act, Option, Position, Track


def play(position: Position) -> Question | Finding:
    """Decides the round, or asks about the first successor that stands in the way."""
    threat = answer = position.threat(position.theirs)
    if position.answers is not position.theirs:
        answer = position.threat(position.answers)
    # A tie goes to the environment, so an action must be over strictly before a threat.
    limit = INF if threat is None else threat.delay - 1
    instant = None
    if position.may_pass is None and answer is None:
        position.may_pass = findings.may_pass(position)
    for act in choices(position, limit, answer is None and bool(position.may_pass)):
        if act is None:
            return _doubt(position, position.answers, INF) or findings.passed(position)
        option, (first, last) = act.option, position.extent(act, limit)
        if question := _unproved(position, option, first, last):
            return question
        if position.rules.wide:
            widened = _widened(position, act, limit)
            if isinstance(widened, Question):
                return widened
            last = widened
            if last == first and not first & 1:
                instant = instant or act
                continue
        return findings.acted(position, option, first, last)
    if instant:
        return findings.acted(position, instant.option, instant.delay, instant.delay)
    return findings.lost(position, threat, answer)


def _unproved(position: Position, option: Option, first: int, last: int) -> Question | None:
    """A question about the action at any delay from `first` to `last`, or what may pre-empt it."""
    for track in reversed(position.tracks(option)):
        for low, high in reversed(track.unknown):
            if low <= last and first <= high:
                return position.question(track, min(high, last))
    return _doubt(position, position.theirs, last)


def _doubt(position: Position, tracks: list[Track], end: int) -> Question | None:
    """A question about a step of the environment up to `end`. Late ones tend to be worst.

    Once the specification is lost, early ones are: they leave the controller least to try.
    """
    for track in tracks:
        if track.unknown and track.unknown[0][0] <= end:
            if position.node.shape.lost:
                return position.question(track, track.unknown[0][0])
            low, high = next(span for span in reversed(track.unknown) if span[0] <= end)
            high = min(high, end)
            return position.question(track, low if high >= INF else high)
    return None


def _widened(position: Position, act: Act, limit: int) -> int | Question:
    """The last delay of the winning window that begins with `act`."""
    windows = position.windows(act.option, limit, won=True)
    last = next(high for low, high in windows if low <= act.delay <= high)
    if last < limit:
        for track in position.tracks(act.option):
            if any(low <= last + 1 <= high for low, high in track.unknown):
                return position.question(track, last + 1)
    return _doubt(position, position.theirs, last) or last
