from fractions import Fraction as F

import pytest
from formulas import parsed
from semantics import holds

from gocos_pl.mtl.syntax import written
from gocos_pl.mtl.triggers import triggers, windows


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("always(impl(occurs(a), eventually([0, 1], q)))", ["occurs(a)"]),
        ("always_incl(or(eventually([0, 1], q), neg(p)))", ["p"]),
        ("neg(eventually(and(occurs(a), and(p, always([0, 1], q)))))", ["and(occurs(a), p)"]),
        ("always(impl(p, impl(q, next(p))))", ["and(p, q)"]),
        ("always(impl(p, and(next(q), next(p))))", ["p"]),
        ("always(and(impl(p, next(q)), impl(q, next(p))))", ["p", "q"]),
        ("always(impl(occurs(a), p))", ["occurs(a)"]),
        ("neg(eventually(and(p, occurs(a))))", ["occurs(a)"]),
        ("always(p)", []),
        ("eventually([0, 5], and(p, next(q)))", []),
    ],
)
def test_triggers(formula, expected):
    assert [written(trigger) for trigger in triggers(parsed(formula).formula)] == expected


def test_a_window_from_time_zero():
    [window] = windows(parsed("and(always(q), always([100, 200], p))").formula)
    assert (written(window.formula), window.trigger) == ("always([100, 200], p)", None)
    assert holds(window.empty, [(0, F(0)), (0, F(300))])
    assert not holds(window.empty, [(0, F(0)), (0, F(200))])


def test_a_window_after_a_trigger():
    [window] = windows(parsed("neg(eventually(and(p, eventually([1, 2], q))))").formula)
    assert (written(window.trigger), str(window.interval)) == ("p", "[1, 2]")
    assert holds(window.empty, [(0, F(0)), (1, F(1)), (0, F(4))])
    assert not holds(window.empty, [(0, F(0)), (1, F(1)), (0, F(3))])
    assert not holds(window.empty, [(0, F(0)), (0, F(1)), (0, F(4))])
