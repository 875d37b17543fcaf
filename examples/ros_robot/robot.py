"""The camera robot's control process. Start it again after a crash, and it goes on.

Usage: python robot.py SECONDS_PER_UNIT JOURNAL
"""

from __future__ import annotations

import asyncio
import sys
from fractions import Fraction
from pathlib import Path

import rclpy
from rclpy.signals import SignalHandlerOptions
from std_srvs.srv import Trigger
from test_msgs.action import Fibonacci

import gocos_pl
from gocos_pl.ros import Action, RosBridge, Service

HERE = Path(__file__).resolve().parent
DOMAIN = HERE.parent.parent / "domains" / "camera_robot.pl"
SLACK = "1/4"


def show(action: str, time: Fraction) -> None:
    print(f"robot:   {float(time):5.2f}  {action}", flush=True)


def complain(error: gocos_pl.ObservationError) -> None:
    print(f"robot:   {error}", flush=True)


async def control(bridge: RosBridge, unit: str, journal: Path) -> bool:
    async def run(controller: gocos_pl.Controller) -> str:
        # The robot drives on while the next plan is made.
        return await bridge.run(
            controller,
            unit=unit,
            journal=journal,
            leave_running=True,
            on_step=show,
            on_broken=complain,
        )

    # The controller is kept beside the journal, since no other may go on from it.
    saved = journal.with_suffix(".controller.json")
    if not saved.exists():
        first = gocos_pl.synthesize(gocos_pl.load(DOMAIN), slack=SLACK).controller
        assert first is not None
        first.save(saved)
    wider = gocos_pl.load(HERE / "wider.pl", DOMAIN)
    if (ending := await run(gocos_pl.Controller.load(saved))) != "broken":
        return ending == "finished"

    assert bridge.executor is not None
    print(f"robot:   planning again, with {bridge.executor.running} under way", flush=True)
    result = gocos_pl.synthesize(wider, slack=SLACK, after=journal)
    print(f"robot:   {result.verdict}: {result.reason}", flush=True)
    if result.controller is None:
        return False
    result.controller.save(saved)
    return await run(result.controller) == "finished"


async def main(unit: str, journal: Path) -> bool:
    # rclpy's own handler of Ctrl-C could shut ROS down before the goals could be cancelled.
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    actions: dict[str, Action | Service] = {
        "drive": Action(Fibonacci, "drive"),
        "boot": Action(Fibonacci, "boot"),
        "grasp": Action(Fibonacci, "grasp"),
        "shut_down": Service(Trigger, "shut_down"),
    }
    with RosBridge(rclpy.create_node("gocos"), actions, patience=20) as bridge:
        try:
            return await control(bridge, unit, journal)
        finally:
            await bridge.cancel_goals()


if __name__ == "__main__":
    sys.exit(not asyncio.run(main(sys.argv[1], Path(sys.argv[2]))))
