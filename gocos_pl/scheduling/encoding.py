"""Writes a project as a model for CP-SAT, in the text format of its `cp_model.proto`.

The text is what crosses to the solver's process. OR-Tools' own classes for building a model would
bring in numpy and pandas, which takes longer than most projects take to solve.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations
from math import gcd
from typing import NamedTuple

from gocos_pl.scheduling.problem import (
    Activity,
    Alternative,
    Criterion,
    Cumulative,
    OptionalActivity,
    Project,
    Scheduled,
)

_Sum = Sequence[tuple[int, int]]
"""Variables with their coefficients."""

_FAR = 1 << 61
_LARGEST = 1 << 50
"""Larger numbers could overflow in the solver, which also reports its bounds as floats."""

_FINE, _PAIRED = 200, 100
"""CP-SAT's own reasoning on a cumulative resource is slow if an activity takes more than `_FINE`
units. Then the activities are also compared in pairs, unless there are more than `_PAIRED`."""


class TimeGrid(NamedTuple):
    """Time is divided by the greatest `unit` that all lags, lengths and releases are multiples of.

    That loses no schedule: rounding each time down to such a multiple keeps every lag and due time,
    and makes no two activities overlap that did not.
    """

    unit: int
    horizon: int
    """In those units. No point need come later."""


def time_grid(project: Project) -> TimeGrid | None:
    """None if the numbers are so large that the solver cannot be trusted with them."""
    lengths = [one.length for fork in project.alternatives for b in fork.branches for one in b]
    held = {one for own in project.resources for one, _ in own.uses}
    tightest = _tightest_lags(project)
    lengths += [
        one.length
        for one in held
        if isinstance(one, Activity) and tightest.get((one.end, one.start), 0) > -one.length
    ]
    lengths += [delay for _, delay in project.delays]
    lags = [lag.most for lag in project.lags]
    unit = gcd(*project.releases, *lags, *lengths, *(one.length for one in held)) or 1
    # The earliest times for any order are sums along a path, which takes no edge twice.
    horizon = max(project.releases, default=0) + sum(lengths) - sum(n for n in lags if n < 0)
    numbers = (horizon, *lags, *map(abs, project.dues.values()))
    amounts = (amount for own in project.resources for _, amount in own.uses)
    if max(max(numbers) // unit, max(amounts, default=0)) > _LARGEST:
        return None
    return TimeGrid(unit, horizon // unit)


def _tightest_lags(project: Project) -> dict[tuple[int, int], int]:
    return {lag[:2]: lag.most for lag in sorted(project.lags, reverse=True)}


class Encoding:
    def __init__(self, project: Project, grid: TimeGrid, criterion: Criterion) -> None:
        self._project, self._lags = project, _tightest_lags(project)
        self.unit, self._horizon = grid
        self._variables: list[str] = []
        self._constraints: list[str] = []
        self._objective = ""
        self._interval = cache(self._mandatory)
        self._overlaps = cache(self._orders)
        self._optional: dict[OptionalActivity, int] = {}
        for release in project.releases:  # so a point's variable has its number
            self._variable(release // self.unit, self._horizon)
        self._worst = self._shifted() if project.delays else range(len(project.releases))
        """For each point, the variable for its time after the worst delay."""
        self._aim(criterion)
        for first, second, most in project.lags:
            self._within([(second, 1), (first, -1)], -_FAR, most // self.unit)
        self._taken = [self._alternative(one) for one in project.alternatives]
        for resource in project.resources:
            self._resource(resource)

    @property
    def text(self) -> str:
        return "".join((*self._variables, *self._constraints, self._objective))

    def decoded(self, values: list[int], bound: int) -> Scheduled:
        times = [value * self.unit for value in values[: len(self._project.releases)]]
        branches = [[values[flag] for flag in flags].index(1) for flags in self._taken]
        return Scheduled(times, branches, bound)

    def _shifted(self) -> Sequence[int]:
        project = self._project
        worst = [self._variable(0, self._horizon) for _ in project.releases]
        for point, delay in (*((point, 0) for point in range(len(worst))), *project.delays):
            self._within([(worst[point], 1), (point, -1)], delay // self.unit, _FAR)
        for first, second, most in project.lags:
            if most <= 0:
                self._within([(worst[second], 1), (worst[first], -1)], -_FAR, most // self.unit)
        return worst

    def _in_one_order(self, activities: list[Activity]) -> None:
        """The order is the same after a delay."""
        for one, other in combinations(activities, 2):
            ahead = self._variable(0, 1)
            for first, second, flag in ((one, other, ahead), (other, one, ~ahead)):
                for times in (range(len(self._worst)), self._worst):
                    self._within([(times[second.start], 1), (times[first.end], -1)], 0, _FAR, flag)

    def _aim(self, criterion: Criterion) -> None:
        horizon, dues = self._horizon, self._project.dues
        overdue = -min(due // self.unit for due in (0, *dues.values()))
        spare = self._variable(
            -horizon - overdue if criterion == "tardiness" else 0,
            horizon if criterion == "earliness" else 0,
        )
        for point, due in dues.items():
            self._within([(self._worst[point], 1), (spare, 1)], -_FAR, due // self.unit)
        if criterion == "makespan":
            last = self._variable(0, horizon)
            for time in self._worst:
                self._within([(last, 1), (time, -1)], 0, _FAR)
            self._objective = f"objective{{{_terms([(last, 1)])}}}"
        elif criterion != "any":
            self._objective = f"objective{{{_terms([(spare, -1)])}}}"

    def _resource(self, resource: Cumulative) -> None:
        uses, capacity = resource
        amounts = sorted(amount for _, amount in uses)
        intervals = [
            self._interval(one) if isinstance(one, Activity) else self._optional[one]
            for one, _ in uses
        ]
        if sum(amounts[:2]) > capacity >= max(amounts, default=0):
            self._constraint(f"no_overlap{{intervals:{intervals}}}")
            if self._project.delays:
                self._in_one_order([one for one, _ in uses if isinstance(one, Activity)])
            if any(isinstance(one, OptionalActivity) for one, _ in uses):
                self._workload([one for one, _ in uses])
        elif sum(amounts) > capacity:
            demands = "".join(f"demands{{offset:{amount}}}" for _, amount in uses)
            most = f"capacity{{offset:{capacity}}}"
            self._constraint(f"cumulative{{{most} intervals:{intervals} {demands}}}")
            if len(uses) <= _PAIRED and max(one.length for one, _ in uses) > _FINE * self.unit:
                self._by_orders(resource)

    def _by_orders(self, resource: Cumulative) -> None:
        """States the resource again by the order of each two activities, whatever their lengths.

        The load is greatest at some start, so it is enough to add up what is under way at each.
        """
        uses = [(one, n) for one, n in resource.uses if isinstance(one, Activity) and one.length]
        for one, amount in uses:
            load = [(self._under_way(other, one), n) for other, n in uses if other != one]
            self._within(load, -_FAR, resource.capacity - amount)

    def _under_way(self, one: Activity, other: Activity) -> int:
        """The flag for `one` being under way when `other` starts."""
        return self._overlaps(one, other)[0] if one < other else self._overlaps(other, one)[1]

    def _orders(self, one: Activity, other: Activity) -> tuple[int, int]:
        """Either starts while the other is under way, or after it. Gives the first two flags."""
        flags = [self._variable(0, 1) for _ in range(4)]
        self._constraint(f"exactly_one{{literals:{flags}}}")
        self._within([(other.start, 1), (one.start, -1)], 0, _FAR, flags[0])
        self._within([(one.start, 1), (other.start, -1)], 1, _FAR, flags[1])
        self._within([(other.start, 1), (one.end, -1)], 0, _FAR, flags[2])
        self._within([(one.start, 1), (other.end, -1)], 0, _FAR, flags[3])
        return flags[0], flags[1]

    def _workload(self, activities: list[Activity | OptionalActivity]) -> None:
        """A redundant sum of a machine's work, which shows when several machines are overbooked."""
        forks = self._project.alternatives
        spans = [
            one[:2] if isinstance(one, Activity) else forks[one.alternative][:2]
            for one in activities
        ]
        before, last = self._variable(-self._horizon, 0), self._variable(0, self._horizon)
        self._maximum(before, ([(start, -1)] for start, _ in spans))
        self._maximum(last, ([(end, 1)] for _, end in spans))
        work = [
            (self._taken[one.alternative][one.branch], -(one.length // self.unit))
            for one in activities
            if isinstance(one, OptionalActivity)
        ]
        certain = sum(one.length for one in activities if isinstance(one, Activity))
        self._within([(last, 1), (before, 1), *work], certain // self.unit, _FAR)

    def _mandatory(self, activity: Activity) -> int:
        start, end, length = activity
        length //= self.unit
        if self._lags.get((start, end)) == activity.length:
            self._within([(end, 1), (start, -1)], length, length)
            return self._fixed(start, length)
        size = self._variable(length, self._horizon)
        self._within([(start, 1), (size, 1), (end, -1)], 0, 0)
        parts = (("start", start), ("size", size), ("end", end))
        fields = "".join(f"{name}{{{_terms([(variable, 1)])}}}" for name, variable in parts)
        return self._constraint(f"interval{{{fields}}}")

    def _fixed(self, start: int, length: int, condition: int | None = None) -> int:
        at = _terms([(start, 1)])
        fields = f"start{{{at}}} size{{offset:{length}}} end{{{at} offset:{length}}}"
        return self._constraint(f"interval{{{fields}}}", condition)

    def _alternative(self, alternative: Alternative) -> list[int]:
        """The branches share their first start and their length, which propagates far better."""
        first, last, branches = alternative
        taken = [self._variable(0, 1) for _ in branches]
        self._constraint(f"exactly_one{{literals:{taken}}}")
        begin = self._variable(0, self._horizon)
        for flag, branch in zip(taken, branches, strict=True):
            start, length = begin, 0
            for one in branch:
                if one.position:
                    previous, start = start, self._variable(0, self._horizon)
                    self._within([(start, 1), (previous, -1)], length, _FAR, flag)
                for point in one.after:
                    self._within([(start, 1), (point, -1)], 0, _FAR, flag)
                length = one.length // self.unit
                self._optional[one] = self._fixed(start, length, flag)
            self._within([(last, 1), (start, -1)], length, _FAR, flag)
        totals = [sum(one.length for one in branch) // self.unit for branch in branches]
        total = self._variable(min(totals), max(totals))
        self._within([(total, -1), *zip(taken, totals, strict=True)], 0, 0)
        self._within([(begin, 1), (first, -1)], 0, _FAR)
        self._within([(last, 1), (begin, -1), (total, -1)], 0, _FAR)
        return taken

    def _variable(self, least: int, most: int) -> int:
        self._variables.append(f"variables{{domain:{[least, most]}}}")
        return len(self._variables) - 1

    def _within(self, terms: _Sum, least: int, most: int, condition: int | None = None) -> None:
        self._constraint(f"linear{{{_terms(terms)} domain:{[least, most]}}}", condition)

    def _maximum(self, target: int, among: Iterable[_Sum]) -> None:
        expressions = "".join(f"exprs{{{_terms(one)}}}" for one in among)
        self._constraint(f"lin_max{{target{{{_terms([(target, 1)])}}} {expressions}}}")

    def _constraint(self, text: str, condition: int | None = None) -> int:
        enforced = "" if condition is None else f"enforcement_literal:{condition} "
        self._constraints.append(f"constraints{{{enforced}{text}}}")
        return len(self._constraints) - 1


def _terms(terms: _Sum) -> str:
    merged: dict[int, int] = {}
    for variable, coefficient in terms:
        merged[variable] = merged.get(variable, 0) + coefficient
    kept = {variable: coefficient for variable, coefficient in merged.items() if coefficient}
    return f"vars:{list(kept)} coeffs:{list(kept.values())}"
