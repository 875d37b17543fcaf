"""The monitor against the definition, and what it costs in clocks and cases."""

import random
from fractions import Fraction as F
from itertools import cycle, islice, pairwise

import pytest
from formulas import P, Q, samples, some_formula, some_interval, some_word
from sampling import sized
from semantics import holds

from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import advance, meets
from gocos_pl.mtl import formula as f
from gocos_pl.mtl.evaluation import Evaluation
from gocos_pl.mtl.formula import And, Atom, Not, Or, Since
from gocos_pl.mtl.monitor import Monitor
from gocos_pl.mtl.safety import unsafe_part
from gocos_pl.mtl.syntax import written


def rule(trigger, promise):
    return f.always(Interval(), Or((Not(trigger), promise)))


def shapes_along(monitor, word):
    """Checks on the way that exactly one case applies, and that `timely` agrees with it."""
    shape = monitor.initial(word[0][0])
    ages = [F(0)] * (shape.slots + 1)
    yield shape
    for (_, before), (letter, time) in pairwise(word):
        ages = advance(ages, time - before, tuple(range(len(ages))))
        (case,) = [case for case in monitor.cases(shape, letter) if meets(ages, case.guard)]
        if meets(ages, shape.deadlines):
            (timely,) = [one for one in monitor.timely(shape, letter) if meets(ages, one.guard)]
            assert timely[1:] == case[1:]
        else:
            assert case.shape.lost
        shape, ages = case.shape, advance(ages, 0, case.update)
        yield shape


def assert_agrees(formula, words):
    exact, forgetful = Monitor(formula, int), Monitor(formula, int, ages=1, forget=True)
    for word in words:
        shapes = zip(shapes_along(exact, word), shapes_along(forgetful, word), strict=True)
        for length, (shape, weaker) in enumerate(shapes, 1):
            prefix = Evaluation(*zip(*word[:length], strict=True), prefix=True)
            assert shape.satisfied == holds(formula, word[:length]), (written(formula), word)
            assert shape.lost == (prefix.fault(formula) is not None), (written(formula), word)
            assert weaker.satisfied >= shape.satisfied
            assert weaker.lost <= shape.lost
            assert not weaker.crowded


@pytest.mark.parametrize(("seed", "few"), [(0, 0), (1, 0), (2, 2)])
def test_it_agrees_on_every_prefix(seed, few, monkeypatch):
    monkeypatch.setattr("gocos_pl.mtl.monitor.FEW_EXPIRING", few)
    for formula, words in samples(seed, sized(35, 70)):
        assert_agrees(formula, words)


@pytest.mark.parametrize("seed", range(2))
def test_it_remembers_the_past_of_long_words(seed):
    """The probe is an atom of its own, set at one position, so each position is judged."""
    rng, probe = random.Random(seed), Atom(2, "probe")
    for _ in range(30):
        interval = some_interval(rng).shifted(F(rng.choice([0, 2])))
        since = Since(interval, rng.choice([f.TRUE, f.TRUE, Or((P, Not(Q)))]), And((P, Q)))
        since = rng.choice([since, Not(since), f.once(some_interval(rng), Not(since))])
        word = some_word(rng, 30)
        exact, forgetful = (Monitor(rule(probe, since), int, ages=n, forget=True) for n in (99, 1))
        for k in range(1, len(word), 2):
            probed = [*word[:k], (word[k][0] | 4, word[k][1])]
            truth = holds(since, word, k)
            assert list(shapes_along(exact, probed))[-1].satisfied == truth
            assert list(shapes_along(forgetful, probed))[-1].satisfied >= truth


def holds_for_ever(formula, word, position, horizon):
    """The definition on an endless word, of which `word` is a long enough beginning.

    The word repeats itself, so an until with no witness in `horizon` positions has none at all.
    """
    known = {}

    def at(part, i):
        if (id(part), i) not in known:
            known[id(part), i] = definition(part, i)
        return known[id(part), i]

    def definition(part, i):
        if not f.mentions(part, f.Until):
            return bool(table.truth(part)[i])
        if isinstance(part, Not):
            return not at(part.operand, i)
        if isinstance(part, And | Or):
            return (all if isinstance(part, And) else any)(at(one, i) for one in part.operands)
        for j in range(i + 1, i + horizon):
            if word[j][1] - word[i][1] in part.interval and at(part.right, j):
                return True
            if not at(part.left, j):
                break
        return False

    table = Evaluation(*zip(*word, strict=True))
    return at(formula, position)


