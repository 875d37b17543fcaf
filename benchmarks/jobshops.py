"""Job shops: read in the format of JSPLIB, and written as domains."""

from pathlib import Path
from typing import NamedTuple


class Operation(NamedTuple):
    machine: int
    time: int


Shop = list[list[Operation]]
"""Each job's operations, in their order."""


def read(path: Path) -> Shop:
    """Raises ValueError for a file that holds no job shop."""
    lines = map(str.split, path.read_text(encoding="utf-8").splitlines())
    rows = [row for row in lines if row and not row[0].startswith("#")]
    if not rows or len(rows[0]) != 2 or not all(word.isdecimal() for row in rows for word in row):
        raise ValueError("this is no job shop in the format of JSPLIB")
    (jobs, machines), *routes = ([int(word) for word in row] for row in rows)
    if not routes or len(routes) != jobs:
        raise ValueError(f"it announces {jobs} jobs, and holds {len(routes)}")
    for job, route in enumerate(routes, 1):
        if len(route) != 2 * machines or sorted(route[::2]) != list(range(machines)):
            raise ValueError(f"job {job} must give a time for each of the {machines} machines")
    return [list(map(Operation, route[::2], route[1::2])) for route in routes]


def domain(shop: Shop, due: int, spread: int, failures: int = 0) -> str:
    """Each operation may be up to `spread` percent quicker. One that fails is done again."""
    facts = "".join(
        f"operation({job}, {machine}, {time}).\n"
        for job, route in enumerate(shop, 1)
        for machine, time in route
    )
    step = "work(J, M)"
    if failures:
        step = f"while(neg(done(J, M)), {step})"
        facts += f"""\
rel_fluent(done(J, M)) :- operation(J, M, _).
causes_true(work(J, M), done(J, M), true).
exog_failure(work(_, _), true).
exog_limit({failures}).
"""
    return f"""{facts}
prim_action(work(J, M)) :- operation(J, M, _).
prim_action(ship).
poss(work(_, M), neg(some(j, running(work(j, M))))).
poss(ship, true).
duration(work(J, M), Least, Most) :- operation(J, M, Most), Least is Most - Most * {spread} // 100.
proc(route(J), Steps) :- findall({step}, operation(J, M, _), Steps).
proc(jobs(1), route(1)).
proc(jobs(J), conc(route(J), jobs(K))) :- J > 1, K is J - 1.
proc(main, [jobs({len(shop)}), ship]).
require(eventually([0, {due}], occurs(ship))).
"""
