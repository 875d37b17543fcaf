"""The files for UPPAAL and TChecker allow what the controller does, and nothing else.

The same walks check that the plain rules of the pictures give the controller's advice.
"""

import copy
import random
import tempfile
from collections import Counter
from fractions import Fraction

import pytest
from exported import READERS
from samples import arbitrary, built, chain, solved
from sampling import sized

import gocos_pl
from gocos_pl.base.intervals import Interval
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.dbm.constraints import bound, meets
from gocos_pl.output.export import unfolding
from gocos_pl.output.export.plain import plain

SEEDS = sized(12, 24)
NAMES = [
    "camera_robot",
    "elevator",
    "household",
    "level_crossing",
    "deadline_already_past",
    "dense_time",
    "exogenous_repair",
    "fractions_met",
    "three_own_clocks",
    "awkward",
    "train_gate",
]


def window_of(move):
    return Interval(move.earliest, move.latest, move.earliest_open, move.latest_open)


def clocks_at(run, time):
    return [0, *((time - reset) * run._scale for reset in run._resets[1:])]


def may_wait(run, time):
    move = run.advise()
    timely = time == run.time or meets(clocks_at(run, time), run._location.deadline)
    return timely and not (move and window_of(move).ends_before(time))


def may_happen(run, action, time, forever):
    """By the rules of the game, with the run as the judge of what is advised."""
    move, steps = run.advise(), [s for s in run._location.transitions if s.action == action]
    if not any(meets(clocks_at(run, time), s.guard) for s in steps) or not may_wait(run, time):
        return False
    if steps[0].owner == "controller":
        return bool(move) and move.action == action and time in window_of(move)
    return forever or not (steps[0].owner == "exogenous" and run.finished and move is None)


def times_to_try(run, rng):
    """Every bound is a whole number of ticks after a reset."""
    limits = [abs(limit >> 1) for _, _, limit in run._location.all_constraints()]
    ticks = [0, rng.randrange(5), *rng.sample(limits, min(3, len(limits)))]
    times = {rng.choice(run._resets) + Fraction(tick, run._scale) for tick in ticks}
    move = run.advise()
    times |= {run.time, run.deadline, *((move.time, move.earliest, move.latest) if move else ())}
    hair = Fraction(1, 4 * run._scale)
    near = {time + shift for time in times - {None} for shift in (-hair, 0, hair)}
    return sorted(time for time in near if time >= run.time)


def walk(controller, twin, automata, world, rng, seen, length):
    run, states = controller.start(world), [automaton.start(world) for automaton in automata]
    twin, forever = twin.start(world), controller.objective == "forever"
    actions = sorted({"none", *(s.action for one in run._locations for s in one.transitions)})
    for _ in range(length):
        assert twin.advise() == run.advise()
        pairs = list(zip(automata, states, strict=True))
        assert all(one.places[state.place].final == run.finished for one, state in pairs)
        assert all(one.places[state.place].idle == (forever and run.idle) for one, state in pairs)
        seen["urgent"] += automata[0].places[states[0].place].urgent
        options = []
        tried = sorted({s.action for s in run._location.transitions} | {rng.choice(actions)})
        for time in times_to_try(run, rng):
            assert all(one.can_wait(state, time) == may_wait(run, time) for one, state in pairs)
            for action in tried:
                after = [one.successors(state, action, time) for one, state in pairs]
                allowed = may_happen(run, action, time, forever)
                assert [len(found) for found in after] == [allowed] * len(after), (action, time)
                seen["allowed" if allowed else "refused"] += 1
                if allowed:
                    options += follow(run, action, time, [found[0] for found in after], seen)
        if not options:
            return
        run, states, action = rng.choice(options)
        twin.observe(action, run.time)


def follow(run, action, time, states, seen):
    run = copy.copy(run)
    try:
        run.observe(action, time)
    except gocos_pl.ObservationError:
        assert all(state.place == "lost" for state in states)
        seen["lost"] += 1
        return []
    assert all(state.place != "lost" for state in states)
    return [(run, states, action)]


def compare(controller, walks, length):
    automata = [read(controller.export(name)) for name, read in READERS.items()]
    twin, seen = Controller(plain(contents_of(controller))), Counter()
    for seed in range(walks):
        world = seed % len(controller.worlds)
        walk(controller, twin, automata, world, random.Random(seed), seen, length)
    return seen


@pytest.mark.parametrize("name", NAMES)
def test_a_synthesized_controller_and_its_files_have_the_same_runs(name):
    seen = compare(solved(name).controller, walks=sized(2, 4), length=30)
    assert seen["allowed"] and seen["refused"] and not seen["lost"]
    assert bool(seen["urgent"]) == (name == "deadline_already_past")


@pytest.fixture(params=["fixed", "swapped"])
def either_clocks(request, monkeypatch):
    if request.param == "swapped":
        monkeypatch.setattr(unfolding, "SPARE_PLACINGS", -(10**6))


