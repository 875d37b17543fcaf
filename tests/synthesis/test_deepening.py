"""A procedure that raises a bound without acting is unfolded until there is a controller."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from support import cli, cli_json

import gocos_pl
from gocos_pl.synthesis import deciding, deepening

CLIMB = """
fun_fluent(height). initially(height, 0).
prim_action(up). poss(up, height < 9). causes_val(up, height, H, H is height + 1).
duration(up, 1, 2).
proc(within(N), ndet(?(height >= 5), [?(N > 0), up, pi(m, [?(m is N - 1), within(m)])])).
proc(deepen(N), ndet(within(N), pi(m, [?(m is N + 1), deepen(m)]))).
proc(main, deepen(0)).
"""


@pytest.fixture(autouse=True)
def shallow(monkeypatch):
    for module in (deciding, deepening):
        monkeypatch.setattr(module, "DEPTHS", (0, 2, 10))


def test_the_least_depth_is_found_and_every_command_follows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "climb.pl").write_text(CLIMB)
    outputs = ("-o", "c.json", "--save-trace", "run.jsonl", "--report", "r.html", "--verify")
    status, answer = cli_json("synth", "climb.pl", *outputs)
    assert (status, answer["depth"], gocos_pl.Controller.load("c.json").depth) == (0, 5, 5)
    assert "depth 5" in (tmp_path / "r.html").read_text(encoding="utf-8")
    for command in ("verify", "simulate"):
        assert cli(command, "climb.pl", "--controller", "c.json").exit_code == 0
    assert cli("monitor", "climb.pl", "--trace", "run.jsonl").exit_code == 0
    assert (cli("check", "climb.pl").exit_code, cli("explain", "climb.pl").exit_code) == (0, 0)


def test_workers_deepen_too():
    problem = gocos_pl.load(
        text="unknown(height, [2, 4]).\n" + CLIMB.replace("initially(height, 0).", "")
    )
    with ThreadPoolExecutor(2) as executor:
        assert gocos_pl.synthesize(problem, executor=executor).depth == 3


@pytest.mark.parametrize("objective", ["finish", "safe", "forever"])
def test_a_loss_at_each_depth_is_unknown(objective):
    problem = gocos_pl.load(text=CLIMB, require="eventually([0, 9], height = 5)")
    for found in (gocos_pl.synthesize(problem, objective), gocos_pl.explain(problem, objective)):
        assert found.verdict == "unknown"
        assert "no controller up to depth 10" in found.reason


def test_monitor_unfolds_as_far_as_a_trace_needs():
    problem = gocos_pl.load(text=CLIMB)
    steps = [(f"{half}(up)", n + (half == "end")) for n in range(10) for half in ("start", "end")]
    found = gocos_pl.monitor(problem, iter(steps[:18]))
    assert (found.legal, found.finished, found.steps) == (True, True, 18)
    found = gocos_pl.monitor(problem, iter(steps))
    assert (found.legal, found.steps) == (False, 18)


def test_tighten_gives_the_best_controller_but_claims_no_bound():
    found = gocos_pl.tighten(text=CLIMB, require="eventually([0, t], height = 5)", resolution=1)
    assert (found.verdict, found.value, found.bracket) == ("unknown", None, (None, 10))
    problem = gocos_pl.load(text=CLIMB, require="eventually([0, 10], height = 5)")
    assert gocos_pl.verify(problem, found.controller).verdict == "verified"
