"""Runs the camera robot in real time, with a slack, against a simulated platform.

Usage: python examples/camera_robot.py [SEED]
"""

from __future__ import annotations

import asyncio
import random
import sys
from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any

import gocos_pl

DOMAIN = Path(__file__).parent.parent / "domains" / "camera_robot.pl"
UNIT = 0.25  # seconds for each of the domain's, so this runs four times as fast as the robot
DURATIONS = {"drive": (4, 8), "grasp": (1, 2), "boot": (2, 3)}
SLACK = 0.5  # how late the robot may start an action, in the domain's unit


async def main(
    seed: int, sleep: Callable[[Any], Awaitable[object]] = asyncio.sleep, **timing: Any
) -> bool:
    """Whether all went well. A test passes its own `sleep` and `clock`."""
    problem = gocos_pl.load(DOMAIN)
    controller = gocos_pl.synthesize(problem, slack=SLACK).controller
    assert controller is not None
    chance = random.Random(seed)

    async def platform(action: str) -> None:
        print(f"platform: got {action}")
        for task, (shortest, longest) in DURATIONS.items():
            if action == f"start({task})":
                # A duration lasts until its report, and that may come late too.
                await sleep(chance.uniform(shortest, longest - SLACK) * UNIT)
                executor.notify(f"end({task})")

    def halt(error: gocos_pl.ObservationError) -> None:
        print(f"platform: emergency stop, since {error}")

    executor = gocos_pl.Executor(
        controller, platform, unit=UNIT, on_broken=halt, sleep=sleep, **timing
    )
    ending = await executor.run()

    for action, time in executor.trace:
        print(f"{float(time):7.3f}  {action}")
    print(f"greatest lateness: {float(executor.lateness):.3f}, with a slack of {SLACK}")
    judged = gocos_pl.monitor(problem, executor.trace)
    print(f"{ending}; legal: {judged.legal}, requirements met: {judged.satisfied}")
    return ending == "finished" and judged.legal and judged.satisfied


if __name__ == "__main__":
    sys.exit(not asyncio.run(main(int(sys.argv[1]) if sys.argv[1:] else 0)))
