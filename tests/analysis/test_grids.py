"""Lost runs have simple times."""

import random
from fractions import Fraction
from itertools import pairwise, permutations

import gocos_pl
from gocos_pl.analysis.grids import simplest_times
from gocos_pl.dbm.constraints import bound, meets


def test_the_times_keep_every_bound_and_get_no_finer():
    for seed in range(200):
        rng = random.Random(seed)
        times = [Fraction(0), *sorted(Fraction(rng.randrange(4096), 512) for _ in range(5))]
        bounds = [(k - 1, k, bound(0, False)) for k in range(1, 6)]
        for i, j in rng.sample(list(permutations(range(6), 2)), 12):
            gap = times[i] - times[j]
            bounds.append((i, j, bound(gap // 1 + 1, True)))
        found = simplest_times(times, bounds, rng.choice([1, 2, 4]))
        assert found[0] == 0 and meets(found, bounds)
        # Six times have at most six fractional parts, which eighths of a tick can keep apart.
        assert all((8 * time).denominator == 1 for time in found)


def test_whole_units_go_before_earlier_ticks():
    after_three_ticks = [(0, 1, bound(-3, True))]
    assert simplest_times([Fraction(0), Fraction(4)], after_three_ticks, 10) == [0, 10]


def test_a_run_that_is_lost_by_a_hair_does_not_halve_its_steps():
    text = """prim_action(a). poss(a, true). duration(a, 1, 2). proc(main, [a, a, a, a, a, a, b]).
    prim_action(b). poss(b, true)."""
    controller = gocos_pl.synthesize(gocos_pl.load(text=text), slack="1/4").controller
    strict = gocos_pl.load(text=text, require="eventually([0, 13.5], occurs(b))")
    run = gocos_pl.verify(strict, controller).run
    times = [0, *(event.time for event in run.events)]
    assert [later - sooner for sooner, later in pairwise(times)] == [0.25, 2] * 6 + [0.25]
    assert run.summary.endswith("came at 13.75; 5 earlier actions were late too")
