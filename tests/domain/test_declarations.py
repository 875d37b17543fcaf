"""What the added declarations and the formulas mean, as the arena shows it."""

from fractions import Fraction

import pytest
from frontend import MAIN, ROBOT, fluents_after, load, runs, verdict, warnings


def path(problem, *actions):
    """Each step along the way, with the configuration that it leads to."""
    configuration = problem.arena.follow(problem.starts[0].configuration)
    for action in actions:
        step = {step.action: step for step in configuration.steps}[action]
        configuration = problem.arena.follow(step.target)
        yield step, configuration


def named(problem, bounds):
    return {(problem.arena.clocks[clock].name, relation, time) for clock, relation, time in bounds}


def test_the_halves_of_a_durative_action():
    text = """
        clock(d). duration(boot, 0.1, 1/3).
        guard(boot, c >= 2). guard(end(boot), 7 > c). guard(_, d =< 9).
        resets(boot, c, true). resets(start(boot), d, neg(running(boot))).
        deadline(running(boot), c < 8).
    """
    problem = load(ROBOT + MAIN + text)
    (start, during), (end, after) = path(problem, "start(boot)", "end(boot)")
    names = [clock.name for clock in problem.arena.clocks]
    limit = ("boot", "=<", Fraction(1, 3))
    assert (start.owner, end.owner) == ("controller", "environment")
    assert named(problem, start.guard) == {("c", ">=", 2), ("d", "=<", 9)}
    assert named(problem, end.guard) == {
        ("c", "<", 7),
        ("d", "=<", 9),
        ("boot", ">=", Fraction(1, 10)),
        limit,
    }
    assert [{names[k] for k in step.resets} for step in (start, end)] == [{"boot", "d"}, {"c"}]
    assert (named(problem, during.deadlines), after.deadlines) == ({("c", "<", 8), limit}, ())
    assert "camera_on" not in fluents_after(problem, "start(boot)")
    assert "camera_on" in fluents_after(problem, "start(boot)", "end(boot)")


def test_the_first_duration_that_matches_counts():
    problem = load(ROBOT + MAIN + "duration(go(kitchen), 0, inf). duration(go(_), 1, 2).")
    _, (_, during), (end, _) = path(problem, "boot", "start(go(kitchen))", "end(go(kitchen))")
    assert (during.deadlines, end.guard) == ((), ())


def test_an_action_cannot_start_while_it_runs():
    problem = load("prim_action(a). poss(a, true). duration(a, 1, 1).", program="conc(a, a)")
    assert runs(problem) == {"start(a) end(a) start(a) end(a)"}


def test_effects_read_the_state_before_the_action():
    problem = load("""
        fun_fluent(x). fun_fluent(y). rel_fluent(p). rel_fluent(q).
        initially(x, 1). initially(y, 2).
        prim_action(swap). poss(swap, true).
        causes_val(swap, x, V, V = y). causes_val(swap, y, V, V = x).
        causes_false(swap, p, true). causes_true(swap, p, true).
        ssa(q, A, and(A = swap, p)).
        proc(main, star(swap)).
    """)
    assert fluents_after(problem, "swap") == {"x": "2", "y": "1", "p": "true"}
    assert fluents_after(problem, "swap", "swap") == {"x": "1", "y": "2", "p": "true", "q": "true"}


def test_worlds_are_the_assignments_that_meet_the_assumptions():
    text = """
        unknown(camera_on, [true, false]). unknown(place, room).
        assume(impl(camera_on, place = hall)).
    """
    assert load(ROBOT + MAIN + text).worlds == [
        {"camera_on": "true", "place": "hall"},
        {"camera_on": "false", "place": "hall"},
        {"camera_on": "false", "place": "kitchen"},
    ]


def test_exog_limit_counts_all_exogenous_actions():
    problem = load("exog_action(x). exog_action(y). exog_limit(2). proc(main, []).")
    assert runs(problem) == {"", "x", "y", "x x", "x y", "y x", "y y"}


@pytest.mark.parametrize(
    "seen",
    [
        "occurs(go(_))",
        "some(r, and(occurs(go(r)), place = r))",
        "once(occurs(go(_)))",
        "(occurs(go(R)) -> room(R) ; false)",
        "findall(R, occurs(go(R)), [_])",
        "some(r, room, enters(r))",
        "and(counts_down(2), enters(kitchen))",
    ],
)
def test_occurs_is_seen_wherever_it_stands(seen):
    text = """
        proc(enters(R), occurs(go(R))) :- atom(R).
        proc(counts_down(N), or(N =< 0, counts_down(N - 1))).
    """
    assert verdict(ROBOT + MAIN + text, forbid=f"eventually({seen})") == "uncontrollable"
    assert verdict(ROBOT + MAIN + text, forbid=f"next({seen})") == "controllable"


@pytest.mark.parametrize(("pace", "expected"), [(2, "controllable"), (1, "uncontrollable")])
def test_a_rule_may_compute_a_temporal_formula(pace, expected):
    text = f"""
        duration(go(_), 6, 6). distance(hall, 0). distance(kitchen, 3).
        proc(visited(R), eventually([0, T], place = R)) :-
            atom(R), distance(R, D), T is D * {pace}.
        require(all(r, room, visited(r))).
    """
    assert verdict(ROBOT + MAIN + text) == expected


def test_a_constant_that_is_passed_around_is_no_typo():
    text = """
        rel_fluent(seen(_)). prim_action(go(_)). poss(go(_), true).
        causes_true(go(X), seen(X), true).
        spot(bed). spot(red).
        duration(go(X), 1, 2) :- spot(X).
        proc(visit(X), [go(X), ?(seen(X))]).
        proc(main, [visit(shed), pi(x, spot, visit(x))]).
        require(some(x, spot, eventually(seen(x)))).
    """
    assert warnings(text) == ""


def test_values_that_rules_build_or_arguments_bring_are_no_typos():
    text = """
        fun_fluent(at). initially(at, dock). prim_action(fly(_)). poss(fly(_), true).
        causes_val(fly(To), at, To, true).
    """
    assert warnings(text, program="fly(rock)", require="eventually(at = rock)") == ""
    built = "proc(main, fly(To)) :- atom_concat(r, ock, To)."
    assert warnings(text + built, require="eventually(at = rock)") == ""
