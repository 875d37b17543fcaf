"""Where a parameter may stand, which way it pulls, and which values it may take.

In each case below, a controller that wins the harder game also wins the easier one.

- **An interval.** The game is the same, and more words satisfy the specification.
- **A duration's greatest: less is easier.** The allowed delays differ only where that duration ends
  them, and then the action's end is enabled. If the controller would act too late, it passes. The
  environment must then move, which it could have done in answer to that action too.
- **A duration's least: more is easier.** The environment has fewer moves. While the action runs,
  its end is enabled or that of the action that is due first, so it is obliged to move as before.
- **A guard of the controller's: wider is easier.** All its moves remain, whole windows of slack
  too. Priority and idleness disregard guards. A pass becomes illegal only where the run would have
  been stuck, which loses under `finish`; under `forever` a pass is always legal.
- **`exog_limit`: less is easier.** The environment has fewer moves, none of which it ever owed.
  Under `finish`, a winner passes only in a final configuration or while an environment step is
  enabled, so its passes stay legal. Idleness disregards the limit. Only the condition
  `poss(failed(A))` reads it, and to evaluate that is an error. A strategy that was found without
  evaluating it serves for the other values too.
- **A resource's first value.** Effects keep the order of its values, and nothing else depends on
  them. So after the same actions both games have the same programs, and the same state but for the
  resource. The controller's preconditions then give it all its moves and perhaps more, as a wider
  guard does, and the specification's atoms can only change for the better.

The last three fail under `safe`, where a stuck run wins, unless only the specification reads the
resource. Those on durations fail if an end can be disabled while time cannot pass: by a guard, or
because a sensing action has no value that it can read. A guard of the environment's gives it moves
but also obliges it. Priority, `wait` and idleness ask whether a program has a step at all. So they
notice a precondition, and also a failure where there is no reading beside it.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import ceil, floor
from typing import NamedTuple

from gocos_pl.arena.configurations import Configuration, Objective, ParameterUse
from gocos_pl.base.budget import Budget, unless_faulty
from gocos_pl.base.graphs import reachable
from gocos_pl.base.intervals import Interval
from gocos_pl.base.terms import is_end
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic, DomainError
from gocos_pl.mtl.formula import Atom, polarities
from gocos_pl.mtl.parameter import occurrences

_CONFIGURATIONS = 3000
"""How many to look at, to see that no reading is ever missing."""

_LOCKS = {
    "deadline": "a deadline may keep the action from ending at all",
    "guard": "a guard on {end} may keep the action from ending at all",
    "reading": (
        "a reading that can be missing is a guard on {end}, and may keep the action from ending "
        "at all; add a sensed_value whose condition is true"
    ),
    "called": "a rule calls that declaration, and so could do anything with the value",
    "unlisted": "the instances of that fluent are not listed",
    "pconc": "under pconc, an action that becomes possible holds back those of lower priority",
    "wait": "beside a wait, an action that becomes possible keeps an alternative open",
}

_MIXED = (
    "it may depend on a fluent that starts with {name}, and more need not be better there. Only "
    "requirements and the controller's preconditions may compare such a fluent, by <, =<, >= or "
    ">, and an effect may only add to it or set it, as in N is F - 1"
)

_STUCK = (
    "under safe, {harder} can win by leaving the run stuck, where {easier} obliges the controller "
    "to act; try --objective finish"
)


class _Place(NamedTuple):
    text: str
    file: str | None
    line: int | None
    eases: set[bool]
    """Whether a greater value helps the controller here. It may do both."""
    admits: Interval


def eases(problem: Problem, name: str, objective: Objective) -> bool:
    """Whether a greater value helps the controller. Raises `DomainError` if that depends."""
    uses = problem.parameter_uses
    if any(use.lock == "reading" for use in uses) and _always_read(problem):
        uses = [use._replace(lock=None) if use.lock == "reading" else use for use in uses]
    for use in uses:
        if why := _obstacle(problem, use, name, objective):
            message = f"the verdict need not be monotone in {name}, in {use.text}: {why}"
            raise DomainError([Diagnostic(message, use.file, use.line)])
    directions: set[bool] = set()
    for place in _places(problem):
        directions |= place.eases
        if len(directions) > 1:
            raise _refusal(
                f"the verdict is not monotone in {name}: a greater value makes one part "
                f"easier and another harder, in {place.text}",
                place,
            )
    if not directions and not uses:
        raise DomainError([Diagnostic(f"the problem was loaded without the parameter {name}")])
    return directions != {False}  # nothing needs any of a resource that nothing reads


def admitted(problem: Problem, name: str) -> Interval:
    """The values with which the files would load. Raises `DomainError` if there is none."""
    values = Interval()
    for place in _places(problem):
        values &= place.admits
        if is_whole(problem):
            values = _whole(values)
        if values.empty:
            raise _refusal(f"no value of {name} fits both {place.text} and its other places", place)
    return values


def is_whole(problem: Problem) -> bool:
    """Whether the parameter counts something, so that only whole numbers are sought."""
    return any(use.role in ("limit", "initial") for use in problem.parameter_uses)


def _places(problem: Problem) -> Iterator[_Place]:
    for one in problem.requirements:
        for interval, easier in occurrences(one.formula):
            yield _Place(one.text, one.file, one.line, easier, _holding_time(interval))
    for use in problem.parameter_uses:
        if use.atom is not None:
            yield from _readers(problem, use)
        elif use.role != "initial":
            admits = {"min": Interval(high=use.other), "max": Interval(use.other or Fraction(0))}
            easier = {use.role in ("min", "upper", "more")}
            yield _Place(use.text, use.file, use.line, easier, admits.get(use.role, Interval()))


def _readers(problem: Problem, use: ParameterUse) -> Iterator[_Place]:
    """The requirements that hold an atom which compares a resource."""
    for one in problem.requirements:
        if easier := {
            positive == (use.role == "more")
            for part, positive in polarities(one.formula)
            if isinstance(part, Atom) and part.index == use.atom
        }:
            yield _Place(one.text, one.file, one.line, easier, Interval())


def _obstacle(problem: Problem, use: ParameterUse, name: str, objective: Objective) -> str | None:
    if use.lock:
        return _LOCKS[use.lock].format(end="its end" if use.role == "max" else "an end")
    match use.role:
        case "equal":
            return "a greater value moves that instant, and so allows neither more nor less"
        case "lower" | "upper" if not use.controlled:
            return (
                "it guards a step that is not the controller's, and a wider guard gives the "
                "environment more moves, but may also let the run go on"
            )
        case "lower" | "upper" if objective == "safe":
            return _STUCK.format(harder="a narrow guard", easier="a wider one")
        case "limit" if objective == "safe":
            return _STUCK.format(harder="an exogenous step to wait for", easier="the lack of one")
        case "mixed":
            return _MIXED.format(name=name)
        case "more" | "less" if use.controlled and objective == "safe":
            return _STUCK.format(harder="a scarce resource", easier="enough of it")
        case "more" | "less" if use.controlled and objective == "forever":
            if problem.arena.exogenous_names():
                return (
                    "under forever, a program that lacks the resource waits for an exog_action "
                    "and may rest there, where enough of it obliges the controller to act"
                )
    return None


def _always_read(problem: Problem) -> bool:
    """Whether a short walk shows that each running action has an end on offer, time aside."""
    arena = problem.arena

    def expanded(number: int) -> Configuration:
        return arena.expand([number], Budget())[0]

    starts = (start.configuration for start in problem.starts)
    numbers = reachable(starts, lambda number: (step.target for step in expanded(number).steps))
    with unless_faulty():
        for here in map(expanded, islice(numbers, _CONFIGURATIONS)):
            ends = [step.action for step in here.steps if step.owner == "environment"]
            if not all(
                any(is_end(end, arena.clocks[k].name) for end in ends) for k in here.running
            ):
                return False
        return next(numbers, None) is None
    return False


def _whole(values: Interval) -> Interval:
    """From the least to the greatest whole number among the values."""
    low = floor(values.low) + 1 if values.low_open else ceil(values.low)
    if values.high is None:
        return Interval(Fraction(low))
    high = ceil(values.high) - 1 if values.high_open else floor(values.high)
    return Interval(Fraction(low), Fraction(high))


def _holding_time(interval: Interval) -> Interval:
    """The values for which the interval is not empty."""
    strict = interval.low_open or interval.high_open
    if interval.parameter == "high":
        return Interval(interval.low, None, low_open=strict)
    if interval.parameter == "low" and interval.high is not None:
        return Interval(Fraction(0), interval.high, high_open=strict)
    return Interval()


def _refusal(message: str, place: _Place) -> DomainError:
    return DomainError([Diagnostic(message, place.file, place.line)])
