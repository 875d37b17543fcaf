"""`tighten` against `synth` on each value of a grid, with the parameter written out."""

import re
from fractions import Fraction

import pytest
from support import cli, cli_json

import gocos_pl

TASK = "prim_action(a). prim_action(b). poss(_, true). clock(x). proc(main, [a, b]).\n"
DUE = " require(eventually([0, 3], occurs(b)))."
NOT_SOON = " guard(a, x = 0). forbid(eventually([0, 2], occurs(end(a))))."
SENSING = (
    "rel_fluent(lit). rel_fluent(seen). prim_action(light). causes_true(light, lit, true). "
    "senses(a, seen). maintenance(light). "
)
GRID = [Fraction(n, 2) for n in range(9)]


def written_out(text, value):
    return gocos_pl.load(text=re.sub(r"\bt\b", str(value), text))


def wins(text, value, **options):
    """None where `synth` refuses the value."""
    try:
        return gocos_pl.synthesize(written_out(text, value), **options).verdict == "controllable"
    except gocos_pl.DomainError:
        return None


@pytest.mark.parametrize(
    ("more", "options", "best", "value", "attained"),
    [
        ("duration(a, 1, t)." + DUE, {}, "greatest", 3, True),
        ("duration(a, 1, t)." + DUE, {"slack": "1/2"}, "greatest", 2, True),
        ("duration(a, 1, t)." + DUE, {"objective": "forever"}, "greatest", 3, True),
        (
            "duration(a, 1, t). exog_failure(a, true)." + DUE,
            {"objective": "safe"},
            "greatest",
            3,
            True,
        ),
        ("duration(a, 1, t). guard(b, x < 2).", {}, "greatest", 2, False),
        ("duration(a, 1, t). require(eventually([t, 4], occurs(b))).", {}, "greatest", 4, True),
        *(
            (f"{SENSING} {readings} duration(a, 1, t). {DUE}", {}, "greatest", 3, True)
            for readings in (
                "",
                "sensed_value(seen, V, V = lit).",
                "sensed_value(seen, true, lit). sensed_value(seen, false, neg(lit)).",
                "sensed_value(seen, V, lit = V) :- member(V, [true, false]).",
            )
        ),
        ("duration(a, 7/2, t)." + DUE, {}, "greatest", None, False),
        ("duration(a, t, 3)." + NOT_SOON, {}, "least", 2, False),
        ("duration(a, t, 2)." + NOT_SOON, {}, "least", None, False),
        ("duration(a, 1, 2). guard(b, x =< t).", {}, "least", 2, True),
        ("duration(a, 1, 2). guard(b, t > x).", {"slack": "1/2"}, "least", 3, False),
        (
            "duration(a, 1, 2). guard(b, or(x =< t, x >= 4))." + DUE,
            {"objective": "forever"},
            "least",
            2,
            True,
        ),
        ("duration(a, 1, 2). guard(a, x >= t)." + DUE, {}, "greatest", 1, True),
        ("require(eventually([2, t], occurs(b))).", {}, "least", 2, True),
        ("require(eventually([0, open(t)], occurs(b))).", {}, "least", 0, False),
        ("guard(b, x = 2). forbid(eventually([2, t], occurs(b))).", {}, "greatest", None, False),
        ("guard(b, x = 2). forbid(eventually([t, 2], occurs(b))).", {}, "least", None, False),
        (
            "duration(a, 1, 2). require(eventually([0, t], occurs(b))).",
            {"objective": "forever"},
            "least",
            2,
            True,
        ),
        (
            "duration(a, 1, 2). require(always(impl(occurs(b), once([0, t], occurs(start(a)))))).",
            {},
            "least",
            2,
            True,
        ),
    ],
)
def test_the_answer_splits_the_values_as_synth_does(more, options, best, value, attained):
    text = TASK + more
    found = gocos_pl.tighten(text=text, **options)
    assert (found.best, found.value, found.attained) == (best, value, attained)
    assert found.verdict == ("uncontrollable" if value is None else "controllable")
    for one in GRID:
        if (won := wins(text, one, **options)) is not None:
            beyond = value is not None and (one > value if best == "least" else one < value)
            assert won == (beyond or (attained and one == value)), one
    if value is not None:
        problem = written_out(text, found.controller_value)
        assert gocos_pl.verify(problem, found.controller).verdict == "verified"


