"""An executor whose actions are goals and requests, and whose events are results and messages."""

from __future__ import annotations

import asyncio
import contextlib
import inspect
import logging
import threading
import time
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from typing import Any, TypeVar
from uuid import UUID, uuid4, uuid5

from gocos_pl.controller.controller import Controller, contents_of
from gocos_pl.controller.executor import Executor, break_run, journal_of, under_way_of
from gocos_pl.controller.pacing import Conclusion
from gocos_pl.controller.tasks import to_its_end
from gocos_pl.controller.under_way import part_of
from gocos_pl.errors import GocosError, ObservationError
from gocos_pl.ros.bindings import Action, Binding, Bindings, Order, Service, Topic, message_for
from gocos_pl.ros.dispatcher import Dispatcher
from gocos_pl.ros.spinning import NodeClock, RosError, Spinner

T = TypeVar("T")

_log = logging.getLogger("gocos_pl")

_GLANCE = 0.02
"""Seconds between two looks at what a run waits for before it begins or returns."""

_WATCH = 0.1
"""Seconds between two checks that the servers live."""


class RosBridge:
    """It outlives its runs, so that the robot is heard while the next controller is made."""

    def __init__(
        self,
        node: Any,
        actions: Mapping[str, Binding],
        topics: Iterable[Topic] = (),
        *,
        patience: float = 5,
    ) -> None:
        """`patience` is how long a server may take to appear or answer, in seconds of real time.

        Unless the node has an executor of rclpy's already, a thread spins it until `close`.
        """
        if not 0 < patience < float("inf"):
            raise ValueError("the patience is a number of seconds above zero")
        self.executor: Executor | None = None
        """That of the present run, or of the last."""
        self._node, self._patience = node, patience
        self._bindings, self._unheard = Bindings(actions), list(topics)
        self._subscriptions: list[Any] = []
        self._lock = threading.RLock()
        """It holds reports back while one executor takes over from another."""
        self._reopen: Callable[[], Executor] | None = None
        self._run_id = uuid4().hex
        self._fault: ObservationError | None = None
        self._failure: Exception | None = None
        self._busy = self._stopping = self._closed = False
        self._clock = NodeClock(node)
        self._spinner = Spinner(node, self._fail)
        self._calls = Dispatcher(
            node, self._bindings, self._spinner, patience, self.notify, self._complain
        )

    async def run(
        self,
        controller: Controller,
        *,
        leave_running: bool = False,
        on_broken: Callable[[ObservationError], object] | None = None,
        **options: Any,
    ) -> Conclusion:
        """Takes the options of an `Executor`, but for its clock, and closes the last run's journal.

        If the run does not finish, the goals are cancelled, unless `leave_running` is set.
        """
        if self._busy or self._closed:
            raise RuntimeError(f"the bridge is {'closed' if self._closed else 'running already'}")
        orders = self._bindings.needed_by(contents_of(controller))
        clock: dict[str, Any] = {"clock": self._clock.now, "sleep": self._clock.sleep}
        make = partial(Executor, controller, partial(self._act, orders), **clock, **options)
        self._busy, self._stopping = True, False
        try:
            await self._until_ready(self._keys(controller, orders))
            executor = await self._ask(partial(self._take_over, make))
            return await self._follow(executor, leave_running, on_broken)
        finally:
            self._busy = False
            failure, self._failure = self._failure, None
            if failure:
                raise failure

    def notify(self, action: str) -> None:
        """Tells the present run, or the journal of the last. Any thread may call it."""
        with self._lock:
            if self.executor is None:
                raise RuntimeError("there is no run yet to tell")
            self.executor.notify(action)

    def stop(self) -> None:
        """Makes `run` return without starting another action. Any thread may call it."""
        with self._lock:
            self._stopping = True
            if self.executor:
                self.executor.stop()

    async def cancel_goals(self) -> None:
        """Returns when each server has ended its goal, or is reported for not doing so."""
        self._spinner.post(self._calls.cancel_all)
        await self._until_quiet(cancelling=True)

    def close(self) -> None:
        """Gives up the journal and the node. Goals that were left running stay so."""
        if self._closed:
            return
        self._closed = True
        self._spinner.close()
        self._clock.close()
        self._calls.close()
        for subscription in self._subscriptions:
            self._node.destroy_subscription(subscription)
        if self.executor:
            self.executor.close()

    def __enter__(self) -> RosBridge:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @staticmethod
    def _keys(controller: Controller, orders: Mapping[str, Order]) -> list[Hashable]:
        """The actions that the controller starts, or whose end it awaits."""
        locations = contents_of(controller).locations
        parts = map(part_of, {step.action for one in locations for step in one.transitions})
        return [order.key for order in orders.values()] + [k for part, k in parts if part == "end"]

    async def _ask(self, job: Callable[[], T]) -> T:
        return await self._spinner.ask(job, self._patience)

    async def _until_ready(self, keys: list[Hashable]) -> None:
        limit = time.monotonic() + self._patience
        while True:
            missing = await self._ask(partial(self._calls.missing, keys))
            if not self._clock.known:
                missing.append("/clock")
            if not missing:
                return
            if time.monotonic() > limit:
                raise RosError(
                    f"{', '.join(missing)} did not appear within {self._patience:g} s, so the run "
                    "has not begun"
                )
            await asyncio.sleep(_GLANCE)

    def _take_over(self, make: Callable[[], Executor]) -> Executor:
        """As a job of the spinner, so that no result or message falls between two executors."""
        with self._lock:
            last = journal_of(self.executor) if self.executor else None
            listening = last is not None and not last.closed
            if self.executor:
                self.executor.close()
            try:
                executor = make()
            except Exception:
                if listening and self._reopen:  # the journal must still hear of the robot
                    with contextlib.suppress(GocosError):
                        self.executor = self._reopen()
                raise
            self.executor, self._reopen, self._fault = executor, make, None
            if self._stopping:
                executor.stop()
        journal, under_way = journal_of(executor), under_way_of(executor)
        if journal and "goals" in journal.header:
            self._run_id = str(journal.header["goals"])
        else:
            # A run that has a past goes on from the last one here, and inherits its goals.
            self._run_id = self._run_id if under_way.steps else uuid4().hex
            if journal:
                journal.note({"goals": self._run_id})
        last_step = part_of(executor.unconfirmed or "")[0]
        cancelled = under_way.just_closed() if last_step == "cancel" else None
        self._calls.adopt(
            {one.action: self._goal_id(one.number) for one in under_way.actions()},
            {cancelled.action: self._goal_id(cancelled.number)} if cancelled else {},
        )
        while self._unheard:
            self._subscribe(self._unheard[0])
            del self._unheard[0]
        return executor

    def _goal_id(self, step: int) -> UUID:
        """It follows from the journal alone, so a goal can be found again after any crash."""
        return uuid5(UUID(int=0), f"{self._run_id}/{step}")

    def _subscribe(self, topic: Topic) -> None:
        def hear(message: Any) -> None:
            try:
                if (step := topic.step_for(message)) is not None:
                    self.notify(step)
            except Exception as error:
                self._fail(error)

        self._subscriptions.append(
            self._node.create_subscription(
                topic.type, topic.name, hear, topic.qos, callback_group=self._spinner.group
            )
        )

    def _act(self, orders: Mapping[str, Order], step: str) -> object:
        assert self.executor
        action, key, part = orders[step]
        binding = self._bindings.get(key)
        if not isinstance(binding, Action | Service):
            return binding(step) if binding else None
        if part == "cancel":
            self._spinner.post(partial(self._calls.withdraw, action))
        else:
            id = self._goal_id(under_way_of(self.executor).steps - 1)
            message = message_for(binding, key)
            self._spinner.post(partial(self._calls.send, action, part == "start", id, message))
        return None

    async def _follow(
        self,
        executor: Executor,
        leave_running: bool,
        on_broken: Callable[[ObservationError], object] | None,
    ) -> Conclusion:
        watch = asyncio.ensure_future(self._watch())
        ending, fault = None, None
        try:
            ending = await executor.run()
            if ending != "stopped":
                # The program's last action may be a request that has yet to be answered.
                await self._until_quiet(cancelling=False)
                if self._fault:
                    raise self._fault
        except ObservationError as error:
            ending, fault = None, error
            if on_broken is None:
                raise
        finally:
            watch.cancel()
            handler = partial(on_broken, fault) if on_broken and fault else None
            cancel = ending in (None, "stopped") and not leave_running
            await to_its_end(self._wind_down(cancel, handler))
        return ending or "broken"

    async def _wind_down(self, cancel: bool, handler: Callable[[], object] | None) -> None:
        """The handler does not wait for the servers to confirm."""
        if cancel:
            self._spinner.post(self._calls.cancel_all)
        try:
            if handler and inspect.isawaitable(handled := handler()):
                await handled
        finally:
            try:
                if cancel:
                    await self._until_quiet(cancelling=True)
            except RosError as error:  # it must not hide why the run has ended
                _log.error("the goals may not have been cancelled, as %s", error)

    async def _watch(self) -> None:
        try:
            while True:
                await asyncio.sleep(_WATCH)
                await self._ask(self._calls.check)
        except RosError as error:
            self._fail(error)

    async def _until_quiet(self, cancelling: bool) -> None:
        """Each call has a bound of its own, or a server that lives, so this has an end."""
        while await self._ask(partial(self._calls.awaited, cancelling)):
            await asyncio.sleep(_GLANCE)

    def _complain(self, text: str) -> None:
        self._node.get_logger().error(text)
        self._fault = self._fault or ObservationError(text)
        if self.executor:
            break_run(self.executor, self._fault)

    def _fail(self, error: Exception) -> None:
        if self._busy:
            self._failure = self._failure or error
            self.stop()
        else:
            self._node.get_logger().error(f"a callback has failed between two runs: {error!r}")
