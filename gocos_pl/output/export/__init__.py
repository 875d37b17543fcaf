"""Writes a controller for other tools. `docs/export.md` says what each file means."""

from __future__ import annotations

from gocos_pl.arena.worlds import check_world
from gocos_pl.controller.storage import Contents
from gocos_pl.errors import FormatError
from gocos_pl.output.export.dot import dot
from gocos_pl.output.export.graph import svg
from gocos_pl.output.export.tchecker import tchecker
from gocos_pl.output.export.uppaal import uppaal

_WRITERS = {"dot": dot, "svg": svg, "uppaal": uppaal, "tchecker": tchecker}


def export(contents: Contents, format: str, world: int | None = None) -> str:
    if format not in _WRITERS:
        raise FormatError(f"there is no format {format!r:.40}; there are {', '.join(_WRITERS)}")
    check_world(contents.worlds, world)
    worlds = range(len(contents.worlds)) if world is None else [world]
    if format in ("uppaal", "tchecker") and any(any(contents.valuation(one)) for one in worlds):
        raise FormatError(
            f"this controller goes on from a trace, with clocks that are already running, and in "
            f"{format} all clocks start at 0; `gocos verify` proves it, and dot or svg shows it"
        )
    return _WRITERS[format](contents, worlds)
