"""The definition on examples, and the fast evaluation against the definition."""

from fractions import Fraction as F

import pytest
from formulas import P, Q, samples
from sampling import sized
from semantics import holds

from gocos_pl.base.intervals import Interval
from gocos_pl.mtl import formula as f
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import Not, Or, Since, Until


@pytest.mark.parametrize(
    ("formula", "word", "expected"),
    [
        (f.eventually(Interval(), P), [(1, 0)], False),
        (f.always(Interval(), P), [(0, 0), (1, 0)], True),
        (Until(Interval(), P, Q), [(0, 0), (1, 1), (2, 2)], True),
        (Until(Interval(), P, Q), [(1, 0), (0, 1), (2, 2)], False),
        (f.until_incl(Interval(), P, Q), [(0, 0), (2, 1)], False),
        (f.until_incl(Interval(), P, Q), [(2, 0)], True),
        (f.eventually(Interval(F(1), F(2), True), P), [(0, 0), (1, 1)], False),
        (f.eventually(Interval(F(1), F(2), True), P), [(0, 0), (1, 2)], True),
        (f.eventually(Interval(F(1), F(2), False, True), P), [(0, 0), (1, 2)], False),
        (f.next_(Interval(), P), [(0, 0), (0, 0), (1, 0)], False),
    ],
)
def test_the_definition(formula, word, expected):
    assert holds(formula, word) == expected


@pytest.mark.parametrize(
    ("formula", "word", "expected"),
    [
        (f.once(Interval(), P), [(1, 0)], False),
        (f.historically(Interval(), P), [(1, 0), (0, 0)], True),
        (Since(Interval(), P, Q), [(2, 0), (1, 1), (0, 2)], True),
        (Since(Interval(), P, Q), [(2, 0), (0, 1), (1, 2)], False),
        (f.once(Interval(F(1), F(2), True), P), [(1, 0), (0, 1)], False),
        (f.once(Interval(F(1), F(2), True), P), [(1, 0), (0, 2)], True),
        (f.once(Interval(F(1), F(2), False, True), P), [(1, 0), (0, 2)], False),
        (f.previous(Interval(), P), [(1, 0), (0, 0), (0, 0)], False),
    ],
)
def test_the_definition_of_the_past_at_the_last_position(formula, word, expected):
    assert holds(formula, word, len(word) - 1) == expected


@pytest.mark.parametrize("seed", range(7, 10))
def test_the_table_agrees_at_every_position(seed):
    for formula, words in samples(seed, sized(40, 80)):
        for word in words:
            evaluation = Evaluation(*zip(*word, strict=True))
            assert list(evaluation.truth(formula)) == [
                holds(formula, word, i) for i in range(len(word))
            ]
            assert (evaluation.fault(formula) is None) == holds(formula, word)


def fault(promise, letters, times, prefix=False):
    rule = f.always(Interval(), Or((Not(P), promise)))
    return Evaluation(letters, [F(time) for time in times], prefix).fault(rule)


def test_a_fault_names_the_trigger_and_the_missed_interval():
    found = fault(f.eventually(Interval(F(0), F(2)), Q), [0, 1, 2, 1, 0, 2], [0, 1, 3, 4, 7, 8])
    assert (found.position, found.time, found.interval) == (4, 7, Interval(F(4), F(6)))
    assert "after step 3" in found.text


def test_a_prefix_is_broken_only_once_the_time_has_passed():
    promise = f.eventually(Interval(F(0), F(2)), Q)
    assert "the run ends without it" in fault(promise, [0, 1, 0], [0, 1, 3]).text
    assert fault(promise, [0, 1, 0], [0, 1, 3], prefix=True) is None
    assert "passed without it" in fault(promise, [0, 1, 0], [0, 1, 4], prefix=True).text


@pytest.mark.parametrize(
    ("promise", "window", "text"),
    [
        (f.once(Interval(F(0), F(3)), Q), "[2, 5]", "there was none in [2, 5]"),
        (f.once(Interval(F(6)), Q), "None", "does not reach that far back"),
        (Since(Interval(), P, Q), "[0, 5]", "p failed after it, at time 2 (step 2)"),
        (f.previous(Interval(), Q), "[0, 5]", "it last held at time 1 (step 1)"),
        (
            f.historically(Interval(F(1), F(4)), Not(Q)),
            "[1, 4]",
            "q holds at time 1 (step 1), which lies in [1, 4], before step 3",
        ),
    ],
)
def test_a_fault_of_the_past_lies_at_the_trigger(promise, window, text):
    found = fault(promise, [0, 2, 0, 1], [0, 1, 2, 5])
    assert (found.position, str(found.interval)) == (3, window)
    assert text in found.text