@pytest.mark.parametrize(
    ("more", "objective", "words", "values"),
    [
        (
            "duration(a, t, t). guard(a, x = 0). require(eventually([2, 2], occurs(end(a)))).",
            "finish",
            "another harder",
            (1, 2, 3),
        ),
        (
            "guard(b, x = t). require(eventually([2, 2], occurs(b))).",
            "finish",
            "moves that instant",
            (1, 2, 3),
        ),
        (
            "duration(a, 0, t). guard(a, x = 0). guard(end(a), x >= 2)." + DUE,
            "finish",
            "guard on its end",
            (1, 2, 4),
        ),
        (
            "duration(a, t, 4). guard(a, x = 0). deadline(running(a), x =< 2). "
            "require(eventually([2, 4], occurs(end(a)))).",
            "finish",
            "a deadline",
            (1, 2, 3),
        ),
        (
            SENSING + "sensed_value(seen, true, lit). duration(a, 1, t). guard(a, x = 0). "
            "guard(light, x >= 2)." + DUE,
            "finish",
            "a reading that can be missing",
            (1, 2, 4),
        ),
        (
            SENSING + "sensed_value(seen, true, lit). duration(a, 1, 2). guard(a, x = 0). "
            "duration(light, t, 9). guard(light, x = 0). "
            "forbid(eventually([0, open(1)], lit)).",
            "finish",
            "a reading that can be missing",
            (0, 1, 3),
        ),
        (
            "prim_action(end(none)). duration(a, 2, 4). guard(a, x = 0). guard(end(_), x =< t)."
            + DUE,
            "finish",
            "not the controller's",
            (1, 2, 4),
        ),
        (
            "env_action(b). guard(a, x = 2). guard(b, x =< t)." + DUE,
            "finish",
            "not the controller's",
            (1, 2, 4),
        ),
        (
            "guard(a, x = 1). guard(b, x =< t). require(eventually([3, 4], occurs(b))).",
            "safe",
            "stuck",
            (0, 2, 3),
        ),
    ],
)
def test_each_refusal_has_a_problem_whose_verdict_flips_twice(more, objective, words, values):
    first, second, third = (wins(TASK + more, one, objective=objective) for one in values)
    assert (first, third) == (not second, not second)
    with pytest.raises(gocos_pl.DomainError, match=words) as refusal:
        gocos_pl.tighten(text=TASK + more, objective=objective)
    assert refusal.value.errors[0].line == 2


@pytest.mark.parametrize("more", ["duration(a, 1, t).", "guard(b, x >= t)."])
def test_no_value_is_too_great(more):
    found = gocos_pl.tighten(text=TASK + more)
    assert (found.verdict, found.value) == ("controllable", None)
    assert wins(TASK + more, 10**20)


def test_places_that_admit_no_common_value():
    with pytest.raises(gocos_pl.DomainError, match="no value of t fits"):
        gocos_pl.tighten(text=TASK + "duration(a, 5, t). require(eventually([t, 4], occurs(b))).")


def test_check_accepts_a_parameter(tmp_path):
    path = tmp_path / "task.pl"
    path.write_text(TASK + "guard(b, x =< t). require(eventually([0, t], occurs(b))).")
    assert cli_json("check", path) == (0, {"errors": [], "warnings": []})
    assert "need not be monotone" in cli("check", path, "--objective", "safe").stderr
    path.write_text(TASK + "guard(b, x =< due).")
    assert cli("check", path).exit_code == 2
    assert cli("check", path, "--parameter", "due").exit_code == 0
    path.write_text(TASK + "guard(b, x =< t). guard(a, y < 1).")
    [error] = cli_json("check", path)[1]["errors"]
    assert error["message"].startswith("y ")
