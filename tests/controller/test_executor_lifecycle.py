"""Events, delays, stops and exceptions in any order, on a virtual clock."""

import asyncio
import json
import os
import random
from collections import Counter
from fractions import Fraction
from functools import cache

import pytest
from sampling import sized
from virtual_time import VirtualTime

import gocos_pl

ACTIONS = """
prim_action(A) :- member(A, [a, b, c]). poss(A, true) :- prim_action(A).
clock(k). duration(a, 1, 3). duration(b, 1, 3).
"""
DOMAINS = {
    "overlap": "proc(main, [conc(a, b), c, conc(a, c)]). "
    "require(always(impl(occurs(end(b)), eventually([0, 5], occurs(c))))).",
    "windows": "guard(c, and(k >= 4, k < 5)). proc(main, conc([a, c], [b, b])).",
    "knocks": "exog_action(x). exog_limit(2). resets(x, k, true). guard(c, k >= 1). "
    "proc(main, [a, c, b]).",
    "serving": "exog_action(x). poss(x, neg(p)). rel_fluent(p). causes_true(x, p, true). "
    "causes_false(c, p, true). proc(main, star([?(p), conc(a, b), c])). objective(forever). "
    "min_slack(1/4). "
    "require(always(impl(occurs(x), eventually([0, 6], occurs(c))))).",
}
LAST = 40


@cache
def solved(name):
    return gocos_pl.synthesize(gocos_pl.load(text=ACTIONS + DOMAINS[name]))


class Mishap(Exception):
    pass


class Robot:
    """It logs all that it sees. A `sound` one keeps to the model, and is only a little late."""

    def __init__(self, seed, journal):
        rng = self.rng = random.Random(seed)
        self.result, self.sound = solved(rng.choice(list(DOMAINS))), rng.random() < 0.25
        self.time = VirtualTime(lateness=rng.choice([0, "1/100"]))
        self.tolerance = rng.choice([0, Fraction(1, 8)])
        self.begun, self.steps, self.raised, self.logged, self.faults = [], [], [], [], []
        self.driving, self.closed, self.braked = 0, False, 0
        self.executor = gocos_pl.Executor(
            self.result.controller,
            rng.choice([self.act, self.plain_act]),
            tolerance=self.tolerance,
            on_broken=rng.choice([None, self.brake, self.plain_brake]),
            on_step=self.on_step,
            clock=self.time.clock,
            sleep=self.time.sleep,
            journal=journal,
        )
        self.reported = []

    def notify(self, action):
        self.reported.append((action, self.time.now))
        self.executor.notify(action)

    def chance(self, percent):
        return not self.sound and self.rng.random() * 100 < percent

    def may_raise(self, percent):
        if self.chance(percent):
            self.closed = True
            self.raised.append(Mishap(len(self.raised)))
            raise self.raised[-1]

    async def some_time(self, most):
        """Whole times meet the bounds, and turns of the loop get between the executor's tasks."""
        if delay := Fraction(self.rng.randint(0, 2 * most), 2):
            await self.time.sleep(delay)
        for _ in range(self.rng.randrange(5)):
            await asyncio.sleep(0)

    def begin(self, action):
        if self.closed:
            self.faults.append(f"{action} began after the end")
        self.begun.append((action, self.time.now))
        self.may_raise(2)
        if self.chance(2):
            self.stop()

    async def act(self, action):
        self.begin(action)
        await self.drive(action)

    def plain_act(self, action):
        self.begin(action)
        return self.drive(action) if action.startswith("start") else None

    async def drive(self, action):
        self.driving += 1
        try:
            if self.chance(8):
                await self.some_time(5)
            else:
                await self.time.sleep(Fraction(self.rng.randint(4, 11), 4))
        except asyncio.CancelledError:
            self.driving -= 1
            if self.chance(30):
                await self.some_time(2)
            self.may_raise(20)
            raise
        self.driving -= 1
        self.may_raise(2)
        if action.startswith("start"):
            self.notify(action.replace("start", "end"))

    def on_step(self, action, time):
        self.steps.append((action, time))
        self.may_raise(1)

    def plain_brake(self, _):
        self.closed, self.braked = True, self.braked + 1
        if self.driving:
            self.faults.append("an action drives while the handler brakes")
        self.may_raise(10)

    async def brake(self, error):
        self.plain_brake(error)
        await self.some_time(2)
        self.may_raise(10)

    def stop(self):
        self.closed = True
        self.executor.stop()

    async def disturb(self, kind):
        await self.some_time(8)
        if kind == "hold":
            for _ in range(self.rng.randint(1, 6)):
                self.time.now += Fraction(self.rng.randint(1, 4), 8)
                await asyncio.sleep(0)
        elif kind == "stop":
            self.stop()
        elif kind == "cancel":
            self.closed = True
            self.running.cancel()
        else:
            self.notify(kind)

    async def give_up(self):
        await self.time.sleep(LAST)
        self.stop()

    async def main(self):
        loop = asyncio.get_running_loop()
        loop.set_exception_handler(lambda _, report: self.logged.append(report.get("exception")))
        kinds = ["hold"] * 4 + ["x"] * 3 + ["stop", "cancel", "end(a)", "c", "end("]
        drawn = [] if self.sound else self.rng.choices(kinds, k=self.rng.randrange(4))
        drawn += ["x"] * (self.result.objective == "forever")
        self.running = asyncio.ensure_future(self.executor.run())
        others = {asyncio.ensure_future(job) for job in (self.give_up(), *map(self.disturb, drawn))}
        [outcome] = await asyncio.gather(self.running, return_exceptions=True)
        self.closed = True
        assert asyncio.all_tasks() - others == {asyncio.current_task()}
        for task in others:
            task.cancel()
        await asyncio.gather(*others, return_exceptions=True)
        return outcome


