"""A declaration lists every instance that it accepts, however its rule is written."""

import random

import pytest
from frontend import fluents_after, load, runs, verdict, warnings
from sampling import sized

HELPERS = """
door(front). door(back). wall(north). side(front). side(north). side(back).
some_door(D) :- memberchk(D, [front, back]).
first(front) :- !.  first(back).
within(X, [X|_]) :- !.  within(X, [_|Xs]) :- within(X, Xs).
prim_action(wait_a_bit). poss(wait_a_bit, true).
"""
BODIES = [
    "member(D, [front, back])",
    "memberchk(D, [front, back])",
    "some_door(D)",
    "door(D), !",
    "once(door(D))",
    "( door(D) -> true )",
    "( wall(D) -> fail ; side(D) )",
    "first(D)",
    "within(D, [front, back])",
    "call(first, D)",
    "\\+ wall(D), side(D)",
    "wall(W), D \\= W, side(D)",
    "memberchk(D-wood, [front-wood, north-stone, back-wood])",
    "selectchk(D, [front, back], _)",
    "subtract([D], [front, back], []), side(D)",
    "subset([D], [front, back])",
    "maplist(first, [D])",
]
OPEN = "rel_fluent(open(D)) :- door(D). "
ANY = "rel_fluent(open(_)). "
GO = "prim_action(go(D)) :- door(D). poss(go(_), true). "
NEEDS_THE_BACK_DOOR = {
    "an effect on all": """rel_fluent(open(D)) :- BODY. initially(open(back), true).
        causes_false(wait_a_bit, open(_), true). proc(main, [wait_a_bit, ?(neg(open(back)))]).""",
    "rel_fluent": """rel_fluent(open(D)) :- BODY. initially(open(back), true).
        proc(main, ?(some(d, open(d)))).""",
    "fun_fluent": """fun_fluent(state(D)) :- BODY. initially(state(back), ajar).
        initially(state(_), shut). proc(main, ?(some(d, state(d) = ajar))).""",
    "prim_action": """prim_action(go(D)) :- BODY. poss(go(_), true). proc(main, pi(d, go(d))).
        require(eventually(occurs(go(back)))).""",
    "a bare name": """prim_action(D) :- BODY. poss(_, true). proc(main, back).""",
    "poss": """prim_action(go(_)). poss(go(D), true) :- BODY. proc(main, pi(d, go(d))).
        require(eventually(occurs(go(back)))).""",
    "initially": ANY
    + "initially(open(D), true) :- BODY. proc(main, ?(some(d, (open(d), d = back)))).",
    "causes_true": ANY
    + "causes_true(_, open(D), true) :- BODY. proc(main, [wait_a_bit, ?(open(back))]).",
    "ssa": ANY + "ssa(open(D), _, true) :- BODY. proc(main, [wait_a_bit, ?(open(back))]).",
    "resets": """clock(D) :- door(D). prim_action(b). poss(b, true).
        resets(wait_a_bit, D, true) :- BODY.
        guard(wait_a_bit, back >= 2). guard(b, back < 1). proc(main, [wait_a_bit, b]).""",
}
SUFFERS_FROM_THE_BACK_DOOR = {
    "exog_action": """exog_action(slam(D)) :- BODY. proc(main, wait_a_bit).
        forbid(eventually(occurs(slam(back)))).""",
    "unknown": OPEN + "unknown(open(D), [true, false]) :- BODY. proc(main, ?(neg(open(back)))).",
}


@pytest.mark.parametrize("body", BODIES)
def test_a_rule_about_a_fluent_or_action_holds_of_all_that_it_accepts(body):
    for texts, expected in (
        (NEEDS_THE_BACK_DOOR, "controllable"),
        (SUFFERS_FROM_THE_BACK_DOOR, "uncontrollable"),
    ):
        found = {k: verdict(HELPERS + text.replace("BODY", body)) for k, text in texts.items()}
        assert found == dict.fromkeys(texts, expected)


