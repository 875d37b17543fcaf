"""A timed `always` speaks only of positions, where its author may have meant every moment."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple, get_args

from gocos_pl.base.budget import Budget
from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.base.words import brief
from gocos_pl.controller.controller import Controller
from gocos_pl.domain import Problem
from gocos_pl.mtl.clauses import as_always
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Atom, Formula, Requirement, Since, Until, subformulas
from gocos_pl.mtl.syntax import written
from gocos_pl.mtl.triggers import BoundedAlways, windows

_STEPS = 200
_MOST = 2
"""How many windows are remarked on."""


class _Watch(NamedTuple):
    requirement: Requirement
    window: BoundedAlways
    condition: Formula


def unwatched_windows(problem: Problem, controller: Controller, budget: Budget) -> Iterator[str]:
    """Plays a few runs, and looks for a window that opens while its condition is false."""
    watches = [
        _Watch(requirement, window, rule[1])
        for requirement in problem.requirements
        for window in windows(requirement.formula)
        if (rule := as_always(window.formula)) and _is_on_states(rule[1])
    ]
    if not watches:
        return
    from gocos_pl.analysis.simulation import Temper, sample_match

    found: dict[Requirement, str] = {}
    for seed, temper in enumerate(get_args(Temper)):
        budget.check()
        match = sample_match(problem, controller, temper, seed % len(problem.worlds), seed, _STEPS)
        times = list(match.referee.times)
        word = Evaluation(match.referee.letters, times)
        for watch in watches:
            if remark := next(_lapses(watch, word, times, match.ending != "cut"), None):
                found.setdefault(watch.requirement, remark)
    yield from list(found.values())[:_MOST]


def _is_on_states(formula: Formula) -> bool:
    """Only what lasts from one step to the next can be meant to hold throughout."""
    parts = list(subformulas(formula))
    atoms = [part.text for part in parts if isinstance(part, Atom)]
    temporal = any(isinstance(part, Until | Since) for part in parts)
    return bool(atoms) and not temporal and not any("occurs(" in text for text in atoms)


def _lapses(
    watch: _Watch, word: Evaluation, times: Sequence[Fraction], over: bool
) -> Iterator[str]:
    trigger, truth = watch.window.trigger, word.truth(watch.condition)
    raised = [k for k, met in enumerate(word.truth(trigger)) if k and met] if trigger else [0]
    for position in raised:
        window = watch.window.interval.shifted(times[position])
        following = bisect_right(times, window.low)
        if truth[following - 1] or (following == len(times) and not over):
            continue
        if following < len(times) and times[following] in window:
            yield _remark(
                watch, window, f"no position in {window} before {readable(times[following])}"
            )
        else:
            yield _remark(watch, window, f"no position in {window}")


def _remark(watch: _Watch, window: Interval, gap: str) -> str:
    condition, opens = written(watch.condition, 80), readable(watch.window.interval.low)
    if watch.window.interval.low:
        idiom = (
            f"also ask for a step as the window opens: eventually([{opens}, {opens}], {condition})"
        )
    else:
        idiom = "write always_incl, which counts the present position"
    if watch.window.trigger is None:
        idiom += ", or use throughout from the manual's recipes"
    return (
        f"{brief(watch.requirement.text)} holds although {condition} is false at time "
        f"{readable(window.low)} of some run. That run has {gap}, and always looks only at the "
        f"moments of steps. For a condition that holds throughout, {idiom}."
    )
