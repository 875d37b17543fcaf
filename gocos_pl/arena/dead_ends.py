"""Dead ends: configurations in which a thread is blocked, whatever happens from then on.

Under `forever` a blocked program counts as waiting, so a controller can win by walking into one.
Only hints and notes rest on this. It reads no clocks, and trusts what it has not explored.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from gocos_pl.arena.configurations import Arena, Configuration, explored
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import grouped, reachable
from gocos_pl.errors import Diagnostic

_AHEAD = 1000
"""The configurations that may follow one in which a thread is blocked for good."""
_AROUND = 3000
"""Those around a controller's runs, in which to look for a better way."""

_Incoming = dict[int, list[int]]


class DeadEnds:
    def __init__(self, arena: Arena, budget: Budget) -> None:
        self._arena = arena
        self._budget = budget
        self._blocked: dict[int, list[Diagnostic]] = {}
        self._lasting: dict[int, Diagnostic | None] = {}
        self._futile: set[str] = set()
        """The actions that go on in a dead end, and so belong to other threads."""

    def among(self, numbers: Sequence[int]) -> dict[int, Diagnostic]:
        """What blocks each dead end among them. The first is the start, and the rest follow it."""
        graph = dict(zip(numbers, self._arena.expand(numbers, self._budget), strict=True))
        works = any(step.owner != "exogenous" for one in graph.values() for step in one.steps)
        return self._dead(graph, numbers[:works])

    def hopeless(self, numbers: Sequence[int]) -> set[int]:
        """Near these, the configurations from which the program can neither end nor work on."""
        graph = explored(self._arena, numbers[::-1], self._budget, len(numbers) + _AROUND)
        dead = self._dead(graph, ())
        alive = {number: one for number, one in graph.items() if number not in dead}
        sources = _sources(alive)
        ends = [
            number for number, one in alive.items() if one.final or (not one.steps and one.idle)
        ]
        ends += [number for number in sources if number not in graph]
        work = [
            (number, step.target)
            for number, one in alive.items()
            for step in one.steps
            if step.owner != "exogenous" and step.action not in self._futile
        ]
        # This is Büchi's condition: an end can be reached, or work after which the same holds.
        hopeful = set(alive)
        while True:
            self._budget.check()
            kept = _leading_to([*ends, *(one for one, after in work if after in hopeful)], sources)
            if hopeful <= kept:
                return graph.keys() - hopeful
            hopeful &= kept

    def _dead(self, graph: dict[int, Configuration], well: Iterable[int]) -> dict[int, Diagnostic]:
        """What follows a dead end is one too, so each that is none clears all that lead to it."""
        sources = _sources(graph)
        clear = _leading_to([*well, *(n for n, one in graph.items() if one.final)], sources)
        found = {}
        for number in reversed(graph):
            if number not in clear:
                if number not in self._lasting:
                    self._look_ahead(number)
                if obstacle := self._lasting[number]:
                    found[number] = obstacle
                else:
                    clear |= _leading_to([number], sources)
        return found

    def _look_ahead(self, first: int) -> None:
        """It is a dead end if one obstacle stays, or if there are always some and never a step.

        A spent `exog_limit` is set aside, as to wait for what it forbids is nobody's fault.
        """
        self._lasting[first] = None
        ahead, seen, actions, moves = [first], {first}, set(), False
        lasting = self._obstacles(first)
        for number in ahead:  # grows as they are found
            obstacles = self._obstacles(number)
            lasting = [one for one in lasting if one in obstacles]
            [here] = self._arena.expand([self._arena.unlimited(number)], self._budget)
            moves = moves or here.final or any(step.owner != "exogenous" for step in here.steps)
            if not obstacles or (moves and not lasting) or len(ahead) > _AHEAD:
                return
            for step in here.steps:
                actions.add(step.action)
                if step.target not in seen:
                    seen.add(step.target)
                    ahead.append(step.target)
        self._lasting.update(dict.fromkeys(ahead, (lasting or obstacles)[0]))
        self._futile |= actions

    def _obstacles(self, number: int) -> list[Diagnostic]:
        """A `wait` is none, and is the one that has no place in the text."""
        if number not in self._blocked:
            self._budget.check()
            self._blocked[number] = [one for one in self._arena.blocked(number) if one.line]
        return self._blocked[number]


def _sources(graph: dict[int, Configuration]) -> _Incoming:
    return grouped((step.target, number) for number, one in graph.items() for step in one.steps)


def _leading_to(targets: Iterable[int], sources: _Incoming) -> set[int]:
    return set(reachable(targets, lambda target: sources.get(target, ())))
