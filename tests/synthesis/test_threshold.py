"""The search for a threshold, with a comparison in place of the game."""

import random
from fractions import Fraction
from types import SimpleNamespace

import pytest

from gocos_pl.base.budget import Budget
from gocos_pl.base.intervals import Interval
from gocos_pl.mtl.formula import TRUE
from gocos_pl.synthesis.families import Family
from gocos_pl.synthesis.probes import Probes
from gocos_pl.synthesis.tasks import Task
from gocos_pl.synthesis.threshold import Bracket, simplest
from gocos_pl.synthesis.tightening import tightening

RESOLUTION = Fraction(1, 1000)


def search(threshold, closed):
    probes = []

    def above(value):
        probes.append(value)
        return value > threshold or (closed and value == threshold)

    bracket = Bracket(above)
    bracket.probe(Fraction(0))
    bracket.widen(Fraction(0))
    return *bracket.narrow(lambda: Fraction(1), lambda: RESOLUTION, likely_high=True), probes


@pytest.mark.parametrize("closed", [True, False])
def test_it_finds_each_simple_fraction_and_asks_nothing_twice(closed):
    rng = random.Random(0)
    for _ in range(200):
        threshold = Fraction(rng.randrange(1, 10 ** rng.randrange(1, 12)), rng.randrange(1, 13))
        low, high, probes = search(threshold, closed)
        assert low <= threshold <= high <= low + RESOLUTION
        assert simplest(low, high) == threshold
        assert len(set(probes)) == len(probes)


def test_a_whole_threshold_takes_one_probe_beside_it():
    probes = search(666, closed=True)[2]
    assert [value for value in probes if value % 1] == [666 - RESOLUTION]


@pytest.mark.parametrize("patient", [True, False])
def test_probes_of_any_cost_give_the_threshold_or_a_true_bracket(patient, monkeypatch):
    def member(value, budget):
        return value, Task(TRUE, "finish")

    def decided(value, task, budget, executor):
        cost = random.Random(f"{seed} {value}").choice(costs)
        budget.nodes += (spent := min(cost, budget.nodes_left + 1))
        above = value is None or value > threshold or (value == threshold and attained == eases)
        verdict = "controllable" if above == eases else "uncontrollable"
        return SimpleNamespace(
            verdict=verdict if spent == cost else "unknown",
            problem=SimpleNamespace(arena=SimpleNamespace(scale=1)),
            outcome=SimpleNamespace(limit="too hard", scale=1),
            controller=lambda: verdict,
        )

    monkeypatch.setattr("gocos_pl.synthesis.probes.decision", decided)
    monkeypatch.setattr(Probes, "recurrence", lambda *_: [])
    exact = abandoned = 0
    for seed in range(100):
        rng = random.Random(seed)
        threshold = Fraction(rng.randrange(1, 10 ** rng.randrange(1, 5)), rng.randrange(1, 8))
        eases, attained, infinity, dear = (rng.random() < 0.5 for _ in range(4))
        costs = [1] * rng.randrange(6) + [1000, 5000, 50_000]
        family = Family("t", eases, Interval(), member, 1, infinity, far_is_dear=dear)
        found = tightening(family, None, Budget(3600 if patient else None))
        low, high = found.bracket
        assert (low or 0) <= threshold <= (high or threshold)
        if found.controller != "controllable":  # only the user's patience follows receding losses
            assert not patient and "perhaps none is controllable" in found.notes[0]
            abandoned += 1
        if found.verdict != "unknown":
            assert (found.value, found.attained) == (threshold, attained), seed
            exact += 1
    assert exact == 100 if patient else 0 < exact < 100
    assert abandoned <= 5