def test_so_have_controllers_that_rename_copy_and_compare_clocks(either_clocks):
    seen = sum((compare(arbitrary(seed), walks=2, length=6) for seed in range(SEEDS)), Counter())
    assert min(seen[kind] for kind in ("allowed", "refused", "lost", "urgent")) > 5


@pytest.mark.parametrize("form", READERS)
def test_simulated_runs_replay_in_the_file_of_their_world_alone(form):
    result = solved("household")
    for play in gocos_pl.simulate(result.problem, result.controller, runs=4):
        automaton = READERS[form](result.controller.export(form, play.run.world))
        assert list(automaton.starts) == [play.run.world]
        state = automaton.start(play.run.world)
        for event in play.run.events:
            [state] = automaton.successors(state, event.action, event.time)
        assert automaton.places[state.place].final


@pytest.mark.parametrize(
    ("form", "tool", "largest"),
    [("uppaal", "UPPAAL", 2**28 - 1), ("tchecker", "TChecker", 2**29 - 1)],
)
def test_a_constant_that_is_too_large_is_refused_by_name(form, tool, largest):
    def waiting(ticks):
        rule = Rule((), "a", ((0, 1, bound(-ticks, False)),))
        step = Transition("a", "controller", (), (), (0, 0), 0)
        return built([Location(False, ("k",), (), (rule,), (step,))], scale=1000)

    assert str(largest) in waiting(largest).export(form)
    with pytest.raises(gocos_pl.FormatError, match=f"{tool} cannot hold .* 1/1000"):
        waiting(largest + 1).export(form)


def test_an_endless_controller_is_not_copied_for_each_order_of_its_clocks():
    controller = solved("train_gate").controller
    assert len(READERS["uppaal"](controller.export("uppaal")).places) < 3 * controller.size


def test_nor_is_a_queue_of_obligations():
    size = 7
    names, same = ("age",) * size, range(size + 1)
    due = ((size, 0, bound(9, False)),)
    served = [(0, 0, *same[1:gone], *same[gone + 1 :]) for gone in same[1:]]
    steps = tuple(Transition(f"a({k})", "exogenous", due, (), u, 0) for k, u in enumerate(served))
    queue = built([Location(False, names, (), (Rule((), None, ()),), steps)])
    for form, read in READERS.items():
        assert len(read(queue.export(form)).places) <= 2
    assert min(compare(queue, walks=2, length=12)[kind] for kind in ("allowed", "refused"))


def test_an_unfolding_that_is_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(unfolding, "MOST_STATES", 3)
    with pytest.raises(gocos_pl.FormatError, match="UPPAAL would need more than 3 locations"):
        chain("abc").export("uppaal")


def test_an_unknown_format_or_world_is_refused():
    with pytest.raises(gocos_pl.FormatError, match="no format 'png'"):
        chain("a").export("png")
    with pytest.raises(ValueError, match="no world -1"):
        chain("a").export("dot", -1)


@pytest.fixture
def reaches(monkeypatch, tmp_path):
    """Asks TChecker itself."""
    tck_reach = pytest.importorskip("tcheckerpy.tools.tck_reach")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))  # it leaves its files behind

    def ask(system, label):
        found, statistics, _ = tck_reach.reach(system, tck_reach.Algorithm.COVREACH, labels=[label])
        assert "REACHABLE" in statistics
        return found

    try:
        ask("system:s\nprocess:p\nlocation:p:l{initial: : labels: here}\n", "here")
    except RuntimeError as error:
        if "OSError" not in str(error):
            raise
        pytest.skip("the library in tcheckerpy needs Linux on x86-64 with glibc 2.38 or later")
    return ask


@pytest.mark.parametrize("name", ["household", "deadline_already_past", "awkward"])
def test_tchecker_finds_a_run_that_finishes(name, reaches):
    assert reaches(solved(name).controller.export("tchecker"), "final")


def test_tchecker_accepts_a_controller_that_compares_clocks(reaches, either_clocks):
    def compares_clocks(controller):
        locations = contents_of(controller).locations
        return any(i and j for one in locations for i, j, _ in one.all_constraints())

    candidates = filter(compares_clocks, map(arbitrary, range(50)))
    controller = next(c for c in candidates if compare(c, walks=2, length=8)["lost"])
    assert reaches(controller.export("tchecker"), "lost")


def test_tchecker_confirms_a_requirement_and_refutes_a_tighter_one(reaches, either_clocks):
    system = solved("camera_robot").controller.export("tchecker")

    def grasps_after(limit):
        observer = f"""
clock:1:now
process:customer
location:customer:waiting{{initial:}}
location:customer:served{{}}
location:customer:late{{labels: late}}
edge:customer:waiting:served:a_end_grasp{{provided: now <= {limit}}}
edge:customer:waiting:late:a_end_grasp{{provided: now > {limit}}}
sync:controller@a_end_grasp:customer@a_end_grasp
"""
        return reaches(system + observer, "late")

    assert "Scale: 1." in system
    assert not grasps_after(12)
    assert grasps_after(9)
