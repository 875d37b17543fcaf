"""The peer for job shops and projects: CP-SAT on the textbook model, with its default settings.

`python benchmarks/cpsat.py shop|failing|project FILE DUE SECONDS` prints its verdict as JSON.
"""

import json
import sys
import time
from collections import defaultdict
from pathlib import Path

import jobshops
import projects
from ortools.sat.python import cp_model

VERDICTS = {cp_model.OPTIMAL: "controllable", cp_model.INFEASIBLE: "uncontrollable"}


def verdict(shop: jobshops.Shop, due: int, seconds: float) -> str:
    """A schedule for the longest times also serves for shorter ones, so no spread matters."""
    model, uses = cp_model.CpModel(), defaultdict(list)
    for route in shop:
        ready: cp_model.LinearExprT = 0
        for machine, length in route:
            start = model.new_int_var(0, due, "")
            uses[machine].append(model.new_fixed_size_interval_var(start, length, ""))
            model.add(start >= ready)
            ready = start + length
        model.add(ready <= due)
    for intervals in uses.values():
        model.add_no_overlap(intervals)
    return _solved(model, seconds)


def failing_verdict(shop: jobshops.Shop, due: int, seconds: float) -> str:
    """Does each operation twice in turn. As it knows the failure ahead, it cannot show a win."""
    for job, route in enumerate(shop):
        for k in range(len(route)):
            again = [*shop[:job], [*route[: k + 1], *route[k:]], *shop[job + 1 :]]
            if verdict(again, due, seconds) == "uncontrollable":
                return "uncontrollable"
    return "unknown"


def project_verdict(plan: projects.Plan, due: int, seconds: float) -> str:
    model, tasks = cp_model.CpModel(), plan.tasks
    starts = {task: model.new_int_var(0, due, "") for task in tasks}
    for task, work in tasks.items():
        model.add(starts[task] + work.time <= due)
    for first, second in plan.precedences:
        model.add(starts[second] >= starts[first] + tasks[first].time)
    for first, second, lag in plan.lags:
        model.add(starts[second] >= starts[first] + lag)
    intervals = [model.new_fixed_size_interval_var(starts[k], tasks[k].time, "") for k in tasks]
    for k, capacity in enumerate(plan.capacities):
        model.add_cumulative(intervals, [work.needs[k] for work in tasks.values()], capacity)
    return _solved(model, seconds)


def _solved(model: cp_model.CpModel, seconds: float) -> str:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    return VERDICTS.get(solver.solve(model), "unknown")


KINDS = {
    "shop": (jobshops.read, verdict),
    "failing": (jobshops.read, failing_verdict),
    "project": (projects.read, project_verdict),
}


def main(kind: str, file: str, due: str, seconds: str) -> None:
    read, decide = KINDS[kind]
    problem = read(Path(file))
    begin = time.perf_counter()
    found = decide(problem, int(due), float(seconds))
    print(json.dumps({"verdict": found, "seconds": time.perf_counter() - begin}))


if __name__ == "__main__":
    main(*sys.argv[1:])
