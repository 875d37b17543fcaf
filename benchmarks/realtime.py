"""The executor on the real clock of a busy machine, and over a million events.

python benchmarks/run.py real_time endurance prints the tables.
"""

import asyncio
import gc
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from fractions import Fraction
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import psutil
from targets import ROOT

import gocos_pl

Rows = Iterator[Iterable[object]]

RUNS = 100
MARGIN = 4
"""The slack is so many times the greatest lateness of a first round of runs."""

ROOMS = ("office", "lab", "lounge")
EVENTS = 1_000_000


class Robot(NamedTuple):
    name: str
    slack: Fraction
    shortest_unit: Fraction
    """In seconds."""
    durations: dict[str, tuple[int, int]]
    calls: int = 0


CAMERA = Robot(
    "camera_robot",
    Fraction(1, 2),
    Fraction(1, 10),
    {"drive": (4, 8), "grasp": (1, 2), "boot": (2, 3)},
)
SERVICE = Robot(
    "service_robot", Fraction(2), Fraction(1, 40), {"visit": (10, 20), "help": (5, 10)}, calls=6
)


def solved(robot: Robot) -> tuple[gocos_pl.Problem, gocos_pl.Controller]:
    problem = gocos_pl.load(ROOT / "domains" / f"{robot.name}.pl")
    controller = gocos_pl.synthesize(problem, slack=robot.slack).controller
    assert controller
    return problem, controller


def task_of(action: str) -> str:
    """go(a) for start(go(a)), and nothing for an action without a duration."""
    return action[len("start(") : -1] if action.startswith("start(") else ""


class Platform:
    """Its reports are as late as the executor, so it keeps the slack clear of each deadline."""

    def __init__(
        self, robot: Robot, controller: gocos_pl.Controller, unit: Fraction, seed: int
    ) -> None:
        self._robot, self._unit, self._chance = robot, unit, random.Random(seed)
        self._waiting: set[str] = set()
        self.executor = gocos_pl.Executor(
            controller, self._act, unit=unit, on_broken=lambda _: None
        )
        self.ending = ""

    async def run(self) -> None:
        await self._sleep(self._chance.uniform(0, 10))
        caller = asyncio.ensure_future(self._call()) if self._robot.calls else None
        self.ending = await self.executor.run()
        if caller:
            caller.cancel()

    async def _sleep(self, units: float) -> None:
        await asyncio.sleep(units * self._unit)

    async def _act(self, action: str) -> None:
        if task := task_of(action):
            name, _, room = task.rstrip(")").partition("(")
            least, most = self._robot.durations[name]
            slowest = most - float(self._robot.slack)
            await self._sleep(self._chance.choice([self._chance.uniform(least, slowest), slowest]))
            self.executor.notify(f"end({task})")
            if name == "help":
                self._waiting.remove(room)

    async def _call(self) -> None:
        for _ in range(self._robot.calls):
            await self._sleep(self._chance.uniform(10.1, 20))
            if quiet := [room for room in ROOMS if room not in self._waiting]:
                self._waiting.add(room := self._chance.choice(quiet))
                self.executor.notify(f"ring({room})")
        while self._waiting:
            await self._sleep(5)
        self.executor.stop()


@contextmanager
def busy_cores() -> Iterator[None]:
    spin = f"import os\nwhile os.getppid() == {os.getpid()}: sum(range(10**5))"
    with ExitStack() as stack:
        for _ in range(os.cpu_count() or 1):
            spinner = stack.enter_context(subprocess.Popen([sys.executable, "-c", spin]))
            stack.callback(spinner.kill)
        yield


def overlapping(robot: Robot, controller: gocos_pl.Controller, unit: Fraction) -> list[Platform]:
    """All on one event loop, so that they also make each other late."""
    platforms = [Platform(robot, controller, unit, seed) for seed in range(RUNS)]

    async def run_all() -> None:
        await asyncio.gather(*(platform.run() for platform in platforms))

    gc.collect()  # as docs/executor.md advises after a search in the same process
    with busy_cores():
        asyncio.run(run_all())
    return platforms


