"""Among many actions, the possible ones are found by an index, and their successors on demand."""

import pickle
import random
from fractions import Fraction

import pytest

import gocos_pl
from gocos_pl.arena.configurations import Deferred
from gocos_pl.arena.model import Model
from gocos_pl.base.budget import Budget, BudgetSpent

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
    """With 34 actions, each configuration still offers more than the 32 that are made at once."""
    text = WIDE.replace("40", "34").replace("1 / 0", "34")
    text = text.replace("eventually(", "eventually([0, 5], ")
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


@pytest.mark.parametrize("known", [0, 3], ids=["one by one", "all at once"])
def test_a_successor_is_made_within_the_limits_of_the_search_that_reads_it(known):
    problem = gocos_pl.load(text=WIDE.replace("1 / 0", "40"))
    start, budget = problem.starts[0].configuration, Budget()
    steps = Model(problem.arena, Fraction(1), budget).place(start).steps
    assert not any(step.letter for step in steps[:known])
    budget.seconds = 0
    with pytest.raises(BudgetSpent, match="time limit"):
        problem.arena.fluents(steps[6].target)
    later = Model(problem.arena, Fraction(1), Budget()).place(start).steps
    assert problem.arena.fluents(later[6].target) == {"chosen": "7"}


def test_a_sweep_of_the_arena_leaves_nothing_to_be_made_outside_its_limits():
    problem = gocos_pl.load(text=WIDE.replace("1 / 0", "40"))
    start = problem.starts[0].configuration
    outlined = problem.arena.outline(start, Budget()).steps
    whole = problem.arena.expand([start], Budget())[0].steps
    assert all(isinstance(step, Deferred) for step in outlined)
    assert not any(isinstance(step, Deferred) for step in whole)
    assert [tuple(step) for step in outlined] == list(whole)
