"""The monitor along one run, against the definition of MTL."""

import random
from fractions import Fraction as F

from formulas import P, Q, samples

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl import formula as f
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Not, Or
from gocos_pl.mtl.monitor import monitor_for
from gocos_pl.mtl.tracking import Tracking


def compare(formula, word):
    """Gives how often time alone broke the formula, and the most slots that were needed."""
    monitor, scale = monitor_for(formula)
    letters, times = zip(*word, strict=True)
    tracking, missed, slots = Tracking.begin(monitor, F(1, scale), letters[0]), 0, 0
    for length in range(1, len(word) + 1):
        if length > 1:
            tracking = tracking.after(*word[length - 1])
        monitor.keep_at_most(3)
        prefix = letters[:length], times[:length]
        assert tracking.shape.satisfied == Evaluation(*prefix).truth(formula)[0]
        for now in (times[length - 1] + delay for delay in (0, 1, F(5, 2))):
            hopeless = not Evaluation(*prefix, True, now).truth(formula)[0]
            assert hopeless == (tracking.shape.lost or bool(tracking.missed(now)))
            missed += hopeless and not tracking.shape.lost
        slots = max(slots, tracking.shape.slots)
    return missed, slots


def test_random_formulas():
    assert sum(compare(one, word)[0] for one, words in samples(5, 80) for word in words) > 50


def test_many_obligations_at_once():
    rng, window = random.Random(0), Interval(F(2), F(3))
    for promise in (f.eventually(window, Q), f.always(window, Q), f.once(Interval(F(2), F(2)), Q)):
        formula = f.always(Interval(), Or((Not(P), promise)))
        letters = (0, 2, 2, 2, 2) * 3 + (2, 3, 3) * 10
        word = [
            (letter, F(k, 8) + F(rng.randrange(2) * bool(k), 16))
            for k, letter in enumerate(letters)
        ]
        assert compare(formula, word)[1] > 4
