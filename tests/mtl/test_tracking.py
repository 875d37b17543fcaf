"""The monitor along one run, against the definition of MTL."""

import random
from fractions import Fraction as F
from itertools import accumulate

from formulas import P, Q, samples, some_formula, some_interval
from sampling import sized

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl import formula as f
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Not, Or, Until
from gocos_pl.mtl.monitor import monitor_for
from gocos_pl.mtl.tracking import Tracking


def compare(formula, word):
    """Gives how often time alone broke the formula, and the slots that are needed at the end."""
    monitor, scale = monitor_for(formula)
    letters, times = zip(*word, strict=True)
    tracking, missed = Tracking(monitor, F(1, scale), letters[0]), 0
    for length, later in enumerate([*times[1:], times[-1] + 2], 1):
        if length > 1:
            tracking.step(*word[length - 1])
        monitor.parts.keep_at_most(3)
        prefix = letters[:length], times[:length]
        assert tracking.satisfied == Evaluation(*prefix).truth(formula)[0]
        for now in (times[length - 1], later):
            hopeless = not Evaluation(*prefix, True, now).truth(formula)[0]
            assert hopeless == (tracking.lost or bool(tracking.missed(now)))
            missed += hopeless and not tracking.lost
    shape, births = tracking.shape()
    assert (shape.satisfied, shape.slots) == (tracking.satisfied, len(births))
    return missed, shape.slots


def test_random_formulas():
    drawn = samples(5, sized(50, 80))
    assert sum(compare(one, word)[0] for one, words in drawn for word in words) > 20


def test_many_obligations_at_once():
    rng, crowded = random.Random(0), 0
    for _ in range(sized(70, 120)):
        window, promise = some_interval(rng).shifted(F(1)), some_formula(rng, 0)
        kind = rng.choice([f.eventually, f.always, f.once, lambda i, g: Until(i, Or((P, Q)), g)])
        formula = f.always(Interval(), Or((Not(P), kind(window, promise))))
        gaps = [0, *(F(rng.randrange(4), 8) for _ in range(30))]
        word = [(rng.choice([3] * 20 + [2, 2, 1, 0]), time) for time in accumulate(gaps)]
        crowded += compare(formula, word)[1] > 4
    assert crowded >= 10
