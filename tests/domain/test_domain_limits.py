"""What would never end gets an answer that names the cause."""

import pytest
from frontend import errors, load, runs, verdict

import gocos_pl
from gocos_pl.base import memory
from gocos_pl.base.budget import Budget
from gocos_pl.domain import jobs, load_problem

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


@pytest.mark.parametrize(
    ("start", "group"),
    [
        *((start, "1") for start in ("", "0x", "0b", "0.", "1r", "2'")),
        *[("16'", "f"), ("36'", "z"), ("1", "_000"), ("1", " 000"), ("1", "_\n0"), ("", "٣")],
        *[("1", "_/* */ 0"), ("1", "_% .\n0"), ("16'f", "_f")],
    ],
)
def test_digits(start, group):
    (error,) = errors(f"proc(main, []). % it's\nfact(0'(, {start}{group * 10_001}).")
    assert (error.line, error.message) == (2, "this number has more than 10000 digits")


def test_a_time_may_have_more_digits_than_python_reads():
    problem = load(f"{STEP}duration(a, 1, {'9' * 5001}). proc(main, a).")
    (start,) = problem.arena.follow(problem.starts[0].configuration).steps
    assert problem.arena.follow(start.target).deadlines[0].value == 10**5001 - 1


def test_clauses_are_counted_before_any_is_read(tmp_path, monkeypatch):
    (tmp_path / "more.pl").write_text("a('. '). % . \n" * 100_001)
    (tmp_path / "main.pl").write_text(":- true.\n" * 200_000)
    monkeypatch.setattr(jobs, "run", pytest.fail)
    (error,), _ = gocos_pl.check(tmp_path / "main.pl", tmp_path / "more.pl")
    assert error.headline.endswith(
        "more.pl:100001: the files pass the limit of 300000 clauses here"
    )


def test_the_memory_limit_holds_while_loading():
    text = "".join(f"f({n}, x{n}).\n" for n in range(200_000))
    with pytest.raises(gocos_pl.LimitReached, match="memory limit"):
        load_problem([], text=text, budget=Budget(megabytes=(memory.resident() >> 20) + 20))


def test_formulas():
    (error,) = errors("proc(main, []).", require="next(" * 101 + "true" + ")" * 101)
    assert "nests more than 100 deep" in error.message


def test_input_below_the_limits_is_read():
    deep = "ndet(b, " * 2000 + "a" + ")" * 2000
    assert runs(load(f"{STEP}proc(main, {deep}).")) == {"a", "b"}
    brackets = "% " + "(" * 6000 + "\nnote('" + "[" * 6000 + "').\n"
    brackets += f"note('{'1' * 10_001}', [{'1, ' * 10_001}1]).\n"
    assert runs(load(STEP + brackets + "proc(main, a).")) == {"a"}
