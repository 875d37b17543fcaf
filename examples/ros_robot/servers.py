"""The camera robot's hardware, as ROS 2 servers.

Usage: python servers.py SECONDS_PER_UNIT DURATION_OF_THE_DRIVE

A real robot has its own action types. These come with ROS, and their contents play no part.
"""

from __future__ import annotations

import sys
import time
from functools import partial
from typing import Any

import rclpy
from rclpy.action import ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import MultiThreadedExecutor
from std_srvs.srv import Trigger
from test_msgs.action import Fibonacci

DURATIONS = {"boot": 2.3, "grasp": 1.3}


def work(name: str, seconds: float, goal: Any) -> Any:
    print(f"servers: {name} begins", flush=True)
    end = time.monotonic() + seconds
    while time.monotonic() < end and not goal.is_cancel_requested:
        time.sleep(0.01)
    if goal.is_cancel_requested:
        print(f"servers: {name} is cancelled", flush=True)
        goal.canceled()
    else:
        goal.succeed()
    return Fibonacci.Result()


def shut_down(_: Any, response: Any) -> Any:
    print("servers: the camera is off", flush=True)
    response.success = True
    return response


def main(unit: float, drive: float) -> None:
    rclpy.init()
    node = rclpy.create_node("hardware")
    for name, duration in {**DURATIONS, "drive": drive}.items():
        ActionServer(
            node,
            Fibonacci,
            name,
            partial(work, name, duration * unit),
            cancel_callback=lambda _: CancelResponse.ACCEPT,
            callback_group=ReentrantCallbackGroup(),
        )
    node.create_service(Trigger, "shut_down", shut_down)
    rclpy.spin(node, MultiThreadedExecutor(4))


if __name__ == "__main__":
    main(float(sys.argv[1]), float(sys.argv[2]))
