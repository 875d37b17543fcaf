"""The search for a threshold, with a comparison in place of the game."""

import random
from fractions import Fraction

import pytest

from gocos_pl.synthesis.threshold import Bracket, simplest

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
