"""Ways of writing Golog that have no finite grounding as they stand.

A search without a plan needs far more nodes than these tests allow.
"""

import pytest

import gocos_pl

HALL = """
room(R) :- between(0, 24, R).
door(A, B) :- room(A), room(B), 1 =:= abs(A mod 5 - B mod 5) + abs(A // 5 - B // 5).
fun_fluent(at).  initially(at, 10).
rel_fluent(lit(R)) :- lamp(R).  initially(lit(_), true).
prim_action(go(R)) :- room(R).  poss(go(R), door(at, R)).
prim_action(off).  poss(off, some(r, lamp, and(at = r, lit(r)))).
causes_val(go(R), at, R, true).
causes_false(off, lit(R), at = R).
proc(dark, neg(some(r, lit(r)))).
proc(within(N), ndet(?(dark), pi(m, [?(and(N > 0, m is N - 1)), pi(a, a), within(m)]))).
"""
SIX_LAMPS = "lamp(R) :- member(R, [0, 2, 4, 14, 24, 22]).\n"
TWELVE_LAMPS = "lamp(R) :- member(R, [5, 0, 1, 2, 3, 4, 9, 14, 19, 24, 23, 22]).\n"
"""Either takes twelve moves along the wall."""

GOALS = {
    "a count of the solutions": """
        proc(main, while(neg(aggregate_all(count, lit(_), 0)), pi(a, a))).""",
    "a list of the solutions": """
        proc(main, [star(pi(a, a)), ?(findall(R, lit(R), []))]).""",
    "a variable of Prolog in a loop": """
        proc(main, while(neg(forall(lamp(R), neg(lit(R)))), pi(a, a))).""",
}
PROGRAMS = {
    "a recursion that counts up": """
        proc(solve(N), ndet(?(dark), [pi(a, a), pi(m, [?(m is N + 1), solve(m)])])).
        proc(main, solve(0)).""",
    "a recursion that remembers": """
        proc(solve(Done), ndet(?(dark), pi(a, [?(prim_action(a)), a, solve([a|Done])]))).
        proc(main, solve([])).""",
    "a loose bound": "proc(main, pi(n, [?(between(0, 40, n)), within(n)])).",
    "iterative deepening": """
        proc(deepen(N), ndet(within(N), pi(m, [?(m is N + 1), deepen(m)]))).
        proc(main, deepen(0)).""",
}


def planned(text, nodes=150):
    problem = gocos_pl.load(text=text)
    result = gocos_pl.synthesize(problem, node_limit=100_000)
    assert result.verdict == "controllable"
    assert result.nodes <= nodes
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    (play,) = gocos_pl.simulate(problem, result.controller)
    return [event.action for event in play.run.events]


@pytest.mark.parametrize("idiom", PROGRAMS)
def test_the_same_tour_is_found_however_the_program_is_written(idiom):
    nodes = 2500 if "deepening" in idiom else 150
    assert len(planned(HALL + SIX_LAMPS + PROGRAMS[idiom], nodes)) == 12 + 6


@pytest.mark.parametrize("idiom", GOALS)
def test_a_goal_is_read_however_it_is_written(idiom):
    assert len(planned(HALL + TWELVE_LAMPS + GOALS[idiom])) == 12 + 12


@pytest.mark.parametrize(
    "program",
    [
        "pi(r, [?(room(r)), while(neg(gathered(r)), pi(a, a))])",
        "while(neg(some(r, room, gathered(r))), pi(a, a))",
    ],
    ids=["the program picks the goal", "the goal is a disjunction"],
)
def test_of_several_goals_the_nearest_is_taken(program):
    actions = planned(f"""
        room(R) :- member(R, [hall, lab, office, store, kitchen, dock]).
        door(hall, lab).  door(hall, office).  door(office, store).
        door(hall, kitchen).  door(kitchen, dock).  door(lab, store).
        lies(cup, lab).  lies(pen, store).  lies(box, dock).
        lies(key, office).  lies(mug, kitchen).
        item(I) :- lies(I, _).
        fun_fluent(loc).  initially(loc, hall).
        fun_fluent(at(I)) :- item(I).  initially(at(I), R) :- lies(I, R).
        fun_fluent(load).  initially(load, 0).
        causes_val(pick(_), load, N, N is load + 1).
        causes_val(drop(_), load, N, N is load - 1).
        prim_action(go(R)) :- room(R).  poss(go(R), or(door(loc, R), door(R, loc))).
        prim_action(A) :- item(I), member(A, [pick(I), drop(I)]).
        poss(pick(I), and(at(I) = loc, load < 2)).
        poss(drop(I), at(I) = hand).
        causes_val(go(R), loc, R, true).
        causes_val(pick(I), at(I), hand, true).
        causes_val(drop(I), at(I), R, R = loc).
        proc(gathered(R), all(i, item, at(i) = R)).
        proc(main, {program}).""")
    assert len(actions) <= 17


def test_a_goal_that_is_a_transitive_closure():
    actions = planned("""
        block(B) :- member(B, [a, b, c, d, e, f, g, h]).
        fun_fluent(on(B)) :- block(B).
        initially(on(B), U) :- member(B-U, [b-a, c-b, d-c]).
        initially(on(_), table).
        prim_action(put(X, Y)) :- block(X), (Y = table ; block(Y), Y \\== X).
        proc(clear(X), or(X = table, neg(some(z, block, on(z) = X)))).
        poss(put(X, Y), and(clear(X), clear(Y))).
        causes_val(put(X, Y), on(X), Y, true).
        proc(above(X, Y), or(on(X) = Y, some(z, block, and(on(X) = z, above(z, Y))))).
        proc(main, while(neg(and(above(a, d), above(e, a))), pi(x, x))).""")
    assert len(actions) == 5


def test_counters_without_a_bound_that_are_compared_with_each_other():
    actions = planned("""
        kind(K) :- member(K, [wood, stone, plank, brick, house]).
        fun_fluent(n(K)) :- kind(K).  initially(n(_), 0).
        prim_action(A) :- member(A, [chop, dig, saw, burn, build]).
        poss(chop, true).  poss(dig, true).  poss(saw, n(wood) >= 2).  poss(burn, n(stone) >= 2).
        poss(build, and(n(plank) >= n(house) + 2, n(brick) >= n(house) + 2)).
        adds(chop, wood, 1).  adds(saw, wood, -2).  adds(saw, plank, 1).  adds(build, house, 1).
        adds(dig, stone, 1).  adds(burn, stone, -2).  adds(burn, brick, 1).
        causes_val(A, n(K), V, and(adds(A, K, D), V is n(K) + D)).
        proc(main, while(n(house) < 3, pi(a, a))).""")
    assert len(actions) == 27
