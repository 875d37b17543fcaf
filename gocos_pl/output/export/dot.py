"""The controller with its rules, guards and updates, in Graphviz's language."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from textwrap import wrap

from gocos_pl.controller.storage import Contents
from gocos_pl.output.export import phrases
from gocos_pl.output.export.plain import plain
from gocos_pl.output.export.text import printable

_STYLES = {"controller": "solid", "environment": "dashed", "exogenous": "dotted"}


def dot(contents: Contents, worlds: Sequence[int]) -> str:
    contents, scale = plain(contents), contents.scale
    lines = [
        "digraph controller {",
        '  node [shape=box, style=rounded, fontname="Helvetica", fontsize=11];',
        '  edge [fontname="Helvetica", fontsize=10];',
    ]
    if contents.slack or contents.objective == "forever":
        lines.append(f'  label="{phrases.promise(contents)}"; fontname="Helvetica";')
    for start, names in phrases.start_names(contents, worlds).items():
        lines.append(f"  start{start} [shape=plaintext, label={_label(phrases.few(names, 16))}];")
        lines.append(f"  start{start} -> {start};")
    for number in phrases.locations_in(contents, worlds):
        location = contents.locations[number]
        standing = phrases.standing(location)
        text = [f"{number} ({standing})" if standing else str(number)]
        text += phrases.rule_lines(contents, location)
        if location.deadline:
            text.append(f"deadline {phrases.condition(location.deadline, scale)}")
        text += phrases.clock_lines(location)
        lines.append(f"  {number} [label={_label(text)}, peripheries={1 + bool(standing)}];")
        for step, target in phrases.steps_taken(location):
            label = _label(phrases.step_lines(step, scale))
            lines.append(f"  {number} -> {target} [label={label}, style={_STYLES[step.owner]}];")
    return "\n".join([*lines, "}", ""])


def _label(lines: Iterable[str]) -> str:
    """Graphviz reads backslashes and HTML entities in a label, and limits a string's length."""
    rows = (row for line in lines for row in wrap(printable(line), 160, drop_whitespace=False))
    texts = (row.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for row in rows)
    return " + ".join(f'"{text}\\l"' for text in texts)
