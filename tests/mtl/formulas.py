"""Formulas and words for the tests of this folder."""

import random
from fractions import Fraction as F

import gocos_pl
from gocos_pl.base.intervals import Interval
from gocos_pl.mtl import formula as f
from gocos_pl.mtl.formula import And, Atom, Not, Or, Since, Until

P, Q = Atom(0, "p"), Atom(1, "q")

DOMAIN = """
rel_fluent(p). rel_fluent(q). rel_fluent('a, (b'). prim_action(a). poss(a, true). proc(main, a).
"""


def parsed(formula):
    [requirement] = gocos_pl.load(text=DOMAIN, require=formula).requirements
    return requirement


def some_interval(rng, bounded=False):
    while True:
        low = F(rng.choice([0, 0, 1, 2]))
        high = rng.choice([low + 1 if bounded else None, low, low + 1, low + 2])
        interval = Interval(low, high, rng.random() < 0.3, high is not None and rng.random() < 0.3)
        if not interval.empty:
            return interval


def some_past(rng, depth):
    if depth == 0:
        return rng.choice([P, Q, Not(P), Not(Q), f.TRUE])
    one, other = some_past(rng, depth - 1), some_past(rng, rng.randrange(depth))
    interval = some_interval(rng)
    return rng.choice(
        [
            Not(Since(interval, other, one)),
            Since(interval, other, one),
            rng.choice([And, Or])((f.once(interval, one), other)),
            f.once(interval, one),
            f.historically(interval, one),
            f.previous(interval, one),
        ]
    )


def some_formula(rng, depth):
    if depth == 0:
        return some_past(rng, rng.choice([0, 0, 0, 0, 0, 1, 2]))
    one, other = some_formula(rng, depth - 1), some_formula(rng, rng.randrange(depth))
    interval = some_interval(rng)
    return rng.choice(
        [
            Not(one),
            And((one, other)),
            Or((one, other)),
            Until(interval, other, one),
            f.release(interval, other, one),
            f.until_incl(interval, one, other),
            f.next_(interval, one),
            f.eventually(interval, one),
            f.always(interval, one),
            f.always(Interval(), Or((P, one))),
            f.always(Interval(), Or((Q, And((one, other))))),
        ]
    )


def some_word(rng, longest=9):
    word = [(rng.randrange(4), F(0))]
    for _ in range(rng.randrange(longest)):
        delay = rng.choice([0, 0, F(1, 3), F(1, 2), F(1, 2), 1, 1, 2])
        word.append((rng.randrange(4), word[-1][1] + delay))
    return word


def samples(seed, count=120):
    rng = random.Random(seed)
    for _ in range(count):
        formula = some_formula(rng, rng.randint(1, 4))
        yield formula, [some_word(rng) for _ in range(6)]
