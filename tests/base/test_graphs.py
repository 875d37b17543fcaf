"""The graph routines, against their definitions."""

import itertools
import random

import pytest

from gocos_pl.base.graphs import propagate, topological


@pytest.mark.parametrize("seed", range(20))
def test_the_order_is_the_least_that_keeps_the_arcs(seed):
    rng = random.Random(seed)
    earlier = [rng.sample(range(5), rng.randrange(2)) for _ in range(5)]
    keys = rng.sample(range(5), 5)
    orders = [
        order
        for size in range(6)
        for order in itertools.permutations(range(5), size)
        if all(set(earlier[vertex]) <= set(order[:k]) for k, vertex in enumerate(order))
    ]
    best = min(orders, key=lambda order: (-len(order), [keys[vertex] for vertex in order]))
    assert topological(earlier, keys) == list(best)
    assert tuple(topological(earlier)) in [one for one in orders if len(one) == len(best)]


@pytest.mark.parametrize("seed", range(20))
def test_the_times_are_the_least_solution(seed):
    rng = random.Random(seed)
    arcs = [[(rng.randrange(4), rng.randint(-2, 3)) for _ in range(2)] for _ in range(4)]
    solutions = [
        times
        for times in itertools.product(range(7), repeat=4)
        if all(times[v] - times[w] <= gap for v, own in enumerate(arcs) for w, gap in own)
    ]
    times = [0] * 4
    assert propagate(times, arcs, range(4), 100) == bool(solutions)
    assert not solutions or tuple(times) == min(solutions, key=sum)
