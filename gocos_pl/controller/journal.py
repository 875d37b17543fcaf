"""A run's journal: who may go on from it, where the run then stands, and what is added to it."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from fractions import Fraction
from typing import Any

from gocos_pl.base.terms import action_key
from gocos_pl.base.times import readable
from gocos_pl.controller import journal_lines, storage
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.journal_file import JournalFile
from gocos_pl.controller.journal_lines import JournalEntry
from gocos_pl.controller.offers import Offers
from gocos_pl.controller.under_way import UnderWay
from gocos_pl.errors import FormatError, ObservationError

Keep = Callable[[str, Fraction, Fraction], None]
"""Gets each action, the time that the controller was told, and the measured time."""


class Journal:
    """Opening one changes nothing in the file. New lines wait in memory until `flush`.

    It raises `FormatError` for a file that this controller may not use, and `ObservationError` if
    the controller is new to the journal and cannot follow it. The caller does the locking.
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        controller: Controller,
        world: int | None,
        keep: Keep = lambda *_: None,
    ) -> None:
        """`keep` gets each step that the run has taken so far."""
        self.header: dict[str, Any] = {}
        self.time = Fraction(0)
        """The time of the last line."""
        self.broken: ObservationError | None = None
        """Why the controller cannot follow the lines that it wrote itself."""
        self.unconfirmed: str | None = None
        """The last step that was read, if it is the controller's. It may not have begun."""
        self.warnings: list[str] = []
        self._contents = contents_of(controller)
        self.under_way = UnderWay(self._contents)
        self._offers: Offers | None = None
        self._unwritten: list[str] = []
        self._file = JournalFile(path)
        try:
            self._open(controller, world, keep)
        except BaseException:
            self._file.close()
            raise

    @property
    def closed(self) -> bool:
        return self._file.closed

    def note(self, news: Mapping[str, Any]) -> None:
        """Adds keys to the header."""
        self.header = {**self.header, **news}
        self._header_due = True

    def add(self, entry: JournalEntry) -> None:
        self._unwritten.append(journal_lines.entry_line(entry))
        self._pass(entry)

    def commit(self, entry: JournalEntry) -> None:
        """Adds and flushes. If that fails the step is not to be taken, and so it is forgotten."""
        self.flush(journal_lines.entry_line(entry))
        self._pass(entry)

    def add_time(self, time: Fraction) -> None:
        """Nothing has happened until then."""
        if time > self.time:
            self.add(JournalEntry(None, time, time))

    def add_stray(self, action: str, measured: Fraction) -> bool:
        """Adds a step that `run` does not follow. False if it is left out, as it is not offered."""
        offers = self._offers or self._offers_now()
        if action not in offers:
            self.leave_out(action, measured, "the model does not offer it here")
            return False
        self._offers = offers
        offers.follow(action)
        self.add(JournalEntry(action, max(measured, self.time), measured))
        return True

    def leave_out(self, action: str, time: Fraction, why: str) -> None:
        self._unwritten.append(journal_lines.left_out_line(action, time, why))

    def flush(self, *last: str) -> None:
        """If it raises `FormatError`, the lines that were added wait for the next try."""
        header = [journal_lines.header_line(self.header)] if self._header_due else []
        if (lines := [*header, *self._unwritten, *last]) or self._file.torn:
            self._file.append(lines)
            self._unwritten, self._header_due = [], False

    def catch_up(self) -> None:
        """As `flush`, but a controller that has added nothing does not become the last writer."""
        if self._unwritten and not self.closed:
            self.flush()

    def close(self) -> None:
        try:
            self.catch_up()
        finally:
            self.abandon()

    def abandon(self) -> None:
        """Closes it, and writes nothing."""
        self._file.close()

    def _pass(self, entry: JournalEntry) -> None:
        self.time = max(self.time, entry.time)
        if entry.action is not None:
            self.under_way.follow(entry.action)

    def _offers_now(self) -> Offers:
        return Offers(self._contents, self.run, self.under_way)

    def _open(self, controller: Controller, world: int | None, keep: Keep) -> None:
        old = self._last_header()
        checksum = storage.checksum_of(self._contents)
        ours = not old or old.get("controller") == checksum
        history = self._contents.history
        if not ours and not (history and (history.steps or history.time)):
            raise self._refusal(None, "another controller wrote it")
        world = self._world(old, world) if old else world
        self.run = controller.start(world)
        self._read(ours, keep)
        self.header = {
            **old,
            "version": journal_lines.VERSION,
            "controller": checksum,
            "world": int(world or 0),
            "values": {**old.get("values", {}), **self._contents.worlds[world or 0]},
        }
        self._header_due = self.header != old
        if self._file.torn:
            self.warnings.append(f"{self._place(self._file.torn)}: a torn last line is dropped")
        if self.unconfirmed:
            self.warnings.append(
                f"{self._file.name}: the last step, {self.unconfirmed}, may not have begun; "
                "it will not be started again"
            )

    def _last_header(self) -> dict[str, Any]:
        """The header that is in force, which is empty if the file is."""
        header: dict[str, Any] = {}
        left_out = 0
        for number, line in self._file.lines():
            if line.startswith("#"):
                try:
                    header = journal_lines.header_in(line) or header
                except ValueError as error:
                    raise FormatError(f"{self._place(number)}: {error}") from None
                left_out = number if line.startswith(journal_lines.LEFT_OUT) else left_out
            if not header and line.strip():
                raise FormatError(
                    f"{self._file.name}: this is not a journal, and is left as it is; "
                    "name a new file"
                )
        if left_out:
            self.warnings.append(
                f"{self._place(left_out)}: a step was reported here that is not part of the run"
            )
        return header

    def _world(self, header: Mapping[str, Any], named: int | None) -> int | None:
        fitting = journal_lines.world_in(header, self._contents.worlds)
        if not fitting or (named is not None and named not in fitting):
            values = ", ".join(f"{name} = {value}" for name, value in header["values"].items())
            lack = f"is not world {named}" if fitting else "the controller does not have"
            raise FormatError(
                f"{self._file.name}: the journal is of the world with {values or 'no unknown'}, "
                f"which {lack}"
            )
        return fitting[0] if len(fitting) == 1 else named

    def _entries(self) -> Iterator[tuple[int, JournalEntry]]:
        for number, line in self._file.lines():
            try:
                entry = journal_lines.entry_in(line)
            except ValueError as error:
                raise FormatError(f"{self._place(number)}: {error}") from None
            if entry:
                yield number, entry

    def _read(self, ours: bool, keep: Keep) -> None:
        """First come the steps that the controller was made after, and then those it follows."""
        history, start = self._contents.history, self.run.time
        past = deque(history.steps if history else ())
        for number, entry in self._entries():
            action, time, measured, own = entry
            if not past:
                if action is not None and time < start:
                    raise self._refusal(number, f"the trace had no step until {readable(start)}")
                if action is not None or time > start:
                    self._follow(number, entry, ours)
            elif action is not None:
                expected, then = past.popleft()
                if time != then or action_key(action) != action_key(expected):
                    raise self._refusal(number, f"the trace had {expected} at {readable(then)}")
            self._pass(entry)
            if action is not None:
                self.unconfirmed = action if own else None
                keep(action, time, measured)
        if not ours and (past or self.time < start):
            raise self._refusal(None, f"the trace goes on to {readable(start)}, past the journal")
        # A journal counts from time 0, so a new one begins with the controller's past.
        for action, time in past:
            self.add(JournalEntry(action, time, time))
            keep(action, time, time)
        self.add_time(start)

    def _follow(self, number: int, entry: JournalEntry, ours: bool) -> None:
        if not self.broken:
            try:
                if entry.time < self.time:
                    raise ObservationError("the time runs backwards")
                if entry.action is None:
                    # The run stays at its last step, where it still knows which steps are owed.
                    copy(self.run).wait(entry.time)
                else:
                    self.run.observe(entry.action, entry.time)
                return
            except ObservationError as error:
                self.broken = ObservationError(f"{self._place(number)}: {error}")
                if not ours:
                    raise ObservationError(
                        f"{self.broken}; this came after the trace that the controller was made "
                        "after, so plan again"
                    ) from None
        if entry.action is not None:
            self._offers = self._offers or self._offers_now()
            self._offers.follow(entry.action)

    def _place(self, number: int | None) -> str:
        return self._file.name if number is None else f"{self._file.name}:{number}"

    def _refusal(self, number: int | None, why: str) -> FormatError:
        return FormatError(
            f"{self._place(number)}: this controller was not made after a beginning of the "
            f"journal: {why}. Make one with `gocos synth --after`, or name a new file"
        )
