"""A loss to steps that nothing bounds says so, and `tighten` does not chase it for ever."""

import pytest
from support import cli

import gocos_pl
from gocos_pl.synthesis import bisection, probes

RETRY = """rel_fluent(holding). prim_action(grasp). poss(grasp, true). duration(grasp, 2, 3).
causes_true(grasp, holding, true). proc(main, while(neg(holding), grasp)).
"""
FAILS = RETRY + "exog_failure(grasp, true)."
NOTE = (
    "failed(grasp) can recur without end; add exog_limit, or bound it in exog_failure's condition."
)
COUNTED = """fun_fluent(slips). initially(slips, 0). exog_failure(grasp, slips < 9).
causes_val(failed(grasp), slips, N, N is slips + 1)."""
DROPS = """rel_fluent(holding). rel_fluent(done). prim_action(grasp). poss(grasp, true).
duration(grasp, 2, 3). causes_true(grasp, holding, true).
prim_action(put). poss(put, holding). causes_true(put, done, true).
exog_action(drop). poss(drop, holding). causes_false(drop, holding, true).
proc(main, while(neg(done), if(holding, put, grasp)))."""
SERVICE = """objective(forever). rel_fluent(holding). exog_action(call). poss(call, holding).
causes_false(call, holding, true). prim_action(grasp). poss(grasp, true). duration(grasp, 2, 3).
causes_true(grasp, holding, true). proc(main, while(true, [?(neg(holding)), grasp]))."""


def notes(text, formula="eventually([0, 10], holding)"):
    problem = gocos_pl.load(text=text, require=formula)
    result = gocos_pl.synthesize(problem)
    assert result.verdict == "uncontrollable"
    assert tuple(result.notes) == gocos_pl.explain(problem).notes
    return [note for note in result.notes if "recur" in note]


def test_a_failure_or_a_disturbance_that_nothing_bounds_is_named():
    assert notes(FAILS) == [NOTE]
    assert notes(DROPS, "eventually([0, 10], done)") == [
        "drop can recur without end; add exog_limit, or bound it in its precondition."
    ]


@pytest.mark.parametrize(
    "text", [RETRY + COUNTED, FAILS + " clock(age). guard(failed(grasp), age =< 100)."]
)
def test_one_that_a_count_or_a_clock_bounds_is_not(text):
    assert not notes(text)


def test_nor_are_the_requests_of_a_service():
    again = "and(occurs(call), once([5, 100], occurs(call)))"
    served = "always(impl({}, eventually([0, {}], holding)))".format
    assert not notes(SERVICE, [served("occurs(call)", 3), served(again, 2)])


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(bisection, "PROBE_EFFORTS", (40, 200, 600, None))


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        (FAILS, "eventually([0, t], holding)"),
        (
            SERVICE + " exog_failure(grasp, true).",
            "always(impl(occurs(call), eventually([0, t], holding)))",
        ),
    ],
)
def test_tighten_gives_up_and_says_why(text, formula, impatient, tmp_path):
    (tmp_path / "retry.pl").write_text(text)
    done = cli("tighten", tmp_path / "retry.pl", "--require", formula)
    headline, note = done.stdout.splitlines()
    assert (done.exit_code, note) == (3, f"note: {NOTE}")
    assert headline.endswith("is uncontrollable")


def test_it_also_gives_up_where_the_losses_recede_for_no_known_reason(impatient, monkeypatch):
    monkeypatch.setattr(probes, "recurrence", lambda *_: [])
    found = gocos_pl.tighten(text=FAILS, require="eventually([0, t], holding)")
    assert "limit of 600 nodes" in found.reason
    assert (found.verdict, found.bracket[1]) == ("unknown", None)
    assert "perhaps none is controllable" in found.notes[0]


def test_bounded_failures_have_a_best_value():
    found = gocos_pl.tighten(text=RETRY + COUNTED, require="eventually([0, t], holding)")
    assert (found.value, found.notes) == (30, ())
