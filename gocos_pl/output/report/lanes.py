"""The rows of a Gantt chart. Position 0 is the initial state, and position n follows step n."""

from __future__ import annotations

from itertools import groupby
from typing import NamedTuple

from gocos_pl.analysis.timeline import Timeline


class Bar(NamedTuple):
    first: int
    last: int | None
    """The step that ends it. None if it lasts beyond the part that is shown."""
    value: str
    outcome: str = ""
    """How an action closed, unless by a plain end: it failed, was cancelled, or gave a reading."""


class Lane(NamedTuple):
    name: str
    spans: list[Bar]
    steps: list[int]


def lanes(run: Timeline, first: int, last: int) -> tuple[list[Lane], list[Lane]]:
    """The actions and the fluents from one position to another. Fluents that change come first."""
    states = [run.events[k - 1].fluents if k else run.initial for k in range(first, last + 1)]
    actions: dict[str, Lane] = {}
    fluents = []
    for name in dict.fromkeys(name for state in states for name in state):
        spans = _spans([state.get(name, "false") for state in states], first)
        if action := _argument(name, "running"):
            actions[action] = Lane(action, [_with_outcome(run, action, s) for s in spans], [])
        else:
            fluents.append(Lane(name, spans, []))
    closings = {span.last: lane.name for lane in actions.values() for span in lane.spans}
    for number in range(first + 1, last + 1):
        action = run.events[number - 1].action
        name = closings.get(number) or _argument(action, "start")
        if name not in actions or not actions[name].spans:
            name = action
        actions.setdefault(name, Lane(name, [], [])).steps.append(number)
    ordered = sorted(actions.values(), key=lambda one: min(one.steps + [s[0] for s in one.spans]))
    return ordered, sorted(fluents, key=lambda lane: lane.spans[0][:2] == (first, None))


def _with_outcome(run: Timeline, action: str, span: Bar) -> Bar:
    if span.last is None:
        return span
    step = run.events[span.last - 1].action
    if step.startswith(sensing := f"end({action},"):
        return span._replace(outcome=f"reads {step[len(sensing) : -1]}")
    outcomes = {f"failed({action})": "failed", f"cancel({action})": "cancelled"}
    return span._replace(outcome=outcomes.get(step, ""))


def _argument(term: str, functor: str) -> str:
    whole = term.startswith(f"{functor}(") and term.endswith(")")
    return term[len(functor) + 1 : -1] if whole else ""


def _spans(values: list[str], first: int) -> list[Bar]:
    spans, position = [], first
    for value, equal in groupby(values):
        end = position + len(list(equal))
        if value != "false":
            spans.append(Bar(position, end if end < first + len(values) else None, value))
        position = end
    return spans
