"""Judges a recorded run against the model and the specification."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from gocos_pl.analysis.narration import violations
from gocos_pl.analysis.referee import IllegalStep, Referee
from gocos_pl.analysis.timeline import Violation, requirement_to_json
from gocos_pl.analysis.traces import Entry
from gocos_pl.analysis.traces.timebase import Warn
from gocos_pl.arena.configurations import Objective
from gocos_pl.arena.worlds import Worlds
from gocos_pl.base.times import readable
from gocos_pl.controller.automaton import check_spelling
from gocos_pl.controller.journal_lines import world_in
from gocos_pl.domain import Problem
from gocos_pl.errors import FormatError
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Requirement


@dataclass(frozen=True)
class Judgement:
    """If a step is illegal, all but `legal` and `illegal` speak of the steps before it."""

    legal: bool
    finished: bool
    satisfied: bool
    world: int
    steps: int
    illegal: str | None
    """The first illegal step, with its line and the bound that it breaks."""
    held: tuple[Requirement, ...] = field(repr=False)
    violations: tuple[Violation, ...]
    """Under `forever`, only those that no later step can mend."""
    fits: tuple[int, ...] = ()
    """The worlds in which the trace is legal."""
    objective: Objective = "finish"
    awaited: tuple[Violation, ...] = field(default=(), repr=False)
    """Under `forever`: what is not met yet, but could be by later steps."""
    early: bool = field(default=False, repr=False)
    """Whether the illegal step came too soon by a clock that has run since time 0."""

    @property
    def pending(self) -> tuple[Requirement, ...]:
        """The requirements of `awaited`."""
        return tuple(one.requirement for one in self.awaited)

    @property
    def broken(self) -> bool:
        """Whether a requirement fails, and under `forever` whatever comes next."""
        return bool(self.violations)

    @property
    def accepted(self) -> bool:
        """Legal and not broken, and finished unless the objective is `forever`."""
        return self.legal and not self.broken and (self.finished or self.objective == "forever")

    def to_json(self) -> dict[str, Any]:
        requirements = [
            {**one.to_json(), "holds": False, "pending": pending}
            for pending, some in ((False, self.violations), (True, self.awaited))
            for one in some
        ]
        requirements += [{**requirement_to_json(r), "holds": True} for r in self.held]
        run = ("legal", "finished", "satisfied", "world", "fits", "steps", "illegal")
        plain = (*run, "objective", "broken", "accepted")
        return {**{key: getattr(self, key) for key in plain}, "requirements": requirements}


class Candidates:
    """The worlds in which a trace is legal so far, each with its referee."""

    def __init__(self, problem: Problem, world: int | None, warn: Warn, word: bool = True) -> None:
        """A `world` that the caller names goes before the one that a journal does."""
        self._problem, self._named, self._warn = problem, world is not None, warn
        worlds = range(len(problem.starts)) if world is None else [world]
        self.referees = {n: Referee(problem.arena, problem.starts[n], word) for n in worlds}
        self.illegal: str | None = None
        """Once the trace is illegal in all, one world remains, as it stood before that line."""
        self.early = False

    def take(self, entry: Entry) -> bool:
        """Whether the trace is still legal."""
        action, time, place, header = entry
        if self.illegal:
            return False
        if header is not None:
            if not self._named:
                kept = journal_worlds(entry, self._problem.worlds, self.referees, self._warn)
                self.referees = {number: self.referees[number] for number in kept}
            return True
        complaints = {}
        for number, referee in self.referees.items():
            try:
                if action is None:
                    referee.wait(time)
                else:
                    referee.take(action, time)
            except IllegalStep as reason:
                what = f"waiting until {readable(time)}"
                if action is not None:
                    _check_spelling(action, place)
                    what = f"step {referee.steps + 1}, {action} at {readable(time)},"
                complaints[number] = f"{place}: {what} is illegal: {reason}", reason.early
        if len(complaints) == len(self.referees):
            number, (self.illegal, self.early) = next(iter(complaints.items()))
            del complaints[number]
        for number in complaints:
            del self.referees[number]
        return self.illegal is None


def journal_worlds(entry: Entry, worlds: Worlds, among: Iterable[int], warn: Warn) -> list[int]:
    """Those of the worlds `among` that the header of a journal names, or all if it names none."""
    assert entry.header is not None
    named, among = set(world_in(entry.header, worlds)), list(among)
    if named.isdisjoint(among):
        warn(f"{entry.place}: the journal's world is none of those that fit, so it is ignored")
        return among
    return [number for number in among if number in named]


def judgement(
    problem: Problem,
    world: int | None,
    trace: Iterable[Entry],
    objective: Objective = "finish",
    warn: Warn = warnings.warn,
) -> Judgement:
    """Without a world, follows all that fit the trace, and judges it in the kindest."""
    candidates = Candidates(problem, world, warn)
    all(map(candidates.take, trace))
    referees, illegal = candidates.referees, candidates.illegal
    judgements = (_judge(problem, objective, *followed, illegal) for followed in referees.items())
    kindest = max(judgements, key=lambda one: (one.accepted, one.satisfied))
    if illegal:
        return replace(kindest, early=candidates.early)
    return replace(kindest, fits=tuple(referees))


def _check_spelling(action: str, place: str) -> None:
    try:
        check_spelling(action)
    except ValueError as error:
        raise FormatError(f"{place}: {error}") from None


def _judge(
    problem: Problem, objective: Objective, world: int, referee: Referee, illegal: str | None
) -> Judgement:
    word = partial(Evaluation, referee.letters, referee.times, now=referee.now)
    failing = violations(problem.requirements, word())
    unmet = [violation.requirement for violation in failing]
    awaited: list[Violation] = []
    if objective == "forever" and failing:
        broken = violations(unmet, word(prefix=True))
        lost = [violation.requirement for violation in broken]
        failing, awaited = broken, [_open(one) for one in failing if one.requirement not in lost]
    return Judgement(
        legal=illegal is None,
        finished=referee.configuration.final,
        satisfied=not unmet,
        world=world,
        steps=referee.steps,
        illegal=illegal,
        held=tuple(one for one in problem.requirements if one not in unmet),
        violations=tuple(failing),
        objective=objective,
        awaited=tuple(awaited),
    )


def _open(violation: Violation) -> Violation:
    """Its fault was worded for a run that ends here."""
    due = violation.fault.interval
    text = "it awaits later steps" + (f", for what is due in {due}" if due else "")
    return replace(violation, fault=replace(violation.fault, text=text))
