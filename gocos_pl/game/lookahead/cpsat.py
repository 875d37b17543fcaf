"""Hands an instance to OR-Tools' CP-SAT. Only hard problems import this module."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import groupby

from ortools.sat.python import cp_model

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.lookahead.assignment import Assignment, Option
from gocos_pl.game.lookahead.layout import Fork, Job
from gocos_pl.game.lookahead.schedule import Aim, Instance

_LARGEST = 1 << 50


def solve(
    instance: Instance, goal: Aim, effort: int, budget: Budget, assignment: Assignment | None
) -> list[int] | bool:
    """The times, or False if there are none, or True if `effort` did not settle that.

    With an assignment it gives the branch of each fork, in place of the times.
    Effort counts hundredths of CP-SAT's deterministic seconds, so the answer is repeatable.
    """
    # The earliest times for any order are sums along a path, which takes no edge twice.
    horizon = max(instance.releases) + sum(-gap for *_, gap in instance.gaps if gap < 0)
    horizon += instance.units * sum(one.length for one in assignment.options) if assignment else 0
    dues = (abs(due) for due in instance.dues if due < INF)
    if max([horizon, *dues, *(gap for *_, gap in instance.gaps)]) > _LARGEST:
        return True
    problem = _Problem(instance, goal, horizon)
    wanted = problem.assign(assignment) if assignment else problem.times
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 1 if assignment else 0
    solver.parameters.max_deterministic_time = effort / 100
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:  # so that this thread can mind the limits and Ctrl-C
        solving = pool.submit(solver.solve, problem.model)
        try:
            while not wait([solving], 0.05).done:
                budget.check()
        finally:
            while not wait([solving], 0.01).done:
                solver.stop_search()
    if solving.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [solver.value(one) for one in wanted]
    return solving.result() != cp_model.INFEASIBLE


class _Problem:
    def __init__(self, instance: Instance, goal: Aim, horizon: int) -> None:
        self._units, self._horizon = instance.units, horizon
        self._gaps = {(first, second): gap for first, second, gap in instance.gaps}
        self.model = model = cp_model.CpModel()
        self.times = [model.new_int_var(release, horizon, "") for release in instance.releases]
        spare = model.new_int_var(
            -horizon if goal == "nearly" else 0, horizon if goal == "early" else 0, ""
        )
        for point, due in enumerate(instance.dues):
            if due < INF:
                model.add(self.times[point] + spare <= due)
        for first, second, gap in instance.gaps:
            model.add(self.times[second] - self.times[first] <= gap)
        for jobs, units in instance.scenario.resources:
            if units == 1:
                model.add_no_overlap(map(self._interval, jobs))
            else:
                model.add_cumulative(map(self._interval, jobs), [1] * len(jobs), units)
        if goal != "any":
            model.maximize(spare)

    def _time(self) -> cp_model.IntVar:
        return self.model.new_int_var(0, self._horizon, "")

    def _interval(self, job: Job) -> cp_model.IntervalVar:
        start, length = self.times[job.start], job.length * self._units
        if self._gaps.get((job.start, job.end)) == length:
            return self.model.new_fixed_size_interval_var(start, length, "")
        size = self.model.new_int_var(length, self._horizon, "")
        return self.model.new_interval_var(start, size, self.times[job.end], "")

    def assign(self, assignment: Assignment) -> list[cp_model.LinearExpr]:
        """Adds the options, and gives the branch that each fork takes."""
        model, times = self.model, self.times
        taken = [[model.new_bool_var("") for _ in fork.branches] for fork in assignment.forks]
        intervals: list[cp_model.IntervalVar] = []
        for fork, options in groupby(assignment.options, lambda one: one.fork):
            intervals += self._fork(assignment.forks[fork], taken[fork], options)
        for own in assignment.resources:
            model.add_no_overlap(
                intervals[one.number] if isinstance(one, Option) else self._interval(one)
                for one in own
            )
            # This follows, but only as a sum does it show that several machines are overbooked.
            first, last = self._time(), self._time()
            starts, ends = zip(*map(assignment.span, own), strict=True)
            model.add_min_equality(first, [times[point] for point in starts])
            model.add_max_equality(last, [times[point] for point in ends])
            work = (
                one.length * (taken[one.fork][one.branch] if isinstance(one, Option) else 1)
                for one in own
            )
            model.add(self._units * sum(work) <= last - first)
        for branches in taken:
            model.add_exactly_one(branches)
        return [cp_model.LinearExpr.weighted_sum(own, range(len(own))) for own in taken]

    def _fork(
        self, fork: Fork, taken: list[cp_model.IntVar], options: Iterable[Option]
    ) -> Iterator[cp_model.IntervalVar]:
        """The branches share their first start and their length, which propagates far better."""
        model, times = self.model, self.times
        begin, totals = self._time(), [0] * len(taken)
        for branch, own in groupby(options, lambda one: one.branch):
            ends: list[cp_model.LinearExpr] = []
            for option in own:
                start, length = self._time() if ends else begin, option.length * self._units
                for earlier in (*ends, *(times[end] for end in option.behind)):
                    model.add(start >= earlier).only_enforce_if(taken[branch])
                yield model.new_optional_fixed_size_interval_var(start, length, taken[branch], "")
                ends = [start + length]
                totals[branch] += length
            model.add(times[fork.last] >= ends[0]).only_enforce_if(taken[branch])
        total = model.new_int_var(min(totals), max(totals), "")
        model.add(total == cp_model.LinearExpr.weighted_sum(taken, totals))
        model.add(begin >= times[fork.first])
        model.add(begin + total <= times[fork.last])
