"""A job shop is as quick however it is written. Its optimum comes from trying every order."""

import random
import subprocess
import sys
from functools import cache

import pytest
from player import assert_lost_run, assert_wins_plays
from scheduling import decided

import gocos_pl

_RNG = random.Random(5)
JOBS = [[(m, _RNG.randrange(2, 10)) for m in _RNG.sample(range(3), 3)] for _ in range(4)]

BASE = "".join(f"op({j}, {m}, {t}). " for j, job in enumerate(JOBS) for m, t in job)
BASE += """
job(J) :- between(0, 3, J).  machine(M) :- between(0, 2, M).
prim_action(work(J, M)) :- op(J, M, _).  prim_action(ship).  poss(ship, true).
duration(work(J, M), Least, Most) :- op(J, M, Most), Least is Most - 1.
proc(route(J), Steps) :- findall(visit(J, M), op(J, M, _), Steps).
"""
PLAIN = "proc(visit(J, M), work(J, M)). "
EXCLUSIONS = {
    "running": PLAIN + "poss(work(_, M), neg(some(j, running(work(j, M))))).",
    "a flag": PLAIN
    + """rel_fluent(busy(M)) :- machine(M).  poss(work(_, M), neg(busy(M))).
    causes_true(start(work(_, M)), busy(M), true).  causes_false(work(_, M), busy(M), true).""",
    "a user": PLAIN
    + """fun_fluent(user(M)) :- machine(M).  initially(user(_), none).
    poss(work(_, M), user(M) = none).  causes_val(start(work(J, M)), user(M), J, true).
    causes_val(work(_, M), user(M), none, true).""",
    "a counter": PLAIN
    + """fun_fluent(used(M)) :- machine(M).  initially(used(_), 0).  poss(work(_, M), used(M) < 1).
    causes_val(start(work(_, M)), used(M), N, N is used(M) + 1).
    causes_val(work(_, M), used(M), N, N is used(M) - 1).""",
    "a requirement": PLAIN
    + """poss(work(_, _), true).
    forbid(eventually(and(running(work(I, M)), running(work(J, M))))) :-
        op(I, M, _), op(J, M, _), I < J.""",
    "a lock": """proc(visit(J, M), [lock(J, M), work(J, M), unlock(J, M)]).
    prim_action(A) :- op(J, M, _), member(A, [lock(J, M), unlock(J, M)]).
    rel_fluent(busy(M)) :- machine(M).  poss(lock(_, M), neg(busy(M))).
    poss(work(_, _), true).  poss(unlock(_, _), true).
    causes_true(lock(_, M), busy(M), true).  causes_false(unlock(_, M), busy(M), true).""",
}
THREADS = "conc(conc(route(0), route(1)), conc(route(2), route(3)))"
SHIP = f"proc(main, [{THREADS}, ship]). "
DEADLINES = {
    "an event": SHIP + "require(eventually([0, DUE], occurs(ship))).",
    "forbid": SHIP + "forbid(eventually([open(DUE), inf], occurs(ship))).",
    "a guard": SHIP + "clock(t). guard(ship, t =< DUE).",
    "safe": SHIP + "objective(safe). require(eventually([0, DUE], occurs(ship))).",
    "a state": """proc(main, []).  maintenance(route(J)) :- job(J).  rel_fluent(done(J)) :- job(J).
    causes_true(work(J, M), done(J), true) :- job(J), findall(X, op(J, X, _), Xs), last(Xs, M).
    require(eventually([0, DUE], all(j, job, done(j)))).""",
    "choices and loops": f"""prim_action(A) :- member(A, [sweep, left, right]).
    poss(sweep, true).  poss(left, true).  poss(right, true).  duration(sweep, 1, 2).
    proc(main, [ndet(left, right), {THREADS}, ship]).  maintenance(star(sweep)).
    require(eventually([0, DUE], occurs(ship))).""",
}
STYLES = [(exclusion, "an event") for exclusion in EXCLUSIONS]
STYLES += [("running", deadline) for deadline in list(DEADLINES)[1:]]


@cache
def optimum(done=(0, 0, 0, 0), jobs=(0, 0, 0, 0), machines=(0, 0, 0)):
    ends = []
    for j, job in enumerate(JOBS):
        if done[j] < 3:
            machine, time = job[done[j]]
            end = max(jobs[j], machines[machine]) + time
            later = _with(done, j, done[j] + 1), _with(jobs, j, end), _with(machines, machine, end)
            ends.append(optimum(*later))
    return min(ends, default=max(jobs))


def _with(values, position, value):
    return (*values[:position], value, *values[position + 1 :])


