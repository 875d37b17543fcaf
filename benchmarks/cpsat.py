"""The peer for job shops: CP-SAT on the textbook model, with its default settings.

`python benchmarks/cpsat.py FILE DUE SECONDS` prints its verdict as JSON.
"""

import json
import sys
import time
from collections import defaultdict
from pathlib import Path

import jobshops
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
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    return VERDICTS.get(solver.solve(model), "unknown")


def main(file: str, due: str, seconds: str) -> None:
    shop = jobshops.read(Path(file))
    begin = time.perf_counter()
    found = verdict(shop, int(due), float(seconds))
    print(json.dumps({"verdict": found, "seconds": time.perf_counter() - begin}))


if __name__ == "__main__":
    main(*sys.argv[1:])
