"""A *placing* says which of the exported automaton's fixed clocks stands for each of a location's.

Any placing is right, but each new one is one more copy of the location. So clocks that measure the
same thing share a fixed clock, their *home*, and take it whenever it is free.

A queue of obligations defeats that, as its clocks come in every order. There the edges swap the
fixed clocks into one order, and a location needs no copies for it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count

from gocos_pl.dbm.constraints import Update

_REUSED = 32
"""How many of a location's placings are tried before a new one is made."""


class Placings:
    def __init__(self, names: Mapping[int, Sequence[str]]) -> None:
        """`names` has the clocks of each location."""
        self._names = names
        self._homes = _homes(names)
        self._known: dict[int, list[Update]] = defaultdict(list)

    def after(self, location: int, kept: Update) -> Update:
        """Fills in a fixed clock for each 0 of `kept`, which stands for a reset."""
        taken, known = set(kept) - {0}, self._known[location]
        for placing in known:
            pairs = zip(kept, placing, strict=True)
            if all(new == old if old else new not in taken for old, new in pairs):
                return placing
        chosen = list(kept)
        for clock, name in enumerate(self._names[location], 1):
            if not chosen[clock] and self._homes[name] not in chosen:
                chosen[clock] = self._homes[name]
        free = (clock for clock in count(1) if clock not in chosen)
        placing = (0, *(clock or next(free) for clock in chosen[1:]))
        if len(known) < _REUSED:
            known.append(placing)
        return placing


def in_order(kept: Update) -> Update:
    """Each clock takes the fixed one of its own number, or that of the first that it copies."""
    return tuple(kept.index(old) if old else clock for clock, old in enumerate(kept))


def swaps(kept: Update) -> tuple[tuple[int, int], ...]:
    """The exchanges of fixed clocks, one after the other, that turn `kept` into `in_order`."""
    places = {old: old for old in kept if old}
    found = []
    for old in list(places):
        here, there = places[old], kept.index(old)
        if here != there:
            found.append((there, here))
            places = {k: {here: there, there: here}.get(at, at) for k, at in places.items()}
    return tuple(found)


def _homes(names: Mapping[int, Sequence[str]]) -> dict[str, int]:
    """A greedy colouring, in which clocks of one location differ. 0 is for those left without.

    Every clock slows a model checker down, so there are at most twice as many as are needed.
    """
    beside: dict[str, set[str]] = defaultdict(set)
    for together in dict.fromkeys(map(tuple, names.values())):
        for name in together:
            beside[name].update(together)
    most = 2 * max(map(len, names.values()))
    homes: dict[str, int] = {}
    for name, others in beside.items():
        used = {homes.get(other) for other in others}
        homes[name] = next((home for home in range(1, most + 1) if home not in used), 0)
    return homes
