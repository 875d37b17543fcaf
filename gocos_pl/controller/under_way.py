"""Which actions have started and not yet closed, told from the steps alone."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property, lru_cache
from typing import NamedTuple

from gocos_pl.base.terms import action_key
from gocos_pl.controller.storage import Contents

_PARTS = {("start", 1), ("end", 1), ("end", 2), ("failed", 1), ("cancel", 1)}


@lru_cache(maxsize=4096)
def part_of(step: str) -> tuple[str | None, Hashable]:
    """For `start(A)`, `end(A)`, `end(A, V)`, `failed(A)` or `cancel(A)`: its name and `A`'s key.

    For any other step, None and its own key.
    """
    key = action_key(step)
    if isinstance(key, tuple) and (key[0], len(key) - 1) in _PARTS:
        return key[0], key[1]
    return None, key


def argument_of(step: str) -> str:
    """`A`, of `start(A)` or `cancel(A)`."""
    return step[step.index("(") + 1 : step.rindex(")")].strip()


class Started(NamedTuple):
    action: str
    number: int
    """How many steps of the run came before its start."""


class UnderWay:
    def __init__(self, contents: Contents) -> None:
        self.steps = 0
        self._contents = contents
        self._closed: tuple[str, int] | None = None
        self._started: dict[Hashable, tuple[str, int]] = {}

    def follow(self, step: str) -> None:
        part, key = part_of(step)
        self._closed = None if part is None else self._started.pop(key, None)
        if part == "start":
            self._started[key] = step, self.steps
        self.steps += 1

    def __contains__(self, key: Hashable) -> bool:
        return key in self._started and key in self._closable

    def actions(self) -> list[Started]:
        """In the order of their starts."""
        started = self._started.copy()  # another thread may be following a step
        return [
            Started(argument_of(step), number)
            for key, (step, number) in started.items()
            if key in self._closable
        ]

    def just_closed(self) -> Started | None:
        """The action that the last step has closed, if any."""
        return self._closed and Started(argument_of(self._closed[0]), self._closed[1])

    @cached_property
    def _closable(self) -> set[Hashable]:
        """The actions that some step closes, as `start(engine)` may be a plain action too."""
        steps = {step.action for one in self._contents.locations for step in one.transitions}
        return {key for part, key in map(part_of, steps) if part not in (None, "start")}
