"""The planner's own Trans, Final and progression, against Prolog's along random runs."""

import random

import generator
import pytest
from sampling import seeds

import gocos_pl
from gocos_pl.arena.propositions import members
from gocos_pl.base.budget import Budget
from gocos_pl.game.planning.control import Control, Instant
from gocos_pl.game.planning.planner import reads_all
from gocos_pl.game.planning.strips import Strips


def compare(problem, fine, rng):
    """The number of configurations compared, which is 0 where something was not read."""
    arena, budget, number = problem.arena, Budget(), problem.starts[0].configuration
    outlook = arena.outlook(10**7, budget, fine)
    if not (outlook and reads_all(outlook, number, budget)):
        return 0
    strips = Strips(outlook.theory)
    control = Control(strips, False)
    state = strips.encoded(outlook.state(number, None, budget))
    terms = [control.term(outlook.program(number, budget))]
    taken = 0
    while (taken := taken + 1) < 16:
        configuration, at = arena.follow(number), Instant(strips, *state)
        steps = {step.action: step for step in configuration.steps if step.owner != "exogenous"}
        offered = {k for term in terms for k in members(control.offers(term, at, at.possible))}
        assert {strips.events[k].action for k in offered} == steps.keys()
        assert any(control.final(term, at) for term in terms) == configuration.final
        if not steps:
            break
        step = steps[rng.choice(sorted(steps))]
        event, number = strips.numbers[step.action], step.target
        terms = list({rest: None for term in terms for rest in control.after(term, at, event)})
        state = strips.after(event, *state)
        assert state == strips.encoded(outlook.state(number, None, budget))
    return taken


@pytest.mark.parametrize("fine", [False, True], ids=["coarse", "fine"])
@pytest.mark.parametrize("draw", ["classic", "robust", "reactive", "goals"])
def test_it_offers_the_steps_that_prolog_does(draw, fine):
    problems = (gocos_pl.load(text=getattr(generator, draw)(seed)) for seed in seeds(range(12), 6))
    assert sum(compare(problem, fine, random.Random(1)) for problem in problems) > 20
