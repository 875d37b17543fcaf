"""The check of temporal networks, against the plain engine."""

import random

import pytest
from player import assert_lost_run
from sampling import seeds
from scheduling import decided

import gocos_pl


def network(seed, due):
    """Tasks in a random order with lags between them, and a deadline on all."""
    rng = random.Random(seed)
    tasks = range(rng.choice([2, 3, 3]))
    lines = ["poss(_, true). prim_action(done)."]
    for task in tasks:
        least = rng.randrange(1, 4)
        lines.append(
            f"prim_action(t{task}). duration(t{task}, {least}, {least + rng.randrange(4)})."
        )
    for task in tasks[1:]:
        first = f"{rng.choice(['start', 'end'])}(t{rng.randrange(task)})"
        second = f"{rng.choice(['start', 'start', 'end'])}(t{task})"
        low = rng.randrange(1, 5)
        high = rng.choice([low + 2, low + 4, "inf"])
        then = f"eventually([{low}, {high}], occurs({second}))"
        lines.append(f"require(always(impl(occurs({first}), {then}))).")
    threads = "[]"
    for task in tasks:
        threads = f"conc(t{task}, {threads})"
    lines += [f"proc(main, [{threads}, done]).", f"require(eventually([0, {due}], occurs(done)))."]
    return "\n".join(lines)


@pytest.mark.parametrize("seed", seeds(range(25), 12))
def test_the_root_is_refuted_exactly_below_the_least_deadline(seed):
    def refuted(due):
        return decided(network(seed, due), "always", nodes=1)[0] == "uncontrollable"

    low, high = 0, 40
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if refuted(middle) else (low, middle)
    if refuted(high):
        assert decided(network(seed, "inf"), "never")[0] == "uncontrollable"
        return
    assert decided(network(seed, high), "never")[0] == "controllable"
    for below in (f"{high} - 1/8", f"open({high})"):
        assert refuted(below)
        assert decided(network(seed, below), "never")[0] == "uncontrollable"


GUESS = """
prim_action(A) :- member(A, [bake, warn]). prim_action(idle(K)) :- between(1, 7, K). poss(_, true).
duration(bake, 10, 20).
proc(main, conc(bake, warn)). maintenance(idle(K)) :- between(1, 7, K).
require(always(impl(occurs(warn), eventually([2, {latest}], occurs(end(bake)))))).
"""


def test_a_controller_that_would_have_to_guess_loses_although_every_scenario_has_a_schedule():
    assert gocos_pl.synthesize(gocos_pl.load(text=GUESS.format(latest=12))).controller
    problem = gocos_pl.load(text=GUESS.format(latest=11))
    result = gocos_pl.synthesize(problem)
    assert (result.verdict, result.nodes) == ("uncontrollable", 1)
    assert {line.strip() for line in result.cause} == {
        "these do not add up:",
        "bake can take 20",
        "bake can be over after 10",
        "end(bake) must come at least 2 after warn",
        "end(bake) must come at most 11 after warn",
    }
    assert_lost_run(problem, result.losing_run)


def test_an_action_that_is_under_way_can_come_again_in_another_thread():
    text = """
    prim_action(a). prim_action(b). poss(_, true). duration(a, 2, 2).
    rel_fluent(p). causes_true(start(a), p, true).
    proc(main, conc([?(p), a], [a, b])). require(eventually([0, 2], occurs(b)))."""
    assert decided(text, "always")[0] == "controllable"


@pytest.mark.parametrize(
    "loophole",
    [
        "clock(x). deadline(running(work), x =< 3).",
        "clock(x). guard(end(work), x =< 3).",
        "cancellable(work, true).",
    ],
)
def test_the_longest_duration_counts_only_if_the_environment_is_free_to_take_it(loophole):
    text = """
    prim_action(work). prim_action(ship). poss(_, true). duration(work, 1, 9).
    proc(main, [work, ship]). require(eventually([0, 4], occurs(ship))).
    """
    assert decided(text, "always", nodes=1)[0] == "uncontrollable"
    assert (
        decided(text + loophole, "always")[0]
        == decided(text + loophole, "never")[0]
        == "controllable"
    )
