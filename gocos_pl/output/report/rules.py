"""The controller as graphs and tables, a readable number of locations at a time."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from gocos_pl.base.times import readable
from gocos_pl.base.words import counted
from gocos_pl.controller.storage import Contents
from gocos_pl.output.export import phrases
from gocos_pl.output.export.graph import graph
from gocos_pl.output.export.plain import plain
from gocos_pl.output.report.elements import Page, facts, folded, frame, paged, row, table, words
from gocos_pl.output.report.style import styled

PART = 24
_SMALL = 16
"""Up to so many locations, the graph has room for the names of the clocks."""

_ZOOM = '<label class="soft"><input type="checkbox"> Show the graph at full size</label>'

_KEY = (
    "After each action the controller enters a location, and follows the first rule whose "
    "condition holds and whose window it can still reach. The action may be taken at any time in "
    "that window. Clocks are numbered anew in each location."
)
_SLACK = " At least {} of the window is always left at the advised time."
_OWNERS = (
    '<p class="soft">Steps: <span class="controller">controller (solid)</span>, '
    '<span class="environment">environment (dashed)</span>, '
    '<span class="exogenous">exogenous (dotted)</span>. '
    "→ n leads to location n, and ↺ back to the same one.</p>"
)


def controller_html(contents: Contents) -> str:
    about = {"locations": f"{len(contents.locations):,}", "objective": contents.objective}
    if contents.slack:
        about["slack"] = readable(contents.slack)
    return styled(facts(about) + "".join(controller_section(contents, PART, anchored=False)))


def controller_svg(contents: Contents) -> str:
    """The first part only, since a notebook stores every form of a value."""
    shown = range(min(PART, len(contents.locations)))
    return graph(plain(contents), range(len(contents.starts)), shown)


def controller_section(contents: Contents, most: int, anchored: bool) -> Iterator[str]:
    """Shows at most `most` locations. A notebook may hold several, so there it is not anchored."""
    contents, total = plain(contents), len(contents.locations)
    count = min(total, most)

    def linked(number: int, element: str) -> str:
        return f'<a href="#L{number}">{element}</a>' if anchored and number < count else element

    yield words("p", _KEY + (_SLACK.format(readable(contents.slack)) if contents.slack else ""))
    yield _OWNERS
    worlds, small, pages = range(len(contents.starts)), total <= _SMALL, []
    for first in range(0, count, PART):
        shown = range(first, min(first + PART, count))
        rows = (row(_cells(contents, k, linked), f"L{k}" * anchored) for k in shown)
        drawn = graph(contents, worlds, shown, styled=False, clocks=small, linked=linked)
        body = f'<div class="graph">{"" if small else _ZOOM}{frame(drawn, "tall")}</div>'
        rules = table(("Location", "Rules", "Clocks", "Steps"), rows)
        body += rules if anchored else folded("Rules", rules)
        pages.append(Page(f"Locations {first:,} to {shown[-1]:,}", body, first == 0))
    yield from paged(pages, "parts of the controller")
    if count < total:
        rest = f"Left out here: {counted(total - count, 'more location')}. An export has them all."
        yield words("p", rest, "soft")


def _cells(contents: Contents, number: int, linked: Callable[[int, str], str]) -> Iterator[str]:
    location, scale = contents.locations[number], contents.scale
    standing = phrases.standing(location)
    yield f"<b>{number}</b>" + (f' <span class="good">{standing}</span>' if standing else "")
    rules = []
    for rule in location.rules:
        premise, deed, window = phrases.rule_parts(contents, location, rule)
        action = words("b", deed) if rule.action is None else words("code", deed, "controller")
        rules.append(f"<div>{_tied(premise)} {action} {_tied(window)}</div>")
    if location.deadline:
        rules.append(
            words("div", f"deadline {phrases.condition(location.deadline, scale)}", "soft")
        )
    yield "".join(rules)
    yield "".join(words("div", line, "soft") for line in phrases.clock_lines(location))
    steps = []
    for step, target in phrases.steps_taken(location):
        action, *details = phrases.step_lines(step, scale)
        head = f"{words('code', action, step.owner)} {linked(target, f'→&nbsp;{target}')}"
        steps.append(f"<div>{head} {_tied('; '.join(details), 'soft')}</div>")
    yield "".join(steps)


def _tied(text: str, kind: str = "") -> str:
    """No line breaks inside a comparison or an assignment."""
    return re.sub(" (&lt;|&gt;|[≤≥=−]|:=) ", r"&nbsp;\1&nbsp;", words("span", text, kind))
