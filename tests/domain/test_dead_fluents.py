"""Configurations that differ only in dead fluents are one to a search, and to nobody else."""

from collections import Counter

import generator
import pytest
from bisimulation import least_deadline, merged_arena
from sampling import sized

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
    texts = [generator.readings(seed) for seed in range(sized(40, 125))]
    others = (generator.robust, generator.reactive)
    texts += [kind(seed) for kind in others for seed in range(sized(10, 20))]
    tally = sum(map(merged_arena, texts), Counter())
    assert tally["problems", "with a merge"] >= sized(37, 100)


def test_merging_changes_no_least_deadline():
    tally = sum((least_deadline(generator.readings(seed, "t")) for seed in range(4)), Counter())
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


PEEK = """
rel_fluent(bad(1)). rel_fluent(bad(2)). rel_fluent(mark).
prim_action(peek). prim_action(quick). prim_action(slow). prim_action(fin).
poss(A, true) :- member(A, [peek, quick, slow, fin]).
senses(peek, bad(1)).
duration(slow, 5, 5).
proc(main, [peek, quick, rest, fin]).
require(eventually([0, 3], occurs(fin))).
"""


@pytest.mark.parametrize("value", ["true", "false"])
@pytest.mark.parametrize(
    "rest",
    [
        pytest.param(
            "prim_action(look(1)). poss(look(_), true). one(1). "
            "senses(look(1), mark) :- !. senses(look(P), bad(P)). "
            "proc(rest, pi(p, [?(one(p)), look(p), if(bad(p) = VALUE, slow, quick)])).",
            id="a cut takes a reading away",
        ),
        pytest.param(
            "fun_fluent(which). initially(which, 1). "
            "prim_action(go(1)). poss(go(1), bad(1) = VALUE). proc(go(home), quick). "
            "proc(rest, ndet(slow, pi(x, [which], go(x)))).",
            id="an action with the name of a procedure",
        ),
        pytest.param(
            "prim_action(search(hall)). poss(search(hall), true). plan(check). "
            "proc(check, if(bad(1) = VALUE, slow, quick)). proc(run(P), search(P)). "
            "proc(rest, pi(p, [?(plan(p)), run(p)])).",
            id="an action with the name of a construct",
        ),
        pytest.param(
            "prim_action(q). poss(q, bad(1)). needs(C) :- G = poss(q), maplist(G, [C]). "
            "proc(rest, if(some(c, and(needs(c), c = VALUE)), slow, quick)).",
            id="a closure takes a name from a precondition",
        ),
    ],
)
def test_a_reading_stays_live_where_the_meaning_depends_on_a_binding(rest, value):
    """One of the two readings forces `slow`, which misses the deadline."""
    text = PEEK + rest.replace("VALUE", value)
    assert gocos_pl.synthesize(gocos_pl.load(text=text)).verdict == "uncontrollable"
    merged_arena(text)


@pytest.mark.parametrize(
    "rest",
    [
        "proc(rest, if(mark, other, [])). proc(other, ?(bad(X))) :- dif(X, 1).",
        "proc(rest, if(mark, other, [])). proc(other, step(X)) :- dif(X, 1). proc(step(_), quick).",
        "proc(rest, if(mark, other, [])). proc(other, quick) :- length(_, 1000000000).",
        "proc(rest, pi(x, [?(x = z), step(x, x)])). "
        "proc(step(N, s(N)), ?(bad(N))). proc(step(N, N), quick).",
    ],
)
def test_a_clause_that_no_run_uses_is_no_error(rest):
    assert gocos_pl.synthesize(gocos_pl.load(text=PEEK + rest)).verdict == "controllable"
