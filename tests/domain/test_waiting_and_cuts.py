"""`wait`, the cut for iterative deepening, and what is said of a program that cannot go on."""

import pytest
from frontend import configuration_after, load, number_after, verdict

import gocos_pl
from gocos_pl.arena.configurations import DeepeningNeeded
from gocos_pl.base.budget import Budget

HEAD = """
    prim_action(A) :- member(A, [a, b, c]).
    rel_fluent(p). initially(p, true). poss(_, true).
    exog_action(knock). causes_false(knock, p, true).
"""
DEEPEN = "proc(r(N), ndet(try(N), pi(m, [?(m is N + 1), r(m)]))).\n"
COUNTING = f"""{HEAD} {DEEPEN}
    fun_fluent(at). initially(at, 0). causes_val(a, at, N, N is at + 1).
    proc(try(N), ndet(?(at = 3), pi(m, [?(and(N > 0, m is N - 1)), a, try(m)]))).
"""


def offered(problem, *actions):
    steps = configuration_after(problem, *actions).steps
    return "".join(sorted(step.action for step in steps if step.owner != "exogenous"))


@pytest.mark.parametrize(
    ("program", "before", "after", "final"),
    [
        ("[wait, a]", "", "a", False),
        ("[wait, wait, a]", "", "", False),
        ("conc([wait, a], [?(wait_exog_action), b])", "", "ab", False),
        ("pconc(c, [wait, a])", "c", "c", False),
        ("pconc([wait, a], b)", "b", "a", False),
        ("ndet([wait, a], b)", "b", "ab", False),
        ("ndet([wait, a], [?(neg(p)), b])", "", "a", False),
        ("[?(p), ndet([wait, a], b)]", "b", "a", False),
        ("conc(ndet(wait, a), [wait, b])", "a", "ab", False),
        ("[star(a), wait, b]", "a", "ab", False),
        ("star([wait, a])", "", "a", False),
        ("[?(neg(p)), wait, a]", "", "", False),
        ("[conc(star(wait), ?(p)), a]", "a", "", False),
        ("gexec(p, wait)", "", "", True),
    ],
)
def test_an_exogenous_action_ends_each_wait_at_the_front(program, before, after, final):
    problem = load(HEAD, program=program)
    assert (offered(problem), offered(problem, "knock")) == (before, after)
    assert configuration_after(problem, "knock").final == final


def test_a_wait_ends_whatever_the_priorities():
    assert offered(load(HEAD, program="pconc(c, [wait, a])"), "knock", "c") == "a"


def test_a_failure_ends_no_wait():
    problem = load(HEAD + "duration(a, 1, 2). exog_failure(a, true).", program="conc(a, [wait, b])")
    assert offered(problem, "start(a)", "failed(a)") == ""


def test_the_usual_last_interrupt_is_idle_and_stays_as_it_is():
    problem = load(HEAD, program="interrupt(true, ?(wait_exog_action))")
    assert problem.warnings == []
    assert configuration_after(problem).idle
    assert number_after(problem, "knock") == number_after(problem, "knock", "knock")


def test_recursion_without_an_action_asks_for_a_depth():
    problem = load(COUNTING, program="r(0)")
    with pytest.raises(DeepeningNeeded, match="r/1 recurses"):
        problem.arena.expand([problem.starts[0].configuration], Budget(None))
    assert offered(problem.at_depth(0)) == ""
    assert configuration_after(problem.at_depth(3), "a", "a", "a").final
    assert gocos_pl.check(text=COUNTING, program="r(0)")[0] == []


def test_a_cut_call_counts_as_a_step_until_it_is_final():
    problem = load(COUNTING, program="pconc(r(0), b)")
    for depth in range(3):
        spent = configuration_after(problem.at_depth(depth), *"a" * depth)
        assert (spent.cut, spent.idle) == (True, False)
        assert [step.action for step in spent.steps] == ["knock"]
    assert offered(problem.at_depth(3), *"aaa") == "b"


def test_a_step_that_passes_a_cut_call_by_may_be_one_of_its_own():
    text = HEAD + DEEPEN + "proc(try(N), [?(N >= 3), a, b])."
    after = configuration_after(load(text, program="ndet([a, ?(false)], r(0))").at_depth(1), "a")
    assert (after.cut, after.idle) == (True, False)


@pytest.mark.parametrize(
    "more",
    [
        "proc(try(N), ?(N >= 3)). env_action(c). proc(main, ndet(a, [r(0), c])).",
        "proc(try(N), [?(N >= 3), wait, c]). objective(forever). proc(main, ndet([], r(0))).",
    ],
)
def test_a_cut_that_could_hide_a_choice_of_the_environment_gives_no_verdict(more):
    assert verdict(HEAD + DEEPEN + more, forbid="eventually(occurs(c))") == "unknown"


@pytest.mark.parametrize(
    ("program", "messages"),
    [
        ("[?(neg(p)), ?(true), a]", ["a cannot begin: the test ?(neg(p)) fails"]),
        ("conc(b, ?(neg(p)))", ["the program cannot end: the test ?(neg(p)) fails"]),
        ("[wait, a]", ["a cannot begin: an exogenous action must come first"]),
        ("pi(n, [1, 2], [?(n > 1), a])", []),
        (
            "while(true, [])",
            ["the loop while(true, []) cannot end: true holds, and its body has no step"],
        ),
    ],
)
def test_a_blocked_thread_names_the_step_that_was_meant(program, messages):
    problem = load(HEAD, program=program)
    assert [found.message for found in problem.arena.blocked(number_after(problem))] == messages