def shop(exclusion, deadline, due):
    return BASE + EXCLUSIONS[exclusion] + "\n" + DEADLINES[deadline].replace("DUE", str(due))


@pytest.mark.parametrize(("exclusion", "deadline"), STYLES)
def test_the_optimum_is_found_and_one_less_is_refuted_at_the_root(exclusion, deadline):
    problem = gocos_pl.load(text=shop(exclusion, deadline, optimum()))
    result = gocos_pl.synthesize(problem, node_limit=1000)
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    assert (
        decided(shop(exclusion, deadline, optimum() - 1), "always", nodes=1)[0] == "uncontrollable"
    )


@pytest.mark.parametrize("deadline", ["an event", "safe"])
def test_the_losing_run_is_a_serious_attempt(deadline):
    problem = gocos_pl.load(text=shop("running", deadline, optimum() - 1))
    result = gocos_pl.synthesize(problem)
    assert_lost_run(problem, result.losing_run)
    assert sum(event.action.startswith("start") for event in result.losing_run.events) >= 10
    assert "can only run one at a time" in "\n".join(result.cause)


def test_spare_time_is_kept_for_a_failure():
    longest = max((time, j, m) for j, job in enumerate(JOBS) for m, time in job)
    work = f"work({longest[1]}, {longest[2]})"
    text = shop("running", "an event", optimum() + longest[0]).replace(
        PLAIN,
        f"""proc(visit(J, M), P) :-
            ( work(J, M) = {work} -> P = while(neg(ok), {work}) ; P = work(J, M) ).
        rel_fluent(ok). causes_true({work}, ok, true). exog_failure({work}, true). exog_limit(1).
        """,
    )
    problem = gocos_pl.load(text=text)
    assert_wins_plays(problem, gocos_pl.synthesize(problem, node_limit=1500).controller)


CREW = """
prim_action(lift(K)) :- between(1, 7, K).  duration(lift(K), 1, K).  prim_action(ship).
fun_fluent(free).  initially(free, 2).  poss(lift(_), free > 0).  poss(ship, true).
causes_val(start(lift(_)), free, N, N is free - 1).  causes_val(lift(_), free, N, N is free + 1).
proc(main, []).  maintenance(lift(K)) :- between(1, 7, K).
require(eventually([0, DUE], occurs(end(lift(K))))) :- between(1, 7, K).
"""


@pytest.mark.parametrize(("due", "verdict"), [(14, "controllable"), (13, "uncontrollable")])
def test_two_units_share_28_of_work(due, verdict):
    assert decided(CREW.replace("DUE", str(due)), "auto", nodes=500)[0] == verdict


BATTERY = """
site(S) :- between(1, 7, S).  rel_fluent(seen(S)) :- site(S).
fun_fluent(level).  initially(level, 10).
prim_action(inspect(S)) :- site(S).  prim_action(charge).
poss(inspect(S), and(neg(seen(S)), level >= 3)).  poss(charge, level < 10).
causes_true(inspect(S), seen(S), true).  causes_val(inspect(_), level, N, N is level - 3).
causes_val(charge, level, 10, true).  duration(inspect(_), 1, 2).  duration(charge, 4, 5).
proc(main, while(some(s, site, neg(seen(s))), ndet(charge, pi(s, site, inspect(s))))).
require(eventually([0, DUE], all(s, site, seen(s)))).
"""


def test_refills_are_counted():
    """Seven sites take 21 of a battery of 10, so two charges: 7 * 2 + 2 * 5."""
    result = gocos_pl.synthesize(gocos_pl.load(text=BATTERY.replace("DUE", "23")))
    assert (result.verdict, result.nodes) == ("uncontrollable", 1)
    assert "charge and charge can only run one at a time, and can take 24" in result.cause[1]
    assert decided(BATTERY.replace("DUE", "24"), "auto")[0] == "controllable"


def test_or_tools_is_neither_needed_nor_started_for_nothing():
    script = f"""
import sys, gocos_pl, psutil
assert gocos_pl.synthesize(gocos_pl.load(text={shop("running", "an event", 200)!r})).controller
assert not psutil.Process().children()
sys.modules["ortools"] = None
hard = gocos_pl.load(text={CREW.replace("DUE", "7").replace("1, K)", "1, 2)")!r})
for ask in (gocos_pl.synthesize, gocos_pl.explain):
    answer = ask(hard, node_limit=100)
    assert answer.verdict == "unknown"
    (note,) = answer.notes
    assert note.startswith("OR-Tools is not installed, so the search")
"""
    subprocess.run([sys.executable, "-c", script], check=True)
