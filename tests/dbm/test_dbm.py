"""Each operation on zones and federations, against its definition at sampled points.

Points count eighths of a tick and lie on quarters, so that every boundary and every open interval
between two boundaries holds a sampled delay.
"""

import random
from fractions import Fraction
from itertools import product

import pytest
import textbook
from sampling import seeds

from gocos_pl.dbm import federation
from gocos_pl.dbm.constraints import (
    INF,
    add,
    add_weakly,
    bound,
    complement,
    constant_of,
    delays,
    greatest,
    is_strict,
    renamed,
    satisfies,
    shifted,
    span,
)
from gocos_pl.dbm.zone import Zone, irredundant, zone_of

SIZE, TICK, GREATEST = 4, 8, 3
DELAYS = range((3 * GREATEST + 2) * TICK)


@pytest.fixture(params=seeds(range(4), 2))
def rng(request):
    return random.Random(request.param)


def meets(point, constraints):
    return all(
        point[i] - point[j] <= (b >> 1) * TICK if b & 1 else point[i] - point[j] < (b >> 1) * TICK
        for i, j, b in constraints
    )


def inside(point, zones):
    """Straight from the matrices."""
    return any(
        meets(point, ((k // z.size, k % z.size, b) for k, b in enumerate(z.matrix) if b != INF))
        for z in zones
        if z is not None
    )


def later(point, delay):
    return (0, *(value + delay for value in point[1:]))


def some_constraints(rng):
    found = []
    for _ in range(rng.randint(1, 4)):
        i, j = rng.sample(range(SIZE), 2)
        constant = rng.randint(-GREATEST * bool(j), GREATEST * bool(i))
        found.append((i, j, bound(constant, rng.random() < 0.5)))
        if rng.random() < 0.2:
            found[-1:] = [(i, j, bound(constant, False)), (j, i, bound(-constant, False))]
    return tuple(found)


def some_zone(rng):
    while (zone := Zone.universe(SIZE).constrain(some_constraints(rng))) is None:
        pass
    return zone


def some_zones(rng):
    return [some_zone(rng) for _ in range(rng.randint(1, 3))]


def points(rng, count=60):
    for _ in range(count):
        step = rng.choice([2, 4, 8])
        yield (0, *(rng.randrange(0, (GREATEST + 2) * TICK, step) for _ in range(SIZE - 1)))


def test_lowest(rng):
    for zone in (some_zone(rng) for _ in range(100)):
        point = zone.lowest(4 * TICK)
        assert all(value % 2 == 0 for value in point)
        assert inside([Fraction(value, 4) for value in point], [zone])


def assert_canonical(zones):
    for zone in filter(None, zones):
        n, m = zone.size, zone.matrix
        for i, j, k in product(range(n), repeat=3):
            if INF not in (m[i * n + k], m[k * n + j]):
                first, second = m[i * n + k], m[k * n + j]
                assert m[i * n + j] <= 2 * (first // 2 + second // 2) + (first & second & 1)


def test_constraining_and_describing(rng):
    for _ in range(150):
        constraints = some_constraints(rng) + some_constraints(rng)
        zone = Zone.universe(SIZE).constrain(constraints)
        assert_canonical([zone])
        for point in points(rng, 20):
            assert inside(point, [zone]) == meets(point, constraints)
        if zone:
            assert Zone.universe(SIZE).constrain(zone.constraints()) == zone
            assert Zone.universe(SIZE).constrain(zone.essential(constraints)) == zone
            assert set(zone.essential(constraints)) <= set(constraints)
            assert zone_of(SIZE, irredundant(constraints)) == zone
            assert set(irredundant(constraints)) <= set(constraints)


def test_intersection_subtraction_and_merging(rng):
    for _ in range(40):
        first, second = some_zones(rng), some_zones(rng)
        both = federation.intersection(first, second)
        only = federation.subtraction(first, second)
        whole = federation.merged(both + only)
        assert_canonical(both + only + whole)
        for point in points(rng):
            assert inside(point, both) == (inside(point, first) and inside(point, second))
            assert inside(point, only) == (inside(point, first) and not inside(point, second))
            assert inside(point, whole) == inside(point, first)


def test_inclusion(rng):
    for _ in range(60):
        first, second = some_zones(rng), some_zones(rng)
        pieces = federation.intersection(first, second) + federation.subtraction(first, second)
        assert federation.includes(pieces, first)
        if any(inside(p, second) and not inside(p, first) for p in points(rng)):
            assert not federation.includes(first, second)
        assert first[0].includes(second[0]) == federation.includes(first[:1], second[:1])


def test_two_halves_of_a_zone_merge_again(rng):
    for _ in range(100):
        zone, (i, j, b) = some_zone(rng), some_constraints(rng)[0]
        halves = [zone.constrain([(i, j, b)]), zone.constrain([(j, i, 1 - b)])]
        assert federation.merged(filter(None, halves)) == [zone]


def test_delay_and_its_inverse(rng):
    for _ in range(15):
        zones = some_zones(rng)
        future, past = [zone.future() for zone in zones], [zone.past() for zone in zones]
        strictly = [zone.future(strictly=True) for zone in zones]
        assert_canonical(future + past + strictly)
        for point in points(rng, 25):
            ago = [d for d in range(min(point[1:]) + 1) if inside(later(point, -d), zones)]
            assert inside(point, future) == bool(ago)
            assert inside(point, strictly) == any(ago)
            assert inside(point, past) == any(inside(later(point, d), zones) for d in DELAYS)


def test_reset_renaming_and_their_inverse(rng):
    for _ in range(30):
        zones = some_zones(rng)
        update = (0, *(rng.randrange(SIZE) for _ in range(SIZE - 1)))
        image = [zone.image(update) for zone in zones]
        preimage = textbook.preimage(zones, update, SIZE)
        assert_canonical(image + preimage)
        free = [k for k in range(1, SIZE) if k not in update]
        for point in points(rng, 30):
            after = tuple(point[k] for k in update)
            assert inside(point, preimage) == inside(after, zones)
            assert meets(point, renamed(zones[0].constraints(), update)) == inside(after, zones[:1])
            if inside(point, zones):
                assert inside(after, image)
            elif len(free) < 2 and inside(after, image):
                sources = (
                    tuple(value if k in free else point[k] for k in range(SIZE)) for value in DELAYS
                )
                assert any(inside(source, zones) for source in sources)


def test_safe_timed_predecessor(rng):
    for _ in range(15):
        good, bad = some_zones(rng), some_zones(rng)
        found = textbook.safe_timed_predecessor(good, bad)
        for point in points(rng, 25):
            ray = (later(point, delay) for delay in DELAYS)
            first = next((p for p in ray if inside(p, good + bad)), None)
            assert inside(point, found) == (first is not None and not inside(first, bad))


def test_the_valuations_that_stay_inside_for_a_while(rng):
    for _ in range(15):
        zones = some_zones(rng)
        found = textbook.throughout(zones, 2, SIZE)
        for point in points(rng, 25):
            stays = all(inside(later(point, delay), zones) for delay in range(2 * TICK + 1))
            assert inside(point, found) == stays


def test_supersets(rng):
    for _ in range(60):
        one, other = some_zone(rng), some_zone(rng)
        assert_canonical([one.widened(other), one.extrapolated(1)])
        for larger in (one.hull(other), one.widened(other)):
            assert larger.includes(one)
            assert larger.includes(other)
        assert one.extrapolated(1).includes(one)
        assert one.extrapolated(3 * GREATEST) == one


def test_delays_along_a_ray(rng):
    for _ in range(40):
        constraints, deadline = some_constraints(rng), ((1, 0, bound(2, rng.random() < 0.5)),)
        for point in points(rng, 8):
            low, high = span(point, TICK, constraints)
            window = delays([Fraction(value, TICK) for value in point], constraints, deadline)
            for delay in DELAYS:
                holds = meets(later(point, delay), constraints)
                allowed = delay == 0 or meets(later(point, delay), deadline)
                assert (low <= delay <= high) == holds
                assert (window is not None and Fraction(delay, TICK) in window) == (
                    holds and allowed
                )


def test_the_operations_on_one_bound():
    def meets(eighths, limit):
        return satisfies((0, eighths), TICK, [(1, 0, limit)])

    bounds = list(product(range(-2, 3), (False, True)))
    for constant, strict in bounds:
        limit = bound(constant, strict)
        assert (constant_of(limit), is_strict(limit)) == (constant, strict)
        assert shifted(limit, -3) == bound(constant - 3, strict)
        for value in range(-3 * TICK, 3 * TICK):
            met = value < constant * TICK or (value == constant * TICK and not strict)
            assert met == meets(value, limit) == (value <= greatest(limit, TICK))
            assert met != meets(-value, complement(limit))
        for other, tight in bounds:
            assert add(limit, bound(other, tight)) == bound(constant + other, strict or tight)
            weak = add_weakly(limit, bound(other, tight))
            assert weak == bound(constant + other, strict and tight)
