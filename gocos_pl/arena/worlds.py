"""How a world is checked and named, the same in a problem and in a saved controller."""

from __future__ import annotations

from collections.abc import Sequence

Worlds = Sequence[dict[str, str]]


def check_world(worlds: Worlds, world: int | None) -> None:
    """Raises ValueError for an index that names no world."""
    if world is not None and not 0 <= world < len(worlds):
        raise ValueError(f"there is no world {world}: they count from 0 to {len(worlds) - 1}")


def world_name(worlds: Worlds, world: int) -> str:
    values = _values(worlds[world])
    return f"world {world}: {values}" if values else f"world {world}"


def in_world(worlds: Worlds, world: int) -> str:
    """To append to a sentence. Nothing if there is only one."""
    return f" in world {world} ({_values(worlds[world])})" if len(worlds) > 1 else ""


def _values(world: dict[str, str]) -> str:
    return ", ".join(f"{fluent} = {value}" for fluent, value in world.items())
