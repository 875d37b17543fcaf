"""Among many actions, the possible ones are found by an index, and their successors on demand."""

import pickle
import random

import pytest

import gocos_pl

DOMAIN = """
n(N) :- between(1, 6, N).
fun_fluent(at).  initially(at, 1).
rel_fluent(lit(N)) :- n(N).
prim_fluent(mood(N)) :- n(N).  initially(mood(_), fail).
prim_action(A) :- n(M), n(N), member(A, [go(M, N), light(M, N), dim(M, N), cheer(M, N)]).
poss(go(M, N), and(at = M, M \\= N)).
poss(light(M, N), (neg(lit(N)), at = M)).
poss(dim(M, N), and(and(lit(N), at = M), true)).
poss(cheer(M, N), and(mood(M), lit(N))).
poss(cheer(1, _), at = 2).
causes_val(go(_, N), at, N, true).
causes_true(light(_, N), lit(N), true).
causes_false(dim(_, N), lit(N), true).
causes_val(cheer(_, N), mood(N), true, true).
"""
ONE_BY_ONE = "pi(a, [?(prim_action(a)), a])"


@pytest.mark.parametrize("choice", ["pi(a, a)", "pi(a, prim_action, a)"])
def test_the_steps_are_those_of_trying_each_action(choice):
    first, second = (
        gocos_pl.load(text=f"{DOMAIN} proc(main, star({one})).") for one in (choice, ONE_BY_ONE)
    )
    here, there, rng = (
        first.starts[0].configuration,
        second.starts[0].configuration,
        random.Random(1),
    )
    for _ in range(60):
        ours, theirs = first.arena.follow(here).steps, second.arena.follow(there).steps
        assert [step.action for step in ours] == [step.action for step in theirs]
        taken = rng.randrange(len(ours))
        here, there = ours[taken].target, theirs[taken].target


def test_a_fluent_without_a_value_is_still_a_mistake():
    text = DOMAIN.replace("initially(at, 1).", "") + "proc(main, pi([m, n], n, go(m, n)))."
    with pytest.raises(gocos_pl.DomainError, match="at is read before it has a value"):
        gocos_pl.synthesize(gocos_pl.load(text=text))


WIDE = """
n(N) :- between(1, 40, N).
fun_fluent(chosen).  initially(chosen, 0).
prim_action(choose(N)) :- n(N).
poss(choose(N), chosen \\= N).
causes_val(choose(N), chosen, N, N < 40).
causes_val(choose(40), chosen, N, N is 1 / 0).
proc(main, while(chosen \\= 7, pi(a, a))).
require(eventually(chosen = 7)).
"""


def test_a_successor_is_made_only_if_it_is_read():
    problem = gocos_pl.load(text=WIDE.replace("1 / 0", "1 / (chosen - 30)"))
    first = problem.arena.follow(problem.starts[0].configuration).steps[29]
    steps = {step.action: step for step in problem.arena.follow(first.target).steps}
    assert problem.arena.fluents(steps["choose(7)"].target) == {"chosen": "7"}
    assert (steps["choose(7)"].letter, steps["choose(8)"].letter) == (1, 0)
    with pytest.raises(gocos_pl.DomainError, match="zero"):
        problem.arena.fluents(steps["choose(40)"].target)


@pytest.mark.parametrize("how", [{}, {"lookahead": "never"}, {"engine": "regions"}], ids=str)
@pytest.mark.parametrize("objective", ["finish", "forever"])
def test_every_search_reads_such_successors(how, objective):
    text = WIDE.replace("1 / 0", "40").replace("eventually(", "eventually([0, 5], ")
    problem = gocos_pl.load(text=text)
    result = gocos_pl.synthesize(problem, objective, **how)
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    lost = gocos_pl.load(text=text + "require(always(chosen \\= 7)).")
    assert gocos_pl.synthesize(lost, objective, **how).verdict == "uncontrollable"


def test_a_copy_of_such_a_step_is_whole():
    problem = gocos_pl.load(text=WIDE.replace("1 / 0", "40"))
    for step in problem.arena.follow(problem.starts[0].configuration).steps:
        copies = pickle.loads(pickle.dumps(step)), step._replace(action="other")
        assert {problem.arena.fluents(one.target)["chosen"] for one in copies} == {
            step.action[7:-1]
        }
