"""The hulls hold too much, so they are held against the graph that keeps its zones apart."""

import pytest
from support import family
from test_verify import damaged

import gocos_pl
from gocos_pl.analysis import verification
from gocos_pl.analysis.reachability import ZoneGraph
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm.constraints import bound
from gocos_pl.dbm.zone import Zone


class Apart:
    """The closed loop as a plain system."""

    greatest = 10**6

    def __init__(self, loop):
        self._loop = loop

    def hops(self, state, zone):
        for mode, parts, _ in self._loop.entrances(state, zone):
            for part in parts:
                yield from self._loop.hops(mode, part)


@pytest.mark.parametrize(("gap", "verdict"), [("[1, 1]", "verified"), ("[2, 2]", "refuted")])
def test_a_goal_between_two_zones_is_not_reached(gap, verdict):
    """`tick` comes at 1 or at 3, so 2 or 0 before `probe`. Their hull holds all between."""
    text = """prim_action(tick). prim_action(probe). poss(_, true). env_action(_). clock(x).
        guard(tick, or(x = 1, x = 3)). guard(probe, x = 3). proc(main, [tick, probe])."""
    controller = gocos_pl.synthesize(gocos_pl.load(text=text)).controller
    pair = f"eventually(and(occurs(tick), next({gap}, occurs(probe))))"
    assert gocos_pl.verify(gocos_pl.load(text=text, forbid=pair), controller).verdict == verdict


def test_a_rule_is_not_blamed_for_what_an_earlier_one_takes():
    """The second rule is followed on both sides of the first, so its hull covers the first."""
    problem = gocos_pl.load(
        text="""prim_action(A) :- member(A, [tick, a, b]). poss(_, true). env_action(tick).
        clock(x). guard(tick, x =< 4). proc(main, [tick, ndet(a, b)]).
        forbid(eventually(and(occurs(tick), eventually([2, 3], occurs(b)))))."""
    )

    def between(low, high):
        return (0, 1, bound(-low, False)), (1, 0, bound(high, False))

    def controller(low, high):
        wait = (Rule((), None, ()),)
        tick = (Transition("tick", "environment", (), (), (0, 1), 1),)
        rules = (Rule(between(low, high), "a", between(4, 4)), Rule((), "b", between(4, 4)))
        steps = tuple(Transition(action, "controller", (), (), (0,), 2) for action in "ab")
        locations = [
            Location(False, ("x",), (), wait, tick),
            Location(False, ("x",), (), rules, steps),
            Location(True, (), (), wait, ()),
        ]
        return Controller(Contents("finish", 1, [{}], [0], locations))

    assert gocos_pl.verify(problem, controller(1, 2)).verdict == "verified"
    assert 1 <= gocos_pl.verify(problem, controller(2, 3)).run.events[0].time < 2


def test_an_instant_between_two_zones_is_not_reported():
    text = """prim_action(tick). prim_action(a). poss(_, true). env_action(tick). clock(x).
        guard(tick, or(x = 1, x = 3)). guard(a, or(x =< 2, x >= 4)). proc(main, [tick, a])."""
    assert gocos_pl.synthesize(gocos_pl.load(text=text)).instants == []


def test_damaged_controllers_get_the_same_verdict(monkeypatch):
    problem = family("workshop 2 10 0")
    controllers = [one for _, one in damaged(gocos_pl.synthesize(problem).controller)]
    by_hulls = [gocos_pl.verify(problem, one).verdict for one in controllers]
    monkeypatch.setattr(
        verification,
        "HullGraph",
        lambda loop, state, values, budget: ZoneGraph(
            Apart(loop), state, Zone.around(values), budget
        ),
    )
    assert by_hulls == [gocos_pl.verify(problem, one).verdict for one in controllers]
    assert set(by_hulls) == {"verified", "refuted"}