def test_an_endless_word_fails_a_safety_formula_exactly_if_a_prefix_is_lost():
    rng, outcomes = random.Random(0), []
    while len(outcomes) < 80:
        formula = some_formula(rng, rng.randint(1, 3))
        if unsafe_part(formula):
            continue
        lap = [(rng.randrange(4), delay) for delay in (rng.choice([0, F(1, 2), 1]), 2)]
        word = some_word(rng, 5)
        for letter, delay in islice(cycle(lap), 130):
            word.append((letter, word[-1][1] + delay))
        lost = any(shape.lost for shape in shapes_along(Monitor(formula, int), word[:60]))
        assert lost != holds_for_ever(formula, word, 0, 30), written(formula)
        outcomes.append(lost)
    assert 20 < sum(outcomes) < 60


def most_slots(formula):
    word = [(0, F(0))] + [(1, F(k // 2, 5)) for k in range(60)]
    return max(shape.slots for shape in shapes_along(Monitor(formula, int), word))


@pytest.mark.parametrize("interval", [Interval(F(0), F(9)), Interval(F(5))])
@pytest.mark.parametrize("operator", [f.eventually, f.always])
def test_one_sided_intervals_need_one_clock(operator, interval):
    assert most_slots(rule(P, operator(interval, Not(Q)))) == 1


@pytest.mark.parametrize(
    ("interval", "clocks"),
    [
        (Interval(), 0),
        (Interval(F(0), F(2)), 1),
        (Interval(F(0), F(2), True, True), 1),
        (Interval(F(2)), 1),
        (Interval(F(2), F(3)), 2),
    ],
)
def test_the_clocks_of_the_past(interval, clocks):
    assert most_slots(rule(Q, f.once(interval, P))) == clocks
    assert most_slots(rule(Q, f.historically(interval, Not(P)))) == clocks


def test_witnesses_that_pile_up_crowd_a_shape():
    monitor = Monitor(rule(Q, f.once(Interval(F(5), F(5)), P)), int, ages=2)
    word = [(1, F(time)) for time in (0, 0, 1, 1, 2)]
    assert [shape.crowded for shape in shapes_along(monitor, word)] == [False] * 4 + [True]


def test_a_lone_obligation_frees_its_clock_when_it_expires():
    monitor = Monitor(rule(P, f.always(Interval(F(0), F(2)), Not(Q))), int)
    word = [(0, F(0)), (1, F(0)), (0, F(2)), (0, F(3))]
    assert [shape.slots for shape in shapes_along(monitor, word)] == [0, 1, 1, 0]


def pending(interval, operator, order, together=False):
    """Twenty rules, each triggered by an atom of its own, in the order given."""
    rules = [Or((Not(Atom(k, "a")), operator(interval, Atom(20 + k, "b")))) for k in range(20)]
    each = And(tuple(f.always(Interval(), one) for one in rules))
    monitor = Monitor(f.always(Interval(), And(tuple(rules))) if together else each, int)
    calm = (1 << 40) - (1 << 20) if operator is f.always else 0
    words = ([(calm, F(0))] + [(calm | 1 << k, F(0)) for k in one] for one in order)
    return monitor, calm, [list(shapes_along(monitor, word))[-1] for word in words]


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("operator", [f.eventually, f.always])
@pytest.mark.parametrize("interval", [Interval(F(0), F(9)), Interval(F(3)), Interval(F(3), F(9))])
def test_a_letter_splits_only_on_the_obligations_that_it_touches(interval, operator, together):
    orders = [range(20), range(20)[::-1]]
    monitor, calm, (shape, reordered) = pending(interval, operator, orders, together)
    assert shape is reordered
    assert shape.slots == 20
    assert monitor.timely(shape, calm) == [((), shape, tuple(range(21)))]
    assert len(monitor.timely(shape, calm ^ 1 << 25)) <= 3
