"""Failing, cancelling, sensing, durations by state and windows, as the arena shows them."""

from fractions import Fraction

import pytest
from frontend import configuration_after, errors, fluents_after, load, number_after, runs, verdict

import gocos_pl
from gocos_pl.domain import load_problem

GRASP = """
    rel_fluent(held). rel_fluent(dropped). clock(x).
    prim_action(grasp). poss(_, true). causes_true(grasp, held, true).
    proc(main, grasp).
"""
TIMED = GRASP + "duration(grasp, 2, 3).\n"
LOOK = """
    fun_fluent(colour). initially(colour, unseen). rel_fluent(looked). rel_fluent(alarmed).
    prim_action(look). poss(_, true). senses(look, colour). proc(main, [look, look]).
    sensed_value(colour, V, or(colour = unseen, colour = V)) :- member(V, [red, blue]).
    causes_true(look, looked, true). causes_true(end(look, red), alarmed, true).
    causes_val(look, colour, unseen, true).
"""


def steps(problem, *actions):
    return [
        (step.action, step.owner, [bound[1:] for bound in step.guard])
        for step in configuration_after(problem, *actions).steps
    ]


def test_each_way_to_close_has_its_owner_and_its_time():
    problem = load(TIMED + "exog_failure(grasp, true). cancellable(grasp, true).")
    assert steps(problem, "start(grasp)") == [
        ("end(grasp)", "environment", [(">=", 2), ("=<", 3)]),
        ("cancel(grasp)", "controller", []),
        ("failed(grasp)", "exogenous", [("=<", 3)]),
    ]


def test_a_failure_has_its_own_effects_alone_and_counts_for_the_limit():
    more = "exog_failure(grasp, true). exog_limit(1). causes_true(failed(_), dropped, true)."
    problem = load(TIMED + more, program="[grasp, grasp]")
    failure = ("start(grasp)", "failed(grasp)")
    assert fluents_after(problem, *failure) == {"dropped": "true"}
    assert [step[0] for step in steps(problem, *failure, "start(grasp)")] == ["end(grasp)"]
    again = number_after(problem, *failure, "start(grasp)")
    assert "exog_limit" in problem.arena.why_not(again, "failed(grasp)")
    assert "no cancellable" in problem.arena.why_not(again, "cancel(grasp)")


def test_a_reading_comes_after_the_effects_of_the_end():
    problem = load(LOOK)
    assert runs(problem) == {
        f"start(look) end(look,{colour}) start(look) end(look,{colour})"
        for colour in ("red", "blue")
    }
    after = fluents_after(problem, "start(look)", "end(look,red)")
    assert after == {"colour": "red", "looked": "true", "alarmed": "true"}
    assert "alarmed" not in fluents_after(problem, "start(look)", "end(look,blue)")
    assert steps(problem, "start(look)")[0][1:] == ("environment", [("=<", 0)])


def test_a_missing_sensed_value_matters_only_within_reach():
    text = "fun_fluent(f). initially(f, 1). prim_action(look). poss(_, true). senses(look, f)."
    assert runs(load(text, program="[]")) == {""}
    assert "add sensed_value(f, V, true)" in errors(text, program="look")[0].message


def test_a_duration_is_read_at_the_start_and_then_forgotten():
    more = "duration(grasp, 5, M, and(dropped, M is 2 * 3))."
    problem = load(TIMED + more, program="conc(star(grasp), star([set(dropped), unset(dropped)]))")
    slow = ("set(dropped)", "start(grasp)", "unset(dropped)")
    assert steps(problem, *slow)[0][2] == [(">=", 5), ("=<", 6)]
    assert [bound.value for bound in configuration_after(problem, *slow).deadlines] == [6]
    assert steps(problem, "start(grasp)", "set(dropped)")[0][2] == [(">=", 2), ("=<", 3)]
    quick = number_after(problem, "start(grasp)", "end(grasp)")
    assert number_after(problem, *slow, "end(grasp)") == quick


def test_every_guard_applies_to_each_window():
    problem = load(GRASP + "guard(grasp, or(x =< 2, or(x = 4, x > 6))). guard(grasp, x < 9).")
    assert [guard for *_, guard in steps(problem)] == [
        [("=<", 2)],
        [(">=", 4), ("=<", 4)],
        [(">", 6), ("<", 9)],
    ]
    assert verdict(GRASP + "guard(grasp, and(or(x < 1, x > 2), x = 1)).") == "uncontrollable"


