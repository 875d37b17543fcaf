"""Real servers, which do what a test tells them. As a program, it serves until it is killed."""

import sys
import threading
import time

import rclpy
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.executors import MultiThreadedExecutor
from std_srvs.srv import SetBool
from test_msgs.action import Fibonacci


class Plant:
    """The action server `work` and the service `switch`."""

    def __init__(self, namespace):
        self.outcomes = []
        """For each goal in turn: succeed, abort, reject, or hold until it is set otherwise."""
        self.on_cancel = "accept"
        self.answer, self.delay = True, 0
        self.orders, self.requests, self.log = [], [], []
        self.node = rclpy.create_node("plant", namespace=namespace)
        self._closed = False
        group = ReentrantCallbackGroup()
        self.server = ActionServer(
            self.node,
            Fibonacci,
            "work",
            self._execute,
            goal_callback=self._accept,
            cancel_callback=self._cancel,
            callback_group=group,
        )
        self.node.create_service(SetBool, "switch", self._switch, callback_group=group)
        self._executor = MultiThreadedExecutor(4)
        self._executor.add_node(self.node)
        self._thread = threading.Thread(target=self._spin)
        self._thread.start()

    def close(self):
        if not self._closed:
            self._closed = True
            self._executor.wake()
            self._thread.join()
            self._executor.shutdown()
            self.server.destroy()
            self.node.destroy_node()

    def _spin(self):
        while not self._closed:
            self._executor.spin_once(0.1)

    def _accept(self, goal):
        self.orders.append(goal.order)
        if len(self.outcomes) < len(self.orders):
            self.outcomes.append("succeed")
        return (
            GoalResponse.REJECT
            if self.outcomes[len(self.orders) - 1] == "reject"
            else GoalResponse.ACCEPT
        )

    def _cancel(self, _):
        return CancelResponse.REJECT if self.on_cancel == "refuse" else CancelResponse.ACCEPT

    def _execute(self, goal):
        number = len(self.orders) - 1
        while self.outcomes[number] == "hold" and not self._closed:
            if goal.is_cancel_requested and self.on_cancel == "complete":
                break
            if goal.is_cancel_requested and self.on_cancel == "accept":
                self.log.append("cancelled")
                goal.canceled()
                return Fibonacci.Result()
            time.sleep(0.01)
        if self._closed:
            return Fibonacci.Result()
        self.log.append(self.outcomes[number])
        goal.abort() if self.outcomes[number] == "abort" else goal.succeed()
        return Fibonacci.Result(sequence=[goal.request.order])

    def _switch(self, request, response):
        self.requests.append(request.data)
        time.sleep(self.delay)
        response.success = self.answer
        return response


if __name__ == "__main__":
    rclpy.init()
    plant = Plant(sys.argv[1])
    plant.outcomes.append("hold")
    while not plant.orders:
        time.sleep(0.01)
    time.sleep(0.5)
    print("working", flush=True)
    time.sleep(120)
    plant.close()