def real_time() -> Rows:
    """A first round measures the lateness. That sets the unit of the round that is judged."""
    yield "robot", "unit", "slack", "lateness, first round", "lateness", "steps", "accepted"
    for robot in (CAMERA, SERVICE):
        problem, controller = solved(robot)
        unit = robot.shortest_unit
        measured = unit * max(one.executor.lateness for one in overlapping(robot, controller, unit))
        unit *= max(1, math.ceil(MARGIN * measured / (robot.slack * unit)))
        platforms = overlapping(robot, controller, unit)
        accepted = sum(
            one.ending != "broken" and gocos_pl.monitor(problem, one.executor.trace).accepted
            for one in platforms
        )
        lateness = unit * max(one.executor.lateness for one in platforms)
        times = (
            f"{float(1000 * t):.0f} ms" for t in (unit, robot.slack * unit, measured, lateness)
        )
        steps = sum(len(one.executor.trace) for one in platforms)
        yield robot.name, *times, f"{steps:,}", f"{accepted} of {RUNS}"


def service_steps() -> Iterator[tuple[str, int]]:
    """An endless run of the service robot, with one call at a time."""
    for lap, room in enumerate(cycle(ROOMS), 1):
        now = 40 * lap
        yield f"ring({room})", now
        for task, length in ((f"visit({room})", 15), (f"help({room})", 7)):
            yield f"start({task})", now
            now += length
            yield f"end({task})", now


def executed(controller: gocos_pl.Controller) -> list[int]:
    """The memory in use after each tenth of the events, on a clock that jumps ahead."""
    script, sizes, now = service_steps(), [], 0
    upcoming = next(script)

    def on_step(action: str, _: Fraction) -> None:
        nonlocal now, upcoming
        assert action == upcoming[0]
        done = executor.dropped + len(executor.trace)
        if done >= (len(sizes) + 1) * EVENTS // 10:
            sizes.append(psutil.Process().memory_info().rss)
        upcoming = next(script)
        if done >= EVENTS:
            executor.stop()
        elif not task_of(upcoming[0]):
            now = upcoming[1]
            executor.notify(upcoming[0])

    executor = gocos_pl.Executor(controller, task_of, on_step=on_step, clock=lambda: now)

    async def run() -> None:
        nonlocal now
        running = asyncio.ensure_future(executor.run())
        await asyncio.sleep(0)
        now = upcoming[1]
        executor.notify(upcoming[0])
        assert await running == "stopped"

    asyncio.run(run())
    return sizes


def piped(controller: gocos_pl.Controller) -> list[int]:
    """The same for `gocos run`."""
    script, sizes = service_steps(), []
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as replies:
        controller.save(path := Path(folder, "controller.json"))
        command = [sys.executable, "-m", "gocos_pl", "run", str(path)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=replies, text=True) as process:
            assert process.stdin
            for _ in range(10):
                for action, moment in islice(script, EVENTS // 10):
                    print(json.dumps({"action": action, "time": moment}), file=process.stdin)
                sizes.append(psutil.Process(process.pid).memory_info().rss)
        replies.seek(0)
        assert sum(b'"advice"' in line for line in replies) == EVENTS + 1
    return sizes


def endurance() -> Rows:
    yield "service robot", "events", "CPU time for each", "memory after a tenth", "at the end"
    _, controller = solved(SERVICE)
    for name, job in (("`Executor`", executed), ("`gocos run`", piped)):
        own, children = time.process_time(), sum(os.times()[2:4])
        sizes = job(controller)
        seconds = sum(os.times()[2:4]) - children if job is piped else time.process_time() - own
        memory = (f"{size / 2**20:.1f} MB" for size in (sizes[0], sizes[-1]))
        yield name, f"{EVENTS:,}", f"{seconds / EVENTS * 1e6:.0f} µs", *memory
