"""One domain in Prolog's memory, and the labels and warnings that it has sent so far."""

from __future__ import annotations

import itertools
import math
import threading
import weakref
from collections import deque
from fractions import Fraction
from typing import Any

from gocos_pl.arena.configurations import Bound, Clock, DeepeningNeeded
from gocos_pl.base.budget import Budget
from gocos_pl.base.times import exact
from gocos_pl.domain import jobs
from gocos_pl.errors import Diagnostic, DomainError, LimitReached

_handles = itertools.count()
_dropped: deque[int] = deque()
"""A finalizer can fire in the middle of a call, so it only notes what the next call is to free."""


class Connection:
    def __init__(
        self, warnings: list[Diagnostic], hold: tuple[str, Fraction] | None = None
    ) -> None:
        """A `hold` adds a clock of that name, and bars the controller until it reads that much."""
        self.clocks: list[Clock] = []
        self.scale = 1
        self.labels: list[Any] = []
        """Descriptions give these by index: the first four fields of a `Step`, or deadlines with
        the clocks that are running."""
        self._warnings = warnings
        self._warnings_seen = 0
        self._clock_numbers: dict[Clock, int] = {}
        self.hold = self._bounds([[[hold[0], False], ">=", hold[1]]] if hold else [])
        """What every step of the controller has for a guard, besides the domain's own."""
        self._handle = next(_handles)
        self._lock = threading.Lock()
        weakref.finalize(self, _dropped.append, self._handle).atexit = False

    def ask(
        self, question: str, budget: Budget | None = None, fetch: jobs.Fetch | None = None
    ) -> Any:
        """See prolog/serving/requests.pl for the questions."""
        labels_seen, warnings_seen = len(self.labels), self._warnings_seen
        dropped: list[int] = []

        def request() -> str:
            dropped.extend(_dropped.popleft() for _ in range(len(_dropped)))
            return f"request({dropped},{self._handle},{labels_seen},{warnings_seen},{question})"

        try:
            status, answer, labels, warnings = jobs.run(request, budget, fetch)
        except BaseException:
            _dropped.extend(dropped)
            raise
        if labels or warnings:
            with self._lock:  # another thread may have brought some of them meanwhile
                self.labels += map(self._label, labels[len(self.labels) - labels_seen :])
                for warning in (Diagnostic(*fields) for fields in warnings):
                    if warning not in self._warnings:
                        self._warnings.append(warning)
                self._warnings_seen = max(self._warnings_seen, warnings_seen + len(warnings))
        if status == "ok":
            return answer
        errors = list(dict.fromkeys(Diagnostic(*fields) for fields in answer))
        if status == "limit":
            raise LimitReached(errors[0].headline)
        if status == "deepening":
            raise DeepeningNeeded(errors[0].headline)
        files = list(dict.fromkeys(error.file for error in errors))
        errors.sort(key=lambda error: (files.index(error.file), error.line or 0, error.column or 0))
        raise DomainError(errors, self._warnings)

    def _label(self, label: list[Any]) -> Any:
        match label:
            case ["step", action, owner, guard, resets]:
                held = self.hold if owner == "controller" else ()
                return action, owner, self._bounds(guard) + held, self._numbers(resets)
            case ["timing", deadlines, running]:
                return self._bounds(deadlines), self._numbers(running)
        return self._numbers(label[1])

    def _bounds(self, bounds: list[Any]) -> tuple[Bound, ...]:
        found = tuple(Bound(self._number(x), relation, exact(t)) for x, relation, t in bounds)
        self.scale = math.lcm(self.scale, *(bound.value.denominator for bound in found))
        return found

    def _numbers(self, clocks: list[Any]) -> tuple[int, ...]:
        return tuple(sorted(map(self._number, clocks)))

    def _number(self, fields: list[Any]) -> int:
        clock = Clock(*fields)
        if clock not in self._clock_numbers:
            self.clocks.append(clock)
            self._clock_numbers[clock] = len(self.clocks) - 1
        return self._clock_numbers[clock]
