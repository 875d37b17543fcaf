"""Which game is played, and the parts of its rule that need no clocks."""

from __future__ import annotations

from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from gocos_pl.arena.configurations import Objective, Owner
from gocos_pl.arena.model import Place


class Goal(Enum):
    """The objectives, and the two games that are tried before `safe` and `forever`."""

    FINISH = auto()
    SAFE = auto()
    SAFE_FINISH = auto()
    """Both at once. A win is one under `safe`, and a loss proves nothing."""
    ENDURE = auto()
    """`forever`, but time may stop. A loss is one under `forever`, and a win may not be."""
    FOREVER = auto()

    @staticmethod
    def of(objective: Objective) -> Goal:
        return Goal[objective.upper()]

    @cached_property
    def ranked(self) -> bool:
        """Whether an endless run is lost, unless it holds infinitely many steps of progress."""
        return self is not Goal.SAFE and self is not Goal.ENDURE

    @property
    def finishes(self) -> bool:
        """Whether the program must finish, once the exogenous steps cease."""
        return self is Goal.FINISH or self is Goal.SAFE_FINISH

    @cached_property
    def endless(self) -> bool:
        """Whether runs go on past final configurations."""
        return self is Goal.ENDURE or self is Goal.FOREVER


class Window(Enum):
    """What the controller, which is never late, asks of the moments at which it may act."""

    FIRST = auto()
    """The first that is found will do."""
    WIDE = auto()
    """More search is spent on widening them."""
    NONPUNCTUAL = auto()
    """They must be more than one instant. A loss then proves nothing."""
    OPEN = auto()
    """They must be more than one instant, and more search is spent on widening them."""


class Slack(NamedTuple):
    """Each action may come late by up to this many ticks, which is more than 0."""

    ticks: int


class Rules(NamedTuple):
    goal: Goal
    timing: Window | Slack = Window.FIRST
    hopeless: frozenset[int] = frozenset()
    """A hint: the configurations that lead only into dead ends."""

    def last_resorts(self, place: Place) -> set[str]:
        """The controller's actions that give up hope, and so are tried after all else."""
        if not self.hopeless or place.number in self.hopeless:
            return set()
        return {steps[0].action for steps in place.mine if steps[0].target in self.hopeless}

    @property
    def slack(self) -> int:
        return self.timing.ticks if isinstance(self.timing, Slack) else 0

    @property
    def wide(self) -> bool:
        return self.timing is Window.WIDE or self.timing is Window.OPEN

    @property
    def nonpunctual(self) -> bool:
        return self.timing is Window.NONPUNCTUAL or self.timing is Window.OPEN

    def passing(self, place: Place, satisfied: bool) -> Pass:
        """`satisfied` says whether the word so far satisfies the specification."""
        if self.goal.endless:
            if place.idle and not place.deadline:
                return Pass(satisfied, THEIRS, None, first=True)
            return Pass(True, THEIRS, _ENVIRONMENT, first=place.idle)
        if place.final:
            return Pass(satisfied, _ENVIRONMENT, None, first=True)
        if self.goal is Goal.SAFE:
            return Pass(True, THEIRS, THEIRS, or_stuck=not place.cut, first=True)
        return Pass(True, THEIRS, _ENVIRONMENT)


_ENVIRONMENT: tuple[Owner, ...] = ("environment",)
THEIRS: tuple[Owner, ...] = ("environment", "exogenous")


class Pass(NamedTuple):
    """A pass wins if it is `possible`, has what it `needs`, and every one of its `answers` wins."""

    possible: bool
    answers: tuple[Owner, ...]
    needs: tuple[Owner, ...] | None
    """A step of one of these owners must be enabled. None if the environment may take none."""
    or_stuck: bool = False
    """Or else no step of the controller may be."""
    first: bool = False
    """A hint: the program has no work here, or none is asked for, so try it before acting."""


def spoilt(place: Place, satisfied: bool, lost: bool, rules: Rules) -> bool:
    """Whether the controller has lost on arrival, given how the specification stands."""
    judged = place.final or place.cut  # a greater depth might be final where this one is cut
    if rules.goal in (Goal.SAFE, Goal.SAFE_FINISH) and judged and not satisfied:
        return True
    return lost and rules.goal is not Goal.SAFE
