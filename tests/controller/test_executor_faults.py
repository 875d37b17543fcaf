"""Clocks, futures and cancellations that misbehave, and saving over the domain."""

import asyncio
import os
import re
import shutil
from fractions import Fraction

import pytest
from support import DOMAINS
from test_executor import ACTIONS, LOOSE, WINDOW, Rig, controller_for

import gocos_pl

ENDLESS = ACTIONS + "duration(a, 1, inf). proc(main, [a, b])."
TIMEOUT = ACTIONS + (
    "duration(a, 1, inf). cancellable(a, true). exog_failure(a, true). guard(cancel(a), k >= 2). "
    "proc(main, [a, b]). require(eventually([0, 5], occurs(b)))."
)


@pytest.mark.parametrize("name", ["task.pl", "part.pl", "link.pl", "twin.pl"])
def test_nothing_is_saved_over_a_domain(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(DOMAINS / "camera_robot.pl", "part.pl")
    (tmp_path / "task.pl").write_text(":- include(part).\n")
    os.symlink("task.pl", "link.pl")
    os.link("part.pl", "twin.pl")
    before = (tmp_path / name).read_text()
    problem = gocos_pl.load("task.pl")
    controller = gocos_pl.synthesize(problem).controller
    controller.save("controller.json")
    run = gocos_pl.simulate(problem, controller)[0].run
    for saved in (controller, gocos_pl.Controller.load("controller.json"), run):
        with pytest.raises(gocos_pl.FormatError, match="is an input"):
            saved.save(name)
    assert (tmp_path / name).read_text() == before
    os.remove(name)
    run.save(name)


@pytest.mark.parametrize(
    ("text", "events"), [(LOOSE, []), (WINDOW, []), (ENDLESS, [("end(a)", 3)])]
)
def test_a_clock_that_goes_back_is_a_broken_assumption(text, events):
    rig = Rig(controller_for(text), *events, clock=lambda: rig.time.now - 100 * (rig.time.now > 1))
    assert rig.run() == "broken"
    assert "the clock went back" in str(rig.errors[0])
    assert [action for action, _ in rig.executor.trace] == ([] if text == WINDOW else ["start(a)"])


def test_the_tolerance_excuses_a_clock_that_goes_back_a_little():
    readings = iter([10, 10, 10, "9.99"])
    rig = Rig(
        controller_for(LOOSE),
        ("end(a)", "1.5"),
        tolerance="0.05",
        clock=lambda: next(readings, 10 + rig.time.now),
    )
    assert rig.run() == "finished"


async def cancelled_future():
    future = asyncio.get_running_loop().create_future()
    asyncio.get_running_loop().call_soon(future.cancel)
    await future


@pytest.mark.parametrize("text", [WINDOW, ENDLESS])
def test_a_cancelled_future_that_act_awaits_is_raised(text):
    with pytest.raises(asyncio.CancelledError):
        Rig(controller_for(text), act=lambda _: cancelled_future()).run()


def test_a_cancelled_future_that_sleep_awaits_is_raised():
    with pytest.raises(asyncio.CancelledError):
        Rig(controller_for(WINDOW), sleep=lambda _: cancelled_future()).run()


@pytest.mark.parametrize("fails", [False, True])
def test_the_call_of_an_action_that_has_closed_may_be_cancelled(fails):
    calls = []

    async def act(action):
        if action == "start(a)":
            calls.append(asyncio.current_task())
            if fails:
                calls[0].cancel()
                rig.executor.notify("failed(a)")
            await rig.time.sleep(100)
        elif action == "cancel(a)":
            calls[0].cancel()

    rig = Rig(controller_for(TIMEOUT), act=act)
    assert rig.run() == "finished"
    assert rig.executor.trace[1][0] == ("failed(a)" if fails else "cancel(a)")


@pytest.mark.parametrize("turns", [0, 1, 2, 3, 40])
def test_the_brake_finishes_however_often_the_run_is_cancelled(turns):
    log, cancelled = [], asyncio.Event()

    async def act(_):
        try:
            await rig.time.sleep(10)
        finally:
            cancelled.set()

    async def brake(_):
        await rig.time.sleep(5)
        log.append("braked")

    async def main():
        running = asyncio.ensure_future(rig.executor.run())
        await cancelled.wait()
        for _ in range(turns):
            await asyncio.sleep(0)
        for _ in range(3):
            running.cancel()
            await rig.time.sleep(1)
        await asyncio.wait([running])
        assert running.cancelled() and log == ["braked"]

    rig = Rig(controller_for(LOOSE), act=act, on_broken=brake)
    rig.time.run(main())


@pytest.mark.parametrize("unit", [1, 0.3, 60, 0.007])
@pytest.mark.parametrize(
    "text", [LOOSE, ACTIONS + "guard(a, and(k > 0.1, k < 0.3)). proc(main, a)."]
)
def test_a_clock_that_gives_floats_gives_decimals(text, unit):
    rig = Rig(
        controller_for(text),
        lateness=Fraction(str(unit)) / 3,
        unit=unit,
        clock=lambda: 0.1234567890123456 + float(rig.time.now) * 1.0000001,
    )
    assert rig.run() == "broken"
    assert re.search(r"has not happened by \d\.\d{1,9} ", str(rig.errors[0]))
    assert not re.search(r"/|\d{10}", str(rig.errors[0]))


def test_a_clock_that_gives_floats_can_still_meet_an_instant():
    text = ACTIONS + "guard(a, k = 1/3). proc(main, a)."
    rig = Rig(controller_for(text), unit=3, clock=lambda: float(rig.time.now))
    assert (rig.run(), rig.executor.trace) == ("finished", [("a", Fraction(1, 3))])
