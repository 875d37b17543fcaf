"""Configurations that differ only in dead fluents are one to a search, and to nobody else."""

from collections import Counter

import generator
import pytest
from bisimulation import least_deadline, merged_arena
from generator.readings import Readings

import gocos_pl

PARTS = """
part(P) :- between(1, 20, P).
rel_fluent(flawed(P)) :- part(P).
prim_action(A) :- part(P), member(A, [inspect(P), rework(P)]).
prim_action(finish).
poss(_, true).
senses(inspect(P), flawed(P)).
duration(rework(_), 1, 2).
proc(check(P), [inspect(P), if(flawed(P), rework(P), [])]).
"""
IN_A_ROW = PARTS + "proc(main, [for(p, part, check(p)), finish])."


def test_no_player_can_tell_the_merged_arena_from_the_true_one():
    texts = [Readings(seed).problem(due=9) for seed in range(125)]
    texts += [kind(seed) for kind in (generator.robust, generator.reactive) for seed in range(20)]
    tally = sum(map(merged_arena, texts), Counter())
    assert tally["problems", "with a merge"] >= 100


def test_merging_changes_no_least_deadline():
    tally = sum((least_deadline(Readings(seed).problem()) for seed in range(4)), Counter())
    assert tally["least deadline", "controllable"] >= 3


@pytest.mark.parametrize(
    "program",
    [
        "proc(main, for(p, part, check(p))).",
        "proc(main, from(1)). proc(from(21), []). "
        "proc(from(P), [check(P), from(Q)]) :- part(P), Q is P + 1.",
        "fun_fluent(next). initially(next, 1). causes_val(finish, next, N, N is next + 1). "
        "proc(main, while(next =< 20, pi(p, [?(p = next), check(p), finish]))).",
        "objective(forever). clock(x). guard(finish, x >= 1). resets(finish, x, true). "
        "proc(main, while(true, [for(p, part, check(p)), finish])).",
    ],
)
def test_twenty_readings_do_not_multiply(program):
    problem = gocos_pl.load(text=PARTS + program)
    result = gocos_pl.synthesize(problem, node_limit=2000)
    assert result.verdict == "controllable"
    assert gocos_pl.verify(problem, result.controller, node_limit=2000).verdict == "verified"


def test_what_is_shown_has_true_values():
    """The environment wins only if every part is flawed."""
    problem = gocos_pl.load(text=IN_A_ROW, require="eventually([0, 39], occurs(finish))")
    run = gocos_pl.synthesize(problem, node_limit=2000).losing_run
    for position, event in enumerate(run.events):
        flawed = {
            f"flawed({part})"
            for part in range(1, 21)
            if f"end(inspect({part}),true)" in [one.action for one in run.events[: position + 1]]
        }
        assert {name for name in event.fluents if name.startswith("flawed")} == flawed
    assert len(flawed) == 20


def test_a_query_reads_what_is_dead_to_the_program():
    problem = gocos_pl.load(text=PARTS + "proc(main, [check(1), check(2), finish]).")
    gocos_pl.synthesize(problem)
    for value in ("flawed(1)", "neg(flawed(1))"):
        assert not gocos_pl.query(problem, f"after(main, {value})").holds


def test_verify_refutes_through_a_merged_configuration():
    loose = gocos_pl.load(text=IN_A_ROW, require="eventually([0, 40], occurs(finish))")
    tight = gocos_pl.load(text=IN_A_ROW, require="eventually([0, 39], occurs(finish))")
    proof = gocos_pl.verify(tight, gocos_pl.synthesize(loose).controller, node_limit=5000)
    assert proof.verdict == "refuted"
