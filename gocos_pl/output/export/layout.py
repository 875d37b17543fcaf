"""Lays a directed graph out in layers, top to bottom, after Sugiyama, Tagawa and Toda."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from gocos_pl.base.graphs import components, grouped, postorder

_ACROSS, _DOWN, _MARGIN = 16, 22, 14
_ROW = 930
_SWEEPS = 8


@dataclass(eq=False)
class Box:
    """A node, a label, or a place where an edge crosses a layer. `x` and `y` are its centre."""

    width: float
    height: float
    layer: int = 0
    x: float = 0
    y: float = 0
    band: float = 0
    """The height of its layer."""
    above: list[Box] = field(default_factory=list)
    below: list[Box] = field(default_factory=list)


def ranks(count: int, edges: Iterable[tuple[int, int]]) -> list[int]:
    """The longest path to each node, without the edges that close a cycle."""
    successors = grouped(edges)
    finished = list(postorder(range(count), lambda node: successors.get(node, ())))
    rank, done = [0] * count, set()
    for node in reversed(finished):
        done.add(node)
        for child in successors.get(node, ()):
            if child not in done:
                rank[child] = max(rank[child], rank[node] + 1)
    return rank


def link(chain: Sequence[Box]) -> None:
    """Joins boxes of neighbouring layers, which may be given upwards or downwards."""
    for upper, lower in pairwise(sorted(chain, key=lambda box: box.layer)):
        upper.below.append(lower)
        lower.above.append(upper)


def arrange(boxes: Sequence[Box]) -> tuple[float, float]:
    """Gives each box its place, and returns the size of the whole. Separate pieces fill rows."""
    width = height = left = top = 0.0
    for piece in _pieces(boxes):
        across, down = _layered(piece)
        if left and left + across > max(_ROW, width):
            left, top = 0, height
        for box in piece:
            box.x, box.y = box.x + left, box.y + top
        left += across
        width, height = max(width, left), max(height, top + down)
    return width, height


def _pieces(boxes: Sequence[Box]) -> list[list[Box]]:
    """The connected components, each in the order given."""
    piece = components([(box, near) for box in boxes for near in (box, *box.above, *box.below)])
    return list(grouped((piece[box], box) for box in boxes).values())


def _layered(boxes: Sequence[Box]) -> tuple[float, float]:
    layers: list[list[Box]] = [[] for _ in range(1 + max(box.layer for box in boxes))]
    for box in boxes:
        layers[box.layer].append(box)
    for layer in layers:
        _settle(layer, [0.0] * len(layer))
    for sweep in range(2 * _SWEEPS + 1):
        for layer in reversed(layers) if sweep % 2 else layers:
            ordering = sweep <= _SWEEPS
            wishes = {box: _wish(box, sweep, ordering) for box in layer}
            if ordering:
                layer.sort(key=wishes.__getitem__)
            _settle(layer, [wishes[box] for box in layer])
    left = min(box.x - box.width / 2 for box in boxes) - _MARGIN
    top = float(_MARGIN)
    for layer in filter(None, layers):
        band = max(box.height for box in layer)
        for box in layer:
            box.x, box.y, box.band = box.x - left, top + band / 2, band
        top += band + _DOWN
    return max(box.x + box.width / 2 for box in boxes) + _MARGIN, top - _DOWN + _MARGIN


def _wish(box: Box, sweep: int, ordering: bool) -> float:
    """The barycentre of its neighbours: on one side while the order is open, later on both."""
    near = (box.below if sweep % 2 else box.above) if ordering else box.above + box.below
    return sum(other.x for other in near) / len(near) if near else box.x


def _settle(layer: Sequence[Box], wishes: Sequence[float]) -> None:
    """As near to the wishes as order and widths allow: boxes that collide move as one block."""
    offsets, edge = [], 0.0
    for box in layer:
        offsets.append(edge + box.width / 2)
        edge += box.width + _ACROSS
    blocks: list[tuple[float, int]] = []
    for wish, offset in zip(wishes, offsets, strict=True):
        total, count = wish - offset, 1
        while blocks and blocks[-1][0] * count > total * blocks[-1][1]:
            total, count = total + blocks[-1][0], count + blocks.pop()[1]
        blocks.append((total, count))
    shifts = (total / count for total, count in blocks for _ in range(count))
    for box, offset, shift in zip(layer, offsets, shifts, strict=True):
        box.x = offset + shift
