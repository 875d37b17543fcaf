"""The verdicts of the plants and families, and the work that they take, counted in nodes."""

import pytest
from support import DOMAINS, ROOT, assert_lost_run, assert_wins_plays, family

import gocos_pl

PLANTS = ROOT / "benchmarks" / "plants"
LARGE = ("railroad_1_1_1", "railroad_2_2_2")
TACOS_LOCATIONS = {"conveyor_belt": 384, "fischer_2": 279}


@pytest.mark.parametrize("name", sorted(path.stem for path in PLANTS.glob("*.pl")))
def test_plants(name):
    problem = gocos_pl.load(PLANTS / f"{name}.pl")
    for engine in ("zones",) if name in LARGE else ("zones", "regions"):
        result = gocos_pl.synthesize(problem, engine=engine)
        assert (result.objective, result.engine) == ("safe", engine)
        if name == "railroad_1_1_1":
            assert result.verdict == "uncontrollable"
            assert_lost_run(problem, result.losing_run)
            continue
        assert result.verdict == "controllable"
        assert_wins_plays(problem, result.controller, plays=3)
        if name in TACOS_LOCATIONS:
            assert result.controller.size <= TACOS_LOCATIONS[name] / 10


@pytest.mark.parametrize("scale", [1, 10, 1000, 10_000])
@pytest.mark.parametrize("name", ["courier 1", "courier 3", "workshop 2", "workshop 3"])
def test_one_unit_decides_at_every_scale(name, scale):
    timely, late = family(f"{name} {scale} 0"), family(f"{name} {scale} 1")
    controller = gocos_pl.synthesize(timely, engine="zones").controller
    assert assert_wins_plays(timely, controller, plays=10)
    assert gocos_pl.verify(timely, controller).verdict == "verified"
    lost = gocos_pl.synthesize(late, engine="zones")
    assert lost.verdict == "uncontrollable"
    assert_lost_run(late, lost.losing_run)
    refuted = gocos_pl.verify(late, controller)
    assert refuted.verdict == "refuted"
    assert_lost_run(late, refuted.run)


@pytest.mark.parametrize("name", ["robot 2", "robot 2 1", "household 2", "courier 1 1 0"])
def test_regions_solve_the_small_members(name):
    problem = family(name)
    controller = gocos_pl.synthesize(problem, engine="regions").controller
    assert assert_wins_plays(problem, controller)


@pytest.mark.parametrize(
    "name", ["robot {} 1", "household {}", "courier 3 {} 0", "workshop 3 {} 0"]
)
def test_the_work_of_zones_does_not_grow_with_the_constants(name):
    small, large = (gocos_pl.synthesize(family(name.format(scale))) for scale in (10, 10_000))
    assert small.verdict == large.verdict == "controllable"
    assert large.nodes <= 2 * small.nodes


def test_the_work_of_zones_is_linear_in_the_parcels():
    few, many = (gocos_pl.synthesize(family(f"courier {n} 1000 1")) for n in (5, 50))
    assert many.verdict == "uncontrollable"
    assert many.nodes <= 12 * few.nodes


def test_the_work_of_zones_is_linear_in_the_laps_of_a_loop():
    few, many = (gocos_pl.synthesize(family(f"heartbeat {laps} 1")) for laps in (10, 100))
    assert few.verdict == many.verdict == "uncontrollable"
    assert many.nodes <= 12 * few.nodes
    problem = family("heartbeat 20 0")
    result = gocos_pl.synthesize(problem)
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    assert assert_wins_plays(problem, result.controller, most=1000)


@pytest.mark.parametrize("path", sorted(DOMAINS.glob("*.pl")), ids=lambda path: path.stem)
def test_bundled_domains(path):
    assert gocos_pl.check(path) == ([], [])
    problem = gocos_pl.load(path)
    result = gocos_pl.synthesize(problem)
    if path.read_text(encoding="utf-8").startswith("% Uncontrollable"):
        assert result.verdict == "uncontrollable"
    else:
        assert_wins_plays(problem, result.controller)
        assert gocos_pl.verify(problem, result.controller).verdict == "verified"
