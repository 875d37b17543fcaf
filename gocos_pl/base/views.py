"""Lets a value be drawn or exported by a layer above its own. The package installs that layer."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal

View = Literal[
    "export", "controller_html", "controller_svg", "live_run_html", "run_html", "run_svg"
]
Renderer = Callable[..., str]

_find: Callable[[View], Renderer]


def install(find: Callable[[View], Renderer]) -> None:
    global _find
    _find = find


def render(view: View, *subject: object) -> str:
    return _find(view)(*subject)
