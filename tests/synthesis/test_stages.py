"""The table of stages, their allowances, and what a loss rests on."""

import json
from unittest.mock import patch

import families
import pytest
from staging import log_in, logged
from support import DOMAINS, cli

import gocos_pl
from gocos_pl.base.budget import Budget
from gocos_pl.game.lookahead.proofs.analysis import Proof
from gocos_pl.game.lookahead.relaxation.reasons import Contradiction
from gocos_pl.synthesis import stages
from gocos_pl.synthesis.stages import STAGES, Role, Stage
from gocos_pl.synthesis.techniques import lookahead

LINE = """
prim_action(A) :- member(A, [cut, glue]). poss(_, true).
duration(cut, 2, 4). duration(glue, 3, 5).
proc(main, [cut, glue]).
require(eventually([0, {}], occurs(end(glue)))).
"""


def line(due):
    return gocos_pl.load(text=LINE.format(due))


def written(tmp_path, text):
    (path := tmp_path / "task.pl").write_text(text)
    return str(path)


def test_a_small_problem_needs_no_grounding():
    result, log = logged(line(9))
    assert next(iter(log.items())) == ("quick search", "controllable")
    assert "grounding" not in log
    assert result.rests_on is None


def test_a_spent_allowance_leads_on_to_the_proofs():
    _, log = logged(gocos_pl.load(text=families.text("logistics 3 640")))
    assert list(log)[:3] == ["quick search", "grounding", "relaxation"]
    assert (log["quick search"], log["relaxation"]) == (
        "undecided within its allowance",
        "uncontrollable",
    )


def test_the_users_limit_ends_all_stages():
    result, log = logged(gocos_pl.load(text=families.text("logistics 3 640")), node_limit=20)
    assert (result.verdict, result.reason) == ("unknown", "the node limit of 20 was reached")
    assert log == {"quick search": result.reason}


def test_allowances_nest_and_leave_the_limit_alone():
    budget = Budget(nodes=5)
    with budget.allowance(1), budget.allowance(100):
        budget.count()
        assert not budget.exhausted
        budget.count()
        assert budget.exhausted
    assert (budget.exhausted, budget.nodes_left) == (False, 3)


def test_the_command_prints_the_stages_beside_its_json():
    done = cli("synth", str(DOMAINS / "camera_robot.pl"), "--verbose", "--json")
    assert json.loads(done.stdout)["verdict"] == log_in(done.stderr)["quick search"]


def test_the_manual_shows_every_stage():
    page = (DOMAINS.parent / "docs" / "architecture.md").read_text("utf-8")
    places = [page.index(f"| {stage.name} |") for _, own in STAGES for stage in own]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("mode", "grounds"), [("auto", "search"), ("never", "search"), ("always", "lookahead")]
)
@pytest.mark.parametrize("objective", ["finish", "safe"])
def test_a_loss_says_what_it_rests_on(mode, grounds, objective):
    if (mode, objective) == ("auto", "safe"):
        grounds = "lookahead"  # it is proved that this program cannot but finish
    assert gocos_pl.synthesize(line(8), objective, lookahead=mode).rests_on == grounds
    assert gocos_pl.explain(line(8), objective, lookahead=mode).rests_on == grounds


def test_an_unknown_mode_is_refused():
    with pytest.raises(ValueError, match="lookahead must be one of auto, always, never"):
        gocos_pl.synthesize(line(8), lookahead="off")


def test_verify_confirms_a_loss(tmp_path):
    arguments = ("synth", written(tmp_path, LINE.format(8)), "--lookahead", "always", "--json")
    assert json.loads(cli(*arguments).stdout)["confirmed"] is None
    done = cli(*arguments, "--verify")
    assert (done.exit_code, json.loads(done.stdout)["confirmed"]) == (1, True)


def test_a_loss_stands_unconfirmed_at_a_limit(tmp_path):
    path = written(tmp_path, families.text("unrelated 50"))
    done = cli("synth", path, "--verify", "--node-limit", "30", "--json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["rests_on"], answer["confirmed"]) == (1, "lookahead", False)


def unsound(status):
    return lookahead.refute(status, Proof("order", (), Contradiction("order", "a false proof")))


def with_unsound_proof(*without):
    def changed(row):
        if row.name == "relaxation":
            yield Stage("unsound", Role.PROVES, unsound, lambda s: s.grounded)
        if row.name not in without:
            yield row

    table = [(applies, [one for row in own for one in changed(row)]) for applies, own in STAGES]
    return patch.object(stages, "STAGES", table)


def test_a_false_proof_is_overturned_when_its_run_cannot_be_played():
    with with_unsound_proof("cause"):
        result = gocos_pl.synthesize(line(9), lookahead="always")
        explanation = gocos_pl.explain(line(9), lookahead="always")
    assert gocos_pl.verify(line(9), result.controller).verdict == "verified"
    assert "please report it" in result.warnings[0]
    assert explanation.verdict == "controllable"
    assert "please report it" in explanation.notes[0]


def test_a_false_proof_is_overturned_by_verify(tmp_path):
    path = written(tmp_path, LINE.format(9))
    with with_unsound_proof("cause", "losing run"):
        assert cli("synth", path, "--lookahead", "always").exit_code == 1
        done = cli("synth", path, "--lookahead", "always", "--verify", "--json")
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["verification"]["verdict"]) == (0, "verified")
    assert "please report it" in answer["warnings"][0]


def test_a_clock_limit_of_sixteen_is_a_choice_like_any_other():
    from gocos_pl.mtl.monitor import more_clocks

    dear = 10**9
    assert more_clocks(8, None, dear) is None
    assert more_clocks(8, 16, dear) == more_clocks(8, 15, dear) > 8
