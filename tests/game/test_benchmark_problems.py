"""The benchmarks' problems and peers: their verdicts, and the work in nodes that they take."""

import json
import random

import cpsat
import families
import jobshops
import measure
import morris
import networks
import projects
import public
import pytest
import targets
from player import assert_lost_run, assert_wins_plays
from sampling import sized
from support import family

import gocos_pl

LARGE = ("railroad 1 1 1", "railroad 2 2 2")
TACOS_LOCATIONS = {"conveyor_belt": 384, "fischer_2": 279}


@pytest.mark.parametrize("plant", targets.PLANTS, ids=lambda plant: plant.name)
def test_plants(plant):
    name, problem = plant.name, gocos_pl.load(text=plant.text)
    for engine in ("zones",) if name in LARGE else ("zones", "regions"):
        result = gocos_pl.synthesize(problem, engine=engine)
        assert (result.objective, result.engine) == ("safe", engine)
        assert result.verdict == plant.truth
        if plant.truth == "uncontrollable":
            assert_lost_run(problem, result.losing_run)
            continue
        assert_wins_plays(problem, result.controller, plays=3)
        if name in TACOS_LOCATIONS:
            assert result.controller.size <= TACOS_LOCATIONS[name] / 10


@pytest.mark.parametrize("scale", sized([1, 10_000], [1, 10, 1000, 10_000]))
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


def wins(text):
    verdict = gocos_pl.synthesize(gocos_pl.load(text=text)).verdict
    assert verdict != "unknown"
    return verdict == "controllable"


@pytest.mark.parametrize(
    ("name", "controllable"),
    [
        ("unrelated 3", False),
        # Three sites cost 90 of 100, so they take 3 · 12. The fourth needs a charge of 40 too.
        ("battery 3 36", True),
        ("battery 3 35", False),
        ("battery 4 88", True),
        ("battery 4 87", False),
        # The assistant may report at 100, and then the carrier may still need 100.
        ("logistics 0 300", True),
        ("logistics 0 180", False),
        ("service 2 10 0", True),
        ("service 2 10 1", False),
        ("trains 2", True),
        ("sorter 5000", True),
    ],
)
def test_small_tasks_of_the_field(name, controllable):
    assert wins(families.text(name)) == controllable


def saved_network(path, contingent, required):
    keys = ("type", "first_node", "second_node", "min_duration", "max_duration")
    links = [("stcu", *link) for link in contingent] + [("stc", *link) for link in required]
    points = sorted({point for link in links for point in link[1:3]})
    data = {
        "nodes": [{"node_id": point} for point in points],
        "constraints": [dict(zip(keys, link, strict=True)) for link in links],
    }
    path.write_text(json.dumps(data))
    return path


TASK, NEXT_TASK = (1, 2, 2, 5.5), (3, 4, 1, 2)


@pytest.mark.parametrize(
    ("contingent", "required", "controllable"),
    [
        pytest.param([TASK], [(2, 3, 1, 1)], True, id="reacting"),
        pytest.param([TASK], [(3, 2, 1, 4.5)], True, id="acting early enough for any end"),
        pytest.param([TASK], [(3, 2, 1, 4.4)], False, id="having to know the end"),
        pytest.param([TASK], [(2, 3, -4.5, -1)], True, id="the same in reverse"),
        pytest.param([TASK], [(2, 3, -4.4, -1)], False, id="too narrow in reverse"),
        pytest.param([TASK], [(2, 3, -1, 1), (1, 3, 0, 4.5)], True, id="waiting"),
        pytest.param([TASK], [(2, 3, -1, 1), (1, 3, 0, 4.4)], False, id="no time to wait"),
        pytest.param([TASK], [(1, 2, 3, "inf")], False, id="squeezing a task"),
        pytest.param([TASK, NEXT_TASK], [(2, 3, 0, "inf"), (1, 4, 0, 7.5)], True, id="in time"),
        pytest.param([TASK, NEXT_TASK], [(2, 3, 0, "inf"), (1, 4, 0, 7.49999)], False, id="late"),
        pytest.param([], [(1, 2, 1, 2), (2, 3, 1, 2), (1, 3, 5, 6)], False, id="inconsistent"),
    ],
)
def test_small_networks(tmp_path, contingent, required, controllable):
    network = networks.read(saved_network(tmp_path / "network.json", contingent, required))
    assert morris.DistanceGraph(network).controllable() == controllable
    assert wins(networks.domain(network)) == controllable


def test_morris_and_the_game_agree_on_random_networks(tmp_path):
    """Bounds are drawn from the reals, as only the game orders the steps of one instant."""
    rng, verdicts = random.Random(1), []
    for _ in range(16):
        tasks = [(k, k + 1, rng.uniform(1, 2), rng.uniform(2, 4)) for k in (1, 3)]
        pairs = rng.sample([(1, 3), (1, 4), (2, 3), (2, 4), (2, 5), (5, 4)], 3)
        required = [(*pair, rng.uniform(-2, 2), rng.uniform(2, 5)) for pair in pairs]
        network = networks.read(saved_network(tmp_path / "network.json", tasks, required))
        verdicts.append(morris.DistanceGraph(network).controllable())
        assert wins(networks.domain(network)) == verdicts[-1], network
    assert 3 <= sum(verdicts) <= 13


SHOP = "# Two jobs on two machines\n2 2\n0 3 1 2\n0 2 1 4\n"


