from fractions import Fraction as F

import pytest
from formulas import P, Q

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl.formula import FALSE, Since, constants, historically, once, until_incl
from gocos_pl.mtl.parameter import instantiated, occurrences

HIGH, LOW = Interval(F(1), F(2), parameter="high"), Interval(F(0), F(5), parameter="low")


@pytest.mark.parametrize(
    ("formula", "easier"),
    [
        (once(HIGH, P), True),
        (once(LOW, P), False),
        (historically(HIGH, P), False),
        (historically(Interval(), once(HIGH, P)), True),
    ],
)
def test_which_way_a_parameter_of_the_past_pulls(formula, easier):
    assert [ways for _, ways in occurrences(formula)] == [{easier}]


def test_a_since_takes_the_value():
    assert instantiated(Since(HIGH, P, Q), F(7)) == Since(Interval(F(1), F(7)), P, Q)
    assert instantiated(Since(HIGH, P, Q), None) == Since(Interval(F(1)), P, Q)
    assert instantiated(Since(HIGH, P, Q), F(1, 2)) == FALSE


def test_shared_operands_are_visited_once():
    formula = once(HIGH, P)
    for _ in range(60):
        formula = until_incl(Interval(), Q, formula)
    assert len(list(occurrences(formula))) == 1
    assert F(7) in constants(instantiated(formula, F(7)))
