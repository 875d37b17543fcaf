"""The elements and colours of every picture. A picture brings its own background."""

from __future__ import annotations

from collections.abc import Iterable
from string import Template

from gocos_pl.output.export.text import columns, markup

LETTER = 7.3
"""The width of a letter in a picture, whose font is monospaced so that this is known."""

_LIGHT = {
    "paper": "#ffffff",
    "panel": "#f4f6f9",
    "rule": "#d5dae2",
    "ink": "#1c2330",
    "soft": "#5c6678",
    "controller": "#1f62d0",
    "environment": "#b45a06",
    "exogenous": "#8a3fc7",
    "good": "#17794a",
    "bad": "#cf2436",
}
_DARK = {
    "paper": "#14181f",
    "panel": "#1d232d",
    "rule": "#363f4d",
    "ink": "#e4e8ef",
    "soft": "#9aa5b6",
    "controller": "#72a9ff",
    "environment": "#f0a54d",
    "exogenous": "#c79af2",
    "good": "#55c78f",
    "bad": "#ff7b86",
}
MONOSPACED = "ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace"


def themed(colours: str) -> str:
    """CSS for light and dark. It uses no variables, since SVG editors do not know them."""
    light, dark = (Template(colours).substitute(palette) for palette in (_LIGHT, _DARK))
    return f"{light}\n@media (prefers-color-scheme:dark){{{dark}}}"


_INKS = ("soft", "controller", "environment", "exogenous", "good", "bad")
STYLE = f"""
svg.gocos text{{font-family:{MONOSPACED};font-size:12px;white-space:pre}}
svg.gocos .middle{{text-anchor:middle}} svg.gocos .end{{text-anchor:end}}
svg.gocos .strong{{font-weight:700}} svg.gocos .wash{{fill-opacity:.14}}
svg.gocos .bar{{fill-opacity:.38}}
svg.gocos .line{{fill:none;stroke-width:1.3}}
svg.gocos .line.environment{{stroke-dasharray:5 3}}
svg.gocos .line.exogenous{{stroke-dasharray:2 3}}
""" + themed(
    "svg.gocos text{fill:$ink} svg.gocos .paper{fill:$paper} svg.gocos .panel{fill:$panel}"
    "svg.gocos .node{fill:$panel;stroke:$rule} svg.gocos .grid{stroke:$rule}"
    "svg.gocos .node.final{stroke:$good;stroke-width:2}"
    + "".join(
        f"svg.gocos .{ink}{{fill:${ink}}} svg.gocos .line.{ink}{{stroke:${ink}}}" for ink in _INKS
    )
    + "svg.gocos path.line{fill:none}"
)


def width_of(lines: Iterable[str]) -> float:
    return LETTER * max(map(columns, lines), default=0)


def text(x: float, y: float, words: str, kind: str = "") -> str:
    """`y` is the middle of the line."""
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" class="{kind}">{markup(words)}</text>'


def rectangle(x: float, y: float, width: float, height: float, kind: str, radius: int = 0) -> str:
    size = f'width="{width:.1f}" height="{height:.1f}" rx="{radius}"'
    return f'<rect x="{x:.1f}" y="{y:.1f}" {size} class="{kind}"/>'


def path(course: str, kind: str) -> str:
    return f'<path d="{course}" class="{kind}"/>'


def with_tip(lines: Iterable[str], *elements: str) -> str:
    tip = "\n".join(map(markup, lines))
    return f"<g><title>{tip}</title>{''.join(elements)}</g>"


def picture(width: float, height: float, about: str, body: Iterable[str], styled: bool) -> str:
    """Not `styled` for a page that has `STYLE` already."""
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" class="gocos" {size}'
    style = f"<style>{STYLE}</style>" if styled else ""
    paper = rectangle(0, 0, width, height, "paper", 8)
    return "\n".join((f'{head} aria-label="{markup(about)}">{style}', paper, *body, "</svg>\n"))
