from fractions import Fraction

import pytest
from support import CASES, DOMAINS, cli, cli_json

import gocos_pl

CAMERA = DOMAINS / "camera_robot.pl"
DURATIONS = {"drive": (4, 8), "grasp": (1, 2), "boot": (2, 3)}


def durations(trace):
    times = {step["action"]: Fraction(step["time"]) for step in trace}
    return {action: times[f"end({action})"] - times[f"start({action})"] for action in DURATIONS}


@pytest.mark.parametrize(("environment", "end"), [("earliest", 0), ("latest", 1)])
def test_the_extreme_environments(environment, end):
    status, answer = cli_json("simulate", CAMERA, "--environment", environment)
    assert status == 0
    assert durations(answer["runs"][0]["trace"]) == {a: d[end] for a, d in DURATIONS.items()}


def test_the_latest_environment_lets_overlapping_actions_take_their_longest():
    problem = gocos_pl.load(
        text="prim_action(a). prim_action(b). poss(_, true). duration(a, 1, 5). duration(b, 1, 4)."
        "\nproc(main, conc(a, b)). require(eventually([0, 5], occurs(end(b)))).",
        require="eventually([0, 5], occurs(end(a)))",
    )
    for play in gocos_pl.simulate(problem, environment="latest", runs=6):
        assert [event.time for event in play.run.events] == [0, 0, 4, 5]


def test_a_seed_fixes_the_runs():
    first, again, other = (
        cli_json("simulate", CAMERA, "--runs", 5, "--seed", s) for s in (1, 1, 2)
    )
    assert first == again != other
    assert len({str(run["trace"]) for run in first[1]["runs"]}) > 1
    assert first[1]["won"] == 5


def test_saved_traces_pass_the_monitor(tmp_path):
    domain = DOMAINS / "household.pl"
    assert cli("simulate", domain, "--runs", 2, "--save-trace", tmp_path / "r.jsonl").exit_code == 0
    for number in (1, 2):
        status, answer = cli_json("monitor", domain, "--trace", tmp_path / f"r-{number}.jsonl")
        assert (status, answer["world"]) == (0, number - 1)


def test_exogenous_actions_do_happen():
    plays = gocos_pl.simulate(gocos_pl.load(DOMAINS / "elevator.pl"), runs=10)
    assert all(play.won for play in plays)
    assert any(event.owner == "exogenous" for play in plays for event in play.run.events)


def test_a_controller_can_lose(tmp_path):
    cli("synth", CAMERA, "-o", tmp_path / "controller.json")
    options = ("--controller", tmp_path / "controller.json", "--environment", "latest")
    done = cli("simulate", CAMERA, "--require", "eventually([0, 9], holding)", *options)
    assert done.exit_code == 1
    assert "LOST" in done.stdout
    assert "holding was due in [0, 9]" in done.stdout


def test_there_may_be_nothing_to_play():
    status, answer = cli_json("simulate", CASES / "camera_hurried.pl")
    assert (status, answer["verdict"], answer["runs"]) == (1, "uncontrollable", [])


def test_the_user_plays_the_environment():
    typed = "nonsense\n1 9\n1 2.5\nend(drive) 22/3\n"
    done = cli("simulate", CAMERA, "--interactive", stdin=typed)
    assert "type a number" in done.stderr
    assert "end(boot) can happen only in [2, 3]" in done.stderr
    _, answer = cli_json("simulate", CAMERA, "--interactive", stdin=typed)
    expected = {"boot": Fraction(5, 2), "drive": Fraction(22, 3), "grasp": 1}
    assert durations(answer["runs"][0]["trace"]) == expected
