"""The controller as a picture: a box for each location with its rules, an arrow for each step."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gocos_pl.controller.automaton import Transition
from gocos_pl.controller.storage import Contents
from gocos_pl.output.export import phrases
from gocos_pl.output.export.drawing import path, picture, rectangle, text, width_of, with_tip
from gocos_pl.output.export.layout import Box, arrange, link, ranks
from gocos_pl.output.export.plain import plain
from gocos_pl.output.export.text import clipped

_LINE = 15
_NARROW, _WIDEST = 26, 38
_LONGEST_ARROW = 8
"""In ranks. The eye cannot follow a longer arrow, so its label names its target instead."""

StyledLine = tuple[str, str]
"""Its text and its class."""


class _Arrow(NamedTuple):
    chain: list[Box]
    """From the source to the target, or to the label where the target is not drawn."""
    owner: str
    label: Box
    lines: list[StyledLine]
    tip: list[str]
    away: int | None = None
    """The target, if the arrow does not reach it."""


def svg(contents: Contents, worlds: Sequence[int]) -> str:
    return graph(plain(contents), worlds, phrases.locations_in(contents, worlds))


def graph(
    contents: Contents,
    worlds: Sequence[int],
    shown: Sequence[int],
    *,
    styled: bool = True,
    clocks: bool = True,
    linked: Callable[[int, str], str] = lambda _, element: element,
) -> str:
    """Draws the locations `shown`. `linked` may wrap each mention of a location in a link."""
    texts = {number: _location_lines(contents, number, clocks) for number in shown}
    nodes = {number: _box(lines, 10, 6) for number, lines in texts.items()}
    arrows = list(_steps(contents, nodes))
    for start, names in phrases.start_names(contents, worlds).items():
        if start in nodes:
            lines = [(clipped(name, _WIDEST), "soft") for name in phrases.few(names, 3)]
            label = _box(lines, 3, 0, nodes[start].layer - 1)
            arrows.append(_Arrow([label, nodes[start]], "soft", label, lines, names[:20]))
    for arrow in arrows:
        link(arrow.chain)
    boxes = dict.fromkeys((*nodes.values(), *(box for arrow in arrows for box in arrow.chain)))
    width, height = arrange(list(boxes))
    ports = _ports(arrows)
    body = [_course(arrow, ports) for arrow in arrows]
    for arrow in arrows:
        drawn = with_tip(arrow.tip, *_filled(arrow.label, arrow.lines, "paper", 3))
        body.append(drawn if arrow.away is None else linked(arrow.away, drawn))
    for number, box in nodes.items():
        location = contents.locations[number]
        tip = phrases.few(phrases.rule_lines(contents, location), 20)
        node = _filled(
            box, texts[number], "node final" if phrases.standing(location) else "node", 10
        )
        body.append(linked(number, with_tip([*tip, *phrases.clock_lines(location)], *node)))
    return picture(width, height, "The controller's locations and steps", body, styled)


def _location_lines(contents: Contents, number: int, clocks: bool) -> list[StyledLine]:
    location = contents.locations[number]
    rules = []
    for rule in location.rules:
        premise, deed, window = phrases.rule_parts(contents, location, rule)
        rules += _flowed([clipped(part, _WIDEST - 2) for part in (premise, deed, window) if part])
    legend = phrases.few(phrases.clock_lines(location), 4) if clocks else []
    standing = phrases.standing(location)
    return [
        (f"{number} · {standing}", "strong good") if standing else (str(number), "strong"),
        *((line, "") for line in phrases.few(rules, 8)),
        *((clipped(clock, _WIDEST), "soft") for clock in legend),
    ]


def _flowed(parts: list[str]) -> list[str]:
    lines = parts[:1]
    for part in parts[1:]:
        if len(lines[-1]) + len(part) < _NARROW:
            lines[-1] += f" {part}"
        else:
            lines.append(f"  {part}")
    return lines


def _box(lines: Sequence[StyledLine], across: int, down: int, layer: int = 0) -> Box:
    width = width_of(words for words, _ in lines)
    return Box(width + 2 * across, _LINE * len(lines) + 2 * down, layer)


def _steps(contents: Contents, nodes: dict[int, Box]) -> Iterator[_Arrow]:
    """Also gives the nodes their layers, which are the odd ones. Labels lie between."""
    bundles: dict[tuple[int, int, str], list[Transition]] = defaultdict(list)
    for number in nodes:
        for step, target in phrases.steps_taken(contents.locations[number]):
            bundles[number, target, step.owner].append(step)
    index = {number: position for position, number in enumerate(nodes)}
    inner = ((index[source], index[target]) for source, target, _ in bundles if target in index)
    for box, rank in zip(nodes.values(), ranks(len(nodes), inner), strict=True):
        box.layer = 2 * rank + 1
    for (number, target, owner), steps in bundles.items():
        actions = phrases.few(list(dict.fromkeys(step.action for step in steps)), 3)
        lines = [(clipped(action, _WIDEST), owner) for action in actions]
        taken = phrases.steps_taken(contents.locations[number])
        guards = [step.guard for step, _ in taken if step.action == steps[0].action]
        if len(steps) == 1 and len(guards) > 1:
            guard = steps[0].guard if len(set(guards)) > 1 else ()
            case = phrases.condition(guard + steps[0].case, contents.scale)
            lines += [(clipped(f"if {case}", 30), "soft")] if case else []
        tip = phrases.few(["; ".join(phrases.step_lines(s, contents.scale)) for s in steps], 20)
        source, goal = nodes[number], nodes.get(target)
        if goal and 0 < abs(goal.layer - source.layer) <= 2 * _LONGEST_ARROW:
            way = 1 if goal.layer > source.layer else -1
            label = _box(lines, 3, 0, source.layer + way)
            bends = (Box(0, 0, layer) for layer in range(label.layer + way, goal.layer, way))
            yield _Arrow([source, label, *bends, goal], owner, label, lines, tip)
        else:
            lines.append((f"↺ {target}" if target == number else f"→ {target}", "strong"))
            label = _box(lines, 3, 0, source.layer + 1)
            yield _Arrow([source, label], owner, label, lines, tip, target)


def _ports(arrows: Sequence[_Arrow]) -> dict[tuple[Box, Box], float]:
    """Where an arrow meets a box, by that box and the next. Those on one side are spread out."""
    sides: dict[tuple[Box, int], list[Box]] = defaultdict(list)
    for arrow in arrows:
        for end, near in (arrow.chain[:2], arrow.chain[:-3:-1]):
            sides[end, near.layer].append(near)
    ports = {}
    for (end, _), others in sides.items():
        gap = min(22.0, end.width / (len(others) + 1))
        for position, near in enumerate(sorted(others, key=lambda box: box.x)):
            ports[end, near] = end.x + gap * (position - (len(others) - 1) / 2)
    return ports


def _course(arrow: _Arrow, ports: dict[tuple[Box, Box], float]) -> str:
    """Straight through each layer and curved between layers, so that it crosses no box."""
    first, second, last = arrow.chain[0], arrow.chain[1], arrow.chain[-1]
    way = 1 if second.layer > first.layer else -1
    x = ports[first, second]
    course = f"M{x:.1f} {first.y + way * first.height / 2:.1f}"
    for here, there in pairwise(arrow.chain):
        leave, enter = here.y + way * here.band / 2, there.y - way * there.band / 2
        enter -= 5 * way * (there is last)
        middle, goal = (leave + enter) / 2, ports.get((there, here), there.x)
        course += (
            f"V{leave:.1f}C{x:.1f} {middle:.1f} {goal:.1f} {middle:.1f} {goal:.1f} {enter:.1f}"
        )
        x = goal
    tip = last.y - way * last.height / 2
    head = path(f"M{x:.1f} {tip:.1f}l-3.5 {-7 * way}h7z", arrow.owner)
    return path(f"{course}V{tip - 5 * way:.1f}", f"line {arrow.owner}") + head


def _filled(box: Box, lines: Sequence[StyledLine], kind: str, inset: int) -> Iterator[str]:
    left = box.x - box.width / 2
    yield rectangle(left, box.y - box.height / 2, box.width, box.height, kind, 6)
    for row, (words, style) in enumerate(lines):
        yield text(left + inset, box.y + _LINE * (row - (len(lines) - 1) / 2), words, style)
