"""Short ways to ask what a domain means, for the tests of the reader."""

import pytest

import gocos_pl

ROBOT = """
rel_fluent(camera_on).
fun_fluent(place).
room(hall).
room(kitchen).
prim_action(boot).
prim_action(grasp).
prim_action(go(R)) :- room(R).
poss(boot, neg(camera_on)).
poss(grasp, camera_on).
poss(go(R), neg(place = R)).
causes_true(boot, camera_on, true).
causes_val(go(R), place, R, true).
initially(place, hall).
clock(c).
"""
MAIN = "proc(main, [boot, go(kitchen), grasp]).\n"


def load(text, **options):
    return gocos_pl.load(text=text, **options)


def verdict(text, **options):
    return gocos_pl.synthesize(load(text, **options)).verdict


def runs(problem, most=8):
    """The sequences of at most `most` actions that end in a final configuration, time aside."""
    found = set()
    frontier = [(start.configuration, ()) for start in problem.starts]
    while frontier:
        number, actions = frontier.pop()
        configuration = problem.arena.follow(number)
        if configuration.final:
            found.add(" ".join(actions))
        if len(actions) < most:
            frontier += [(step.target, (*actions, step.action)) for step in configuration.steps]
    return found


def number_after(problem, *actions):
    number = problem.starts[0].configuration
    for action in actions:
        number = {s.action: s.target for s in problem.arena.follow(number).steps}[action]
    return number


def configuration_after(problem, *actions):
    return problem.arena.follow(number_after(problem, *actions))


def fluents_after(problem, *actions):
    return problem.arena.fluents(number_after(problem, *actions))


def errors(text, **options):
    """What `load` finds, which must be something."""
    with pytest.raises(gocos_pl.DomainError) as raised:
        load(text, **options)
    return raised.value.errors


def warnings(text, **options):
    found, warned = gocos_pl.check(text=text, **options)
    assert found == []
    return "\n".join(warning.message for warning in warned)
