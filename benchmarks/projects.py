"""Projects with shared resources: read as PSPLIB and RCPSP/max have them, written as domains."""

import re
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple


class Work(NamedTuple):
    time: int
    needs: list[int]
    """Of each resource."""


class Plan(NamedTuple):
    """The first and the last task of a file only mark its ends, and are left out."""

    tasks: dict[int, Work]
    capacities: list[int]
    precedences: list[tuple[int, int]]
    """The first ends before the second starts."""
    lags: list[tuple[int, int, int]]
    """The second starts at least so long after the first. A negative lag is a greatest one."""


def read(path: Path) -> Plan:
    """Raises ValueError for a file that holds no project with one mode for each task."""
    lines = path.read_text(encoding="utf-8").splitlines()
    numeric = (line for line in lines if re.fullmatch(r"[-\d\s\[\]]*\d[\s\]]*", line))
    rows = [[int(word) for word in re.findall(r"-?\d+", line)] for line in numeric]
    # In both formats one row of totals comes first, then two rows for each task, then the supply.
    count = len(rows) // 2 - 1
    if count < 3 or len(rows) % 2:
        raise ValueError("this is no project in the format of PSPLIB or of RCPSP/max")
    links, requests, capacities = rows[1 : count + 1], rows[count + 1 : -1], rows[-1]
    if any(len(row) != 3 + len(capacities) for row in requests):
        raise ValueError(f"each task must give a time and {len(capacities)} needs")
    tasks = {task: Work(time, needs) for task, _, time, *needs in requests[1:-1]}
    plan, width = Plan(tasks, capacities, [], []), 2 if path.suffix.lower() == ".sch" else 1
    for row, request in zip(links, requests, strict=True):
        if len(row) < 3 or row[:2] != [request[0], 1] or len(row) != 3 + width * row[2]:
            raise ValueError(f"task {row[0]} must have one mode, and list its successors")
        task, later, lags = row[0], row[3 : 3 + row[2]], row[3 + row[2] :]
        for k, other in enumerate(later):
            if task in tasks and other in tasks:
                (plan.lags if lags else plan.precedences).append((task, other, *lags[k : k + 1]))
    return plan


def domain(plan: Plan, due: int, spread: int) -> str:
    """Each task may be up to `spread` percent quicker."""
    facts = [f"capacity({k}, {amount})." for k, amount in enumerate(plan.capacities, 1)]
    for task, (time, needs) in plan.tasks.items():
        facts.append(f"takes({task}, {Decimal(time * (100 - spread)) / 100}, {time}).")
        facts += [f"needs({task}, {k}, {amount})." for k, amount in enumerate(needs, 1) if amount]
        wanted = [f"done({first})" for first, second in plan.precedences if second == task]
        wanted += [f"free({k}) >= {amount}" for k, amount in enumerate(needs, 1) if amount]
        facts.append(f"poss(task({task}), ({', '.join(wanted or ['true'])})).")
    for first, second, lag in plan.lags:
        one, other = (f"occurs(start(task({task})))" for task in (first, second))
        if lag > 0:
            facts.append(f"require(always(impl({other}, once([{lag}, inf], {one})))).")
        else:
            facts.append(f"require(always(impl({one}, neg(once([open({-lag}), inf], {other}))))).")
    listed = "\n".join(facts)
    return f"""{listed}
prim_action(task(T)) :- takes(T, _, _).
duration(task(T), Least, Most) :- takes(T, Least, Most).
rel_fluent(done(T)) :- takes(T, _, _).
causes_true(task(T), done(T), true).
fun_fluent(free(R)) :- capacity(R, _).
initially(free(R), N) :- capacity(R, N).
causes_val(start(task(T)), free(R), N, N is free(R) - K) :- needs(T, R, K).
causes_val(end(task(T)), free(R), N, N is free(R) + K) :- needs(T, R, K).
prim_action(deliver).
poss(deliver, true).
proc(together([]), []).
proc(together([P|Ps]), conc(P, together(Ps))).
proc(main, [together(Tasks), deliver]) :- findall(task(T), takes(T, _, _), Tasks).
require(eventually([0, {due}], occurs(deliver))).
"""
