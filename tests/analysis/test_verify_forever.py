"""Under `forever`, `verify` proves safety, the rule for resting, and that time goes on."""

import generator
import known
import pytest
from player import assert_lost_run, assert_wins_plays
from sampling import seeds

import gocos_pl

REACTIVE = known.named("reactive")
BEAT = "objective(forever). prim_action(a). poss(a, true). clock(x). proc(main, while(true, a))."


def made(text, objective=None):
    return gocos_pl.synthesize(gocos_pl.load(text=text), objective).controller


def judged(text, controller):
    problem = gocos_pl.load(text=text)
    proof = gocos_pl.verify(problem, controller, "forever", node_limit=3000)
    if proof.run:
        assert_lost_run(problem, proof.run, "forever")
    return proof


@pytest.mark.parametrize(
    ("name", "ending"),
    [("dead_end", "stuck"), ("no_shirking", "stuck"), ("time_lock", "stuck")],
)
def test_what_wins_under_safe_may_lose(name, ending):
    text, _ = REACTIVE[f"reactive/{name}"]
    assert judged(text, made(text, "safe")).run.ending == ending


def test_a_run_that_rests_is_judged_as_it_stands():
    text, _ = REACTIVE["reactive/silence_is_judged"]
    controller = made(text[: text.index("require")], "forever")
    assert judged(text, controller).run.ending == "rested"


def test_a_requirement_breaks_though_no_configuration_is_final():
    controller = made(REACTIVE["reactive/service"][0], "forever")
    proof = judged(REACTIVE["reactive/service_too_slow"][0], controller)
    assert proof.run.ending == "broken"
    assert "that time passed" in proof.reason


@pytest.mark.parametrize(
    ("timing", "verdict"),
    [
        ("guard(a, x >= 1/1000). resets(a, x, true).", "verified"),
        ("guard(a, x > 0). resets(a, x, true).", "refuted"),
        ("guard(a, x >= 500).", "refuted"),
        ("duration(a, 1, 2).", "verified"),
        ("duration(a, 0, 2).", "refuted"),
    ],
)
def test_time_must_go_on(timing, verdict):
    """The loop is the environment's, so the controller that `safe` gives does nothing."""
    text = f"{BEAT} env_action(a). {timing}"
    proof = judged(text, made(text, "safe"))
    assert (proof.verdict, proof.run and proof.run.ending) == (verdict, proof.run and "loop")


def test_the_lap_that_is_shown_is_one_that_takes_no_time():
    text = """objective(forever). prim_action(a). prim_action(b). poss(_, true). env_action(_).
        clock(x). clock(y). guard(a, x >= 1). resets(a, x, true). guard(b, y >= 3).
        proc(main, while(true, ndet(a, b)))."""
    run = judged(text, made(text, "safe")).run
    assert {event.action for event in run.events[run.loop_start :]} == {"b"}


def test_a_burst_of_exogenous_steps_is_no_loss():
    text, _ = REACTIVE["reactive/burst"]
    assert judged(text, made(text, "forever")).verdict == "verified"


def test_controllers_that_were_made_for_less():
    """Where no controller wins, one that ignores the requirements or time must be refuted."""
    verdicts = set()
    for seed in seeds(range(30), 14, slow=(3, 7)):
        text = generator.reactive(seed)
        problem = gocos_pl.load(text=text)
        careless = "\n".join(line for line in text.splitlines() if "require(" not in line)
        winnable = gocos_pl.synthesize(problem, node_limit=500).verdict != "uncontrollable"
        for objective in ("safe", "forever"):
            result = gocos_pl.synthesize(gocos_pl.load(text=careless), objective, node_limit=500)
            if result.controller:
                proof = judged(text, result.controller)
                verdicts.add(proof.verdict)
                assert winnable or proof.verdict != "verified", seed
                if proof.verdict == "verified" and objective == "forever":
                    assert_wins_plays(problem, result.controller, 3, 25)
    assert {"verified", "refuted"} <= verdicts
