"""`verify` refutes what can lose, and each refutation replays through `monitor`."""

from collections import Counter

import pytest
from player import assert_lost_run, assert_wins_plays
from support import DOMAINS, case, cli, cli_json, family

import gocos_pl
from gocos_pl.controller.controller import Controller, contents_of

CAMERA = DOMAINS / "camera_robot.pl"


def damaged(controller):
    """Each controller that differs from this one in one bound, rule or action."""
    contents = contents_of(controller)
    for number, location in enumerate(contents.locations):
        changes = []
        actions = {t.action for one in contents.locations for t in one.transitions}
        for k, rule in enumerate(location.rules):
            replacements = [("dropped", ())]
            for action in sorted(actions - {rule.action})[:2]:
                replacements.append(("swapped", (rule._replace(action=action),)))
            for b, (i, j, limit) in enumerate(rule.window):
                window = (*rule.window[:b], (i, j, limit + 2), *rule.window[b + 1 :])
                replacements.append(("shifted", (rule._replace(window=window),)))
            for kind, rules in replacements:
                rules = (*location.rules[:k], *rules, *location.rules[k + 1 :])
                changes.append((kind, location._replace(rules=rules)))
        for kind, changed in changes:
            locations = [*contents.locations[:number], changed, *contents.locations[number + 1 :]]
            yield kind, Controller(contents._replace(locations=locations))


@pytest.mark.parametrize(
    "load",
    [lambda: gocos_pl.load(CAMERA), lambda: family("courier 1 1000 0"), lambda: case("interrupts")],
    ids=["camera", "courier", "interrupts"],
)
def test_damaged_controllers(load):
    """Some damage is harmless. Where `verify` says so, the plays must agree."""
    problem, refuted, made = load(), Counter(), Counter()
    for kind, controller in damaged(gocos_pl.synthesize(problem).controller):
        proof = gocos_pl.verify(problem, controller)
        made[kind] += 1
        if proof.verdict == "verified":
            assert_wins_plays(problem, controller, plays=20)
        else:
            assert proof.verdict == "refuted"
            assert_lost_run(problem, proof.run)
            refuted[kind] += 1
    assert refuted.keys() == made.keys()


TASK = """
prim_action(a). prim_action(b). poss(a, true). poss(b, true). duration(a, 1, 2).
proc(main, [a, b]). require(eventually([0, 5], occurs(b))).
"""


@pytest.mark.parametrize(
    ("old", "new", "ending", "words"),
    [
        ("[0, 5]", "[0, 1]", "broken", "was due in [0, 1]"),
        ("(a, 1, 2)", "(a, 1, 3)", "fault", "cannot follow end(a)"),
        ("poss(b, true).", "poss(b, 1 = 2).", "fault", "advises b"),
        ("poss(b, true).", "poss(b, true). clock(x). guard(b, x > 4).", "fault", "x > 4"),
        ("poss(b, true).", "poss(b, true). env_action(b).", "fault", "belongs to the environment"),
        ("poss(b, true).", "poss(b, true). exog_action(bump).", "fault", "cannot follow bump"),
        ("[a, b]", "[a, b, b]", "fault", "takes the program to be done"),
    ],
)
def test_an_edit_that_breaks_the_controller(old, new, ending, words):
    controller = gocos_pl.synthesize(gocos_pl.load(text=TASK)).controller
    edited = gocos_pl.load(text=TASK.replace(old, new))
    proof = gocos_pl.verify(edited, controller)
    assert (proof.verdict, proof.run.ending) == ("refuted", ending)
    assert words in proof.reason
    assert_lost_run(edited, proof.run)


@pytest.mark.parametrize(
    ("old", "new"),
    [("[0, 5]", "[0, 11/2]"), ("(a, 1, 2)", "(a, 1.25, 1.5)"), ("[a, b]", "[a, ndet(a, b)]")],
)
def test_an_edit_that_does_not(old, new):
    controller = gocos_pl.synthesize(gocos_pl.load(text=TASK)).controller
    edited = gocos_pl.load(text=TASK.replace(old, new))
    assert gocos_pl.verify(edited, controller).verdict == "verified"


@pytest.mark.parametrize(
    ("name", "ending"), [("endless_loop", "loop"), ("initial_worlds_one_lost", "stuck")]
)
def test_a_safe_controller_need_not_finish(name, ending):
    problem = case(name)
    controller = gocos_pl.synthesize(problem, "safe").controller
    proof = gocos_pl.verify(problem, controller, "finish")
    assert (proof.verdict, proof.run.ending) == ("refuted", ending)
    assert_lost_run(problem, proof.run)


def test_a_world_that_the_controller_does_not_know():
    text = TASK + "fun_fluent(f). unknown(f, [1, 2])."
    controller = gocos_pl.synthesize(gocos_pl.load(text=text)).controller
    assert (
        gocos_pl.verify(gocos_pl.load(text=text.replace("[1, 2]", "[2]")), controller).run is None
    )
    proof = gocos_pl.verify(gocos_pl.load(text=text.replace("[1, 2]", "[2, 3]")), controller)
    assert (proof.verdict, proof.run.world) == ("refuted", 1)


def test_the_command(tmp_path):
    controller, trace = tmp_path / "controller.json", tmp_path / "lost.jsonl"
    assert "verified" in cli("synth", CAMERA, "--verify", "-o", controller).stdout
    status, answer = cli_json("verify", CAMERA, "--controller", controller)
    assert (status, answer["verdict"]) == (0, "verified")
    hurried = (CAMERA, "--require", "eventually([0, 9], holding)")
    status, answer = cli_json("verify", *hurried, "--controller", controller, "--save-trace", trace)
    assert (status, answer["verdict"]) == (1, "refuted")
    status, answer = cli_json("monitor", *hurried, "--trace", trace)
    assert (status, answer["legal"], answer["satisfied"]) == (1, True, False)
