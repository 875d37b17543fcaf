"""Programs that never end, and robots that are late, on problems that are decided by argument."""

import gc
from fractions import Fraction

import pytest
from crosscheck import assert_evidence

import gocos_pl


def decided(text, **options):
    problem = gocos_pl.load(text=text)
    result = gocos_pl.synthesize(problem, engine="zones", **options)
    assert_evidence(problem, result, plays=1)
    return result


def belt(gap):
    return f"""
        objective(forever).
        exog_action(part(good)).  exog_action(part(bad)).
        clock(apart).  resets(part(_), apart, true).  guard(part(_), apart >= {gap}).
        prim_action(push).  poss(push, true).  duration(push, 1, 2).
        proc(main, star(push)).
        require(always(impl(occurs(part(bad)), eventually([70, 74], occurs(start(push)))))).
        require(always(impl(occurs(part(good)), always([70, 74], neg(occurs(start(push))))))).
    """


def test_obligations_that_pile_up_are_swept():
    assert decided(belt(20), node_limit=2500).verdict == "controllable"


def rooms(count, spare):
    return f"""
        objective(forever).
        room(R) :- between(1, {count}, R).
        rel_fluent(called(R)) :- room(R).
        exog_action(call(R)) :- room(R).
        prim_action(serve(R)) :- room(R).
        poss(call(R), neg(called(R))).  poss(serve(_), true).
        causes_true(call(R), called(R), true).  causes_false(serve(R), called(R), true).
        duration(serve(_), 5, 10).
        proc(main, while(true, pi(r, [?(called(r)), serve(r)]))).
        require(always(impl(occurs(call(R)),
                            eventually([0, {10 * count + spare}], neg(called(R))))))
            :- room(R).
    """


@pytest.mark.parametrize(("spare", "verdict"), [(0, "controllable"), (-1, "uncontrollable")])
def test_the_last_of_a_queue_waits_for_all(spare, verdict):
    assert decided(rooms(3, spare)).verdict == verdict


@pytest.mark.parametrize("blink", ["", "duration(blink, 2, 3)."])
def test_a_quick_loop_beside_a_slow_watchdog_is_not_solved_lap_by_lap(blink):
    text = f"""
        objective(forever).
        prim_action(beat).  prim_action(blink).  poss(_, true).  {blink}
        proc(main, while(true, ndet(blink, beat))).
        require(always_incl(eventually([0, 1000000], occurs(beat)))).
        require(always_incl(eventually([0, 7], occurs({"end(blink)" if blink else "blink"})))).
    """
    assert decided(text, node_limit=500).verdict == "controllable"


def test_a_loop_of_the_environment_is_shown_in_no_time():
    run = decided("""
        objective(forever).
        prim_action(A) :- member(A, [wake, tick, tock]).  poss(_, true).
        env_action(tick).  env_action(tock).
        clock(x).  guard(wake, x >= 3).
        proc(main, [wake, while(true, [tick, tock])]).
    """).losing_run
    assert run.ending == "loop"
    assert {event.time for event in run.events[run.loop_start - 1 :]} == {run.events[-1].time}


TEA = """
    prim_action(heat).  prim_action(pour).  poss(_, true).  duration(heat, 2, 4).
    proc(main, [heat, pour]).
    require(eventually([5, 8], occurs(pour))).
    require(always(impl(occurs(end(heat)), eventually([0, 2], occurs(pour))))).
"""


def test_a_losing_run_shows_the_lateness_that_hurt():
    # A start that is named for d ends from d + 2 to d + D + 4. So 1 + D <= d <= 4 - 2 D.
    assert decided(TEA + "min_slack(1).").verdict == "controllable"
    run = decided(TEA + "min_slack(1.5).").losing_run
    lateness = [event.time - event.named for event in run.events if event.named is not None]
    assert lateness
    assert all(0 < late <= Fraction(3, 2) for late in lateness)


@pytest.mark.parametrize(("second", "verdict"), [(">=", "controllable"), (">", "uncontrollable")])
def test_a_window_may_span_guards_that_touch(second, verdict):
    text = f"""
        prim_action(a).  poss(a, true).  clock(x).  proc(main, a).  min_slack(2).
        guard(a, or(and(x >= 1, x < 2), and(x {second} 2, x =< 3))).
    """
    assert decided(text).verdict == verdict


def test_a_wide_problem_needs_no_exact_instant():
    result = decided("""
        job(J) :- between(1, 7, J).
        prim_action(work(J)) :- job(J).  poss(_, true).
        duration(work(J), J, J) :- job(J).
        proc(main, []).  maintenance(work(J)) :- job(J).
        require(eventually([0, 9], occurs(end(work(J))))) :- job(J).
    """)
    assert result.instants == []


def test_the_collector_is_left_as_it_was():
    before = gc.get_threshold()
    gc.set_threshold(701, 11, 12)
    try:
        decided(TEA)
        assert gc.get_threshold() == (701, 11, 12)
    finally:
        gc.set_threshold(*before)
