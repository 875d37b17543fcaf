"""The scheduler's answers, held against trying all times."""

import random
from itertools import product

import pytest
from sampling import seeds

from gocos_pl.base.budget import Budget
from gocos_pl.errors import LimitReached
from gocos_pl.scheduling.problem import (
    Activity,
    Alternative,
    Cumulative,
    Infeasible,
    Lag,
    OptionalActivity,
    Project,
    Scheduled,
    Unsolved,
)
from gocos_pl.scheduling.solver import solve


def project(lengths, lags, amounts, capacities):
    """Task k runs from point 2k to 2k + 1. A lag is the least time from one start to another."""
    tasks = [Activity(2 * k, 2 * k + 1, length) for k, length in enumerate(lengths)]
    fixed = [lag for s, e, n in tasks for lag in (Lag(s, e, n), Lag(e, s, -n))]
    fixed += [Lag(2 * second, 2 * first, -least) for first, second, least in lags]
    resources = [
        Cumulative([(task, n) for task, n in zip(tasks, own, strict=True) if n], capacity)
        for own, capacity in zip(amounts, capacities, strict=True)
    ]
    return Project([0] * 2 * len(tasks), {}, fixed, resources)


def due(problem, time):
    return problem._replace(dues=dict.fromkeys(range(len(problem.releases)), time))


def keeps(problem, times):
    return all(times[b] - times[a] <= most for a, b, most in problem.lags) and all(
        sum(n for other, n in uses if times[other.start] <= times[one.start] < times[other.end])
        <= capacity
        for uses, capacity in problem.resources
        for one, _ in uses
    )


@pytest.mark.parametrize("seed", seeds(range(25), 12))
def test_the_least_makespan_is_that_of_trying_all_times(seed):
    dice = random.Random(seed)
    lengths = [dice.randint(1, 2) for _ in range(4)]
    lags = [(*dice.sample(range(4), 2), dice.randint(-2, 2)) for _ in range(2)]
    amounts = [[dice.randint(0, 3) for _ in lengths] for _ in range(2)]
    small = project(lengths, lags, amounts, [3, 4])
    every = (
        [time for start, n in zip(starts, lengths, strict=True) for time in (start, start + n)]
        for starts in product(range(7), repeat=4)
    )
    least = min((max(times) for times in every if keeps(small, times)), default=None)
    unit = dice.choice([1, 1000])
    scaled = [(a, b, n * unit) for a, b, n in lags]
    problem = project([n * unit for n in lengths], scaled, amounts, [3, 4])
    if dice.random() < 0.5:  # which leaves no common divisor
        problem = problem._replace(lags=[*problem.lags, Lag(0, 0, 1)])
    answer = solve(problem, "makespan", 100, Budget())
    if least is None:
        assert answer == Infeasible()
        return
    assert keeps(problem, answer.times)
    assert max(answer.times) == answer.bound == least * unit
    assert keeps(problem, solve(due(problem, least * unit), "any", 100, Budget()).times)
    assert solve(due(problem, least * unit - 1), "any", 100, Budget()) == Infeasible()
    assert max(solve(due(problem, 0), "tardiness", 100, Budget()).times) == least * unit
    assert (
        max(solve(due(problem, (least + 3) * unit), "earliness", 100, Budget()).times)
        == least * unit
    )


def test_an_alternative_goes_where_there_is_room():
    busy = Activity(0, 1, 5)
    here, there = OptionalActivity(0, 0, 0, 2), OptionalActivity(0, 1, 0, 6)
    fork = Alternative(2, 3, [[here], [there]])
    problem = Project([0] * 4, {}, [], [Cumulative([(busy, 1), (here, 1)])], [fork])
    answer = solve(problem, "makespan", 100, Budget())
    assert (answer.branches, answer.bound) == ([1], 6)
    assert solve(due(problem, 5), "any", 100, Budget()) == Infeasible()


def crowded(tasks, scale, seed=0):
    dice = random.Random(seed)
    lengths = [dice.randint(scale, 10 * scale) for _ in range(tasks)]
    amounts = [[dice.randint(1, 10) for _ in lengths] for _ in range(4)]
    return project(lengths, [], amounts, [17] * 4)


def test_a_fine_unit_takes_no_more_effort():
    problem = crowded(8, 1_000_000)
    least = solve(problem, "makespan", 100, Budget()).bound
    assert isinstance(solve(due(problem, least), "any", 100, Budget()), Scheduled)
    assert solve(due(problem, least - 1), "any", 100, Budget()) == Infeasible()


def test_a_call_ends_with_its_effort_and_with_the_budget():
    hard = crowded(40, 1)
    answer = solve(hard, "makespan", 1, Budget())
    assert 0 < answer.bound < max(answer.times)
    with pytest.raises(LimitReached, match="time limit"):
        solve(hard, "makespan", 10**6, Budget(0.2))


def test_numbers_that_could_overflow_decide_nothing():
    huge = project([1 << 62, (1 << 62) + 1], [], [[1, 1]], [1])
    assert solve(due(huge, 5), "any", 100, Budget()) == Unsolved()


def test_an_order_that_stands_a_delay():
    """Both orders meet the due times, but the short task must not wait for a slip."""
    problem = project([3, 1], [], [[1, 1]], [1])._replace(dues={1: 7, 3: 4}, delays=[(1, 3)])
    assert solve(problem, "any", 100, Budget()).times == [1, 4, 0, 1]
    assert solve(problem._replace(delays=[(1, 4)]), "any", 100, Budget()) == Infeasible()
