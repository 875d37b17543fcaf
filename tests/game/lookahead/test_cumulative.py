"""Shared amounts, lags and failures, however they are written. Each optimum has its argument."""

from fractions import Fraction

import pytest
from player import assert_lost_run

import gocos_pl
from gocos_pl.base.budget import Budget
from gocos_pl.mtl.formula import specification
from gocos_pl.synthesis.makespan import least_makespan
from gocos_pl.synthesis.tasks import Task

ALL = """
prim_action(ship).  poss(ship, true).  prim_action(work(J)) :- job(J, _, _).
duration(work(J), Least, Most) :- job(J, _, Most), Least is Most - 1.
rel_fluent(done(J)) :- job(J, _, _).  causes_true(work(J), done(J), true).
proc(together([]), []).  proc(together([P|Ps]), conc(P, together(Ps))).
proc(main, [together(Ps), ship]) :- findall(visit(J), job(J, _, _), Ps).
require(eventually([0, DUE], occurs(ship))).
"""
PLAIN = "proc(visit(J), work(J)). "


def changes(lowering, raising):
    return f"""causes_val({lowering}, n, N, N is n - K) :- job(J, K, _).
    causes_val({raising}, n, N, N is n + K) :- job(J, K, _). """


DOWN = "fun_fluent(n). initially(n, 5). " + changes("start(work(J))", "end(work(J))")
DOWN += "poss(work(J), n >= K) :- job(J, K, _). "
UP = "fun_fluent(n). initially(n, 0). " + changes("end(work(J))", "start(work(J))")
WAYS = {
    "counting down": PLAIN + DOWN,
    "counting up": PLAIN + UP + "poss(work(J), n + K =< 5) :- job(J, K, _).",
    "by a requirement": PLAIN + UP + "poss(work(_), true). require(always(n < 6)).",
    "by separate steps": """fun_fluent(n). initially(n, 5).
    prim_action(take(J)) :- job(J, _, _).  prim_action(give(J)) :- job(J, _, _).
    poss(take(J), n >= K) :- job(J, K, _).  poss(give(_), true).  poss(work(_), true).
    proc(visit(J), [take(J), work(J), give(J)]). """
    + changes("take(J)", "give(J)"),
}
FIVE = "job(J, 3, 2) :- between(1, 2, J).  job(J, 2, 2) :- between(3, 5, J). "
"""Each with its amount and its time. No three fit into 5, so they take three turns, or 6."""


def solved(text, due, **how):
    problem = gocos_pl.load(text=f"{text}{ALL}".replace("DUE", str(due)))
    return gocos_pl.synthesize(problem, node_limit=600, **how)


def assert_refuted_at_once(text, due):
    result = solved(text, due, lookahead="always")
    assert (result.verdict, result.nodes) == ("uncontrollable", 1)
    assert_lost_run(result.problem, result.losing_run, "finish")
    return result


def assert_won(text, due):
    result = solved(text, due)
    assert gocos_pl.verify(result.problem, result.controller).verdict == "verified"


@pytest.mark.parametrize("way", WAYS)
def test_a_shared_amount_is_recognised(way):
    assert_won(FIVE + WAYS[way], 6)
    assert assert_refuted_at_once(FIVE + WAYS[way], 5).cause[0].startswith("n is overbooked")


def test_only_the_scarce_resource_is_named():
    ample = """fun_fluent(m). initially(m, 6). causes_val(start(work(_)), m, N, N is m - 2).
    causes_val(end(work(_)), m, N, N is m + 2). require(always(m >= 0)). """
    cause = assert_refuted_at_once(FIVE + ample + WAYS["counting down"], 5).cause
    assert [line.split()[0] for line in cause] == ["n", "n", "ship"]


def test_a_job_that_needs_more_than_there_is():
    text = "job(1, 6, 2). " + WAYS["by a requirement"]
    assert assert_refuted_at_once(text, 50).cause == [
        "start(work(1)) takes 6 of n, and at most 5 can be had"
    ]


PAIR = "job(1, 3, 4). job(2, 3, 2). " + WAYS["counting down"]


def on_starting(job, formula):
    return f"require(always(impl(occurs(start(work({job}))), {formula}))). "


@pytest.mark.parametrize("witness", ["occurs(end(work(1)))", "done(1)"])
def test_a_least_lag(witness):
    text = PAIR + on_starting(2, f"once([3, inf], {witness})")
    assert_won(text, 4 + 3 + 2)
    assert_refuted_at_once(text, 8)