def greatest_lateness(robot):
    """By its definition, from the trace."""
    run, worst = robot.result.controller.start(), 0
    for number, (action, time) in enumerate(robot.executor.trace):
        if move := run.advise():
            worst = max(worst, robot.executor.adjusted.get(number, time) - move.time)
        run.observe(action, time)
    return worst


def check_journal(robot, finished, journal):
    """It holds what was begun and what was reported, in order, and nothing else."""
    robot.executor.close()
    lines = [line.removeprefix("# left out ") for line in journal.read_text().splitlines()]
    records = [json.loads(line) for line in lines if not line.startswith("#")]
    times = [Fraction(one["time"]) for one in records if "why" not in one]
    assert times == sorted(times)
    steps = [one for one in records if "action" in one]
    kept = [(one["action"], Fraction(one["time"])) for one in steps if "why" not in one]
    assert kept[: len(robot.executor.trace)] == robot.executor.trace
    own, theirs = [], []
    for one in steps:
        measured = Fraction(one.get("measured", one["time"]))
        (own if "owner" in one else theirs).append((one["action"], measured))
    assert own == robot.begun
    assert theirs == (robot.reported[: len(theirs)] if finished else robot.reported)
    journal.unlink()


def play(seed, journal):
    robot = Robot(seed, journal)
    outcome, executor = robot.time.run(robot.main()), robot.executor
    assert not robot.faults and not robot.driving
    assert ([outcome, *robot.logged] if robot.raised else robot.logged) == robot.raised
    assert robot.steps == executor.trace

    measured = [(a, executor.adjusted.get(k, t)) for k, (a, t) in enumerate(executor.trace)]
    assert [(a, t) for a, t in measured if a[0] in "sc"] == robot.begun
    assert all(
        abs(executor.trace[k][1] - t) <= robot.tolerance for k, t in executor.adjusted.items()
    )
    judged = gocos_pl.monitor(robot.result.problem, executor.trace)
    assert judged.legal
    if journal:
        check_journal(robot, judged.finished and judged.objective != "forever", journal)
    assert executor.lateness >= greatest_lateness(robot)
    if outcome == "finished":
        assert judged.finished and judged.satisfied
        assert executor.lateness == greatest_lateness(robot)
    if outcome == "stopped" and robot.result.objective == "forever":
        assert not judged.broken
    if isinstance(outcome, str):
        assert robot.braked == (outcome == "broken")
    if robot.sound:
        assert outcome == ("stopped" if robot.result.objective == "forever" else "finished")
    return outcome if isinstance(outcome, str) else type(outcome).__name__


def test_in_any_order(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    seen = Counter()
    for seed in range(sized(200, 400)):
        try:
            seen[play(seed, tmp_path / "journal" if seed % 2 else None)] += 1
        except AssertionError as error:
            pytest.fail(f"seed {seed}: {error}")
    ends = ("finished", "stopped", "broken", "Mishap", "ObservationError", "CancelledError")
    assert set(seen) == set(ends)
    assert min(seen.values()) >= 5
