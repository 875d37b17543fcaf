"""A proof may refute a bound by a constant that the search has never met."""

from fractions import Fraction

import pytest

import gocos_pl
from gocos_pl.base.budget import Budget

LONG_WAY = """prim_action(A) :- member(A, [aside, plain, quick]).
prim_action(step(N)) :- between(1, 200, N). poss(_, true). duration(plain, 2, 2).
proc(steps, Steps) :- findall(step(N), between(1, 200, N), Steps).
proc(main, ndet([aside, plain], [steps, quick])).
"""


def test_a_duration_far_down_the_program_is_not_rounded_up():
    problem, lowers = gocos_pl.load(text=LONG_WAY + "duration(quick, 1.9995, 1.9995)."), []
    result = gocos_pl.synthesize(
        problem, fastest=True, lookahead="always", on_bounds=lambda lower, _: lowers.append(lower)
    )
    assert result.finishes_by == result.lower_bound == max(lowers) == Fraction("1.9995")


@pytest.mark.parametrize(
    "timing",
    ["duration(quick, 1/7, inf).", "duration(quick, 0, 1/7).", "clock(x). guard(quick, x > 1/7)."],
)
def test_the_scale_covers_what_the_outlook_has_read(timing):
    arena = gocos_pl.load(text=LONG_WAY + timing).arena
    assert arena.scale == 1
    assert arena.outlook(10**7, Budget())
    assert arena.scale == 7
