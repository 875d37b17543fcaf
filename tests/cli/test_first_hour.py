"""What the commands say to the slips of a new user."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import DOMAINS, cli, cli_json

import gocos_pl
from gocos_pl.base import memory

CAMERA = DOMAINS / "camera_robot.pl"
WARD = """objective(forever). rel_fluent(wants). exog_action(order). poss(order, neg(wants)).
causes_true(order, wants, true). clock(gap). guard(order, gap >= 5). resets(order, gap, true).
prim_action(pick). poss(pick, wants). duration(pick, 1, 2). causes_false(pick, wants, true).
proc(main, while(true, pick)).
require(always(impl(occurs(order), eventually([0, 30], neg(wants)))))."""


@pytest.fixture
def monitor(tmp_path):
    """The arguments that judge these steps."""

    def arguments(*steps):
        (tmp_path / "ward.pl").write_text(WARD)
        lines = (json.dumps({"action": action, "time": time}) for action, time in steps)
        (tmp_path / "log.jsonl").write_text("\n".join(lines))
        return "monitor", tmp_path / "ward.pl", "--trace", tmp_path / "log.jsonl"

    return arguments


def test_a_good_prefix_has_no_violation(monitor):
    found = gocos_pl.monitor(gocos_pl.load(text=WARD), [("order", 5)])
    assert (found.accepted, found.satisfied, found.violations) == (True, False, ())
    assert len(found.pending) == 1 and "Until" not in repr(found.pending)
    assert len(repr(found)) < 200
    status, answer = cli_json(*monitor(("order", 5)))
    [one] = answer["requirements"]
    assert (status, one["pending"]) == (0, True)
    assert one["reason"] == "it awaits later steps, for what is due in [5, 35]"
    assert cli(*monitor(("order", 5))).stdout.startswith("legal: 1 step\n")


def test_the_origin_is_blamed_only_for_what_it_can_cause(monitor):
    done = cli(*monitor(("order", 1005)), "--origin", "first")
    assert "--origin first puts the first step at time 0" in done.stderr
    assert len(done.stdout.splitlines()) == 1
    assert not cli(*monitor(("order", 1))).stderr
    assert not cli(*monitor(("start(pick)", 1005)), "--origin", "first").stderr


def test_a_run_says_why_it_refuses_a_step():
    run = gocos_pl.synthesize(gocos_pl.load(text=WARD)).controller.start()

    def refusal(action, time):
        with pytest.raises(gocos_pl.ObservationError) as error:
            run.observe(action, time)
        return str(error.value)

    assert "breaks its guard: it needs gap >= 5" in refusal("order", 1)
    run.observe("order", 5)
    assert "not an action that this controller knows" in refusal("dance", 5)
    assert "cannot happen here" in refusal("end(pick)", 5)
    assert "pick has a duration: write start(pick)" in refusal("pick", 5)
    run.observe("start(pick)", 5)
    assert "write end(pick)" in refusal("pick", 6)
    assert "breaks its duration: it needs time in pick <= 2" in refusal("end(pick)", 9)


def test_of_many_runs_only_the_lost_ones_or_the_first_are_shown(tmp_path):
    def titles(*arguments):
        lines = cli("simulate", CAMERA, "--runs", 20, *arguments).stdout.splitlines()
        return [line for line in lines if line.startswith(("Run ", "Not shown"))]

    assert titles() == ["Run 1: won", "Not shown: 19 more runs; --json has all."]
    gocos_pl.synthesize(gocos_pl.load(CAMERA)).controller.save(tmp_path / "c.json")
    lost = titles("--controller", tmp_path / "c.json", "--forbid", "eventually(occurs(shut_down))")
    assert lost[:3] == [f"Run {number}: LOST" for number in (1, 2, 3)] and "17 more" in lost[3]


def test_an_interactive_run_can_be_left():
    done = cli("simulate", CAMERA, "--interactive", stdin="help\nq\n")
    assert (done.exit_code, done.stdout) == (130, "")
    assert "You play the environment" in done.stderr and "type a number" not in done.stderr


@pytest.mark.parametrize("package", ["click", "pyswip"])
def test_a_missing_package_is_named_in_one_line(package):
    script = f"import sys; sys.modules.update({package}=None, janus_swi=None)\n"
    script += "import os; os.environ.pop('GOCOS_BRIDGE', None)\n"
    script += "from gocos_pl.cli import main; main()"
    command = [sys.executable, "-c", script, "check", CAMERA]
    done = subprocess.run(command, capture_output=True, text=True)
    [line] = done.stderr.splitlines()
    assert done.returncode == 2 and line.endswith(f"pip install {package}")


def test_so_is_psutil_where_it_is_needed(monkeypatch):
    monkeypatch.setitem(sys.modules, "psutil", None)
    with pytest.raises(gocos_pl.GocosError, match="pip install psutil"):
        memory.affordable(Path("no_proc"))
