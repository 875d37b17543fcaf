"""In which order the controller's choices are tried. No verdict depends on it."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from itertools import chain

from gocos_pl.game.zones.position import Act, Option, Position


def choices(position: Position, limit: int, may_pass: bool) -> Iterator[Act | None]:
    """The acts up to `limit` that are not known to lose, and None for the pass if `may_pass`.

    The round tries the first, and asks anew once it has learnt something. So any order is right
    that offers the pass, and an act in each of the windows of each option.
    """
    last_resorts = position.rules.last_resorts(position.node.place)
    if not last_resorts:
        return _by_promise(position, limit, may_pass)
    hopeful = (
        act
        for act in _by_promise(position, limit, may_pass)
        if act is None or act.option.action not in last_resorts
    )
    hopeless = [option for option in position.options if option.action in last_resorts]
    return chain(hopeful, _acts(position, hopeless, limit))


def _by_promise(position: Position, limit: int, may_pass: bool) -> Iterator[Act | None]:
    if may_pass and position.passing.first:
        yield None
    better, rest = position.options, []
    if preference := position.preference:
        by_action = {option.action: option for option in position.options}
        rest = [by_action[action] for action in preference.actions]
        better = rest[: preference.before_pass]
    for act in position.urgency(position, limit) if position.urgency else ():
        if may_pass if act is None else (not may_pass or act.option in better):
            yield act
    if preference and preference.delay:
        yield from nearest(position, better[:1], limit, preference.delay)
    for act in _acts(position, better, limit):
        if (
            not preference
            or act.delay == act.option.first
            or act.option.action not in preference.prompt
        ):
            yield act
    if may_pass:
        yield None
    if preference:
        # A chore that can begin at once would else fill the time until a step that is needed.
        for chores in (False, True):
            options = [one for one in rest if (one.action in preference.prompt) == chores]
            yield from _acts(position, options, limit)


def nearest(position: Position, options: list[Option], limit: int, wanted: int) -> Iterator[Act]:
    """Each of the options, as near to the delay `wanted` as is not known to lose."""
    for option in options:
        windows = position.windows(option, limit, won=False)
        delays = [min(max(wanted, low), high - position.slack) for low, high in windows]
        if delays:
            yield Act(option, min(delays, key=lambda delay: abs(delay - wanted)))


def _acts(position: Position, options: list[Option], limit: int) -> Iterator[Act]:
    if not position.rules.wide:
        yield from _known_wins(position, options, limit)
    yield from _earliest(position, options, limit)


def _known_wins(position: Position, options: list[Option], limit: int) -> list[Act]:
    """They cost no search, and keep the controller small."""
    met = position.product.configurations
    acts = [
        Act(option, low)
        for option in options
        if option.steps[0].target in met and option.first <= limit
        for low, _ in position.windows(option, limit, won=True)
    ]
    return sorted(acts, key=lambda act: act.delay) if len(acts) > 1 else acts


def _earliest(position: Position, options: list[Option], limit: int) -> Iterator[Act]:
    """By delay, and then as they are listed. An option is looked at only in its turn."""
    waiting = [(one.first, k, False) for k, one in enumerate(options) if one.first <= limit]
    heapq.heapify(waiting)
    while waiting:
        delay, k, seen = heapq.heappop(waiting)
        if seen:
            yield Act(options[k], delay)
        else:
            for low, _ in position.windows(options[k], limit, won=False):
                if low == delay:
                    yield Act(options[k], low)
                else:
                    heapq.heappush(waiting, (low, k, True))
