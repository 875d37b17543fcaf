import asyncio
import random
import runpy
import threading
from fractions import Fraction
from functools import cache

import pytest
from samples import solved
from support import ROOT
from virtual_time import VirtualTime

import gocos_pl
from gocos_pl import Executor, ObservationError

ACTIONS = "prim_action(A) :- member(A, [a, b, e]). poss(_, true). clock(k). "
EXACT = (
    ACTIONS + "duration(a, 1, 1). proc(main, [a, b]). "
    "require(always(impl(occurs(end(a)), eventually([2, 2], occurs(b)))))."
)
LOOSE = ACTIONS + "duration(a, 1, 2). proc(main, [a, b])."
WINDOW = ACTIONS + "guard(a, k >= 2). guard(a, k < 3). proc(main, a)."
RACE = (
    ACTIONS + "env_action(e). guard(a, k = 5). proc(main, ndet(a, [e, b])). "
    "require(eventually([0, 6], or(occurs(a), occurs(e))))."
)
OPTIONAL = ACTIONS + "env_action(e). proc(main, [a, ndet([], [e, b])]). "
HOPEFUL = (
    "prim_action(a). poss(a, p). rel_fluent(p). exog_action(x). poss(x, neg(p)). clock(k). "
    "causes_true(x, p, true). proc(main, a). "
)
SERVED = "causes_false(a, p, true). require(always(impl(p, eventually([0, 1], neg(p)))))."


@cache
def controller_for(text, objective="finish"):
    return gocos_pl.synthesize(gocos_pl.load(text=text), objective).controller


class Rig:
    """An executor on virtual time, with events at given times."""

    def __init__(self, controller, *events, lateness=0, act=None, **options):
        self.time, self.started, self.errors = VirtualTime(lateness), [], []
        options = {"on_broken": self.errors.append, **options}
        timing = {"clock": self.time.clock, "sleep": self.time.sleep}
        self.executor = Executor(controller, act or self._act, **timing | options)
        self._events, self._lateness = events, Fraction(str(lateness))

    def _act(self, action):
        self.started.append((action, self.time.now))

    async def _send(self, action, time):
        await self.time.sleep(Fraction(str(time)) - self._lateness)
        if action == "stop":
            self.executor.stop()
        else:
            self.executor.notify(action)

    def run(self):
        async def main():
            senders = [asyncio.ensure_future(self._send(*event)) for event in self._events]
            await asyncio.sleep(0)
            try:
                return await self.executor.run()
            finally:
                for sender in senders:
                    sender.cancel()

        return self.time.run(main())


def test_actions_start_when_due_in_the_unit_given():
    rig = Rig(controller_for(EXACT), ("end(a)", 60), unit=60)
    assert rig.run() == "finished"
    assert rig.started == [("start(a)", 0), ("b", 180)]
    assert rig.executor.trace == [("start(a)", 0), ("end(a)", 1), ("b", 3)]
    assert not rig.executor.adjusted


def test_a_wide_window_absorbs_lateness_without_any_tolerance():
    rig = Rig(controller_for(WINDOW), lateness="0.25")
    assert rig.run() == "finished"
    assert (rig.executor.trace, rig.executor.adjusted) == ([("a", Fraction(9, 4))], {})


@pytest.mark.parametrize("end", ["0.99", "1.01"])
def test_the_tolerance_meets_instants_and_records_each_use(end):
    rig = Rig(controller_for(EXACT), ("end(a)", end), lateness="0.02", tolerance="0.02")
    assert rig.run() == "finished"
    assert rig.executor.trace == [("start(a)", 0), ("end(a)", 1), ("b", 3)]
    assert rig.executor.adjusted == {1: Fraction(end), 2: Fraction("3.02")}


def test_a_time_past_an_open_end_is_moved_just_inside():
    rig = Rig(controller_for(WINDOW), lateness=1, tolerance="0.01")
    assert rig.run() == "finished"
    assert Fraction("2.99") < rig.executor.trace[0][1] < 3 == rig.executor.adjusted[0]


def test_a_missed_window_is_reported_and_its_action_never_starts():
    rig = Rig(controller_for(EXACT), ("end(a)", 1), lateness="0.03", tolerance="0.02")
    assert rig.run() == "broken"
    assert "b was due in [3, 3], and has not happened by 3.03" in str(rig.errors[0])
    assert rig.started == [("start(a)", 0)]


