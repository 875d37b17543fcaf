"""Wins in which the requirements are never put to the test.

These read the controller's graph without its clocks. That has more runs than there are, so what
never happens in it never happens.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, islice

from gocos_pl.analysis.remarks.endless import endless_program
from gocos_pl.arena.configurations import Objective, Step
from gocos_pl.base.budget import Budget
from gocos_pl.base.words import brief, listed
from gocos_pl.controller.automaton import Location, Transition
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.storage import Contents
from gocos_pl.domain import Problem
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Since, mentions
from gocos_pl.mtl.syntax import written
from gocos_pl.mtl.triggers import triggers

_LOCATIONS, _STEPS = 1500, 4000
"""The largest controller, and the most of its steps, in which to search for the triggers."""


def followed(location: Location, objective: Objective) -> list[Transition]:
    """The transitions that some rule lets happen."""
    advised = {rule.action for rule in location.rules}
    over = objective != "forever" and location.final and advised == {None}
    return [
        step
        for step in location.transitions
        if step.target is not None
        and (step.action in advised if step.owner == "controller" else True)
        and not (over and step.owner == "exogenous")
    ]


def never_judged(problem: Problem, controller: Controller, budget: Budget) -> Iterator[str]:
    """Where the program could end, but the controller sees to it that it does not."""
    if controller.objective != "safe" or not problem.requirements:
        return
    ends = any(location.final for location in contents_of(controller).locations)
    if not ends and not endless_program(problem, "safe", budget):
        yield (
            "No run of this controller reaches the end of the program, so under safe no "
            "requirement is ever judged. Use the objective finish to make it end, or forever to "
            "have it judged as it goes on."
        )


def never_raised(problem: Problem, controller: Controller, budget: Budget) -> Iterator[str]:
    contents = contents_of(controller)
    missing = []
    if calm := _undisturbed(problem, contents):
        missing.append(f"has an exogenous step ({listed(calm)})")
    if unmet := list(_unmet_triggers(problem, contents, budget)):
        missing.append(f"meets the trigger {listed(unmet, 2)}")
    if missing:
        remark = f"No run of this controller {', or '.join(missing)}."
        if calm and contents.objective != "forever":
            remark += (
                f" Under {contents.objective} a run is over once the program can end and the "
                "controller passes. If it is to wait for such steps, use the objective forever."
            )
        yield remark


def _undisturbed(problem: Problem, contents: Contents) -> list[str]:
    """The domain's exogenous actions, if none of them ever happens."""
    steps: Iterable[Step | Transition]
    steps = (step for one in contents.locations for step in followed(one, contents.objective))
    steps = chain(steps, *(start.past.steps for start in problem.starts if start.past))
    names = problem.arena.exogenous_names()
    return [] if not names or any(step.owner == "exogenous" for step in steps) else names


def _unmet_triggers(problem: Problem, contents: Contents, budget: Budget) -> Iterator[str]:
    if len(contents.locations) > _LOCATIONS:
        return
    found = [(r, t) for r in problem.requirements for t in triggers(r.formula)]
    if found and (letters := _letters(problem, contents, budget)):
        table = Evaluation(letters, [Fraction(0)] * len(letters))
        for requirement, trigger in found:
            if not mentions(trigger, Since) and not any(table.truth(trigger)):
                line = f" (line {requirement.line})" if requirement.line else ""
                yield f"{written(trigger, 80)} of {brief(requirement.text)}{line}"


def _letters(problem: Problem, contents: Contents, budget: Budget) -> list[int] | None:
    """All that a run can hold, unless there is too much to visit."""
    letters = {start.letter for start in problem.starts}
    letters.update(step.letter for one in problem.starts if one.past for step in one.past.steps)
    steps = list(islice(untimed_steps(problem, contents, budget), _STEPS))
    return None if len(steps) == _STEPS else [*letters, *{step.letter for step in steps}]


def untimed_steps(problem: Problem, contents: Contents, budget: Budget) -> Iterator[Step]:
    """Those of the arena that the controller lets happen, the earliest first."""
    pairs = [(s.configuration, n) for s, n in zip(problem.starts, contents.starts, strict=True)]
    seen = set(pairs)
    for configuration, location in pairs:  # grows as pairs are found
        budget.check()
        steps = {step.action: step for step in problem.arena.follow(configuration).steps}
        for transition in followed(contents.locations[location], contents.objective):
            if (step := steps.get(transition.action)) and transition.target is not None:
                yield step
                if (pair := (step.target, transition.target)) not in seen:
                    seen.add(pair)
                    pairs.append(pair)
