"""A run as people read it: what happened when, how it ended, and which requirements it broke."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from gocos_pl.arena.configurations import Owner
from gocos_pl.base.domain_files import spare_domains
from gocos_pl.base.files import write_atomically
from gocos_pl.base.times import readable, written
from gocos_pl.base.views import render
from gocos_pl.base.words import counted
from gocos_pl.mtl.evaluation import Fault
from gocos_pl.mtl.formula import Requirement

Ending = Literal["finished", "broken", "stuck", "rested", "loop", "fault", "cut"]

_SHOWN_PAST = 12
"""Of the trace after which a problem was posed, a table shows only so many last steps."""


@dataclass(frozen=True)
class Event:
    action: str
    time: Fraction
    owner: Owner
    _state: Callable[[], dict[str, str]] = field(repr=False, compare=False)
    """Asked only on demand, as all the states of a long run could fill the memory."""
    named: Fraction | None = None
    """The time that the controller had named, if the action came later."""
    _changes: Callable[[], dict[str, str]] | None = field(default=None, repr=False, compare=False)
    """The fluents that it changes, where they can be had without two whole states."""

    @cached_property
    def fluents(self) -> dict[str, str]:
        """The state after it. Relational fluents that are false are left out."""
        return self._state()

    def to_json(self) -> dict[str, Any]:
        late = {} if self.named is None else {"named": written(self.named)}
        return {"action": self.action, "time": written(self.time), "owner": self.owner, **late}

    def __reduce__(self) -> tuple[Any, ...]:
        return Event, (self.action, self.time, self.owner, self.fluents.copy, self.named)


@dataclass(frozen=True)
class Violation:
    requirement: Requirement
    fault: Fault

    def __str__(self) -> str:
        return f"{self.requirement} fails: {self.fault.text}"

    def to_json(self) -> dict[str, Any]:
        requirement, fault = self.requirement, self.fault
        return {
            **requirement_to_json(requirement),
            "step": fault.position,
            "time": written(fault.time),
            "interval": fault.interval and str(fault.interval),
            "reason": fault.text,
        }


def requirement_to_json(requirement: Requirement) -> dict[str, Any]:
    return {"requirement": requirement.text, "file": requirement.file, "line": requirement.line}


@dataclass(frozen=True)
class Timeline:
    world: int
    initial: dict[str, str]
    """The fluents at time 0."""
    events: tuple[Event, ...]
    ending: Ending
    """Why it stops here.

    `finished`: the program is done. `broken`: a requirement has failed for good. `stuck`: nothing
    more need happen, and the program is not done. `loop`: the steps after `loop_start` can come
    again without end. `fault`: the controller gave illegal advice, or could not follow.
    `rested`: under `forever`, the program is idle and the environment takes no step ever again.
    `cut`: it was stopped at a limit on its length.
    """
    finished: bool
    """Whether its last configuration is final."""
    satisfied: bool
    """Whether its word satisfies the specification as it stands."""
    violations: tuple[Violation, ...]
    """The requirements whose failure loses the run."""
    note: str = ""
    """More on the ending, such as the place where the program is stuck."""
    loop_start: int | None = None
    """How many steps come before the loop."""
    past: int = 0
    """How many of its steps are those of the trace after which the problem was posed."""
    resumed: Fraction | None = None
    """The time from which the game went on after that trace."""

    def without_past(self) -> Timeline:
        """The steps that a referee takes from the problem's start, numbered from there."""
        if not (past := self.past):
            return self
        faults = (replace(one.fault, position=one.fault.position - past) for one in self.violations)
        return replace(
            self,
            initial=self.events[past - 1].fluents,
            events=self.events[past:],
            violations=tuple(map(Violation, (one.requirement for one in self.violations), faults)),
            loop_start=None if self.loop_start is None else self.loop_start - past,
            past=0,
        )

    @property
    def summary(self) -> str:
        """One sentence on how it ends."""
        if self.violations or self.ending == "fault":
            loss = self.note if self.ending == "fault" else str(self.violations[0])
            # The lateness is only mentioned beside the loss, as it need not be the cause.
            return f"{loss}; in this run, {self.lateness}" if self.lateness else loss
        if self.ending == "finished" and not self.note:
            return "the program finishes, and every requirement holds"
        if self.ending == "rested" and not self.note:
            return "the program waits, nothing more happens, and every requirement holds"
        return self.note

    @property
    def lateness(self) -> str:
        """Which actions came later than the controller had named, if any did."""
        late = [
            f"{event.action} (step {number}) was advised for {readable(event.named)} "
            f"and came at {readable(event.time)}"
            for number, event in enumerate(self.events, 1)
            if event.named is not None
        ]
        text = ", and ".join(late[-2:])
        if (more := len(late) - 2) > 0:
            text += f"; {more} earlier {'action was' if more == 1 else 'actions were'} late too"
        return text

    def lines(self, most: int | None = None) -> Iterator[str]:
        """The steps as a table, with the middle left out if there are more than `most`.

        A few exogenous steps there are kept, as they are likely to be what the run is about.
        """
        numbers = list(range(self.past + 1, len(self.events) + 1))
        if most is not None and len(numbers) > most:
            middle = numbers[most // 2 : -(most // 2)]
            kept = [number for number in middle if self.events[number - 1].owner == "exogenous"]
            kept = kept if len(kept) <= most // 8 else []
            numbers = [*numbers[: most // 2], *kept, *numbers[-(most // 2) :]]
        numbers[:0] = range(1, self.past + 1)[-_SHOWN_PAST:]
        rows = [self._row(number) for number in numbers]
        header = ("step", "time", "by", "action", "changes")
        widths = [max(len(row[k]) for row in (header, *rows)) for k in range(4)]
        before = 0
        for number, row in zip((0, *numbers), (header, *rows), strict=True) if rows else ():
            if number > before + 1:
                yield f"{'...':>{widths[0]}}  {counted(number - before - 1, 'more step')}"
            step, time, owner, action, changes = row
            left = f"{step:>{widths[0]}}  {time:>{widths[1]}}  {owner:<{widths[2]}}"
            yield f"{left}  {action:<{widths[3]}}  {changes}".rstrip()
            if (before := number) == self.past and self.resumed is not None:
                yield f"{'--':>{widths[0]}}  the trace ends at {readable(self.resumed)}"
        if not rows:
            yield "(no action happens)"

    def _changed(self, number: int) -> dict[str, str]:
        event = self.events[number - 1]
        if event._changes:
            return event._changes()
        before = self.events[number - 2].fluents if number > 1 else self.initial
        return {
            name: value
            for name in (*event.fluents, *before)
            if (value := event.fluents.get(name, "false")) != before.get(name, "false")
            and not name.startswith("running(")
        }

    def _row(self, number: int) -> tuple[str, str, str, str, str]:
        event = self.events[number - 1]
        changes = [
            {"true": name, "false": f"not {name}"}.get(value, f"{name} = {value}")
            for name, value in self._changed(number).items()
        ]
        if event.named is not None:
            changes.append(f"late by {readable(event.time - event.named)}")
        return str(number), readable(event.time), event.owner, event.action, ", ".join(changes)

    def __str__(self) -> str:
        return "\n".join((*self.lines(), self.summary))

    def __repr__(self) -> str:
        return f"<Timeline of {counted(len(self.events), 'step')}, {self.ending}>"

    def _repr_html_(self) -> str:
        return render("run_html", self)

    def _repr_svg_(self) -> str:
        return render("run_svg", self)

    def to_json(self) -> dict[str, Any]:
        return {
            "world": self.world,
            "trace": [event.to_json() for event in self.events],
            "ending": self.ending,
            "finished": self.finished,
            "satisfied": self.satisfied,
            "violations": [violation.to_json() for violation in self.violations],
            "loop_start": self.loop_start,
            "past": self.past,
            "summary": self.summary,
        }

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it as a trace, which `monitor` reads."""
        spare_domains(path)
        lines = [json.dumps({"action": e.action, "time": written(e.time)}) for e in self.events]
        if self.resumed and self.past == len(self.events):  # no later step shows that time
            lines.append(json.dumps({"time": written(self.resumed)}))
        write_atomically(path, "".join(f"{line}\n" for line in lines))
