"""Arithmetic is vetted where it is evaluated, however the expression gets there."""

import pytest
from frontend import errors, load, runs

import gocos_pl

ROUTES = [
    "_ is E",
    "_ is 1 + max(2, E)",
    "_ is roundtoward(E, to_zero)",
    *(f"ignore(E {relation} 1)" for relation in ("<", ">", "=<", ">=", "=:=", "=\\=")),
    *(f"{name}([1, E], _)" for name in ("sum_list", "sumlist", "max_list", "min_list")),
    *(f"aggregate_all({how}, member(X, [1, E]), _)" for how in ("sum(X)", "max(X)", "min(X, a)")),
    "aggregate_all(r(count, sum(X)), X, member(X, [E]), _)",
    "aggregate(sum(X), Y^member(X-Y, [E-1]), _)",
    "G = Y^member(X-Y, [E-1]), aggregate(max(X), G, _)",
    "limit(E + 1, true)",
    "must_be(list(between(-1, E)), [0])",
    "format(atom(_), '~d', [E])",
    "maplist(is, [_], [E])",
    "foldl([X, Y, Z]>>(Z is X + Y), [E], 0, _)",
    "G =.. [is, _, E], catch(G, _, true)",
]
CHANCES = ["random(2)", "random_float", "cputime", "realtime"]


@pytest.mark.parametrize(("number", "route"), list(enumerate(ROUTES)))
def test_chance_is_refused_in_rules(number, route):
    text = "proc(main, ?(coin)).\ncoin :- toss(E), " + route + ".\ntoss({})."
    assert runs(load(text.format(2))) == {""}
    chance = CHANCES[number % len(CHANCES)]
    (error,) = errors(text.format(chance))
    assert (f"{chance} is refused" in error.message, error.line in (2, 3)) == (True, True)


@pytest.mark.parametrize("test", ["toss(e), e < 1", "dice < 1", "toss(e), x is e"])
def test_chance_is_refused_in_conditions(test):
    text = f"fun_fluent(dice). proc(main, pi([e, x], ?(({test})))).\n"
    (error,) = errors(text + "toss(E) :- E = random(2). initially(dice, E) :- toss(E).")
    assert ("random(2) is refused" in error.message, error.line) == (True, 2)


def test_trusted_rules_may_draw():
    assert runs(load("proc(main, ?(p)). p :- E = random(2), E < 2.", trusted=True)) == {""}


def test_such_terms_are_harmless_as_data():
    text = "proc(main, ?(p)). p :- aggregate_all(max(1, X), X = random(2), max(1, random(2)))."
    assert runs(load(text)) == {""}


@pytest.mark.parametrize(
    "goal",
    [
        "_ is 9 ** (9 ** 9)",
        "E = 9 ^ 9 ^ 9, E > 0",
        "_ is 1r3 ^ -(9 ^ 9)",
        "_ is 1 << 9 ** 9",
        "_ is 1 >> -(9 ** 9)",
        "X is 9 ** 99999, _ is powm(2, X, X + 1)",
        "sum_list([9 ** (9 ** 9)], _)",
        "square(3)",
        "square(1r3)",
    ],
)
def test_a_huge_operation_is_never_begun(goal):
    text = f"square(X) :- Y is X * X, square(Y). p :- {goal}. proc(main, ?(p))."
    with pytest.raises(gocos_pl.LimitReached, match=r":1:\d+: the limit on arithmetic"):
        gocos_pl.check(text=text, time_limit=30)


@pytest.mark.parametrize(
    "goal",
    [
        "length(L, 200000), maplist(=(0'1), L), number_codes(_, L)",
        "length(L, 50000), maplist(=(a), L), atomic_list_concat(L, A), atomic_list_concat(L, A, _)",
        "double(99, E), term_to_atom(E, _)",
    ],
)
def test_nor_is_a_huge_text(goal):
    text = "double(0, 1) :- !. double(N, E + E) :- succ(M, N), double(M, E).\n"
    with pytest.raises(gocos_pl.LimitReached, match="more than 100000 characters"):
        gocos_pl.check(text=f"{text}p :- {goal}. proc(main, ?(p)).", time_limit=30)


@pytest.mark.parametrize(
    "goal",
    [
        "X = 7 / 2, Y is X * 2, Y == 7.0",
        "X = 2 ** -1, 0.5 is X",
        "X is 2 ** 200, Y is X * X // X, Y == X",
        "X = 1 ** (9 ** 99), 1 is X",
        'X = "a" + [1], 98 is X',
        "X = 1 / 3.0, roundtoward(X, to_positive) > roundtoward(X, to_negative)",
        "G = Y^member(X-Y, [1-a, 2-b]), setof(X, G, [1, 2])",
    ],
)
def test_all_else_is_as_in_prolog(goal):
    assert runs(load(f"p :- {goal}. proc(main, ?(p)).")) == {""}


@pytest.mark.parametrize(
    "text",
    [
        "proc(main, pi(t, ?(t #= 2 + 1))).",
        ":- use_module(library(clpfd)). proc(main, ?(p(_))). p(X) :- X in 1..3.",
        "proc(main, ?(p(_))). p(X) :- labeling([], [X]).",
        ":- use_module(library(clpr)). proc(main, ?(p(_))). p(X) :- {X > 1}.",
    ],
)
def test_constraints_are_named(text):
    (error,) = errors(text)
    assert "CLP(FD), which is not supported" in error.message


def test_constraints_that_nothing_reaches_do_no_harm():
    assert runs(load("p(X) :- X #> 1. proc(main, []).")) == {""}
    assert "syntax error" in errors("p(a in b). proc(main, []).")[0].message
