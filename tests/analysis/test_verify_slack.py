"""With a slack of D, an action happens from the moment that the controller names to D after it."""

from fractions import Fraction

import generator
import pytest
from player import assert_lost_run
from sampling import seeds
from support import cli, cli_json

import gocos_pl

TWO = """prim_action(a). prim_action(b). poss(_, true). duration(a, 1, 2). duration(b, 1, 2).
proc(main, [a, b]). require(eventually([0, 6], occurs(end(b))))."""
ONE = "prim_action(a). poss(a, true). clock(x). proc(main, a)."
AFTER = """prim_action(a). prim_action(e). poss(_, true). env_action(e). clock(x). clock(y).
resets(e, y, true). rel_fluent(on). causes_true(e, on, true). deadline(neg(on), x =< 1).
proc(main, [e, a])."""


def judged(problem, controller, slack):
    """A refutation must be a run of this very controller, and nothing may come too late in it."""
    proof = gocos_pl.verify(problem, controller, slack=slack, node_limit=3000)
    if proof.run:
        assert_lost_run(problem, proof.run, controller.objective)
        run = controller.start(proof.run.world)
        for number, event in enumerate(proof.run.events, 1):
            move = run.advise()
            assert move is None or event.time <= move.time + slack
            if event.owner == "controller":
                assert move.action == event.action
                assert move.time == (event.time if event.named is None else event.named)
            if number < len(proof.run.events):
                run.observe(event.action, event.time)
    return proof


@pytest.mark.parametrize(
    ("text", "most"),
    [
        (TWO, 1),
        (f"{ONE} guard(a, and(x >= 2, x =< 5)).", 3),
        (f"{ONE} guard(a, and(x > 2, x =< 9)).", 6),
        (f"{ONE} guard(a, and(x > 2, x =< 3)).", Fraction(1, 2)),
        (f"{ONE} deadline(true, x =< 4).", 4),
        (f"{AFTER} guard(a, and(y >= 1, x =< 5)).", 3),
        (f"{AFTER} guard(a, and(y > 1, x =< 3)).", Fraction(1, 2)),
        (f"exog_action(noise). exog_limit(2). {ONE} require(eventually([0, 6], occurs(a))).", 2),
    ],
)
def test_the_most_that_a_controller_made_without_slack_can_bear(text, most):
    problem = gocos_pl.load(text=text)
    controller = gocos_pl.synthesize(problem).controller
    assert judged(problem, controller, most).verdict == "verified"
    assert judged(problem, controller, most + Fraction(1, 10)).verdict == "refuted"


def test_lateness_may_span_guards_that_touch_but_not_a_gap():
    guard = "guard(a, or(x < 1, and(x {} 1, y =< 3))). clock(y)."
    problem = gocos_pl.load(text=ONE + " " + guard.format(">="))
    controller = gocos_pl.synthesize(problem, slack=2).controller
    assert judged(problem, controller, 2).verdict == "verified"
    proof = judged(gocos_pl.load(text=ONE + " " + guard.format(">")), controller, 2)
    assert "it may be as late as 1, and then" in proof.reason


def test_the_recorded_slack_is_the_one_that_is_proved():
    controller = gocos_pl.synthesize(gocos_pl.load(text=TWO), slack=1).controller
    hurried = gocos_pl.load(text=TWO.replace("[0, 6]", "[0, 5]"))
    proof = gocos_pl.verify(hurried, controller)
    assert (proof.verdict, proof.slack) == ("refuted", 1)
    assert "was advised for" in proof.reason
    assert judged(hurried, controller, Fraction(1, 2)).verdict == "verified"


def test_generated_problems():
    verdicts = set()
    for seed in seeds(range(40), slow=(7,)):
        problem = gocos_pl.load(text=(generator.robust, generator.reactive)[seed % 2](seed))
        slack = Fraction(1 + seed % 3, 2)
        if controller := gocos_pl.synthesize(problem, slack=0, node_limit=500).controller:
            verdicts.add(verdict := judged(problem, controller, slack).verdict)
            if verdict == "verified":
                result = gocos_pl.synthesize(problem, slack=slack, node_limit=500)
                assert result.verdict != "uncontrollable", seed
                plays = gocos_pl.simulate(problem, controller, slack=slack, runs=4, max_steps=25)
                assert all(play.won for play in plays), seed
    assert {"verified", "refuted"} <= verdicts


def test_the_command(tmp_path):
    task, saved = tmp_path / "task.pl", tmp_path / "controller.json"
    task.write_text(TWO)
    cli("synth", task, "-o", saved)
    assert cli("verify", task, "--controller", saved, "--slack", "1").exit_code == 0
    assert "late by" in cli("verify", task, "--controller", saved, "--slack", "1.5").stdout
    task.write_text(f"{TWO} min_slack(3/2).")
    status, answer = cli_json("verify", task, "--controller", saved)
    assert (status, answer["slack"]) == (1, "3/2")
    assert any("named" in step for step in answer["run"]["trace"])
