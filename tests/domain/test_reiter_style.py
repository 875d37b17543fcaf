"""Domains whose fluents take a situation, run through their own axioms."""

import random

import pytest
from frontend import errors, fluents_after, load, runs, verdict, warnings

AXIOMS = """
    primitive_action(put(_, _)).
    block(a). block(b). block(c).
    poss(put(X, Y), S) :-
        block(X), ( block(Y) ; Y = table ), X \\= Y, free(X, S), free(Y, S), not on(X, Y, S).
    on(X, Y, do(A, S)) :- A = put(X, Y) ; on(X, Y, S), not A = put(X, _).
    free(X, S) :- X = table ; block(X), not on(_, X, S).
    on(a, b, s0). on(b, table, s0). on(c, table, s0).
"""
RESTORED = "restoreSitArg(on(X, Y), S, on(X, Y, S)). restoreSitArg(free(X), S, free(X, S)).\n"
BLOCKS = AXIOMS + RESTORED


@pytest.mark.parametrize(
    "text",
    [
        BLOCKS,
        AXIOMS,
        AXIOMS + "rel_fluent(on(X, _)) :- block(X).",
        AXIOMS.replace("primitive_action", "prim_action"),
        BLOCKS.replace("do(", "result("),
    ],
    ids=["restored", "found", "declared", "prim_action", "result"],
)
def test_progression_agrees_with_moving_blocks(text):
    problem = load(text, program="star(pi([x, y], put(x, y)))")
    rng, below = random.Random(0), {"a": "b", "b": "table", "c": "table"}
    number = problem.starts[0].configuration
    for _ in range(25):
        assert set(problem.arena.fluents(number)) == {f"on({x},{y})" for x, y in below.items()}
        free = set(below) - set(below.values())
        moves = [(x, y) for x in free for y in {*free, "table"} - {x, below[x]}]
        steps = {step.action: step.target for step in problem.arena.follow(number).steps}
        assert set(steps) == {f"put({x},{y})" for x, y in moves}
        x, y = rng.choice(sorted(moves))
        below[x], number = y, steps[f"put({x},{y})"]


def test_the_operators_of_golog():
    program = """
        proc(main, ?(free(a) & -free(b)) : (put(a, c) # put(a, table)) :
                   ?(all(x, on(x, c) => x = b) v on(c, a)) : pi(y, put(b, y))).
    """
    assert runs(load(BLOCKS + program)) == {"put(a,table) put(b,a)", "put(a,table) put(b,c)"}


@pytest.mark.parametrize(("bound", "expected"), [(6, "controllable"), (5, "uncontrollable")])
def test_an_axiom_takes_effect_when_its_action_ends(bound, expected):
    text = BLOCKS + "duration(put(_, _), 1, 3). proc(main, put(a, table) : put(b, c))."
    assert verdict(text, require=f"eventually([0, {bound}], on(b, c))") == expected


def test_a_defined_fluent_may_be_declared_too():
    assert runs(load(BLOCKS + "rel_fluent(free(_)). proc(main, ?(free(a) & -free(b))).")) == {""}


def test_fluents_written_with_holds():
    text = """
        primitive_action(go(_)). poss(go(X), S) :- not holds(at(X), S).
        holds(at(X), do(A, S)) :- A = go(X) ; holds(at(X), S), not A = go(_).
        holds(at(home), s0).
        proc(main, (go(home) # go(shop)) : ?(at(shop))).
    """
    assert runs(load(text)) == {"go(shop)"}


def test_a_fluent_that_counts():
    text = """
        primitive_action(pour). poss(pour, S) :- level(N, S), N < 3.
        level(N, do(A, S)) :- level(M, S), ( A = pour -> N is M + 1 ; N = M ).
        level(1, s0).
        proc(main, star(pour)).
    """
    problem = load(text)
    assert runs(problem) == {"", "pour", "pour pour"}
    assert fluents_after(problem, "pour", "pour") == {"level(3)": "true"}


def test_a_situation_of_temporal_golog_starts_with_its_last_action():
    text = """
        primitive_action(ring(_)). time(ring(T), T). start(s0, 0).
        poss(ring(T), S) :- start(S, Now), T > Now.
        proc(main, (ring(1) # ring(3)) : ring(2)).
    """
    assert runs(load(text)) == {"ring(1) ring(2)"}


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (AXIOMS + "proc(main, ?(free(a))).", "add restoreSitArg(free(A), S, free(A, S))."),
        (BLOCKS + "proc(main, []). on(a, c, do(_, do(_, s0))).", "looks at earlier actions"),
        (BLOCKS.replace("s0", "init") + "proc(main, []).", "init is not a situation"),
        (BLOCKS.replace("do(", "then(") + "proc(main, []).", "write s0 or do(A, S)"),
    ],
)
def test_says_what_to_add(text, advice):
    (error,) = errors(text)
    assert advice in error.message


def test_a_fluent_without_a_successor_axiom_earns_a_warning():
    text = BLOCKS + "dry(s0). restoreSitArg(dry, S, dry(S)). proc(main, [])."
    assert "dry has no axiom over do(A, S)" in warnings(text)


HEATER = """
    primitive_action(switch_on(D)) :- device(D).
    device(heater). device(fan).
    poss(switch_on(_), _).
    heater(do(A, S)) :- A = switch_on(heater) ; heater(S).
    on(D, do(A, S)) :- A = switch_on(D) ; on(D, S).
    restoreSitArg(heater, S, heater(S)). restoreSitArg(on(D), S, on(D, S)).
"""


@pytest.mark.parametrize("declared", [":- device(D).", "."])
@pytest.mark.parametrize(
    "program",
    [
        "switch_on(heater) : ?(heater)",
        "switch_on(heater) : ?(on(heater))",
        "?(device(heater)) : switch_on(heater)",
        "pi(d, ?(device(d) & d = heater) : switch_on(d))",
        "?(heater = false) : switch_on(heater) : ?(true = heater)",
    ],
)
def test_an_argument_is_a_name_even_if_a_fluent_has_it(program, declared):
    text = HEATER.replace(":- device(D).", declared) + f"proc(main, {program})."
    assert runs(load(text)) == {"switch_on(heater)"}
    assert warnings(text) == ""
    assert verdict(text, require="always(neg(heater))") == "uncontrollable"
    switched = "eventually(and(occurs(switch_on(heater)), on(heater)))"
    assert verdict(text, require=switched) == "controllable"