def test_greatest_lags_that_no_order_meets_are_blamed_and_not_the_deadline():
    def within(lag):
        formula = "neg(once([open({}), inf], occurs(start(work({})))))".format
        return PAIR + on_starting(1, formula(lag, 2)) + on_starting(2, formula(lag, 1))

    assert_won(within(2), 6)
    assert set(assert_refuted_at_once(within(1), 50).cause[2:]) == {
        "  start(work(1)) must come at most 1 after start(work(2))",
        "  start(work(2)) must come at most 1 after start(work(1))",
    }


def test_a_start_is_put_off_for_the_sake_of_a_greatest_lag():
    """Four short jobs take nothing, and each may start at most 1 before one of four in turn."""
    text = "job(J, 3, 3) :- between(1, 4, J). job(J, 0, 1) :- between(5, 8, J). " + PLAIN + DOWN
    for job in range(1, 5):
        text += on_starting(job, f"neg(once([open(1), inf], occurs(start(work({job + 4})))))")
    result = solved(text, 12)
    assert result.nodes <= result.controller.size + 2  # so no move was tried in vain


FAILING = (
    DOWN
    + """job(1, 3, 4). job(2, 3, 2). job(3, 2, 3). exog_failure(work(_), true).
causes_val(failed(work(J)), n, N, N is n + K) :- job(J, K, _). """
)
"""The first two take turns, and the third runs beside them. So each failure costs 4 more than 6."""
LOOP = "proc(visit(J), while(neg(done(J)), work(J))). "
RETRIES = [
    LOOP,
    "proc(visit(J), [work(J), while(neg(done(J)), work(J))]). ",
    "proc(visit(J), [work(J), if(done(J), [], work(J)), ?(done(J))]). ",
]


def failures_in(run):
    return [event.action for event in run.events if event.owner == "exogenous"]


@pytest.mark.parametrize("retry", RETRIES)
def test_the_failure_that_breaks_the_deadline_is_named_and_shown(retry):
    assert_won(FAILING + retry + "exog_limit(1).", 10)
    result = assert_refuted_at_once(FAILING + retry + "exog_limit(1).", 9)
    assert result.cause[0].startswith("if work(1) fails at its last moment, n is overbooked")
    assert failures_in(result.losing_run) == ["failed(work(1))"]


@pytest.mark.parametrize("limit", ["exog_limit(5).", ""])
def test_no_more_failures_are_blamed_than_it_takes(limit):
    result = assert_refuted_at_once(FAILING + LOOP + limit, 17)
    assert result.cause[0].startswith("if work(1) fails 3 times")
    assert failures_in(result.losing_run) == ["failed(work(1))"] * 3


def test_a_failure_without_a_retry_leaves_the_goal_unmet():
    text = FAILING + PLAIN + "exog_limit(1). require(eventually(done(2)))."
    assert assert_refuted_at_once(text, 50).cause[0].startswith("if work(2) fails")


@pytest.mark.parametrize(
    ("text", "least"),
    [
        (FIVE + WAYS["counting up"], 6),
        (FAILING + LOOP + "exog_limit(2).", 14),
        (PAIR + on_starting(2, "once([open(1/2), inf], done(1))"), Fraction(13, 2)),
    ],
)
def test_the_least_makespan(text, least):
    problem = gocos_pl.load(text=f"{text}{ALL}".replace("DUE", "100"))
    task = Task(specification(problem.requirements), "finish")
    found = least_makespan(problem, task, Budget())
    assert found == (least, least)


HIRING = (
    "prim_action(hire). poss(hire, n < 6). causes_val(hire, n, N, N is n + 1). maintenance({})."
)
ONE = "job(1, 3, 4). exog_limit(2). causes_val(failed(work(1)), n, N, N is n + 3). " + DOWN + LOOP
FAILS = ONE + "exog_failure(work(1), true). "
ONCE = "rel_fluent(worn). causes_true(failed(work(1)), worn, true). "
TWISTS = {
    "one more hand": (PAIR + HIRING.format("ndet([], hire)"), 4),
    "hands without end": (PAIR + "job(3, 3, 4). " + HIRING.format("star(hire)"), 4),
    "a job that does not ask": (PAIR + "poss(work(2), true).", 4),
    "a job that is cancelled": (
        PAIR + "cancellable(work(2), true). causes_val(cancel(work(2)), n, N, N is n + 3).",
        4,
    ),
    "a failure that does the work": (FAILS + "causes_true(failed(work(1)), done(1), true).", 4),
    "a failure that comes early": (FAILS + "clock(c). guard(failed(work(1)), c =< 1).", 5),
    "a failure that comes once": (ONE + ONCE + "exog_failure(work(1), neg(worn)).", 8),
    "a quicker retry": (ONCE + "duration(work(1), 1, 1, worn). " + FAILS, 6),
}


@pytest.mark.parametrize("twist", TWISTS)
def test_what_would_mislead_a_naive_proof(twist):
    assert solved(*TWISTS[twist], lookahead="always").verdict == "controllable"