@pytest.mark.parametrize(
    ("more", "formula", "holds"),
    [
        ("exog_failure(grasp, true).", "after(main, held)", True),
        ("cancellable(grasp, true).", "after(main, held)", False),
        ("causes_true(failed(grasp), dropped, true).", "box(neg(dropped))", True),
        ("exog_failure(_, false). causes_true(failed(_), dropped, true).", "box(-dropped)", False),
        ("senses(grasp, dropped).", "box(neg(dropped))", False),
        ("senses(grasp, dropped).", "along(main, eventually(occurs(end(grasp))))", True),
        ("proc(other, set(dropped)).", "box(neg(dropped))", False),
        ("", "after([set(dropped), grasp], and(held, dropped))", True),
        ("", "along(main, always(impl(held, once([2, 3], occurs(start(_))))))", True),
    ],
)
def test_queries_know_the_steps(more, formula, holds):
    assert gocos_pl.query(load(TIMED + more), formula).holds is holds


@pytest.mark.parametrize(
    ("own", "program", "expected"),
    [
        ("prim_action(wait).", "wait", "wait"),
        ("prim_action(set(_)).", "[set(3), unset(held)]", "set(3) unset(held)"),
        ("prim_action(cancel(_)). prim_action(failed(_)).", "cancel(grasp)", "cancel(grasp)"),
        ("proc(gexec(P, Q), [Q, P]). prim_action(a).", "gexec(a, grasp)", "grasp a"),
        ("wait_exog_action.", "[?(wait_exog_action), grasp]", "grasp"),
        ("cancellable(order, yes). ok :- cancellable(_, yes).", "[?(ok), grasp]", "grasp"),
        ("duration(grasp, 1, 2, fast). ok :- duration(_, _, _, fast).", "[?(ok), grasp]", "grasp"),
        ("senses(robot, light). ok :- senses(robot, _).", "[?(ok), grasp]", "grasp"),
        ("previous([1, 2], held). require(previous([1, 2], _)).", "grasp", "grasp"),
        ("cancellable(order). sensor(door, pin).", "grasp", "grasp"),
    ],
)
def test_a_domains_own_names_keep_their_meaning(own, program, expected):
    assert runs(load(GRASP + own, program=program)) == {expected}


def test_the_parameter_bounds_durations_and_guards():
    text = GRASP + "duration(grasp, 1, t).\nguard(grasp, t > x)."
    problem = load_problem([], text=text, parameter="t")
    assert [(use.role, use.controlled, use.other) for use in problem.parameter_uses] == [
        ("upper", True, None),
        ("max", False, 1),
    ]
    valued = problem.at_value(Fraction(7, 2))
    assert steps(valued)[0][2] == [("<", Fraction(7, 2))]
    assert steps(valued, "start(grasp)")[0][2] == [(">=", 1), ("=<", Fraction(7, 2))]
    assert steps(problem, "start(grasp)")[0][2] == [(">=", 1)]


@pytest.mark.parametrize("clause", ["deadline(held, x < t).", "guard(grasp, x < 2 * t)."])
def test_the_parameter_stands_nowhere_else(clause):
    with pytest.raises(gocos_pl.DomainError, match="must stand alone"):
        load_problem([], text=GRASP + clause, parameter="t")


@pytest.mark.parametrize("step", ["start", "end", "cancel", "failed"])
@pytest.mark.parametrize("value", [1, 2])
def test_poss_of_a_step_evaluates_the_fluents_in_its_action(step, value):
    text = f"""fun_fluent(f). initially(f, {value}).
    prim_action(go(1)). prim_action(go(2)). prim_action(look).
    poss(go(1), true). poss(look, poss({step}(go(f)))).
    duration(go(_), 1, 1). cancellable(go(_), true).
    exog_failure(go(_), true). proc(main, conc(go(1), look))."""
    problem = gocos_pl.load(text=text)
    here = problem.arena.follow(problem.starts[0].configuration)
    if step != "start":
        here = problem.arena.follow(here.steps[0].target)
    assert any(one.action == "look" for one in here.steps) == (value == 1)
