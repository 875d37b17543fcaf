"""The calls that are under way, and what their outcomes mean for the run."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any
from uuid import UUID

from gocos_pl.base.terms import term_key
from gocos_pl.ros.bindings import Action, Bindings, Service
from gocos_pl.ros.calls import GoalCall, Request, ServerCall, is_ready
from gocos_pl.ros.spinning import Spinner


class Dispatcher:
    """Between its making and `close`, it is used only in the spinner's jobs."""

    def __init__(
        self,
        node: Any,
        bindings: Bindings,
        spinner: Spinner,
        patience: float,
        notify: Callable[[str], None],
        complain: Callable[[str], None],
    ) -> None:
        """`complain` hears of each broken assumption that is no step."""
        self.patience, self.post = patience, spinner.post
        self._node, self._bindings, self._group = node, bindings, spinner.group
        self._notify, self._complain = notify, complain
        self._clients: dict[tuple[Any, str], Any] = {}
        self._calls: list[ServerCall] = []
        self._lost: list[ServerCall] = []
        """Nothing is expected of these any more, but the robot may be at work on them."""

    def missing(self, keys: list[Hashable]) -> list[str]:
        """The servers of these actions that are not there."""
        servers = (self._server(key) for key in keys)
        absent = (one.name for one in servers if one and not is_ready(self._client(one)))
        return list(dict.fromkeys(absent))

    def awaited(self, cancelling: bool) -> bool:
        """Whether a goal has yet to end as it was told, or else whether an answer is owed."""
        self.check()
        if cancelling:
            return any(isinstance(call, GoalCall) for call in self._calls)
        return any(call.withdrawn or not call.lasts for call in self._calls)

    def send(self, action: str, lasts: bool, id: UUID, message: Any) -> None:
        if call := self._new_call(action, lasts, id):
            call.send(message)

    def withdraw(self, action: str) -> None:
        """The controller has taken `cancel`. The outcome may have come just before."""
        key = term_key(action)
        for call in list(self._calls):
            if call.lasts and not call.withdrawn and term_key(call.action) == key:
                call.withdrawn = True
                call.cancel()

    def adopt(self, running: dict[str, UUID], cancelled: dict[str, UUID]) -> None:
        """A new run begins, with these actions under way, and those perhaps not yet cancelled."""
        wanted = {term_key(action): action for action in running}
        self._lost.clear()
        for call in list(self._calls):
            if call.lasts and not call.withdrawn and not wanted.pop(term_key(call.action), None):
                call.over = True
                self._calls.remove(call)
        for action in wanted.values():
            if joined := self._new_call(action, True, running[action]):
                joined.rejoin()
        for action, id in cancelled.items():
            if joined := self._new_call(action, True, id):
                joined.withdrawn = True
                joined.rejoin()

    def cancel_all(self) -> None:
        for call in [*self._calls, *self._lost]:
            call.cancel()

    def check(self) -> None:
        for call in list(self._calls):
            call.check()

    def closed(self, call: ServerCall, step: str | None, why: str) -> None:
        self._calls.remove(call)
        if call.withdrawn:
            if step is not None:
                self._complain(f"{call.server.name} has completed {call.action} after its cancel")
        elif not call.lasts:
            if step is None:
                self._complain(f"{why}, and an action without a duration cannot fail")
        else:
            if step is None:
                self._node.get_logger().warning(why)
            self._notify(step or f"failed({call.action})")

    def lost(self, call: ServerCall, why: str) -> None:
        self._calls.remove(call)
        self._lost.append(call)
        self._complain(why)

    def close(self) -> None:
        for (kind, _), client in self._clients.items():
            if hasattr(kind, "Goal"):
                client.destroy()
            else:
                self._node.destroy_client(client)

    def _server(self, key: Hashable) -> Action | Service | None:
        binding = self._bindings.get(key)
        return binding if isinstance(binding, Action | Service) else None

    def _new_call(self, action: str, lasts: bool, id: UUID) -> ServerCall | None:
        if (server := self._server(term_key(action))) is None:
            return None
        client = self._client(server)
        call = (
            GoalCall(self, server, client, action, lasts, id)
            if isinstance(server, Action)
            else Request(self, server, client, action, lasts)
        )
        self._calls.append(call)
        return call

    def _client(self, server: Action | Service) -> Any:
        from rclpy.action import ActionClient

        place = server.type, server.name
        if place not in self._clients:
            if isinstance(server, Action):
                client = ActionClient(self._node, *place, callback_group=self._group)
            else:
                client = self._node.create_client(*place, callback_group=self._group)
            self._clients[place] = client
        return self._clients[place]
