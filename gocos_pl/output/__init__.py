"""What people and other tools read: exports, the report and notebooks."""

from __future__ import annotations

from importlib import import_module

from gocos_pl.base.views import Renderer, View

_RENDERERS: dict[View, tuple[str, str]] = {
    "export": ("export", "export"),
    "controller_html": ("report.rules", "controller_html"),
    "controller_svg": ("report.rules", "controller_svg"),
    "live_run_html": ("report.card", "card"),
    "run_html": ("report.runs", "run_html"),
    "run_svg": ("report.gantt", "gantt"),
}


def renderer(view: View) -> Renderer:
    """Imports it on first use, as most programs never draw anything."""
    module, name = _RENDERERS[view]
    found: Renderer = getattr(import_module(f"{__name__}.{module}"), name)
    return found
