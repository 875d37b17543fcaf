"""Jobs that may go to any machine. The optimum comes from trying every assignment."""

from itertools import product

import pytest
from player import assert_lost_run
from scheduling import decided

import gocos_pl

TIMES = [(9, 7), (8, 8), (7, 10), (6, 4), (5, 5), (5, 6), (3, 4)]
"""Of each dish, on the two stoves."""
OPTIMUM = min(
    max(
        sum(t[stove] for t, own in zip(TIMES, stoves, strict=True) if own == stove)
        for stove in (0, 1)
    )
    for stoves in product((0, 1), repeat=len(TIMES))
)

KITCHEN = "".join(f"takes({d}, {s}, {t[s]}). " for d, t in enumerate(TIMES) for s in (0, 1))
KITCHEN += """
dish(D) :- takes(D, 0, _).  stove(0).  stove(1).  rel_fluent(done(D)) :- dish(D).
prim_action(cook(D, S)) :- takes(D, S, _).  duration(cook(D, S), 1, T) :- takes(D, S, T).
poss(cook(_, S), neg(some(d, running(cook(d, S))))).  causes_true(cook(D, _), done(D), true).
prim_action(wash(D)) :- dish(D).  poss(wash(_), true).
proc(main, []).  maintenance(make(D)) :- dish(D).
require(eventually([0, DUE], all(d, dish, done(d)))).
"""
WAYS = {
    "pi": "pi(s, stove, cook(D, s))",
    "ndet": "ndet(cook(D, 0), cook(D, 1))",
    "sequences": "pi(s, stove, [wash(D), cook(D, s)])",
}


def kitchen(way, due):
    return f"{KITCHEN.replace('DUE', str(due))}proc(make(D), {way})."


@pytest.mark.parametrize("way", WAYS.values(), ids=WAYS)
def test_the_optimum_is_found_and_one_less_is_refuted_at_the_root(way):
    problem = gocos_pl.load(text=kitchen(way, OPTIMUM))
    result = gocos_pl.synthesize(problem, node_limit=1500)
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    assert decided(kitchen(way, OPTIMUM - 1), "auto", 1) == ("uncontrollable", {"assignment": 1})


def test_the_cause_names_the_stoves_and_the_bound():
    problem = gocos_pl.load(text=kitchen(WAYS["pi"], OPTIMUM - 1))
    result = gocos_pl.synthesize(problem)
    assert_lost_run(problem, result.losing_run)
    assert "cook(5,1) and cook(6,1) can only run one at a time" in "\n".join(result.cause)
    assert f"must come at most {OPTIMUM - 1} after the start" in result.cause[-1]


FEW = """
prim_action(A) :- member(A, [a, b, c, tidy]).  poss(tidy, true).  duration(tidy, 1, 2).
duration(A, 1, 3) :- member(A, [a, b, c]).  rel_fluent(done).
poss(A, neg(some(x, [a, b, c], running(x)))) :- member(A, [a, b, c]).
"""


def test_a_job_that_a_requirement_needs_is_not_counted_twice():
    text = FEW + "proc(main, conc(c, ndet(a, b))). require(eventually([0, 6], occurs(end(X)))) :-"
    assert decided(text + " member(X, [a, c]).", "always")[0] == "controllable"


@pytest.mark.parametrize(("branch", "least"), [("[tidy, a]", 5), ("[a, tidy]", 3)])
def test_a_goal_waits_for_the_end_of_a_choice_only_if_its_last_step_meets_it(branch, least):
    text = FEW + "causes_true(a, done, true). causes_true(b, done, true). "
    text += f"proc(main, ndet({branch}, [tidy, b])). require(eventually([0, DUE], done))."
    assert decided(text.replace("DUE", str(least)), "always")[0] == "controllable"
    assert decided(text.replace("DUE", str(least - 1)), "always")[0] == "uncontrollable"
