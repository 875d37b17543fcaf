"""The best bound, each worked out by hand from the durations."""

from fractions import Fraction

import families
import pytest
from riddles import lamps
from sampling import sized
from support import cli, cli_json

import gocos_pl
from gocos_pl.synthesis import bisection

TASK = "prim_action(a). prim_action(b). poss(_, true). duration(a, 1, 7/3). proc(main, [a, b]).\n"


def tightened(formula, more="", **options):
    return gocos_pl.tighten(text=TASK + more, require=formula, parameter="t", **options)


def test_the_deadline_of_the_courier():
    deadline = 3 * (4003 + 2003)
    text = families.text("courier 3 1000 0")
    found = gocos_pl.tighten(text=text.replace(str(deadline), "t"), parameter="t")
    assert (found.value, found.attained, found.best) == (deadline, True, "least")
    assert gocos_pl.verify(gocos_pl.load(text=text), found.controller).verdict == "verified"


@pytest.mark.parametrize(
    ("formula", "best", "value", "attained"),
    [
        ("eventually([0, t], occurs(b))", "least", Fraction(7, 3), True),
        ("eventually([0, open(t)], occurs(b))", "least", Fraction(7, 3), False),
        ("eventually_incl([0, t], occurs(start(a)))", "least", 0, True),
        ("and(eventually([t, 9], occurs(b)), true)", "greatest", 9, True),
        (
            "always(impl(occurs(start(a)), always([0, t], neg(occurs(end(a))))))",
            "greatest",
            1,
            False,
        ),
        ("always(impl(occurs(start(a)), next([t, inf], true)))", "greatest", 1, True),
    ],
)
def test_the_value_and_whether_it_is_attained(formula, best, value, attained):
    found = tightened(formula)
    assert (found.best, found.value, found.attained) == (best, value, attained)
    assert abs(found.controller_value - value) <= found.resolution <= Fraction(1, 1000)
    constant = formula.replace(" t]", " V]").replace("[t,", "[V,").replace("(t)", "(V)")
    problem = gocos_pl.load(text=TASK, require=constant.replace("V", str(found.controller_value)))
    assert gocos_pl.verify(problem, found.controller).verdict == "verified"


def test_a_threshold_that_is_no_multiple_of_any_constant():
    """Three gaps of at least t must fit into one unit."""
    found = gocos_pl.tighten(
        text="prim_action(a). prim_action(b). poss(_, true). proc(main, [a, a, a, b]).\n",
        require=["always(impl(occurs(a), next([t, inf], true)))", "eventually([0, 1], occurs(b))"],
        parameter="t",
    )
    assert (found.value, found.attained) == (Fraction(1, 3), True)


@pytest.mark.parametrize("longest", ["1.234", "2.347", "0.733", "12.345", "0.0001234", "22/7"])
@pytest.mark.parametrize(("end", "attained"), [("t", True), ("open(t)", False)])
def test_constants_that_are_finer_than_the_unit(longest, end, attained):
    found = gocos_pl.tighten(
        text=f"prim_action(d). poss(d, true). proc(main, d). duration(d, 0, {longest}).",
        require=f"eventually([0, {end}], occurs(end(d)))",
        parameter="t",
    )
    assert (found.value, found.attained) == (Fraction(longest), attained)


@pytest.mark.parametrize("resolution", [1, 5, 100])
def test_a_coarse_answer_errs_on_the_safe_side(resolution):
    found = tightened("eventually([0, t], occurs(b))", resolution=resolution)
    assert Fraction(7, 3) <= found.value <= Fraction(7, 3) + resolution
    assert found.attained


def test_no_value_or_every_value():
    assert tightened("eventually([0, t], false)").verdict == "uncontrollable"
    unhurried = tightened("eventually([0, t], occurs(b))", "env_action(b).")
    assert unhurried.verdict == "unknown"
    assert "every t up to there is uncontrollable" in unhurried.reason
    found = tightened("always([0, t], neg(occurs(end(a))))", "proc(main, b).")
    assert (found.verdict, found.value) == ("controllable", None)


@pytest.mark.parametrize(
    "formula",
    [
        "eventually([t, t], occurs(b))",
        "and(eventually([0, t], occurs(b)), always([0, t], neg(occurs(end(a)))))",
    ],
)
def test_a_parameter_that_pulls_both_ways_is_refused(formula):
    with pytest.raises(gocos_pl.DomainError, match="not monotone in t"):
        tightened(formula)


@pytest.mark.parametrize(
    ("formula", "value", "attained"),
    [
        ("eventually([0, 3], occurs(b))", Fraction(1, 3), True),  # two actions may be late
        ("eventually([0, open(3)], occurs(b))", Fraction(1, 3), False),
        ("eventually([0, 7/3], occurs(b))", 0, True),
        ("eventually(occurs(b))", None, False),
    ],
)
def test_the_greatest_slack(formula, value, attained):
    problem = gocos_pl.load(text=TASK, require=formula)
    found = gocos_pl.tighten(problem, slack="max")
    assert (found.verdict, found.value, found.attained) == ("controllable", value, attained)
    assert found.controller.slack == found.controller_value
    assert gocos_pl.verify(problem, found.controller).verdict == "verified"


def test_a_lost_problem_has_no_slack():
    found = gocos_pl.tighten(text=TASK, require="eventually([0, 2], occurs(b))", slack="max")
    assert (found.verdict, found.value) == ("uncontrollable", None)


def test_a_limit_leaves_the_bracket_that_was_reached():
    limits = (tightened("eventually([0, t], occurs(b))", node_limit=n) for n in range(1, 200, 3))
    found = next(one for one in limits if None not in one.bracket)
    low, high = found.bracket
    assert (found.verdict, found.value) == ("unknown", None)
    assert low < Fraction(7, 3) <= high
    assert f"t = {high} is controllable" in found.reason
    assert "node limit" in found.reason


@pytest.mark.parametrize("efforts", [(1, None), (2, 4, None), (5, 8, 100, None)])
@pytest.mark.parametrize(("end", "attained"), [("t", True), ("open(t)", False)])
def test_probes_that_are_put_off_change_no_answer(efforts, end, attained, monkeypatch):
    monkeypatch.setattr(bisection, "PROBE_EFFORTS", efforts)
    found = tightened(f"eventually([0, {end}], occurs(b))", time_limit=600)
    assert (found.value, found.attained) == (Fraction(7, 3), attained)


def test_hard_values_leave_the_best_controller_that_is_quickly_found(monkeypatch):
    """Before 7/3 the only hope is a riddle, on which the look-ahead spends seconds in vain."""
    monkeypatch.setattr(bisection, "PROBE_EFFORTS", (50, 100, None))
    more = lamps(9) + "proc(main, [flip(1), riddle, b])."
    found = tightened("eventually([0, t], occurs(b))", more, lookahead=sized("never", "auto"))
    assert (found.verdict, found.value, found.controller_value) == ("unknown", None, Fraction(7, 3))
    assert found.controller.start().advise().action == "start(a)"


def test_the_command(tmp_path):
    task, saved = tmp_path / "task.pl", tmp_path / "controller.json"
    task.write_text(TASK)
    options = ("--parameter", "due", "--require", "eventually([0, due], occurs(b))", "-o", saved)
    status, answer = cli_json("tighten", task, *options)
    assert (status, answer["value"], answer["attained"]) == (0, "7/3", True)
    assert gocos_pl.Controller.load(saved).start().advise().action == "start(a)"
    missing = cli("tighten", task)
    assert missing.exit_code == 2
    assert "parameter t" in missing.stderr
