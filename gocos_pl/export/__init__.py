"""Writes a controller for other tools. `docs/export.md` says what each file means."""

from __future__ import annotations

from gocos_pl.controller.storage import Contents
from gocos_pl.errors import FormatError
from gocos_pl.export.dot import dot
from gocos_pl.export.graph import svg
from gocos_pl.export.tchecker import tchecker
from gocos_pl.export.uppaal import uppaal

_WRITERS = {"dot": dot, "svg": svg, "uppaal": uppaal, "tchecker": tchecker}


def export(contents: Contents, format: str, world: int | None = None) -> str:
    if format not in _WRITERS:
        raise FormatError(f"there is no format {format!r:.40}; there are {', '.join(_WRITERS)}")
    count = len(contents.starts)
    if world is not None and not 0 <= world < count:
        raise ValueError(f"there is no world {world}: they count from 0 to {count - 1}")
    return _WRITERS[format](contents, range(count) if world is None else [world])
