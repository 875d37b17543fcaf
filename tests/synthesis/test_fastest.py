"""The fastest controller, against bounds worked out from the durations and against `tighten`."""

from collections import Counter
from fractions import Fraction

import generator
import pytest
from fastest_check import fastest
from riddles import lamps
from support import cli, cli_json

import gocos_pl
from gocos_pl.synthesis import bisection

TASK = "prim_action(a). prim_action(b). prim_action(c). poss(_, true). clock(x).\n"
CHOICE = TASK + "duration(a, 1, 7/3). duration(b, 2, 5). proc(main, [ndet(b, [a, a]), c])."
OVER = "neg(eventually([open({}), inf], true))"


def keeps(text, controller, bound):
    problem = gocos_pl.load(text=text, require=OVER.format(bound))
    return gocos_pl.verify(problem, controller).verdict == "verified"


@pytest.mark.parametrize(
    ("text", "options", "bound"),
    [
        (CHOICE, {}, Fraction(14, 3)),
        (CHOICE, {"engine": "zones", "lookahead": "never"}, Fraction(14, 3)),
        (CHOICE, {"engine": "regions", "lookahead": "never"}, Fraction(14, 3)),
        (CHOICE, {"slack": "1/2"}, 6),
        (CHOICE + " forbid(eventually(occurs(start(a)))).", {}, 5),
        (TASK + "proc(main, []).", {}, 0),
        (
            TASK + "duration(a, 0, 2). guard(end(a), x < 2). proc(main, a). guard(a, x = 0). "
            "deadline(running(a), x < 2).",
            {},
            2,
        ),
        (
            TASK + "rel_fluent(far). unknown(far, [true, false]). duration(a, 1, 2). "
            "duration(a, 3, 4, far). proc(main, a).",
            {},
            4,
        ),
        (
            TASK + "rel_fluent(done). causes_true(a, done, true). duration(a, 1, 3). "
            "exog_failure(a, true). exog_limit(2). proc(main, while(neg(done), a)).",
            {},
            9,
        ),
    ],
)
def test_the_least_bound_is_kept_and_proved(text, options, bound):
    result = gocos_pl.synthesize(gocos_pl.load(text=text), fastest=True, **options)
    assert (result.verdict, result.finishes_by, result.lower_bound) == (
        "controllable",
        bound,
        bound,
    )
    assert keeps(text, result.controller, bound)
    assert gocos_pl.verify(result.problem, result.controller).verdict == "verified"


@pytest.mark.parametrize("engine", ["zones", "regions"])
def test_behind_a_strict_guard_no_bound_is_least(engine):
    text = TASK + "guard(a, x > 2). proc(main, a)."
    result = gocos_pl.synthesize(gocos_pl.load(text=text), engine=engine, fastest=True)
    assert result.lower_bound == 2 < result.finishes_by <= 2 + Fraction(1, 1000)
    assert "No bound is the least" in result.notes[-1]
    assert keeps(text, result.controller, result.finishes_by)


@pytest.mark.parametrize(
    ("more", "why"),
    [
        ("duration(a, 1, inf). proc(main, a).", "can delay the end"),
        (
            "rel_fluent(done). causes_true(a, done, true). duration(a, 1, 3). "
            "exog_failure(a, true). proc(main, while(neg(done), a)).",
            "failed(a) can recur",
        ),
    ],
)
def test_where_the_end_can_be_delayed_at_will_there_is_no_bound(more, why, monkeypatch):
    monkeypatch.setattr(bisection, "PROBE_EFFORTS", (40, 200, 600, None))
    problem = gocos_pl.load(text=TASK + more)
    result = gocos_pl.synthesize(problem, fastest=True, lookahead="never")
    assert (result.verdict, result.finishes_by, result.lower_bound) == ("controllable", None, None)
    assert why in " ".join(result.notes)
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"


def test_a_loss_is_shown_without_any_bound():
    problem = gocos_pl.load(text=CHOICE, require="eventually([0, 4], occurs(c))")
    result = gocos_pl.synthesize(problem, fastest=True)
    assert (result.verdict, result.finishes_by) == ("uncontrollable", None)
    assert [one.requirement for one in result.losing_run.violations] == problem.requirements


def test_after_a_trace_the_bound_is_exact_in_its_odd_times():
    trace = [("start(a)", "0.123456789"), ("end(a)", "1.7000001"), ("start(a)", "1.70000013")]
    result = gocos_pl.synthesize(gocos_pl.load(text=CHOICE), fastest=True, after=trace)
    assert result.finishes_by == result.lower_bound == Fraction("1.70000013") + Fraction(7, 3)


@pytest.mark.parametrize("start", ["1.000000007", "0.999999993"])
def test_the_least_bound_is_proved_a_nanosecond_from_a_round_one(start):
    text = "prim_action(a). poss(a, true). duration(a, 2, 4). proc(main, [a, a])."
    how = {"fastest": True, "after": [("start(a)", start)], "lookahead": "never"}
    result = gocos_pl.synthesize(gocos_pl.load(text=text), **how)
    assert result.finishes_by == result.lower_bound == Fraction(start) + 8


SLOW_OR_RIDDLE = lamps(20) + (
    "prim_action(a). poss(a, true). duration(a, 2, 3). proc(main, ndet(a, [flip(1), riddle]))."
)


def test_at_a_limit_the_best_so_far_is_given(monkeypatch):
    monkeypatch.setattr(bisection, "PROBE_EFFORTS", (20, None))
    problem = gocos_pl.load(text=SLOW_OR_RIDDLE)
    result = gocos_pl.synthesize(problem, fastest=True, node_limit=200, lookahead="never")
    assert result.verdict == "controllable"
    assert result.lower_bound < 3 <= result.finishes_by
    assert "node limit" in " ".join(result.notes)
    assert keeps(SLOW_OR_RIDDLE, result.controller, result.finishes_by)


def test_the_bounds_close_and_ctrl_c_gives_the_best_so_far():
    seen = []

    def on_bounds(lower, kept):
        seen.append((lower, kept))
        if kept is not None and kept < 16:
            raise KeyboardInterrupt

    problem = gocos_pl.load(text=CHOICE)
    result = gocos_pl.synthesize(problem, fastest=True, lookahead="never", on_bounds=on_bounds)
    lowers = [lower for lower, _ in seen]
    assert lowers == sorted(lowers)
    assert (result.lower_bound, result.finishes_by) == seen[-1]
    assert result.lower_bound < Fraction(14, 3) <= result.finishes_by
    assert "interrupted" in " ".join(result.notes)
    assert keeps(CHOICE, result.controller, result.finishes_by)


def test_it_agrees_with_tighten_on_generated_problems():
    texts = map(generator.scheduling, range(8))
    tally = sum(map(fastest, texts), Counter())
    assert tally["fastest", "least"] >= 5


def test_the_command(tmp_path):
    path = tmp_path / "task.pl"
    path.write_text(CHOICE)
    status, answer = cli_json("synth", path, "--fastest", "--verify")
    assert (status, answer["finishes_by"], answer["lower_bound"]) == (0, "14/3", "14/3")
    assert answer["verification"]["verdict"] == "verified"
    assert "14/3" in cli("synth", path, "--fastest").stderr
    assert cli_json("synth", path)[1]["finishes_by"] is None
    for objective in ("safe", "forever"):
        refused = cli("synth", path, "--fastest", "--objective", objective)
        assert refused.exit_code == 2
        assert "finish" in refused.stderr
    with pytest.raises(ValueError, match="finish"):
        gocos_pl.synthesize(gocos_pl.load(text=CHOICE), "safe", fastest=True)
