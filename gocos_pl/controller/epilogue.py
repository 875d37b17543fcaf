"""What the robot reports once a run is over. Its journal goes on telling the truth."""

from __future__ import annotations

import contextlib
from collections import deque
from fractions import Fraction

from gocos_pl.controller.journal import Journal
from gocos_pl.controller.pacing import Pacer
from gocos_pl.errors import ObservationError

Sighting = tuple[str, Fraction | None]
"""An action and its measured time, which is None if the clock could not be trusted."""


class Epilogue:
    """The caller does the locking."""

    def __init__(self, journal: Journal, pacer: Pacer, broken: bool) -> None:
        self._journal, self._missed = journal, pacer.missed
        # While the controller can follow, the tolerance applies as in the run, so that the same
        # controller can go on later.
        self._pacer = None if broken or journal.broken else pacer.for_journal_only()

    def write(self, reports: deque[Sighting]) -> None:
        """Empties the queue. After a `FormatError` the journal keeps the lines for later."""
        while reports:
            action, time = reports.popleft()
            if time is None:
                self._journal.leave_out(action, self._journal.time, "the clock gave no time for it")
                continue
            if self._missed is not None and self._missed < time:
                self._journal.add_time(self._missed)
            self._add(action, time)
        if self._missed is not None:
            self._journal.add_time(self._missed)
        self._journal.catch_up()

    def _add(self, action: str, time: Fraction) -> None:
        with contextlib.suppress(ObservationError):
            if self._pacer and self._pacer.follow(action, time):
                return
        if self._journal.add_stray(action, time):
            self._pacer = None