@pytest.mark.parametrize("body", BODIES[:3])
@pytest.mark.parametrize(
    "text",
    [
        GO + "proc(main, go(front)). require(eventually(occurs(go(D)))) :- BODY.",
        GO + "proc(main, go(back)). forbid(eventually(occurs(go(D)))) :- BODY.",
        GO + "proc(main, []). maintenance(go(D)) :- BODY. forbid(eventually(occurs(go(back)))).",
        OPEN + "way(D) :- BODY. initially(open(front), true). proc(main, ?(all(d, way, open(d)))).",
        """fun_fluent(seen). initially(seen, none). senses(wait_a_bit, seen).
        sensed_value(seen, D, true) :- BODY. proc(main, [wait_a_bit, ?(seen = front)]).""",
    ],
)
def test_memberchk_lists_in_every_other_declaration_too(text, body):
    assert verdict(HELPERS + text.replace("BODY", body)) == "uncontrollable"


def test_a_rule_that_only_tests_counts_as_open():
    body = "subtract([D], [front, back], [])"
    for name in ("an effect on all", "rel_fluent"):
        assert verdict(HELPERS + NEEDS_THE_BACK_DOOR[name].replace("BODY", body)) == "controllable"


def test_what_only_looks_a_value_up_keeps_its_first_answer():
    text = """limit(5) :- !. limit(1). size(N) :- member(N, [2, 3]), !.
        prim_action(go(N)) :- size(Most), between(1, Most, N). poss(_, true). clock(x).
        guard(go(N), x >= Least) :- memberchk(N-Least, [1-4, _-9]).
        proc(main, pi(n, go(n))). require(eventually([0, T], occurs(go(1)))) :- limit(T)."""
    assert runs(load(text)) == {"go(1)", "go(2)"}
    assert verdict(text) == "controllable"


def test_a_search_that_does_not_end_is_reported_and_the_list_stands():
    text = """upto(N, N, [N]) :- !. upto(I, N, [I|Is]) :- J is I + 1, upto(J, N, Is).
        fun_fluent(f(Is)) :- upto(1, 2, Is). initially(f(_), 0).
        prim_action(a). poss(a, true). causes_val(a, f(_), 1, true). proc(main, a)."""
    assert fluents_after(load(text), "a") == {"f([1,2])": "1"}
    assert "may accept more instances of f(_) than it lists" in warnings(text)


def random_goal(rng, depth):
    x, y = rng.sample("XYZ", 2)
    leaves = [f"p({x})", f"q({x}, {y})", f"r({x})", f"{x} \\= {y}", f"{x} == {y}", f"{x} = 2", "!"]
    leaves += [f"memberchk({x}, [3, 1])", f"memberchk({x}-{y}, [1-2, 2-2, 1-3])", f"nonvar({x})"]
    if not depth or rng.random() < 0.4:
        return rng.choice(leaves)
    shape = rng.choice(["(#, #)", "(#, #)", "(# ; #)", "(# -> # ; #)", "\\+ (#)", "once((#))"])
    first, *rest = shape.split("#")
    return first + "".join(random_goal(rng, depth - 1) + text for text in rest)


def test_random_rules_list_exactly_what_they_accept():
    rng = random.Random(0)
    for _ in range(sized(40, 80)):
        text = (
            "n(1). n(2). n(3). p(1). p(2). q(1, 2). q(2, 3). q(2, 1). r(3) :- !. r(X) :- p(X), !."
        )
        for _ in range(2):
            body = f"true, {random_goal(rng, 2)}, {random_goal(rng, 1)}"
            text += f"\nprim_action(a(X, Y)) :- {body}, n(X), n(Y)."
        text += "\nposs(_, true)."
        listed = runs(load(text, program="pi([x, y], a(x, y))"))
        asked = runs(load(text, program="pi(x, n, pi(y, n, a(x, y)))"))
        assert listed == asked, text