def test_a_deadline_that_passes_in_silence_is_reported_at_once():
    rig = Rig(controller_for(LOOSE), tolerance="0.5")
    assert rig.run() == "broken"
    assert "end(a) was due in [1, 2]" in str(rig.errors[0])
    assert Fraction("2.5") < rig.time.now < Fraction("2.501")


def test_an_event_exactly_at_its_deadline_is_in_time():
    assert Rig(controller_for(LOOSE), ("end(a)", 2)).run() == "finished"


@pytest.mark.parametrize(
    ("event", "complaint"),
    [
        ("end(a)", "breaks its duration"),
        ("b", "cannot happen here"),
        ("end(", "is not an action"),
    ],
)
def test_an_event_that_the_model_rules_out_is_reported(event, complaint):
    rig = Rig(controller_for(LOOSE), (event, "0.5"), tolerance="0.1")
    assert rig.run() == "broken"
    assert [complaint in str(error) for error in rig.errors] == [True]


def test_the_controllers_own_action_is_no_event():
    rig = Rig(controller_for(WINDOW), ("a", 1))
    assert rig.run() == "broken"
    assert "the controller's action" in str(rig.errors[0])


def test_without_a_handler_the_error_is_raised():
    with pytest.raises(ObservationError, match="was due"):
        Rig(controller_for(LOOSE), on_broken=None).run()


@pytest.mark.parametrize(("time", "told"), [(3, 3), (5, 5), ("5.01", 5)])
def test_an_event_withdraws_the_advice_that_it_overtakes(time, told):
    assert controller_for(RACE).start().advise().action == "a"
    late = "0.02" if time != told else 0
    rig = Rig(controller_for(RACE), ("e", time), lateness=late, tolerance="0.05")
    assert rig.run() == "finished"
    assert rig.executor.trace[0] == ("e", told)
    assert [action for action, _ in rig.started] == ["b"]


def test_an_event_that_can_only_follow_a_late_action_does():
    text = ACTIONS + "env_action(e). guard(a, k = 5). guard(e, k > 5). proc(main, conc(a, e))."
    rig = Rig(controller_for(text), ("e", "5.01"), lateness="0.02", tolerance="0.05")
    assert rig.run() == "finished"
    assert rig.executor.trace == [("a", 5), ("e", Fraction("5.01"))]


def test_a_final_configuration_waits_as_long_as_the_environment_may_step():
    bounded = controller_for(OPTIONAL + "guard(e, k =< 4).")
    silent, stepping = Rig(bounded), Rig(bounded, ("e", 4))
    assert silent.run() == stepping.run() == "finished"
    assert 4 < silent.time.now < Fraction("4.001")
    assert stepping.started == [("a", 0), ("b", 4)]
    unbounded = Rig(controller_for(OPTIONAL), ("stop", 1000))
    assert (unbounded.run(), unbounded.time.now) == ("finished", 1000)


def test_a_run_is_stuck_only_when_no_exogenous_action_can_help():
    assert Rig(controller_for(ACTIONS + "proc(main, [a, ?(false)]).", "safe")).run() == "stuck"
    assert Rig(controller_for(HOPEFUL, "safe"), ("x", 99)).run() == "finished"
    assert Rig(controller_for(HOPEFUL, "safe"), ("stop", 99)).run() == "stopped"
    expiring = Rig(controller_for(HOPEFUL + "guard(x, k =< 4).", "safe"))
    assert (expiring.run(), expiring.errors) == ("stuck", [])


def test_lateness_up_to_the_slack_needs_no_tolerance_and_more_is_named():
    controller = controller_for(
        ACTIONS + "min_slack(1). guard(a, and(k > 2, k < 3.5)). proc(main, a)."
    )
    rig = Rig(controller, lateness=1)
    assert (rig.run(), rig.executor.lateness) == ("finished", 1)
    rig = Rig(controller, lateness=2)
    assert (rig.run(), rig.executor.lateness) == ("broken", 2)
    assert "late by 2, with a slack of 1" in str(rig.errors[0])


