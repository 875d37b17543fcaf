"""One goal or request, from its sending to its outcome. All of it runs in the spinner's jobs."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Protocol
from uuid import UUID

from gocos_pl.ros.bindings import Action, Service, closing_step

_RAREST = 12
"""A server is asked again for a result at least once in so many times the patience."""

_GRACE = 0.2
"""Seconds for the result of a goal that ended just as it was to be cancelled."""


class Listener(Protocol):
    patience: float

    def post(self, job: Callable[[], object]) -> None: ...

    def closed(self, call: ServerCall, step: str | None, why: str) -> None:
        """The call is over. `step` is its `end`, or None if it failed, as `why` says."""

    def lost(self, call: ServerCall, why: str) -> None:
        """Nobody knows what has become of the call."""


class ServerCall(ABC):
    def __init__(
        self, listener: Listener, server: Action | Service, client: Any, action: str, lasts: bool
    ) -> None:
        self.server, self.action = server, action
        self.lasts = lasts
        """Whether the action has a duration, so that the controller waits for its outcome."""
        self.withdrawn = False
        """Whether the controller has taken `cancel`, so that it expects no outcome."""
        self.over = False
        self._listener, self._client = listener, client
        self._due: tuple[float, str] | None = None
        """When an answer is owed, in real time, and what is said if it does not come."""

    def send(self, message: Any) -> None:
        if not is_ready(self._client):
            self._lose(f"{self.server.name} is gone, so {self.action} has not begun")
        else:
            self._send(message)

    @abstractmethod
    def rejoin(self) -> None:
        """Takes up a call that an earlier run has made."""

    @abstractmethod
    def cancel(self) -> None: ...

    def check(self) -> None:
        if not is_ready(self._client):
            self._lose(f"{self.server.name} has died while {self.action} was under way")
        elif self._due and time.monotonic() > self._due[0]:
            self._lose(self._due[1])

    @abstractmethod
    def _send(self, message: Any) -> None: ...

    def _expect(self, seconds: float, what: str) -> None:
        self._due = time.monotonic() + seconds, f"{self.server.name} {what} within {seconds:g} s"

    def _then(self, future: Any, handle: Callable[[Any], None]) -> None:
        future.add_done_callback(lambda _: self._listener.post(lambda: handle(future.result())))

    def _finish(self, result: Any) -> None:
        try:
            step = closing_step(self.server, self.action, result)
        except Exception as error:
            self._lose(f"the result of {self.action} cannot be read: {error!r}")
            raise
        self._close(step, f"{self.server.name} reports that {self.action} has failed")

    def _close(self, step: str | None, why: str) -> None:
        if not self.over:
            self.over = True
            self._listener.closed(self, step, why)

    def _lose(self, why: str) -> None:
        if not self.over:
            self.over = True
            self._listener.lost(self, why)

    def _lose_track(self, why: str) -> None:
        self._lose(
            f"{why}; find out what became of it, tell `notify` that it has ended or failed, "
            "and run again"
        )


def is_ready(client: Any) -> bool:
    ready = getattr(client, "server_is_ready", None) or client.service_is_ready
    return bool(ready())


class Request(ServerCall):
    server: Service

    def rejoin(self) -> None:
        if self.withdrawn:
            self.cancel()
        else:
            self._lose_track(f"{self.server.name} cannot be asked again about {self.action}")

    def cancel(self) -> None:
        """A request cannot be taken back, but the controller may give up waiting for it."""
        if self.withdrawn:
            self._close(None, "")

    def _send(self, message: Any) -> None:
        self._expect(self.server.timeout, f"has not answered for {self.action}")
        self._then(self._client.call_async(message), self._finish)


class GoalCall(ServerCall):
    def __init__(
        self, listener: Listener, server: Action, client: Any, action: str, lasts: bool, id: UUID
    ) -> None:
        from unique_identifier_msgs.msg import UUID as GoalId

        super().__init__(listener, server, client, action, lasts)
        self._id = GoalId(uuid=list(id.bytes))
        self._handle: Any = None
        self._cancelling = False
        self._asked, self._interval = 0.0, listener.patience

    def rejoin(self) -> None:
        from rclpy.action.client import ClientGoalHandle

        accepted = self.server.type.Impl.SendGoalService.Response(accepted=True)
        self._answered(ClientGoalHandle(self._client, self._id, accepted))

    def cancel(self) -> None:
        self._cancelling = True
        if self._handle:  # or else as soon as the server has accepted it
            self._expect(self._listener.patience, f"has not cancelled {self.action}")
            self._then(self._handle.cancel_goal_async(), self._cancel_answered)

    def check(self) -> None:
        super().check()
        # A server that was restarted at once never seems to be gone, but it has lost the request.
        if self._handle and not self.over and time.monotonic() > self._asked + self._interval:
            self._interval = min(2 * self._interval, _RAREST * self._listener.patience)
            self._ask()

    def _send(self, message: Any) -> None:
        self._expect(self._listener.patience, f"has not answered the goal for {self.action}")
        self._then(self._client.send_goal_async(message, goal_uuid=self._id), self._answered)

    def _answered(self, handle: Any) -> None:
        self._due = None
        if not handle.accepted:
            self._close(None, f"{self.server.name} has rejected the goal for {self.action}")
            return
        self._handle = handle
        self._ask()
        if self._cancelling or self.withdrawn:
            self.cancel()

    def _ask(self) -> None:
        self._asked = time.monotonic()
        self._then(self._handle.get_result_async(), self._result)

    def _cancel_answered(self, response: Any) -> None:
        # rclpy's servers refuse without an error code. The other codes say that the goal is over
        # or ending, and then its result says more.
        codes = response.ERROR_NONE, response.ERROR_REJECTED
        if response.return_code in codes and not response.goals_canceling:
            refusal = f"{self.server.name} refuses to cancel {self.action}"
            self._due = time.monotonic() + _GRACE, refusal

    def _result(self, response: Any) -> None:
        from action_msgs.msg import GoalStatus

        name = self.server.name
        if response.status == GoalStatus.STATUS_SUCCEEDED:
            self._finish(response.result)
        elif response.status != GoalStatus.STATUS_UNKNOWN or self.withdrawn:
            ended = "cancelled" if response.status == GoalStatus.STATUS_CANCELED else "aborted"
            self._close(None, f"{name} has {ended} the goal for {self.action}")
        else:
            self._lose_track(
                f"{name} does not know the goal for {self.action}: it never arrived, its result "
                "has expired, or the server was restarted"
            )
