"""Results and controllers that the tests of the outputs share."""

import random
from fractions import Fraction
from functools import cache

from support import CASES, DOMAINS

import gocos_pl
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.controller.controller import Controller
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm.constraints import bound, negation

AWKWARD = r"""
name('say "hi" \\ it''s'). name('<script>alert(1)</script>'). name('a &amp; b ]]> --> c').
name('two\nlines'). name('größe'). name('größé'). name('抓取'). name('\\N \\l */ # } \\').
prim_action(A) :- name(A).
prim_action(x_y). prim_action(x(y)). prim_action(clock).
poss(_, true).
duration('<script>alert(1)</script>', 1, 2).
rel_fluent('<b>&"\\ü'). fun_fluent('<i>').
unknown('<i>', ['</svg>', '"\n-->']).
causes_true('größe', '<b>&"\\ü', true).
proc(main, P) :- findall(A, prim_action(A), P).
require(eventually([0, 5], '<b>&"\\ü')).
"""


@cache
def solved(name, objective=None, slack=None):
    if name == "awkward":
        return gocos_pl.synthesize(gocos_pl.load(text=AWKWARD))
    folder = DOMAINS if (DOMAINS / f"{name}.pl").exists() else CASES
    return gocos_pl.synthesize(gocos_pl.load(folder / f"{name}.pl"), objective, slack=slack)


def built(locations, starts=(0,), scale=1, objective="safe", slack=0):
    worlds = [{"w": str(k)} for k in range(len(starts))] if len(starts) > 1 else [{}]
    return Controller(
        Contents(objective, scale, worlds, list(starts), list(locations), Fraction(slack, scale))
    )


def chain(actions):
    """Takes the actions one after the other."""
    steps = [Transition(a, "controller", (), (), (0,), k) for k, a in enumerate(actions, 1)]
    locations = [Location(False, (), (), (Rule((), s.action, ()),), (s,)) for s in steps]
    return built([*locations, Location(True, (), (), (Rule((), None, ()),), ())])


def arbitrary(seed):
    """A controller that wins nothing, but renames, copies and compares clocks in every way.

    Some run for ever, some have a slack, and some have guards with two windows.
    """
    rng = random.Random(seed)
    forever, slack = seed % 3 == 1, int(seed % 4 == 2)
    sizes = [rng.randint(1, 3) for _ in range(rng.randint(2, 4))]

    def constraint(size, kinds):
        kind = rng.choice(kinds if size > 1 else kinds.replace("d", ""))
        i, j = rng.sample(range(1, size + 1), 2) if kind == "d" else (rng.randint(1, size), 0)
        limit = (i, j, bound(rng.randint(-2 if j else 1, 4), rng.random() < 0.4))
        return negation(limit) if kind == "l" else limit

    def some(size, kinds, most):
        return tuple(constraint(size, kinds) for _ in range(rng.randint(0, most)))

    def transitions(size):
        for action, owner in (("a", "controller"), ("b", "controller"), *THEIRS.items()):
            guard = () if owner == "controller" else some(size, "ul", 1)
            split = constraint(size, "uldd")
            ways = [[(guard, ())], [(guard, (split,)), (guard, (negation(split),))]]
            if owner != "controller":
                ways.append([(((1, 0, bound(1, True)),), ()), (((0, 1, bound(-2, False)),), ())])
            for guard, case in rng.choice(ways):
                target = rng.randrange(len(sizes))
                update = (0, *(rng.randint(0, size) for _ in range(sizes[target])))
                lost = owner != "controller" and rng.random() < 0.1
                yield Transition(action, owner, guard, case, update, None if lost else target)

    locations = []
    for number, size in enumerate(sizes):
        rules = [Rule(some(size, "uld", 1), rng.choice("ab"), some(size, "ul", 2)) for _ in "12"]
        if number < 2 or rng.random() < 0.7:
            rules.append(Rule((), None, ()))
        names, deadline = ("k",) * size, some(size, "u", 1)
        final = rng.random() < 0.3
        idle, steps = forever and (final or rng.random() < 0.3), tuple(transitions(size))
        locations.append(Location(final, names, deadline, tuple(rules), steps, idle))
    return built(locations, (0, 1), rng.choice([1, 2]), "forever" if forever else "safe", slack)


THEIRS = {"e": "environment", "x": "exogenous"}
