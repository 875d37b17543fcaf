"""The automaton, the monitor and the fast evaluation, each against the definition."""

import random
from fractions import Fraction as F
from itertools import pairwise

import pytest

from gocos_pl.dbm.constraints import advance, meets
from gocos_pl.mtl import formula as f
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import And, Atom, Interval, Not, Or, Requirement, Until
from gocos_pl.mtl.monitor import Monitor, shapes_along
from gocos_pl.mtl.notation import notation
from gocos_pl.mtl.semantics import holds
from gocos_pl.mtl.vacuity import vacuous

P, Q = Atom(0, "p"), Atom(1, "q")


def some_interval(rng):
    while True:
        low = F(rng.choice([0, 0, 1, 2]))
        high = rng.choice([None, low, low + 1, low + 2])
        interval = Interval(low, high, rng.random() < 0.3, high is not None and rng.random() < 0.3)
        if not interval.empty:
            return interval


def some_formula(rng, depth):
    if depth == 0:
        return rng.choice([P, Q, Not(P), Not(Q), f.TRUE])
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
        ]
    )


def some_word(rng):
    word = [(rng.randrange(4), F(0))]
    for _ in range(rng.randrange(9)):
        delay = rng.choice([0, 0, F(1, 3), F(1, 2), F(1, 2), 1, 1, 2])
        word.append((rng.randrange(4), word[-1][1] + delay))
    return word


def samples(seed):
    rng = random.Random(seed)
    for _ in range(120):
        formula = some_formula(rng, rng.randint(1, 4))
        yield formula, [some_word(rng) for _ in range(6)]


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


@pytest.mark.parametrize("seed", range(4))
def test_the_automaton_agrees_on_every_prefix(seed):
    for formula, words in samples(seed):
        for word in words:
            lost = False
            for length, shape in enumerate(shapes_along(formula, word), 1):
                assert shape.satisfied == holds(formula, word[:length]), (notation(formula), word)
                lost |= shape.lost
                assert not (lost and shape.satisfied)


def run_by_cases(monitor, word):
    shape = monitor.initial(word[0][0])
    ages = [F(0)] * (shape.slots + 1)
    for (_, before), (letter, time) in pairwise(word):
        ages = advance(ages, time - before, tuple(range(len(ages))))
        (case,) = [case for case in monitor.cases(shape, letter) if meets(ages, case.guard)]
        shape, ages = case.shape, advance(ages, 0, case.update)
    return shape


@pytest.mark.parametrize("seed", range(4, 7))
def test_exactly_one_case_applies_and_is_right(seed):
    for formula, words in samples(seed):
        exact, forgetful = Monitor(formula, int), Monitor(formula, int, ages=1, forget=True)
        for word in words:
            assert run_by_cases(exact, word).satisfied == holds(formula, word)
            assert run_by_cases(forgetful, word).satisfied or not holds(formula, word)


@pytest.mark.parametrize("seed", range(7, 10))
def test_the_table_agrees_at_every_position(seed):
    for formula, words in samples(seed):
        for word in words:
            evaluation = Evaluation(*zip(*word, strict=True))
            assert list(evaluation.truth(formula)) == [
                holds(formula, word, i) for i in range(len(word))
            ]
            assert (evaluation.fault(formula) is None) == holds(formula, word)


def test_a_fault_names_the_trigger_and_the_missed_interval():
    response = f.always(Interval(), Or((Not(P), f.eventually(Interval(F(0), F(2)), Q))))
    fault = Evaluation([0, 1, 2, 1, 0, 2], [F(t) for t in (0, 1, 3, 4, 7, 8)]).fault(response)
    assert (fault.position, fault.time, fault.interval) == (4, 7, Interval(F(4), F(6)))
    assert "after step 3" in fault.text


def test_one_sided_intervals_need_one_clock():
    word = [(0, F(0))] + [(1, F(k, 10)) for k in range(30)]
    for interval in (Interval(F(0), F(5)), Interval(F(5))):
        for operator in (f.eventually, f.always):
            formula = f.always(Interval(), Or((Not(P), operator(interval, Not(Q)))))
            assert max(shape.slots for shape in shapes_along(formula, word)) == 1


def test_notation():
    response = f.always(Interval(), Or((Not(P), f.eventually(Interval(F(0), F(5, 2), True), Q))))
    assert notation(response) == "□ (p → ◇(0, 2.5] q)"
    assert notation(Not(And((P, Until(Interval(F(1)), P, Q))))) == "¬(p ∧ (p U[1, ∞) q))"


@pytest.mark.parametrize(
    ("formulas", "expected"),
    [
        ([f.always(Interval(), Or((P, Not(P))))], "holds whatever"),
        ([f.eventually(Interval(), And((P, Not(P))))], "fails whatever"),
        ([P], "holds whatever"),
        ([f.eventually(Interval(), P), f.always(Interval(), Not(P))], "contradict"),
        ([f.eventually(Interval(F(1), F(2)), P), f.always(Interval(), Q)], ""),
    ],
)
def test_vacuity(formulas, expected):
    found = [w.message for w in vacuous([Requirement(one, "r") for one in formulas], [1])]
    assert len(found) == bool(expected)
    assert all(expected in message for message in found)
