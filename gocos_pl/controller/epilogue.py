"""Writes into a run's journal what the robot reports after the run has ended."""

from __future__ import annotations

import contextlib
import logging
import threading
from collections import deque
from collections.abc import Sequence
from fractions import Fraction

from gocos_pl.controller.journal import Journal
from gocos_pl.controller.pacing import Pacer
from gocos_pl.errors import FormatError, ObservationError

_log = logging.getLogger("gocos_pl")


class Epilogue:
    """Until `begin`, only the run writes to the journal, and reports wait. Then any thread may.

    It has a lock of its own, since the executor's reading of the clock must not wait for the disk.
    """

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._lock = threading.RLock()
        self._reports: deque[tuple[str, Fraction | None]] = deque()
        self._pacer: Pacer | None = None
        self._missed: Fraction | None = None
        self._begun = self._writing = self._closing = False

    def report(self, action: str, measured: Fraction | None) -> None:
        """The time is None if the clock cannot be trusted. It does not wait for the disk."""
        self._reports.append((action, measured))

    def begin(self, pacer: Pacer, unfollowed: Sequence[tuple[str, Fraction]], broken: bool) -> None:
        """Takes the journal over from a run that has ended, with the events that it left unread."""
        with self._lock:
            if not self._begun:
                self._reports.extendleft(reversed(unfollowed))
                self._missed = pacer.missed
                # While the controller can follow, the tolerance applies as in the run, so that
                # the same controller can go on later.
                if not (broken or self._journal.broken):
                    self._pacer = pacer.for_journal_only()
                self._begun = True
        self.write()

    def close(self) -> None:
        """Closes the journal now, or else at `begin`. Raises `FormatError` if lines are lost."""
        self._closing = True
        self.write()

    def write(self) -> None:
        """Lines for which the disk has no room wait for the next call."""
        if not self._begun:
            return
        with self._lock:
            # A signal handler that interrupts the writing leaves its report to this loop.
            while not (self._writing or self._journal.closed):
                self._writing = True
                try:
                    self._add_reports()
                    self._journal.catch_up()
                except FormatError as error:
                    if not self._closing:
                        _log.error("%s", error)
                finally:
                    self._writing = False
                if not self._reports:
                    if self._closing:
                        self._journal.close()
                    return

    def _add_reports(self) -> None:
        while self._reports:
            action, time = self._reports.popleft()
            if time is None:
                self._journal.leave_out(action, self._journal.time, "the clock gave no time for it")
                continue
            if self._missed is not None and self._missed < time:
                self._journal.add_time(self._missed)
            self._add(action, time)
        if self._missed is not None:
            self._journal.add_time(self._missed)

    def _add(self, action: str, time: Fraction) -> None:
        with contextlib.suppress(ObservationError):
            if self._pacer and self._pacer.follow(action, time):
                return
        if self._journal.add_stray(action, time):
            self._pacer = None
