"""Runs the camera robot in real time, against a simulated platform with jitter.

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
JITTER = 0.05  # how late the platform's reports may be, in the domain's unit


async def main(
    seed: int, sleep: Callable[[Any], Awaitable[object]] = asyncio.sleep, **timing: Any
) -> bool:
    """Whether all went well. A test passes its own `sleep` and `clock`."""
    problem = gocos_pl.load(DOMAIN)
    controller = gocos_pl.synthesize(problem).controller
    assert controller is not None
    chance = random.Random(seed)

    async def platform(action: str) -> None:
        print(f"platform: got {action}")
        for task, (shortest, longest) in DURATIONS.items():
            if action == f"start({task})":
                usual = chance.choice([chance.uniform(shortest, longest), longest])
                await sleep((usual + chance.uniform(0, JITTER)) * UNIT)
                executor.notify(f"end({task})")

    def halt(error: gocos_pl.ObservationError) -> None:
        print(f"platform: emergency stop, since {error}")

    executor = gocos_pl.Executor(
        controller, platform, unit=UNIT, tolerance=0.2, on_broken=halt, sleep=sleep, **timing
    )
    ending = await executor.run()

    for step, (action, time) in enumerate(executor.trace):
        measured = executor.adjusted.get(step)
        remark = "" if measured is None else f"  (measured {float(measured):.3f})"
        print(f"{float(time):7.3f}  {action}{remark}")
    judged = gocos_pl.monitor(problem, executor.trace)
    print(f"{ending}; legal: {judged.legal}, requirements met: {judged.satisfied}")
    return ending == "finished" and judged.legal and judged.satisfied


if __name__ == "__main__":
    sys.exit(not asyncio.run(main(int(sys.argv[1]) if sys.argv[1:] else 0)))
