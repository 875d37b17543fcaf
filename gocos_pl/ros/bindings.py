"""What the user says of each action and each topic, and whether that fits a controller."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from gocos_pl.base.terms import term_key
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.under_way import argument_of, part_of
from gocos_pl.ros.values import arguments_of, name_of, term_text


@dataclass(frozen=True)
class _Server:
    type: Any
    name: str
    message: Any = None
    """The goal or the request, or a function from the action's arguments to it. None is empty."""
    _: KW_ONLY
    reading: Callable[[Any], object] | None = None
    """For an action that senses: from the result to the value that was read."""
    succeeded: Callable[[Any], object] | None = None
    """Judges the result. By default its field `success` does, unless there is a `reading`."""


@dataclass(frozen=True)
class Action(_Server):
    """The action is a goal for this action server."""


@dataclass(frozen=True)
class Service(_Server):
    """The action is a request to this service, and lasts until the response."""

    _: KW_ONLY
    timeout: float = 60
    """In seconds of real time. Nothing else tells that a request was lost in a restart."""


@dataclass(frozen=True)
class Topic:
    """Each message is a step of the environment."""

    type: Any
    name: str
    step: str | tuple[Any, ...] | Callable[[Any], str | tuple[Any, ...] | None]
    """The step, or a function from the message to it, which gives None to ignore the message."""
    qos: Any = 10

    def step_for(self, message: Any) -> str | None:
        step = self.step(message) if callable(self.step) else self.step
        return step if step is None or isinstance(step, str) else term_text(step)


Binding = Action | Service | Callable[[str], object] | None
"""A function gets the step, as an executor's `act` does. None does nothing."""


def message_for(server: Action | Service, key: Hashable) -> Any:
    kind = server.type.Goal if isinstance(server, Action) else server.type.Request
    given = kind() if server.message is None else server.message
    message = given(*arguments_of(key)) if callable(given) else given
    if not isinstance(message, kind):
        raise TypeError(f"{server.name} takes a {kind.__name__}, not {message!r:.80}")
    return message


def closing_step(server: Action | Service, action: str, result: Any) -> str | None:
    """The `end` that a result stands for, or None if it tells of a failure."""
    if server.succeeded:
        good = server.succeeded(result)
    else:
        good = server.reading is not None or getattr(result, "success", True)
    if not good:
        return None
    reading = f",{term_text(server.reading(result))}" if server.reading else ""
    return f"end({action}{reading})"


class Order(NamedTuple):
    """What a step of the controller asks of the robot."""

    action: str
    key: Hashable
    part: str | None
    """`start` or `cancel`; or None if the action has no duration, and so is the step itself."""


class Bindings:
    """An action is bound by its whole term or, failing that, by its name."""

    def __init__(self, actions: Mapping[str, Binding]) -> None:
        self._bound = {term_key(action): binding for action, binding in actions.items()}
        for action, binding in actions.items():
            if not (binding is None or isinstance(binding, _Server) or callable(binding)):
                raise TypeError(f"{action} must be bound to an Action, a Service or a function")

    def __contains__(self, key: Hashable) -> bool:
        return key in self._bound or name_of(key) in self._bound

    def get(self, key: Hashable) -> Binding:
        return self._bound.get(key if key in self._bound else name_of(key))

    def needed_by(self, contents: Contents) -> dict[str, Order]:
        """By each step that the controller takes.

        Raises ValueError unless each is bound, with a reading just where the action senses.
        """
        steps = {(t.action, t.owner) for one in contents.locations for t in one.transitions}
        durative, sensing = set(), set()
        for step, _ in steps:
            part, key = part_of(step)
            if part in ("end", "failed"):
                durative.add(key)
            if part == "end" and len(arguments_of(term_key(step))) == 2:
                sensing.add(key)
        needed, faults = {}, []
        for step in sorted(step for step, owner in steps if owner == "controller"):
            part, key = part_of(step)
            lasts = part in ("start", "cancel") and key in durative
            action, key = (argument_of(step), key) if lasts else (step, term_key(step))
            needed[step] = Order(action, key, part if lasts else None)
            if key not in self:
                faults.append(f"{action} is not bound")
            elif isinstance(one := self.get(key), _Server) and part != "cancel":
                if key in sensing and not one.reading:
                    faults.append(f"{action} senses, but has no `reading`")
                elif one.reading and key not in sensing:
                    faults.append(f"{action} has a `reading`, but does not sense")
        if faults := list(dict.fromkeys(faults)):
            more = f"; and {len(faults) - 8} more" if len(faults) > 8 else ""
            raise ValueError(
                f"the actions do not fit the controller: {'; '.join(faults[:8])}{more}"
            )
        return needed
