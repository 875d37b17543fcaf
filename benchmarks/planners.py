"""The peers for planning: Fast Downward's LAMA up to its first plan, and Aries where time counts.

`python benchmarks/planners.py downward|aries DOMAIN PROBLEM SECONDS` prints its result as JSON. It
needs `up-fast-downward` or `up-aries`. Python's start-up and imports are not counted against them.
"""

import json
import subprocess
import sys
import tempfile
import time
from importlib.util import find_spec
from pathlib import Path


def downward(domain: Path, problem: Path, seconds: float) -> tuple[int | None, float]:
    """The number of actions, and the time."""
    package = find_spec("up_fast_downward")
    if not (package and package.origin):
        raise ModuleNotFoundError("up_fast_downward")
    driver = Path(package.origin).parent / "downward" / "fast-downward.py"
    options = ["--overall-time-limit", f"{seconds:.0f}s", "--alias", "lama-first"]
    with tempfile.TemporaryDirectory() as folder:
        begin, plan = time.perf_counter(), Path(folder, "sas_plan")
        command = [sys.executable, driver, *options, domain.resolve(), problem.resolve()]
        subprocess.run(command, cwd=folder, capture_output=True, check=False)
        took = time.perf_counter() - begin
        lines = plan.read_text(encoding="utf-8").splitlines() if plan.exists() else None
    return lines and sum(line.startswith("(") for line in lines), took


def aries(domain: Path, problem: Path, seconds: float) -> tuple[int | None, float]:
    from unified_planning.io import PDDLReader
    from unified_planning.shortcuts import get_environment
    from up_aries import Aries

    get_environment().error_used_name = False
    task = PDDLReader().parse_problem(str(domain), str(problem))
    begin = time.perf_counter()
    plan = Aries().solve(task, timeout=seconds).plan
    return plan and len(plan.timed_actions), time.perf_counter() - begin


def main(peer: str, domain: str, problem: str, seconds: str) -> None:
    try:
        solve = {"downward": downward, "aries": aries}[peer]
        actions, took = solve(Path(domain), Path(problem), float(seconds))
    except ModuleNotFoundError:
        print(json.dumps({"installed": False}))
    else:
        print(json.dumps({"installed": True, "actions": actions, "seconds": took}))


if __name__ == "__main__":
    main(*sys.argv[1:])