@pytest.mark.parametrize("spread", [0, 50])
def test_a_job_shop_is_controllable_from_its_least_due_time(tmp_path, spread):
    (path := tmp_path / "shop").write_text(SHOP)
    shop = jobshops.read(path)
    assert shop == [[(0, 3), (1, 2)], [(0, 2), (1, 4)]]
    # The second job goes first, and then machine 1 is busy from 2 to 8.
    for due, verdict in ((8, "controllable"), (7, "uncontrollable")):
        assert cpsat.verdict(shop, due, 60) == verdict
        assert wins(jobshops.domain(shop, due, spread)) == (verdict == "controllable")


def test_a_failure_costs_a_job_shop_its_longest_operation(tmp_path):
    (path := tmp_path / "shop").write_text(SHOP)
    shop = jobshops.read(path)
    assert [cpsat.failing_verdict(shop, due, 60) for due in (11, 12)] == [
        "uncontrollable",
        "unknown",
    ]
    assert [wins(jobshops.domain(shop, due, 0, failures=1)) for due in (11, 12)] == [False, True]


PSPLIB = """\
jobs (incl. supersource/sink ):  5
pronr.  #jobs rel.date duedate tardcost  MPM-Time
 1 3 0 9 0 9
PRECEDENCE RELATIONS:
 1 1 2 2 3
 2 1 1 4
 3 1 1 5
 4 1 1 5
 5 1 0
REQUESTS/DURATIONS:
------------
 1 1 0 0
 2 1 2 2
 3 1 3 2
 4 1 4 1
 5 1 0 0
RESOURCEAVAILABILITIES:
 R 1
 3
"""
LAGS = """\
3 1 0 0
0 1 2 1 2 [0] [0]
1 1 1 3 [3]
2 1 1 4 [3]
3 1 2 1 4 [-3] [4]
4 1 0
0 1 0 0
1 1 2 2
2 1 3 2
3 1 4 2
4 1 0 0
3
"""


@pytest.mark.parametrize(("name", "text", "least"), [("a.sm", PSPLIB, 6), ("a.sch", LAGS, 10)])
def test_a_project_is_controllable_from_its_least_due_time(tmp_path, name, text, least):
    """In the first, two tasks overlap. In the second none can, and the lag leaves a gap of 1."""
    (path := tmp_path / name).write_text(text)
    plan = projects.read(path)
    for due, verdict in ((least, "controllable"), (least - 1, "uncontrollable")):
        assert cpsat.project_verdict(plan, due, 60) == verdict
        assert wins(projects.domain(plan, due, 20)) == (verdict == "controllable")


def test_public_problems_are_found_by_name_at_any_depth(tmp_path):
    (deep := tmp_path / "clone [1]" / "instances").mkdir(parents=True)
    (deep / "ft06").write_text(SHOP)
    (deep / "other.json").write_text("not ours")
    saved_network(deep / "uncontrollable7.json", [TASK], [])
    saved_network(deep.parent / "dynamic21.json", [TASK], [])
    data = public.Data(deep.parent)
    assert [(one.name, one.truth) for one in data.uncontrollable + data.stretch + data.shops] == [
        ("uncontrollable7", "uncontrollable"),
        ("dynamic21", "controllable"),
        ("ft06 55 0", "controllable"),
        ("ft06 54 0", "uncontrollable"),
        ("ft06 55 20", "controllable"),
        ("ft06 54 20", "uncontrollable"),
    ]
    assert {"dynamic5.json", "la01"} <= set(data.missing)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("notes.txt", "", "holds none of the public problems"),
        ("la01", "<html>", "la01: this is no job shop"),
        ("la01", "2 1\n0 3\n", "announces 2 jobs, and holds 1"),
        ("la01", "1 2\n0 3 0 4\n", "job 1 must give a time for each"),
        ("j301_1.sm", "<html>", "j301_1.sm: this is no project"),
        ("j301_1.sm", PSPLIB.replace("3 1 3 2", "3 1 3"), "must give a time and 1 needs"),
        ("lags10_4.sch", LAGS.replace(" [3]", "", 1), "task 1 must have one mode"),
        ("dynamic5.json", "{", "dynamic5.json: Expecting"),
        ("dynamic5.json", "[]", "no network in HEATlab's JSON"),
        ("dynamic5.json", [TASK, (2, 3, 1, 2)], "share a node"),
        ("dynamic5.json", [(1, 2, 3, 2)], "allows no length"),
        ("dynamic5.json", [(1, 2, -1, 2)], "negative or an infinite bound"),
    ],
)
def test_bad_public_data_is_named(tmp_path, name, content, message):
    if isinstance(content, str):
        (tmp_path / name).write_text(content)
    else:
        saved_network(tmp_path / name, content, [])
    with pytest.raises(public.BadData, match=message):
        public.Data(tmp_path)
    with pytest.raises(public.BadData, match="is not a folder"):
        public.Data(tmp_path / name)


@pytest.mark.parametrize(
    ("verdict", "seconds", "megabytes", "limit", "shown"),
    [
        ("controllable", 4, 50, 10, "4.0 s"),
        ("controllable", 6, 50, 10, "6.0 s, MISSED"),
        ("controllable", 4, 2000, 10, "4.0 s, 2000 MB, MISSED"),
        ("uncontrollable", 1, 50, 10, "uncontrollable, WRONG"),
        ("unknown", 10.2, 50, 10, "none in 10 s, MISSED"),
        ("unknown", 3, 50, 10, "unknown after 3.0 s, MISSED"),
        ("unknown", 2.2, 50, 2, "none in 2 s"),
    ],
)
def test_marks_against_a_target_of_five_seconds(
    tmp_path, verdict, seconds, megabytes, limit, shown
):
    found = measure.Measurement(seconds, megabytes, {"verdict": verdict}, limit)
    assert measure.Timer(tmp_path).judged(found, "controllable", 5) == shown
