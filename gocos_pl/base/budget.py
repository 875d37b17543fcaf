"""The user's limits on time, nodes and memory, and the allowances that we set within them."""

from __future__ import annotations

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from gocos_pl.base import memory
from gocos_pl.errors import DomainError, LimitReached

Progress = Callable[[int, float], None]
"""Called a few times a second with the nodes and the seconds so far."""

_MEGABYTE = 1 << 20
_POLL_SECONDS = 0.015
_REPORT_SECONDS = 0.1


class BudgetSpent(LimitReached):
    """The limit is one on the whole call, and not one on what a domain may do."""


@contextmanager
def unless_faulty() -> Iterator[None]:
    """Gives up a look at a part of the domain that has a mistake, or that passes one of its limits.

    Such a fault counts only where a play meets it. The user's limits on the call are not caught.
    """
    try:
        yield
    except BudgetSpent:
        raise
    except (DomainError, LimitReached):
        pass


class Budget:
    """Searches call `check` in every loop, and `count` for every node that they make."""

    def __init__(
        self,
        seconds: float | None = None,
        nodes: int | None = None,
        megabytes: int | None = None,
        progress: Progress | None = None,
        spent: float = 0.0,
    ) -> None:
        self.seconds = seconds
        self.node_limit = nodes
        self.megabytes = megabytes
        self.nodes = 0
        self.prunings: Counter[str] = Counter()
        """How often each kind of proof by the look-ahead has cut the search short."""
        self.scheduler_fault = ""
        """Why OR-Tools could not be used, if it was wanted."""
        self._allowed = sys.maxsize, inf
        self._progress = progress
        self._start = time.monotonic() - spent
        self._next_report = _REPORT_SECONDS
        self._next_poll = 0.0 if megabytes is not None else _REPORT_SECONDS

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @property
    def remaining(self) -> float | None:
        """The seconds left, or None without a time limit."""
        return None if self.seconds is None else max(0.0, self.seconds - self.elapsed)

    @property
    def nodes_left(self) -> int:
        """Under the user's limit and every allowance."""
        return min(self.node_limit or sys.maxsize, self._allowed[0]) - self.nodes

    @property
    def exhausted(self) -> bool:
        """Whether an allowance is spent. A search asks between its nodes, and then gives up."""
        nodes, seconds = self._allowed
        return self.nodes > nodes or (seconds < inf and self.elapsed > seconds)

    def out_of_time(self) -> LimitReached:
        return BudgetSpent(f"the time limit of {float(self.seconds or 0):g} s was reached")

    @contextmanager
    def allowance(self, nodes: int | None, timed: bool = True) -> Iterator[None]:
        """Grants so many nodes, and if `timed` a third of the time left, within those around it."""
        outer = self._allowed
        if nodes is not None:
            seconds = (2 * self.elapsed + self.seconds) / 3 if timed and self.seconds else inf
            self._allowed = min(outer[0], self.nodes + nodes), min(outer[1], seconds)
        try:
            yield
        finally:
            self._allowed = outer

    def aside(self, nodes: int) -> Budget:
        """For a note on a verdict. Its nodes do not count here, and at a limit it is dropped."""
        return Budget(self.remaining and self.remaining / 3, nodes, self.megabytes)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Turns the limits that Python itself runs into into ours."""
        try:
            yield
        except MemoryError:
            raise BudgetSpent("the memory limit of this process was reached") from None

    def count(self) -> None:
        if self.node_limit is not None and self.nodes >= self.node_limit:
            raise BudgetSpent(f"the node limit of {self.node_limit} was reached")
        self.nodes += 1
        self.check()

    def check(self) -> None:
        elapsed = time.monotonic() - self._start
        if self.seconds is not None and elapsed >= self.seconds:
            raise self.out_of_time()
        if elapsed >= self._next_poll:
            self._next_poll = elapsed + _POLL_SECONDS
            self.check_memory()
            if self._progress and elapsed >= self._next_report:
                self._next_report = elapsed + _REPORT_SECONDS
                self._progress(self.nodes, elapsed)

    def check_memory(self, *helpers: int) -> None:
        """Counts also the processes with these ids, which work for this one."""
        if self.megabytes is None:
            self.megabytes = memory.affordable() // _MEGABYTE
        if memory.resident() + sum(map(memory.resident_of, helpers)) > self.megabytes * _MEGABYTE:
            raise BudgetSpent(f"the memory limit of {self.megabytes} MB was reached")
