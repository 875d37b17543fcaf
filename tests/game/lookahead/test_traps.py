"""Problems that a careless look-ahead takes for lost, or stumbles over."""

from pathlib import Path

import crosscheck
import pytest
from scheduling import decided

import gocos_pl

TRAPS = sorted((Path(__file__).parent / "traps").glob("*.pl"))


@pytest.mark.parametrize("path", TRAPS, ids=lambda path: path.stem)
def test_it_is_controllable_with_the_look_ahead_as_without(path):
    text = path.read_text("utf-8")
    assert decided(text, "always")[0] == decided(text, "never")[0] == "controllable"


def test_a_program_that_doubles_again_and_again_is_not_written_out():
    text = """prim_action(a). poss(_, true). proc(main, ndet(a, p(40))). proc(p(0), a).
    proc(p(N), [p(M), p(M)]) :- N > 0, M is N - 1."""
    assert decided(text, "always")[0] == "controllable"


def test_a_cause_does_not_overlook_an_exogenous_step():
    text = """prim_action(a). poss(_, true). rel_fluent(f). exog_action(x). causes_true(x, f, true).
    proc(main, a). require(eventually(f))."""
    assert gocos_pl.synthesize(gocos_pl.load(text=text)).cause[0].startswith("if no exogenous step")


SETUP = """
prim_action(A) :- member(A, [drive, align, grasp]). poss(_, true). rel_fluent(aligned).
duration(drive, 2, 4). duration(align, 1, 3). duration(grasp, 1, 1). initially(aligned, true).
causes_false(start(drive), aligned, true). causes_true(align, aligned, true).
proc(main, [drive, grasp, drive, grasp]). maintenance(star(align)).
require(always(impl(running(grasp), aligned))).
forbid(eventually([open(DUE), inf], true)).
"""
APART = "require(always(neg(and(running(drive), running(align)))))."


def test_a_chore_that_cannot_overlap_the_drive_adds_to_it():
    assert decided(SETUP.replace("DUE", "15") + APART, "always", nodes=1)[0] == "uncontrollable"
    assert decided(SETUP.replace("DUE", "15") + APART, "never")[0] == "uncontrollable"
    assert decided(SETUP.replace("DUE", "16") + APART, "always")[0] == "controllable"
    assert decided(SETUP.replace("DUE", "15"), "always")[0] == "controllable"


def test_a_loss_has_a_run_even_if_the_controller_wins_each_attempt_at_one():
    assert crosscheck.lookahead(
        """objective(finish). min_slack(1). rel_fluent(done). causes_true(a, done, true).
        prim_action(A) :- member(A, [a, b, charge]). poss(_, true).
        duration(charge, 0, 0). duration(a, 0, 3).
        proc(main, conc([ndet(charge, []), ndet(charge, []), a], [ndet(charge, []), b])).
        forbid(eventually(and(occurs(end(a)), neg(since([0, open(3)], neg(done), occurs(b))))))."""
    )["with", "uncontrollable"]


@pytest.mark.parametrize(
    "rule",
    ["member(N, [1, 2])", "memberchk(N, [1, 2])", "between(1, 3, N), \\+ N = 3, !"],
    ids=["member", "memberchk", "cut"],
)
def test_a_rule_that_lists_the_actions_bounds_a_program_that_cannot_be_read(rule):
    text = f"""prim_action(go(N)) :- {rule}. poss(_, true). rel_fluent(there). rel_fluent(never).
    causes_true(go(2), there, true). proc(main, star(pi(a, a))). require(eventually(GOAL))."""
    assert decided(text.replace("GOAL", "there"), "always")[0] == "controllable"
    verdict, prunings = decided(text.replace("GOAL", "never"), "always")
    assert (verdict, prunings["obligation"]) == ("uncontrollable", 1)
