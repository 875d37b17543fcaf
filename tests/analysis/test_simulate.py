import pickle
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import pytest
from support import CASES, DOMAINS, PROBLEMS, cli, cli_json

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


SORTER = """objective(forever). exog_action(brick(black)). exog_action(brick(white)).
clock(apart). resets(brick(_), apart, true). guard(brick(_), apart >= 1000).
prim_action(kick). poss(kick, true). duration(kick, 200, 300). proc(main, star(kick)).
require(always(impl(occurs(brick(black)), eventually([500, 900], occurs(start(kick))))))."""


def test_runs_exercise_each_exogenous_action_and_count_the_triggers(tmp_path):
    (tmp_path / "sorter.pl").write_text(SORTER)
    status, answer = cli_json("simulate", tmp_path / "sorter.pl", "--runs", 3, "--max-steps", 60)
    actions = [step["action"] for run in answer["runs"] for step in run["trace"]]
    assert status == 0
    assert answer["exogenous"] == {b: actions.count(b) for b in ("brick(black)", "brick(white)")}
    [trigger] = answer["triggers"]
    assert trigger["met"] == actions.count("brick(black)") > 3


def test_runs_that_test_nothing_say_so(tmp_path):
    (tmp_path / "sorter.pl").write_text(SORTER)
    text = cli("simulate", tmp_path / "sorter.pl", "--objective", "finish").stdout
    assert " 0  occurs(brick(black)) in require(" in text
    assert "--objective forever" in text


def test_the_sample_run_shows_the_controller_at_work(tmp_path):
    (tmp_path / "sorter.pl").write_text(SORTER)
    assert "controller   start(kick)" in cli("synth", tmp_path / "sorter.pl").stdout


def test_one_run_meets_even_the_rare_actions_in_bursts_and_at_bounds():
    problem = gocos_pl.load(
        text="objective(forever). exog_action(ring(K)) :- between(1, 25, K). proc(main, []). "
        "require(always(impl(occurs(ring(1)), always([0, 7], true))))."
    )
    [play] = gocos_pl.simulate(problem)
    assert len(play.exogenous) == 25
    assert all(play.exogenous.values())
    gaps = {b.time - a.time for a, b in pairwise(play.run.events)}
    assert {0, 7} < gaps


def test_failures_happen():
    [play] = gocos_pl.simulate(gocos_pl.load(PROBLEMS / "robust" / "retry.pl"))
    assert play.won
    assert play.exogenous["failed(grasp)"]


def test_actions_come_late_by_anything_up_to_the_slack():
    problem = gocos_pl.load(PROBLEMS / "robust" / "slack_adds_up_met.pl")
    plays = gocos_pl.simulate(problem, runs=12)
    delays = [play.run.events[0].time for play in plays]
    assert all(play.won for play in plays)
    assert (min(delays), max(delays)) == (0, 1)
    assert len(set(delays)) > 2
    controller = gocos_pl.synthesize(problem).controller
    assert not gocos_pl.simulate(problem, controller, slack=2, environment="latest")[0].won


def test_an_endless_run_stops_where_it_breaks_a_requirement():
    service, slow = (PROBLEMS / "reactive" / f"{n}.pl" for n in ("service", "service_too_slow"))
    controller = gocos_pl.synthesize(gocos_pl.load(service), "forever").controller
    [play] = gocos_pl.simulate(gocos_pl.load(service), controller)
    assert (play.won, play.run.ending) == (True, "rested")
    [play] = gocos_pl.simulate(gocos_pl.load(slow), controller, environment="latest")
    assert (play.won, play.run.ending, len(play.run.events)) == (False, "broken", 3)


def test_no_trace_overwrites_an_included_file(tmp_path):
    (tmp_path / "run-2.pl").write_text(text := "prim_action(a). poss(a, true).")
    (tmp_path / "task.pl").write_text(":- include('run-2.pl'). proc(main, a).")
    done = cli("simulate", tmp_path / "task.pl", "--runs", 2, "--save-trace", tmp_path / "run.pl")
    assert (done.exit_code, (tmp_path / "run-2.pl").read_text()) == (2, text)


def test_lateness_must_be_legal_between_its_ends_too():
    text = "prim_action(a). poss(a, true). clock(x). guard(a, or(x = 2, x = 3)). proc(main, a)."
    problem = gocos_pl.load(text=text)
    [play] = gocos_pl.simulate(problem, gocos_pl.synthesize(problem).controller, slack=1)
    assert "it may be as late as 2.5" in play.run.summary


@pytest.mark.parametrize("name", ["docking", "household", "elevator"])
def test_the_changes_of_a_step_are_the_difference_of_two_states(name):
    [play] = gocos_pl.simulate(gocos_pl.load(DOMAINS / f"{name}.pl"), world=0)
    table = list(play.run.lines())
    assert not any("fluents" in vars(event) for event in play.run.events)  # no state was fetched
    assert table == list(copied(play.run).lines())


def copied(run):
    """A pickled event has its whole state, and nothing else."""
    return replace(run, events=pickle.loads(pickle.dumps(run.events)))
