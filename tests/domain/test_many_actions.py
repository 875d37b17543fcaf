"""Among many actions, those that are possible are found by an index on their preconditions."""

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