def test_under_forever_it_goes_on_until_stopped_and_forgets_old_steps():
    controller = controller_for(HOPEFUL.replace("main, a", "main, star(a)") + SERVED, "forever")
    rig = Rig(controller, *(("x", 2 * k) for k in range(600)), ("stop", 10**6))
    assert (rig.run(), rig.time.now, len(rig.started)) == ("stopped", 10**6, 600)
    assert (len(rig.executor.trace), rig.executor.dropped) == (1000, 200)


def test_under_forever_a_step_is_owed_unless_the_program_is_idle():
    optional = controller_for(OPTIONAL + "guard(e, k =< 4).", "forever")
    assert Rig(optional, ("stop", 99)).run() == "stopped"
    owed = controller_for(ACTIONS + "env_action(e). guard(e, k =< 4). proc(main, e).", "forever")
    assert Rig(owed, ("stop", 99)).run() == "broken"


@pytest.mark.parametrize(
    ("events", "started"),
    [
        ([], ["start(a)", "cancel(a)", "e"]),
        ([("failed(a)", 1)], ["start(a)", "e"]),
        ([("end(a, true)", 1)], ["start(a)", "b"]),
        ([("end(a,false)", 1)], ["start(a)", "e"]),
    ],
)
def test_cancelling_reaches_act_and_failures_and_readings_are_events(events, started):
    text = ACTIONS + (
        "duration(a, 1, inf). rel_fluent(p). senses(a, p). exog_failure(a, true). "
        "cancellable(a, true). guard(cancel(a), k >= 2). proc(main, [a, if(p, b, e)]). "
        "require(eventually([0, 5], or(occurs(b), occurs(e))))."
    )
    rig = Rig(controller_for(text), *events)
    assert (rig.run(), [action for action, _ in rig.started]) == ("finished", started)


def test_stop_starts_nothing_more():
    rig = Rig(controller_for(WINDOW), ("stop", 1))
    assert (rig.run(), rig.started) == ("stopped", [])


def test_the_last_call_is_awaited_and_a_broken_run_cancels_before_its_handler():
    log = []

    async def act(action):
        try:
            await rig.time.sleep(10)
            log.append(f"{action} done")
        except asyncio.CancelledError:
            log.append(f"{action} cancelled")
            raise

    async def halt(_):
        await rig.time.sleep(1)
        log.append("halted")

    rig = Rig(controller_for(WINDOW), act=act)
    assert rig.run() == "finished"
    rig = Rig(controller_for(LOOSE), act=act, on_broken=halt)
    assert rig.run() == "broken"
    assert log == ["a done", "start(a) cancelled", "halted"]


@pytest.mark.parametrize("turns", range(8))
def test_an_action_is_timed_when_it_begins_however_long_the_loop_was_held(turns):
    """The loop is held from 2 to 4, after some of its turns at 2."""
    begun, holding = [], []

    async def act(_):
        begun.append(rig.time.now)

    async def hold():
        for _ in range(turns):
            await asyncio.sleep(0)
        rig.time.now += 2

    async def sleep(seconds):
        await rig.time.sleep(seconds)
        holding.append(asyncio.ensure_future(hold()))

    rig = Rig(controller_for(WINDOW), act=act, sleep=sleep)
    ending = rig.run()
    assert (ending, begun, rig.executor.lateness) in [("finished", [2], 0), ("broken", [], 2)]
    assert [time for _, time in rig.executor.trace] == begun


@pytest.mark.parametrize("turns", range(6))
def test_no_action_begins_once_the_run_is_cancelled(turns):
    async def main():
        running = asyncio.ensure_future(rig.executor.run())
        for _ in range(turns):
            await asyncio.sleep(0)
        running.cancel()
        before = list(rig.started)
        await asyncio.gather(running, return_exceptions=True)
        assert running.cancelled()
        assert rig.started == before

    rig = Rig(controller_for(ACTIONS + "duration(e, 1, 2). proc(main, [a, b, a, e])."))
    rig.time.run(main())


