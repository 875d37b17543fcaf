from fractions import Fraction as F

import pytest
from formulas import P, Q, parsed

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl import formula as f
from gocos_pl.mtl.formula import And, Not, Or, Requirement
from gocos_pl.mtl.vacuity import vacuous


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        ([f.always(Interval(), Or((P, Not(P))))], "holds whatever"),
        ([f.eventually(Interval(), And((P, Not(P))))], "fails whatever"),
        ([P], "holds whatever"),
        ([f.once(Interval(), P)], "fails whatever"),
        ([f.always(Interval(), f.once(Interval(), P))], "holds whatever"),
        ([f.always(Interval(), f.once(Interval(F(0), F(1)), P))], ""),
        ([f.eventually(Interval(), P), f.always(Interval(), Not(P))], "contradict"),
        ([f.eventually(Interval(F(1), F(2)), P), f.always(Interval(), Q)], ""),
    ],
)
def test_vacuity(formulas, expected):
    found = [w.message for w in vacuous([Requirement(one, "r") for one in formulas], [1])]
    assert len(found) == bool(expected)
    assert all(expected in message for message in found)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("always(eventually(p))", "eventually(p) fails at the last position"),
        ("always(eventually([0, 5], p))", "eventually([0, 5], p) fails at the last position"),
        ("always(and(q, next(p)))", "and(q, next(p)) fails at the last position"),
        ("always(impl(q, always(until(p, q))))", "until(p, q) fails at the last position"),
        ("eventually(always(p))", "always(p) holds at the last position"),
        ("neg(eventually(always(p)))", "at the last position"),
        ("always_incl(eventually([0, 5], p))", "fails whatever happens, if the run ends"),
        ("always(impl(q, eventually(p)))", ""),
        ("always(eventually_incl(p))", ""),
        ("always([0, 5], eventually(p))", ""),
        ("eventually(and(p, always(false)))", ""),
    ],
)
def test_what_the_last_position_decides(formula, expected):
    requirements = [parsed(formula)]
    found = [warning.message for warning in vacuous(requirements, [0])]
    assert len(found) == bool(expected)
    assert all(expected in message for message in found)
    assert not list(vacuous(requirements, [0], forever=True))


def ways(count):
    """Its negation can be met in 2 ** count ways, all of which one step would have to list."""
    soon = [f.eventually(Interval(F(0), F(k + 1)), Q) for k in range(2 * count)]
    return Or(tuple(And(pair) for pair in zip(soon[::2], soon[1::2], strict=True)))


@pytest.mark.parametrize(("count", "warnings"), [(2, 1), (40, 0)])
def test_a_formula_that_is_too_costly_to_judge_gets_no_warning(count, warnings):
    contradiction = And((ways(count), f.always(Interval(), Not(Q))))
    assert len(list(vacuous([Requirement(contradiction, "r")], [0]))) == warnings


def test_what_is_left_when_the_effort_is_spent_is_not_believed():
    assert not list(vacuous([Requirement(ways(40), "r")], [0]))
