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
