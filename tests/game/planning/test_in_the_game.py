"""Plans in time, and plans that the environment leaves. The node limits are too low to wander."""

import families
import pytest

import gocos_pl

FLOOR = """
room(R) :- between(0, 24, R).
door(A, B) :- room(A), room(B), 1 =:= abs(A mod 5 - B mod 5) + abs(A // 5 - B // 5).
fun_fluent(at).  initially(at, 0).
prim_action(go(R)) :- room(R).
causes_val(go(R), at, R, true).
proc(reach(R), while(neg(at = R), pi(x, go(x)))).
"""
OPEN_FLOOR = FLOOR + "poss(go(R), door(at, R)).  duration(go(_), 1, 2). "
CALLS = """
objective(forever).
desk(R) :- member(R, [4, 24]).
rel_fluent(wants(R)) :- desk(R).
exog_action(ring(R)) :- desk(R).
poss(ring(_), neg(some(r, wants(r)))).
causes_true(ring(R), wants(R), true).
prim_action(serve(R)) :- desk(R).
poss(serve(R), at = R).
causes_false(serve(R), wants(R), true).
"""
SERVING = "proc(main, while(true, pi(r, [?(wants(r)), reach(r), serve(r)]))). "
IN_TIME = "require(always(impl(occurs(ring(R)), eventually([0, 16], neg(wants(R)))))) :- desk(R)."


def solved(text, nodes, **options):
    problem = gocos_pl.load(text=text)
    result = gocos_pl.synthesize(problem, node_limit=nodes, **options)
    assert result.verdict == "controllable"
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    return result


def runs(result, **options):
    plays = gocos_pl.simulate(result.problem, result.controller, runs=12, **options)
    return [[event.action for event in play.run.events] for play in plays]


def count(run, prefix):
    return sum(action.startswith(prefix) for action in run)


@pytest.mark.parametrize("due", [24, 60])
def test_robots_that_share_a_floor_each_take_a_shortest_way(due):
    result = solved(families.text(f"warehouse 5 3 {due}"), 200)
    assert {count(run, "start(") for run in runs(result)} == {16}


def test_a_bound_on_the_whole_run_is_a_deadline_too():
    solved(families.text("warehouse 5 3 60") + "forbid(eventually([open(24), inf], true)).", 200)


def test_actions_that_must_overlap():
    result = solved(
        """
        torch(T) :- between(1, 3, T).  seam(S) :- between(1, 6, S).
        rel_fluent(F) :- torch(T), member(F, [burning(T), spent(T)]).
        rel_fluent(welded(S)) :- seam(S).
        prim_action(burn(T)) :- torch(T).
        prim_action(weld(S, T)) :- seam(S), torch(T).
        duration(burn(_), 7, 8).  duration(weld(_, _), 2, 3).
        poss(burn(T), neg(spent(T))).
        poss(weld(_, T), and(burning(T), neg(running(weld(_, _))))).
        causes_true(start(burn(T)), burning(T), true).  causes_true(start(burn(T)), spent(T), true).
        causes_false(burn(T), burning(T), true).
        causes_true(weld(S, _), welded(S), true).
        require(always(impl(running(weld(_, T)), burning(T)))) :- torch(T).
        proc(main, [iconc(pi(a, a)), ?(all(s, seam, welded(s)))]).
        """,
        200,
    )
    assert {count(run, "start(") for run in runs(result)} == {9}


def test_the_quickest_way_need_not_have_the_fewest_steps():
    mud = "duration(go(_), 9, 9, member(at, [1, 2, 3]))."
    result = solved(f"{OPEN_FLOOR} {mud} proc(main, reach(4)).", 100)
    assert {count(run, "start(") for run in runs(result)} == {6}


def test_an_action_that_fails_is_done_again_within_the_deadline():
    text = """exog_failure(go(_), true).  exog_limit(2).  proc(main, reach(24)).
              require(eventually([0, 20], at = 24))."""
    for run in runs(solved(OPEN_FLOOR + text, 500)):
        assert count(run, "start(") == 8 + count(run, "failed(")


@pytest.mark.parametrize(
    ("memory", "lengths"), [("", {8}), ("causes_true(look(R), seen(R), true).", {4, 6, 8})]
)
def test_a_door_that_is_found_shut_is_not_tried_again(memory, lengths):
    """If a look leaves no trace, the state is as before it, and the sure way is all there is."""
    text = """
        risky(R) :- member(R, [2, 7]).
        rel_fluent(free(R)) :- room(R).  rel_fluent(seen(R)) :- risky(R).
        initially(free(R), true) :- room(R), \\+ risky(R).
        prim_action(look(R)) :- risky(R).
        senses(look(R), free(R)).
        poss(look(R), and(door(at, R), neg(seen(R)))).  poss(go(R), and(door(at, R), free(R))).
        proc(main, while(neg(at = 4), pi(a, a))).
    """
    assert {count(run, "go(") for run in runs(solved(FLOOR + text + memory, 80))} == lengths


def test_a_goal_that_must_not_come_early_is_waited_for():
    text = """poss(go(R), door(at, R)).  proc(main, star(pi(r, go(r)))).
              require(eventually([5, 8], at = 24))."""
    assert {len(run) for run in runs(solved(FLOOR + text, 60))} == {8}


@pytest.mark.parametrize(
    "program", [SERVING, SERVING + IN_TIME, "proc(main, star(pi(a, a))). " + IN_TIME]
)
def test_each_request_opens_a_goal(program):
    for run in runs(solved(OPEN_FLOOR + CALLS + program, 1000), max_steps=60):
        at, moves = 0, 0
        for action in run:
            moves += action.startswith("start(")
            if action.startswith("serve("):
                desk = int(action[6:-1])
                assert moves == abs(desk % 5 - at % 5) + abs(desk // 5 - at // 5)
                at, moves = desk, 0
        assert count(run, "serve(") >= count(run, "ring(") - 1


def test_an_optional_chore_is_no_plan():
    chore = "prim_action(hum).  poss(hum, true).  duration(hum, 1, 1).  maintenance(star(hum))."
    found = runs(solved(OPEN_FLOOR + CALLS + SERVING + chore, 1000), max_steps=60)
    assert not any(count(run, "start(hum") for run in found)
    assert any(count(run, "serve(") for run in found)


def test_a_program_that_leaves_nothing_open_is_not_planned(capsys):
    text = f"{OPEN_FLOOR} proc(main, while(at < 4, pi(r, [?(r is at + 1), go(r)])))."
    for program, planned in ((text, False), (f"{OPEN_FLOOR} proc(main, reach(4)).", True)):
        gocos_pl.synthesize(gocos_pl.load(text=program), lookahead="always", verbose=True)
        assert ("a plan of 4 actions" in capsys.readouterr().err) == planned
