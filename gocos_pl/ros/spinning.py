"""The node's side: who spins it, how work gets there, and its clock."""

from __future__ import annotations

import asyncio
import contextlib
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

from gocos_pl.errors import GocosError

T = TypeVar("T")


class RosError(GocosError):
    """A server or the clock is missing at the start, or the node does not work."""


class Spinner:
    """Runs jobs among the callbacks of `group`, one at a time.

    rclpy's action client loses an answer that comes while another thread is still sending the
    request. So all use of the clients goes through `post`, which is safe under any executor.
    """

    def __init__(self, node: Any, on_failure: Callable[[Exception], None]) -> None:
        from rclpy.callback_groups import MutuallyExclusiveCallbackGroup
        from rclpy.executors import SingleThreadedExecutor

        self.group = MutuallyExclusiveCallbackGroup()
        self._node, self._on_failure = node, on_failure
        self._jobs: deque[Callable[[], object]] = deque()
        self._bell = node.create_guard_condition(self._work, callback_group=self.group)
        self._thread = None
        self._closed = False
        if node.executor is None or node not in node.executor.get_nodes():
            self._own = SingleThreadedExecutor(context=node.context)
            self._own.add_node(node)
            self._thread = threading.Thread(target=self._spin, name="gocos-ros", daemon=True)
            self._thread.start()

    def post(self, job: Callable[[], object]) -> None:
        """Any thread may call it."""
        if not self._closed and self._node.context.ok():
            self._jobs.append(job)
            self._bell.trigger()

    async def ask(self, job: Callable[[], T], patience: float) -> T:
        """The job's result. Raises `RosError` unless it has begun within so many seconds."""
        answer: Future[T] = Future()

        def work() -> None:
            if answer.set_running_or_notify_cancel():
                try:
                    answer.set_result(job())
                except Exception as error:
                    answer.set_exception(error)

        if not self._node.context.ok():
            raise RosError("ROS was shut down")
        self.post(work)
        waiting = asyncio.wrap_future(answer)
        try:
            await asyncio.wait([waiting], timeout=patience)
            if answer.cancel():
                raise RosError(
                    f"the node has not been spun for {patience:g} s; its executor must be "
                    "spinning, and no callback may block it"
                    if self._node.context.ok()
                    else "ROS was shut down"
                )
            return await waiting
        finally:
            waiting.cancel()

    def close(self) -> None:
        self._closed = True
        if self._thread:
            self._own.wake()
            self._thread.join()
            self._own.remove_node(self._node)
            self._own.shutdown()
        self._node.destroy_guard_condition(self._bell)

    def _work(self) -> None:
        while self._jobs and not self._closed:
            try:
                self._jobs.popleft()()
            except Exception as error:
                self._on_failure(error)

    def _spin(self) -> None:
        while not self._closed and self._node.context.ok():
            try:
                self._own.spin_once(timeout_sec=1)
            except Exception as error:  # one of the node's own callbacks, or the end of ROS
                if self._node.context.ok():
                    self._on_failure(error)


class NodeClock:
    """The node's time, as an executor's `clock` and `sleep`."""

    def __init__(self, node: Any) -> None:
        from rclpy.clock import JumpThreshold
        from rclpy.duration import Duration

        self._clock = node.get_clock()
        self._local = threading.local()
        self._wake: Callable[[], object] | None = None
        any_change = JumpThreshold(
            min_forward=Duration(nanoseconds=1),
            min_backward=Duration(nanoseconds=-1),
            on_clock_change=True,
        )
        self._jumps = self._clock.create_jump_callback(any_change, post_callback=self._ticked)

    @property
    def known(self) -> bool:
        """Simulated time reads 0 until the first message on /clock."""
        return bool(self._clock.now().nanoseconds)

    def now(self) -> Decimal:
        """An executor takes a `Decimal` for a measurement, and so keeps its times decimal."""
        self._local.reading = reading = Decimal(f"{self._clock.now().nanoseconds}e-9")
        return reading

    async def sleep(self, seconds: Fraction) -> None:
        """From this thread's last reading. It may return early, as the executor asks again."""
        if not self._clock.ros_time_is_active:
            await asyncio.sleep(min(float(seconds), 1))  # the system's time can be set meanwhile
            return
        since, ticked = Fraction(self._local.reading), asyncio.Event()
        self._wake = partial(asyncio.get_running_loop().call_soon_threadsafe, ticked.set)
        while self._clock.ros_time_is_active and 0 <= Fraction(self.now()) - since < seconds:
            await ticked.wait()
            ticked.clear()

    def close(self) -> None:
        self._jumps.unregister()

    def _ticked(self, _: object) -> None:
        if wake := self._wake:
            with contextlib.suppress(RuntimeError):  # the loop is closed, so the run is over
                wake()
