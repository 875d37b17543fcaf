"""A resource-constrained project with least and greatest time lags (RCPSP/max), and its answer.

The unknowns are the times of some points, which are whole numbers from 0 up, and a branch for each
alternative.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Criterion = Literal["any", "earliness", "tardiness", "makespan"]
"""Which schedule is wanted.

- `any`: one that meets every due time;
- `earliness`: of those, the one with most time to spare before the tightest, up to the time
  that all the work takes in a row;
- `tardiness`: the one that misses them by least;
- `makespan`: of those that meet them, the one whose last point is earliest.
"""


class Lag(NamedTuple):
    """The time of `second` minus that of `first` is at most `most`, which may be negative."""

    first: int
    second: int
    most: int


class Activity(NamedTuple):
    """It holds its resources from one point to another, which are at least `length` apart."""

    start: int
    end: int
    length: int


class OptionalActivity(NamedTuple):
    """It takes place only if its branch is taken, and has no points of its own."""

    alternative: int
    branch: int
    position: int
    """In its branch, whose activities come one after another."""
    length: int
    after: tuple[int, ...] = ()
    """The points before which it cannot start."""


class Alternative(NamedTuple):
    """Exactly one of the branches takes place between two points."""

    first: int
    last: int
    branches: Sequence[Sequence[OptionalActivity]]


class Cumulative(NamedTuple):
    """What the activities under way use never adds up to more than the capacity.

    Where any two exceed it, an activity of no length cannot lie inside another either.
    """

    uses: Sequence[tuple[Activity | OptionalActivity, int]]
    capacity: int = 1


class Project(NamedTuple):
    releases: Sequence[int]
    """The earliest time of each point."""
    dues: Mapping[int, int]
    """The latest times of some."""
    lags: Sequence[Lag]
    resources: Sequence[Cumulative]
    alternatives: Sequence[Alternative] = ()
    delays: Sequence[tuple[int, int]] = ()
    """Points, of which any one may come so much later, and shift all that waits for it.

    The due times must hold even then, with the same order on each resource that takes one activity
    at a time. The shift pays no heed to other resources, or to greatest lags.
    """


@dataclass(frozen=True)
class Scheduled:
    times: list[int]
    branches: list[int]
    """The one that is taken of each alternative."""
    bound: int = 0
    """Under `makespan`: no schedule ends earlier. This one is optimal if it ends then."""


@dataclass(frozen=True)
class Infeasible:
    """It is proved that there is no schedule."""


@dataclass(frozen=True)
class Unsolved:
    bound: int = 0
    """Under `makespan`: no schedule ends earlier."""
    fault: str = ""
    """Why the solver could not be used. Empty if it just ran out of effort."""


SchedulerAnswer = Scheduled | Infeasible | Unsolved
