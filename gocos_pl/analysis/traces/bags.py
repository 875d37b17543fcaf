"""Steps as the messages of one topic, in a bag of ROS 1 or ROS 2."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from gocos_pl.analysis.traces.fields import BadLine, Columns, Doubt, RawStep, step_of
from gocos_pl.analysis.traces.json_steps import line_record
from gocos_pl.analysis.traces.stamps import SplitStamp
from gocos_pl.errors import FormatError

_MAGIC = (b"#ROSBAG V", b"\x89MCAP", b"SQLite format 3\0")
_RECEIVED = "received"
"""The name by which `--time-column` asks for the time at which a message was recorded."""

_ACTIONS = ("action", "event", "data")
_STAMPS = ("time", "stamp", "header.stamp")


def is_bag(name: str) -> bool:
    """A pipe is never looked into, as what is read from it would be gone."""
    if name in ("-", "/dev/stdin"):
        return False
    if os.path.isdir(name):
        return any(next(Path(name).glob(one), None) for one in ("metadata.yaml", "*.db3", "*.mcap"))
    with suppress(OSError, ValueError):
        if os.path.isfile(name):
            with open(name, "rb") as file:
                return file.read(16).startswith(_MAGIC)
    return False


def bag_steps(name: str, topic: str | None, chosen: Columns, doubt: Doubt) -> Iterator[RawStep]:
    """The steps are numbered from 1 within the topic."""
    for number, (received, message) in enumerate(_messages(name, topic), 1):
        fields = dict(_flattened(message))
        action = _field(number, fields, chosen.action, _ACTIONS)
        if action is None:
            held = ", ".join(fields)
            raise BadLine(number, f"choose the action's field with --action-column; it has {held}")
        stamp = None if chosen.time == _RECEIVED else _field(number, fields, chosen.time, _STAMPS)
        if stamp is None or (chosen.time is None and _is_unset(stamp)):
            stamp = SplitStamp(*divmod(received, 10**9), 10**9)
        if not isinstance(action, str):
            raise BadLine(number, f"the action must be text, and is {action!r:.60}")
        if action.lstrip().startswith("{"):  # the message carries a line of a trace
            record = line_record(number, action)
            timed = "time" in record and chosen.time is None
            yield step_of(number, record if timed else {**record, "time": stamp}, Columns(), doubt)
        else:
            yield number, action.strip() or None, stamp


def _messages(name: str, topic: str | None) -> Iterator[tuple[int, Any]]:
    """Each message of the topic, after the time in nanoseconds at which it was recorded."""
    try:
        from rosbags.highlevel import AnyReader
        from rosbags.typesys import Stores, get_typestore
    except ImportError as error:
        raise FormatError(
            f"{name}: reading a bag needs the package rosbags ({error}); "
            "get it with: pip install 'gocos-pl[bags]'"
        ) from None
    try:
        # Older bags of ROS 2 do not hold the definitions of their messages.
        with AnyReader(_parts(name), default_typestore=get_typestore(Stores.LATEST)) as reader:
            for connection, received, data in reader.messages(_of(name, topic, reader.connections)):
                yield received, reader.deserialize(data, connection.msgtype)
    except FormatError:
        raise
    except Exception as error:  # a damaged bag raises whatever its storage's library does
        cause = str(error) or type(error).__name__
        raise FormatError(f"{name}: this bag cannot be read: {cause:.300}") from None


def _parts(name: str) -> list[Path]:
    """The paths to open. A recorder that was killed leaves a folder of files without metadata."""
    path = Path(name)
    if path.is_dir() and not (path / "metadata.yaml").exists():
        return sorted([*path.glob("*.db3"), *path.glob("*.mcap")])
    return [path]


def _of(name: str, topic: str | None, connections: Sequence[Any]) -> list[Any]:
    """The connections of the topic, which need not be named if the bag has only one."""
    kinds = {connection.topic: connection.msgtype for connection in connections}
    wanted = [one for one in kinds if topic is None or one.lstrip("/") == topic.lstrip("/")]
    if not wanted or (topic is None and wanted[1:]):
        lack = "choose a topic with --topic" if topic is None else f"there is no topic {topic}"
        listing = ", ".join(f"{one} ({kinds[one]})" for one in sorted(kinds)[:40])
        raise FormatError(f"{name}: {lack}; the bag has {listing or 'none'}")
    return [connection for connection in connections if connection.topic in wanted]


def _flattened(message: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """The fields by their dotted paths. A time stamp counts as one field."""
    for field in dataclasses.fields(message):
        value = getattr(message, field.name)
        if hasattr(value, "sec") and hasattr(value, "nanosec"):
            yield prefix + field.name, SplitStamp(value.sec, value.nanosec, 10**9)
        elif dataclasses.is_dataclass(value):
            yield from _flattened(value, f"{prefix}{field.name}.")
        elif not field.name.startswith("__"):
            yield prefix + field.name, value


def _field(
    number: int, fields: dict[str, Any], column: str | int | None, usual: Sequence[str]
) -> Any:
    if column is None:
        return next((fields[name] for name in usual if name in fields), None)
    name = [*fields, column][min(column - 1, len(fields))] if isinstance(column, int) else column
    if name not in fields:
        raise BadLine(number, f"there is no field {column!r}; it has {', '.join(fields)}")
    return fields[str(name)]


def _is_unset(stamp: object) -> bool:
    """A publisher that does not fill in a header leaves its stamp at zero."""
    return stamp == SplitStamp(0, 0, 10**9)
