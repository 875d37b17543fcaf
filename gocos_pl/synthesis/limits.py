"""The limits that a user sets, which several calls and several processes can share."""

from __future__ import annotations

import time
from typing import NamedTuple

from gocos_pl.base.budget import Budget, Progress


class Countdown(float):
    """A time limit that is running already. Its value stays as it was given, for messages."""

    began: float
    """By the wall clock, which is all that two machines share."""

    def __new__(cls, seconds: float, spent: float = 0.0) -> Countdown:
        countdown = super().__new__(cls, seconds)
        countdown.began = time.time() - spent
        return countdown

    def share(self, part: float) -> Countdown:
        """A shorter one, which began at the same moment."""
        return Countdown(part * self, time.time() - self.began)


class Limits(NamedTuple):
    time_limit: float | None = None
    node_limit: int | None = None
    memory_limit: int | None = None

    @staticmethod
    def of(budget: Budget) -> Limits:
        """For a worker, whose time runs out together with the budget's."""
        seconds = None if budget.seconds is None else Countdown(budget.seconds, budget.elapsed)
        return Limits(seconds, budget.node_limit, budget.megabytes)

    def budget(self, progress: Progress | None = None) -> Budget:
        seconds = self.time_limit
        spent = max(0.0, time.time() - seconds.began) if isinstance(seconds, Countdown) else 0.0
        return Budget(seconds, self.node_limit, self.memory_limit, progress, spent)
