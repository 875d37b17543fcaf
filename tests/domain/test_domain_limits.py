"""What would never end gets an answer that names the cause."""

import pytest
from frontend import errors, load, runs, verdict

import gocos_pl

STEP = "prim_action(a). prim_action(b). poss(_, true).\n"
COUNT = STEP + "fun_fluent(n). initially(n, 0). causes_val(a, n, N, N is n + 1).\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (COUNT + "proc(main, star([a, b])).", "the fluent n seems to grow"),
        (
            STEP + "fun_fluent(log). initially(log, []). causes_val(a, log, L, L = f(log, log)). "
            "proc(main, star(a)).",
            "the fluent log seems to grow",
        ),
        (STEP + "proc(main, ndet([], [a, main, b])).", "the recursion of main/0"),
        (STEP + "proc(main, p(a)). proc(p(X), [a, p(f(X, X))]).", "procedure p/1 seem to grow"),
        ("proc(main, ?(p(1))). proc(p(X), p(X + X)).", "procedure p/1 seem to grow"),
        (STEP + "proc(main, iconc([a, b])).", "iconc([a, b]) starts ever more copies"),
        (
            STEP + "proc(main, deepen(0)). proc(attempt(_), a). "
            "proc(deepen(N), ndet(attempt(N), pi(m, [?(m is N + 1), deepen(m)]))).",
            "deepen/1 recurses more than 2000 deep",
        ),
        ("deep(X) :- deep(f(X)), true, X = 1. proc(main, ?(deep(_))).", "deep(_), which may never"),
        ("proc(main, ?(length(_, 1000000000))).", "stack limit"),
        (
            "long(A) :- atom_concat(A, A, B), long(B). proc(main, ?(long(a))).",
            "more than 100000 characters",
        ),
        (
            "rel_fluent(f(N)) :- between(1, 40, N). unknown(f(_), [true, false]). proc(main, []).",
            "more than 1048576 assignments",
        ),
    ],
)
def test_what_grows_is_named(text, cause):
    with pytest.raises(gocos_pl.LimitReached) as raised:
        gocos_pl.check(text=text)
    assert cause in str(raised.value)


def test_a_domain_cannot_catch_the_limit_on_inferences():
    problem = load("spin :- catch((repeat, fail), _, true). proc(main, ?(spin)).")
    result = gocos_pl.synthesize(problem)
    assert result.verdict == "unknown"
    assert "inferences was reached in spin" in result.reason


@pytest.mark.parametrize(
    "text",
    [
        "proc(main, ndet(a, again)). proc(again, [?(true), main]).",
        "proc(main, ?(again)). proc(again, and(true, again)).",
    ],
)
def test_recursion_without_an_action(text):
    assert "calls itself before any action" in errors(STEP + text)[0].message


def test_a_counter_that_something_bounds_gets_its_verdict():
    assert verdict(COUNT + "proc(main, while(n < 200, a)).") == "controllable"
    assert verdict(COUNT + "proc(main, [star(a), ?(n = 3)]).") == "controllable"
    rising = "exog_action(x). causes_val(x, n, N, N is n + 1). proc(main, [b, ?(n >= 0)]).\n"
    assert verdict(COUNT + rising + "exog_limit(20).") == "controllable"
    assert gocos_pl.check(text=COUNT + rising + "poss(a, n < 0). exog_limit(20).") == ([], [])


def test_a_state_may_be_a_very_large_integer():
    fluents = "rel_fluent(f(N)) :- between(1, 12000, N). causes_true(a, f(_), true).\n"
    assert runs(load(STEP + fluents + "proc(main, [a, ?(f(12000))]).")) == {"a"}


def test_file_size(tmp_path):
    (tmp_path / "large.pl").write_bytes(b"%" * 10_000_001)
    with pytest.raises(gocos_pl.DomainError, match="limit of 10,000,000 bytes"):
        gocos_pl.load(tmp_path / "large.pl")


@pytest.mark.parametrize(
    "term",
    [
        "f(" * 100_000 + "a" + ")" * 100_000,
        "[" * 6000 + "]" * 6000,
        "- " * 6000 + "a",
        "a+" * 6000 + "a",
    ],
    ids=["arguments", "lists", "prefix", "infix"],
)
def test_nesting(term):
    (error,) = errors(f"proc(main, []).\nfact({term}).")
    assert (error.line, "nests" in error.message) == (2, True)


def test_digits():
    (error,) = errors(f"proc(main, []).\nfact({'9' * 10_001}).")
    assert (error.line, error.message) == (2, "this number has more than 10000 digits")


def test_formulas():
    (error,) = errors("proc(main, []).", require="next(" * 101 + "true" + ")" * 101)
    assert "nests more than 100 deep" in error.message


def test_input_below_the_limits_is_read():
    deep = "ndet(b, " * 2000 + "a" + ")" * 2000
    assert runs(load(f"{STEP}proc(main, {deep}).")) == {"a", "b"}
    brackets = "% " + "(" * 6000 + "\nnote('" + "[" * 6000 + "').\n"
    assert runs(load(STEP + brackets + "proc(main, a).")) == {"a"}