@pytest.mark.parametrize("ending", ["broken", "unhandled", "stopped"])
def test_what_an_action_raises_as_it_is_cancelled_is_raised(ending):
    braked = []

    async def act(_):
        try:
            await rig.time.sleep(10)
        finally:
            await rig.time.sleep(1)
            raise OSError("the brake is stuck")

    async def brake(_):
        await rig.time.sleep(2)
        braked.append(round(rig.time.now))

    events = [("stop", 1)] if ending == "stopped" else []
    handler = None if ending == "unhandled" else brake
    rig = Rig(controller_for(LOOSE), *events, act=act, on_broken=handler)
    with pytest.raises(OSError, match="stuck") as caught:
        rig.run()
    assert braked == ([4] if ending == "broken" else [])
    assert isinstance(caught.value.__context__, ObservationError) == (ending == "unhandled")


def test_a_deadline_that_passes_after_stop_breaks_nothing():
    def act(_):
        rig.executor.stop()
        rig.time.now += 10

    rig = Rig(controller_for(LOOSE), act=act)
    assert (rig.run(), rig.errors) == ("stopped", [])


def test_the_history_keeps_the_last_steps_and_on_step_gets_all():
    steps = []
    options = {"tolerance": "0.02", "history": 1, "on_step": lambda *step: steps.append(step)}
    rig = Rig(controller_for(EXACT), ("end(a)", "1.01"), lateness="0.02", **options)
    assert rig.run() == "finished"
    assert steps == [("start(a)", 0), ("end(a)", 1), ("b", 3)]
    executor = rig.executor
    assert (executor.trace, executor.dropped) == ([("b", 3)], 2)
    assert (executor.adjusted, executor.lateness) == ({2: Fraction("3.02")}, Fraction("0.02"))


@pytest.mark.parametrize("text", [LOOSE, WINDOW])
def test_what_a_callback_raises_is_not_taken_for_a_broken_assumption(text):
    async def act(_):
        raise ObservationError("the motor is on fire")

    with pytest.raises(ObservationError, match="on fire"):
        Rig(controller_for(text), act=act).run()


def test_events_come_from_other_threads_on_the_real_clock():
    text = ACTIONS + "env_action(e). proc(main, [a, e, b, e])."
    executor = Executor(
        controller_for(text), lambda _: threading.Timer(0.01, executor.notify, ["e"]).start()
    )
    assert asyncio.run(asyncio.wait_for(executor.run(), 60)) == "finished"
    assert [action for action, _ in executor.trace] == ["a", "e", "b", "e"]
    executor.notify("e")
    assert len(executor.trace) == 4
    with pytest.raises(RuntimeError, match="only once"):
        asyncio.run(executor.run())


@pytest.mark.parametrize("options", [{"unit": 0}, {"tolerance": -1}, {"unit": "soon"}])
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=r"unit|not a time"):
        Executor(controller_for(LOOSE), print, **options)


@pytest.mark.parametrize("name", ["household", "elevator", "level_crossing"])
def test_with_jitter_on_simulated_runs_the_trace_stays_legal_and_near_the_truth(name):
    result, finished = solved(name), 0
    for seed, play in enumerate(gocos_pl.simulate(result.problem, result.controller, runs=12)):
        rng, tolerance = random.Random(seed), Fraction(1, 100)
        theirs = [event for event in play.run.events if event.owner != "controller"]
        times = sorted(e.time + Fraction(rng.randrange(1, 100), 20_000) for e in theirs)
        events = zip((event.action for event in theirs), times, strict=True)
        rig = Rig(result.controller, *events, world=play.run.world, tolerance=tolerance)
        ending, trace = rig.run(), rig.executor.trace
        judged = gocos_pl.monitor(result.problem, trace, play.run.world)
        assert judged.legal
        assert all(0 < abs(trace[k][1] - t) <= tolerance for k, t in rig.executor.adjusted.items())
        assert (ending == "finished") == (not rig.errors)
        if ending == "finished":  # else the jitter led the controller off the recorded run
            assert judged.finished and judged.satisfied
            finished += 1
    assert finished >= 6


@pytest.mark.parametrize("seed", range(4))
def test_the_example(seed, capsys):
    main = runpy.run_path(str(ROOT / "examples" / "camera_robot.py"))["main"]
    time = VirtualTime(lateness="0.002")
    assert time.run(main(seed, time.sleep, clock=time.clock))
    assert "shut_down" in capsys.readouterr().out
