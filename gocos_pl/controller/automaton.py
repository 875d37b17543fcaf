"""The parts of a controller: a deterministic timed automaton with rules in each location.

Each location has clocks of its own, numbered from 1. Constants count ticks.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from gocos_pl.arena.configurations import Owner
from gocos_pl.base.terms import steps_named, term_key
from gocos_pl.dbm.constraints import Constraints, Update


def check_spelling(action: str) -> None:
    """Raises ValueError for text that is no term."""
    try:
        term_key(action)
    except ValueError as error:
        raise ValueError(f"{action!r:.200} is not an action: {error}") from None


class Rule(NamedTuple):
    """The first rule that applies on entering a location is followed until the next action.

    A rule applies if the clocks meet `when`, and an allowed delay leads into `window`. Under a
    slack, a rule with an action needs allowed delays that stay in the window for that long.
    """

    when: Constraints
    action: str | None
    """None to pass."""
    window: Constraints
    """Bounds on single clocks. The action may be taken whenever they hold."""


class Transition(NamedTuple):
    """A location's transitions for one action have one owner, and disjoint guards or cases."""

    action: str
    owner: Owner
    guard: Constraints
    """What the domain demands of the action, or one of the alternatives that it allows."""
    case: Constraints
    """What the controller's own clocks decide. It may compare two clocks."""
    update: Update
    target: int | None
    """None for a step of the environment that no rule lets happen."""


class Location(NamedTuple):
    final: bool
    clocks: tuple[str, ...]
    """What each clock measures, for people. Two may have the same name."""
    deadline: Constraints
    """Upper bounds that no delay may pass. A delay of zero is always allowed."""
    rules: tuple[Rule, ...]
    transitions: tuple[Transition, ...]
    idle: bool = False
    """Under `forever`: whether the program has nothing to do but wait."""

    def transitions_for(self, action: str) -> list[Transition]:
        return steps_named(self.transitions, action)

    def all_constraints(self) -> Iterator[tuple[int, int, int]]:
        rules = [rule.when + rule.window for rule in self.rules]
        steps = [step.guard + step.case for step in self.transitions]
        return chain(self.deadline, *rules, *steps)

    def retargeted(self, numbers: Sequence[int]) -> Location:
        """With `numbers[n]` in place of each target n."""
        transitions = [
            Transition(action, owner, guard, case, update, None if n is None else numbers[n])
            for action, owner, guard, case, update, n in self.transitions
        ]
        return self._replace(transitions=tuple(transitions))

    def mapped(self, change: Callable[[Constraints], Constraints]) -> Location:
        """The location with `change` applied to each of its sets of constraints."""
        rules = tuple(Rule(change(r.when), r.action, change(r.window)) for r in self.rules)
        transitions = tuple(
            Transition(action, owner, change(guard), change(case), update, target)
            for action, owner, guard, case, update, target in self.transitions
        )
        return self._replace(deadline=change(self.deadline), rules=rules, transitions=transitions)
