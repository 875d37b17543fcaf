"""The arena, as Prolog expands it."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from gocos_pl.arena.configurations import Clock, Configuration, DeferredStep, Owner, Step
from gocos_pl.base.budget import Budget
from gocos_pl.domain.bridge import quoted
from gocos_pl.domain.connection import Connection
from gocos_pl.domain.sources import past_limits
from gocos_pl.errors import Diagnostic

if TYPE_CHECKING:
    from gocos_pl.arena.outlook import Outlook, Theory

_FINAL, _IDLE, _CUT, _MERGED = 1, 2, 4, 8
"""The bits of a description's status: see arena.pl and merging.pl in prolog/serving/."""

_BATCH = 500
_ONE_BY_ONE = 3
_FOLLOWED = 10_000
_FIRST_PROBE = 20_000
_DISTURBANCES = 1_000
"""Exogenous steps that the search may meet before we ask whether they ever end."""


class _Successors:
    """The targets of one configuration's deferred steps, which Prolog computes on demand."""

    def __init__(self, connection: Connection, number: int, merging: bool) -> None:
        self._connection = connection
        self._number = number
        self._merging = merging
        self._known: dict[int, tuple[int, int]] = {}

    def of(self, label: int, budget: Budget | None = None) -> tuple[int, int]:
        """The target and the letter. After a few, all are fetched, as most will be needed."""
        known, number, ask = self._known, self._number, self._connection.ask
        if label not in known and len(known) < _ONE_BY_ONE:
            known[label] = tuple(
                ask(f"{'step' if self._merging else 'true_step'}({number},{label})", budget)
            )
        elif label not in known:
            whole = (
                ask(f"expand(whole,[{number}])", budget)[0]
                if self._merging
                else ask(f"follow(whole,{number})", budget)
            )
            known.update((one, (target, letter)) for one, target, letter in whole[3:])
        return known[label]


