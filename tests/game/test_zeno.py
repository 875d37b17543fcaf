"""The quick proof that time goes on, on controllers that are written by hand."""

import pytest

from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.dbm.constraints import bound
from gocos_pl.game.zeno import may_stop_time

KEEP, RESET_X, RESET_Y, SWAP = (0, 1, 2), (0, 0, 2), (0, 1, 0), (0, 2, 1)
X, Y = (((0, clock, bound(-1, False)),) for clock in (1, 2))
X_POSITIVE = ((0, 1, bound(0, True)),)


def stops(*steps, owner="environment"):
    """Each step is a source, a guard, an update and a target."""
    locations = []
    for number in range(1 + max(step[0] for step in steps)):
        own = [
            Transition(f"a{k}", owner, guard, (), update, target)
            for k, (source, guard, update, target) in enumerate(steps)
            if source == number
        ]
        locations.append(Location(False, ("x", "y"), (), (), tuple(own)))
    return may_stop_time(locations, lambda: None)


@pytest.mark.parametrize(
    "steps",
    [
        [(0, (), RESET_X, 0)],
        [(0, X, KEEP, 0)],
        [(0, X, RESET_Y, 0)],
        [(0, X_POSITIVE, RESET_X, 0)],
        [(0, X, RESET_X, 0), (0, Y, KEEP, 0)],
        [(0, X, SWAP, 1), (1, (), RESET_X, 2), (2, (), SWAP, 0)],
    ],
)
def test_cycles_that_need_no_time(steps):
    assert stops(*steps)
    assert not stops(*steps, owner="exogenous")


@pytest.mark.parametrize(
    "steps",
    [
        [(0, X, RESET_X, 0)],
        [(0, X, KEEP, 1), (1, (), RESET_X, 0)],
        [(0, X, RESET_X, 0), (0, Y, RESET_Y, 0)],
        [(0, X, SWAP, 1), (1, (), RESET_Y, 2), (2, (), SWAP, 0)],
        [(0, (), KEEP, 1), (1, X, RESET_X, 1)],
    ],
)
def test_cycles_that_take_a_tick_a_lap(steps):
    assert not stops(*steps)


@pytest.mark.parametrize(("windows", "expected"), [([X], False), ([X, ()], True)])
def test_every_rule_for_an_action_must_wait(windows, expected):
    step = Transition("a", "controller", (), (), RESET_X, 0)
    rules = tuple(Rule((), "a", window) for window in windows)
    location = Location(False, ("x", "y"), (), rules, (step,))
    assert may_stop_time([location], lambda: None) == expected
