"""A controller does no optional step that it can win without, and does not dawdle."""

import pytest
from support import DOMAINS, family

import gocos_pl

DRIVE = """
prim_action(A) :- member(A, [drive, calibrate, grasp]). poss(_, true).
duration(drive, 10, 20). duration(calibrate, 4, 6). duration(grasp, 1, 1).
rel_fluent(calibrated). causes_true(calibrate, calibrated, true).
proc(main, [drive, grasp]).
"""
CHORES = ["star(calibrate)", "ndet(calibrate, [])", "iconc(calibrate)"]


def runs(problem, engine="auto", **how):
    controller = gocos_pl.synthesize(problem, engine=engine).controller
    plays = gocos_pl.simulate(problem, controller, runs=6, **how)
    assert all(play.won for play in plays)
    return [play.run.events for play in plays]


def count(events, action):
    return sum(event.action.startswith(action) for event in events)


@pytest.mark.parametrize("engine", ["zones", "regions"])
@pytest.mark.parametrize("objective", ["finish", "safe"])
@pytest.mark.parametrize("chore", CHORES)
def test_a_chore_that_nothing_asks_for_is_left_out(chore, objective, engine):
    problem = gocos_pl.load(text=f"{DRIVE} maintenance({chore}). objective({objective}).")
    assert {count(events, "start(calibrate") for events in runs(problem, engine)} == {0}


@pytest.mark.parametrize(
    "need",
    [
        "always(impl(running(grasp), calibrated))",
        "eventually(calibrated)",
        "eventually(occurs(end(calibrate)))",
    ],
)
def test_a_chore_that_is_needed_is_done_once_and_during_the_drive(need):
    problem = gocos_pl.load(text=f"{DRIVE} maintenance(star(calibrate)). require({need}).")
    for events in runs(problem, environment="latest"):
        assert count(events, "start(calibrate") == 1
        assert events[-1].time < 23


def test_a_loop_prefers_the_steps_that_end_it():
    problem = gocos_pl.load(
        text="""prim_action(A) :- member(A, [rest, work]). poss(rest, neg(rested)).
        poss(work, true). rel_fluent(done). rel_fluent(rested). causes_true(work, done, true).
        causes_true(rest, rested, true). proc(main, while(neg(done), ndet(rest, work)))."""
    )
    assert {tuple(event.action for event in events) for events in runs(problem)} == {("work",)}


def test_no_camera_boots_more_often_than_its_robot_stops():
    for events in runs(gocos_pl.load(DOMAINS / "logistics_league.pl")):
        for robot in ("carrier", "helper"):
            assert count(events, f"start(boot({robot}") <= count(events, f"start(drive({robot}")


def test_an_unknown_says_where_the_effort_went():
    result = gocos_pl.synthesize(family("workshop 6 1000 1"), node_limit=200)
    assert result.verdict == "unknown"
    assert any("actions under way at once" in note and "may help" in note for note in result.notes)


@pytest.mark.parametrize(("late", "searches"), [(0, 1), (-1000, 2)])
def test_room_is_searched_for_only_where_the_durations_leave_some(late, searches):
    result = gocos_pl.synthesize(family(f"courier 80 1000 {late}"))
    assert result.nodes // result.to_json()["locations"] == searches
    assert any("exact instants" in note for note in result.notes) == (searches == 1)


def test_the_jobs_that_a_choice_brings_in_get_a_schedule_of_their_own():
    """Without one all ten begin at once, and the controller must know each order of their ends."""
    text = """
    prim_action(job(N)) :- between(1, 20, N).  duration(job(_), 1, 2).
    prim_action(left).  prim_action(right).  poss(_, true).
    proc(jobs(From, To), rconc(Jobs)) :- findall(job(N), between(From, To, N), Jobs).
    forbid(eventually([open(100), inf], true)).
    """
    fixed, chosen = (
        gocos_pl.synthesize(gocos_pl.load(text=f"{text} proc(main, {main}).")).controller.size
        for main in ("[left, jobs(1, 10)]", "ndet([left, jobs(1, 10)], [right, jobs(11, 20)])")
    )
    assert chosen == fixed < 2**7