class PrologArena:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._outlooks: dict[str, tuple[Outlook | None, int]] = {}
        """Each with the effort that was allowed for it."""
        self._outlook_lock = threading.Lock()
        self._expanded: dict[int, Configuration] = {}
        self._outlined: dict[int, list[Any] | None] = {}
        """The expanded configurations that have deferred steps. Each has its description for
        `follow`, or None if merging has replaced a target in it."""
        self._merged: set[int] = set()
        """The expanded configurations in which merging may have replaced a target."""
        self._followed: dict[int, Configuration] = {}
        self._next_probe: float = _FIRST_PROBE
        self._disturbances_left: float = _DISTURBANCES

    @property
    def clocks(self) -> Sequence[Clock]:
        return self._connection.clocks

    @property
    def scale(self) -> int:
        return self._connection.scale

    def expand(self, numbers: Sequence[int], budget: Budget) -> list[Configuration]:
        expanded, outlined = self._expanded, self._outlined
        if missing := [one for one in numbers if one not in expanded or one in outlined]:
            self._describe("whole", missing, budget)
            for number in missing:
                outlined.pop(number, None)
        return [expanded[number] for number in numbers]

    def outline(self, number: int, budget: Budget) -> Configuration:
        if number not in self._expanded:
            self._describe("outline", [number], budget)
        return self._expanded[number]

    def _describe(self, how: str, numbers: list[int], budget: Budget) -> None:
        new = [number for number in numbers if number not in self._expanded]
        for first in range(0, len(numbers), _BATCH):
            budget.check()
            batch = numbers[first : first + _BATCH]
            descriptions = self._connection.ask(f"expand({how},{batch})", budget)
            for number, description in zip(batch, descriptions, strict=True):
                self._expanded[number] = self._configuration(number, description, True)
        self._probe(new, budget)

    def _probe(self, new: list[int], budget: Budget) -> None:
        """Has Prolog look for unbounded fluents, which a broad search would be slow to find."""
        steps = (step for number in new for step in self._expanded[number].steps)
        self._disturbances_left -= sum(step.owner == "exogenous" for step in steps)
        if self._disturbances_left < 0:
            self._connection.ask("probe(disturbances)", budget)
            self._disturbances_left = math.inf
        if len(self._expanded) + budget.nodes >= self._next_probe:
            self._connection.ask("probe(growth)", budget)
            self._next_probe *= 8

    def follow(self, number: int) -> Configuration:
        known = self._expanded.get(number)
        if known is None or number in self._merged:
            known = self._followed.get(number)
        if known is None:
            if len(self._followed) >= _FOLLOWED:  # a long run may never come back to any
                self._followed.clear()
            described = self._outlined.get(number)
            described = described or self._connection.ask(f"follow(outline,{number:d})")
            known = self._followed[number] = self._configuration(number, described, False)
        return known

    def _configuration(self, number: int, description: list[Any], merging: bool) -> Configuration:
        labels = self._connection.labels
        state, status, timing, *steps = description
        deadlines = tuple([bound for label in timing for bound in labels[label][0]])
        running = tuple(sorted([clock for label in timing for clock in labels[label][1]]))
        made: list[Step] = []
        successors = None
        for label, target, letter in steps:
            if target >= 0:
                made.append(Step._make((*labels[label], target, letter)))
            else:
                successors = successors or _Successors(self._connection, number, merging)
                made.append(step := DeferredStep._make((*labels[label], ~number, 0)))
                step.successor = partial(successors.of, label)
        if merging and successors:
            self._outlined[number] = None if status & _MERGED else description
        if merging and (successors or status & _MERGED):
            self._merged.add(number)
        final, idle, cut = bool(status & _FINAL), bool(status & _IDLE), bool(status & _CUT)
        return Configuration(state, final, deadlines, running, tuple(made), idle, cut)

    def unlimited(self, number: int) -> int:
        return int(self._connection.ask(f"unlimited({number:d})"))

    def may_choose(self, budget: Budget) -> bool:
        return bool(self._connection.ask("may_choose", budget))

    def outlook(self, effort: int, budget: Budget, fine: bool = False) -> Outlook | None:
        from gocos_pl.domain.outlooks import PrologOutlook  # small problems do without

        grounding, connection = "fine" if fine else "coarse", self._connection
        with self._outlook_lock:
            found, spent = self._outlooks.get(grounding, (None, 0))
            if found is None and effort > spent:
                answer = connection.ask(f"grounded({grounding},ground_theory({effort:d}))", budget)
                found = answer and PrologOutlook(connection, *answer, grounding=grounding)
                self._outlooks[grounding] = found, effort
                if found:  # a proof reads these before the search gets to them
                    connection.scale = math.lcm(connection.scale, *_denominators(found.theory))
            return found

    def fluents(self, number: int) -> dict[str, str]:
        return dict(self._connection.ask(f"fluents({number:d})"))

    def changes(self, before: int, after: int) -> dict[str, str]:
        return dict(self._connection.ask(f"changes({before:d},{after:d})"))

    def work_left(self, number: int) -> int:
        return int(self._connection.ask(f"work_left({number:d})"))

    def remaining(self, number: int) -> list[str]:
        return list(self._connection.ask(f"remaining({number:d})"))

    def blocked(self, number: int) -> list[Diagnostic]:
        return [Diagnostic(*fields) for fields in self._connection.ask(f"blocked({number:d})")]

    def busy_threads(self, number: int) -> dict[str, dict[str, Owner]]:
        return {text: dict(steps) for text, steps in self._connection.ask(f"threads({number:d})")}

    def endless_loop(self, number: int) -> Diagnostic | None:
        loops = self._connection.ask(f"endless_loop({number:d})")
        return Diagnostic(*loops[0]) if loops else None

    def exogenous_names(self) -> list[str]:
        return list(self._connection.ask("exogenous_names"))

    def why_not(self, number: int, action: str) -> str:
        if mistake := past_limits("the action", action):
            return mistake.headline
        return str(self._connection.ask(f"why_not({number:d},{quoted(action)})"))


def _denominators(theory: Theory) -> Iterator[int]:
    durations = (time for task in theory.tasks for one in task.durations for time in one)
    guards = (one.value for event in theory.events for guard in event.guards for one in guard)
    return (time.denominator for time in (*durations, *guards) if time)
