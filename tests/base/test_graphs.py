"""The graph routines, against their definitions."""

import itertools
import random

import pytest

from gocos_pl.base.graphs import (
    before_cycles,
    components,
    postorder,
    propagate,
    reachable,
    topological,
)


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


def random_graph(seed):
    """With the pairs that a path of one arc or more joins, by Warshall's algorithm."""
    rng = random.Random(seed)
    graph = {vertex: rng.sample(range(7), rng.randrange(3)) for vertex in range(7)}
    paths = {(vertex, other) for vertex in graph for other in graph[vertex]}
    for via, first, last in itertools.product(graph, repeat=3):
        if (first, via) in paths and (via, last) in paths:
            paths.add((first, last))
    return graph, paths


@pytest.mark.parametrize("seed", range(20))
def test_both_walks_meet_once_all_that_a_path_leads_to(seed):
    graph, paths = random_graph(seed)
    expected = sorted({0, 1} | {last for first, last in paths if first < 2})
    assert sorted(reachable([0, 1, 0], graph.get)) == expected
    order = list(postorder([0, 1, 0], graph.get))
    assert sorted(order) == expected
    for vertex in order:
        for other in graph[vertex]:
            assert order.index(other) < order.index(vertex) or (other, vertex) in paths


@pytest.mark.parametrize("seed", range(20))
def test_components_and_cycles_are_those_of_the_paths(seed):
    graph, paths = random_graph(seed)
    found = components([(vertex, other) for vertex in graph for other in graph[vertex]])
    assert found.keys() == {vertex for pair in paths for vertex in pair}
    for one, other in itertools.combinations(found, 2):
        assert (found[one] == found[other]) == ({(one, other), (other, one)} <= paths)
    assert before_cycles(graph) == {first for first, last in paths if (last, last) in paths}


def test_an_endless_graph_is_walked_only_as_far_as_it_is_read():
    asked = []
    walk = reachable([1], lambda n: asked.append(n) or (2 * n, 2 * n + 1))
    assert list(itertools.islice(walk, 5)) == [1, 2, 3, 4, 5]
    assert asked == [1, 2, 3, 4]
