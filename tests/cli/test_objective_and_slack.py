"""`forever` and slack reach every command, from the files and from the options."""

import json
from fractions import Fraction

import pytest
from support import cli, cli_json

import gocos_pl

# A call is answered 2 after the work begins at the latest, which leaves a slack of 1.
BELL = """rel_fluent(wanted). exog_action(ring). prim_action(work). poss(work, true).
poss(ring, neg(wanted)). causes_true(ring, wanted, true). causes_false(work, wanted, true).
duration(work, 1, 2). proc(main, while(true, [?(wanted), work])).
require(always(impl(occurs(ring), eventually([0, 3], neg(wanted))))).
"""
FOREVER = ("bell.pl", "--objective", "forever")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bell.pl").write_text(BELL)
    (tmp_path / "more.pl").write_text("objective(forever). min_slack(2).")
    return tmp_path


def test_a_controller_with_slack_passes_through_every_command():
    outputs = ("-o", "c.json", "--save-trace", "run.jsonl", "--verify")
    status, answer = cli_json("synth", *FOREVER, "--slack", "0.5", *outputs)
    assert (status, answer["objective"], answer["slack"]) == (0, "forever", "1/2")
    assert gocos_pl.Controller.load("c.json").slack == Fraction(1, 2)
    assert cli("verify", "bell.pl", "--controller", "c.json").exit_code == 0
    assert cli("verify", "bell.pl", "--controller", "c.json", "--slack", 2).exit_code == 1
    assert cli("simulate", "bell.pl", "--controller", "c.json").exit_code == 0
    assert cli("monitor", *FOREVER, "--trace", "run.jsonl").exit_code == 0


def test_the_callers_slack_beats_the_domains_even_if_it_is_zero():
    assert cli("synth", "bell.pl", "more.pl").exit_code == 1
    assert cli("synth", "bell.pl", "more.pl", "--slack", 0, "--verify").exit_code == 0
    plays = gocos_pl.simulate(gocos_pl.load("bell.pl", "more.pl"), slack=0, runs=5)
    assert all(play.won for play in plays)


def test_the_greatest_slack():
    status, answer = cli_json("tighten", "bell.pl", "more.pl", "--slack", "max", "-o", "c.json")
    assert (status, answer["value"], answer["attained"]) == (0, "1", True)
    assert gocos_pl.Controller.load("c.json").slack == 1


def test_explain_blames_the_slack():
    status, answer = cli_json("explain", "bell.pl", "more.pl")
    assert (status, [one["line"] for one in answer["conflict"]]) == (1, [4])
    assert any("slack of 2 is to blame" in note for note in answer["notes"])


@pytest.mark.parametrize(
    "command", ["check", "synth", "explain", "simulate", "tighten --slack max"]
)
def test_forever_refuses_a_formula_outside_safety_mtl(command, folder):
    (folder / "more.pl").write_text("\nrequire(always(impl(wanted, eventually(neg(wanted))))).")
    status, answer = cli_json(*command.split(), *FOREVER, "more.pl")
    [error] = answer["errors"]
    assert (status, error["file"], error["line"]) == (2, "more.pl", 2)
    assert error["message"].startswith("eventually(neg(wanted))")
    assert "tighten" in error["message"]


def test_warnings_go_by_the_objective_in_force():
    recurring = ("--require", "always(eventually([0, 9], occurs(ring)))")
    for command in ("check", "synth"):
        assert "last position" in json.dumps(cli_json(command, "bell.pl", *recurring)[1])
        done = cli(command, *FOREVER, *recurring, "--json")
        assert "last position" not in done.stdout + done.stderr


@pytest.mark.parametrize("command", ["check", "synth"])
def test_a_program_that_cannot_end_earns_one_warning(command):
    assert cli(command, "bell.pl", "--objective", "safe").stderr.count("forever") == 1


@pytest.mark.parametrize("slack", ["-1", "soon", "1/0", "inf"])
def test_a_bad_slack(slack):
    assert cli("synth", "bell.pl", "--slack", slack).exit_code == 2
    with pytest.raises(ValueError, match=slack):
        gocos_pl.synthesize(gocos_pl.load("bell.pl"), slack=slack)
