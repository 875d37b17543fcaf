"""Hands an instance to OR-Tools' CP-SAT. Only hard problems import this module."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.lookahead.layout import Job
from gocos_pl.game.lookahead.schedule import Aim, Instance

_LARGEST = 1 << 50


def solve(instance: Instance, goal: Aim, effort: int, budget: Budget) -> list[int] | bool:
    """The times, or False if there are none, or True if `effort` did not settle that.

    Effort counts hundredths of CP-SAT's deterministic seconds, so the answer is repeatable.
    """
    dues = {point: due for point, due in enumerate(instance.dues) if due < INF}
    # The earliest times for any order are sums along a path, which takes no edge twice.
    horizon = max(instance.releases) + sum(-gap for *_, gap in instance.gaps if gap < 0)
    if max([horizon, *map(abs, dues.values()), *(gap for *_, gap in instance.gaps)]) > _LARGEST:
        return True
    model = cp_model.CpModel()
    times = [model.new_int_var(release, horizon, "") for release in instance.releases]
    spare = model.new_int_var(
        -horizon if goal == "nearly" else 0, horizon if goal == "early" else 0, ""
    )
    for point, due in dues.items():
        model.add(times[point] + spare <= due)
    for first, second, gap in instance.gaps:
        model.add(times[second] - times[first] <= gap)
    gaps = {(first, second): gap for first, second, gap in instance.gaps}

    def interval(job: Job) -> cp_model.IntervalVar:
        start, length = times[job.start], job.length * instance.units
        if gaps.get((job.start, job.end)) == length:
            return model.new_fixed_size_interval_var(start, length, "")
        size = model.new_int_var(length, horizon, "")
        return model.new_interval_var(start, size, times[job.end], "")

    for jobs, units in instance.scenario.resources:
        if units == 1:
            model.add_no_overlap(map(interval, jobs))
        else:
            model.add_cumulative(map(interval, jobs), [1] * len(jobs), units)
    if goal != "any":
        model.maximize(spare)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    solver.parameters.max_deterministic_time = effort / 100
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as pool:  # so that this thread can mind the limits and Ctrl-C
        solving = pool.submit(solver.solve, model)
        try:
            while not wait([solving], 0.05).done:
                budget.check()
        finally:
            while not wait([solving], 0.01).done:
                solver.stop_search()
    if solving.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [solver.value(time) for time in times]
    return solving.result() != cp_model.INFEASIBLE
