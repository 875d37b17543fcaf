"""Temporal networks with uncertainty: read from HEATlab's JSON, and written as domains."""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple


class Link(NamedTuple):
    """The second point comes between `low` and `high` after the first."""

    first: int
    second: int
    low: Decimal
    high: Decimal


class Network(NamedTuple):
    points: list[int]
    contingent: list[Link]
    """The environment picks their lengths."""
    required: list[Link]


def read(path: Path) -> Network:
    """Raises ValueError for a file that holds no network, or none that `domain` can write."""
    links: dict[str, list[Link]] = {"stcu": [], "stc": []}
    try:
        data = json.loads(path.read_bytes())
        points = [int(node["node_id"]) for node in data["nodes"]]
        for constraint in data["constraints"]:
            links[constraint["type"]].append(_link(constraint))
    except (KeyError, TypeError) as error:
        raise ValueError(f"this is no network in HEATlab's JSON: {error!r}") from None
    contingent, required = links["stcu"], links["stc"]
    for first, second, low, high in contingent + required:
        if first == second or not {first, second} <= set(points):
            raise ValueError(f"the link from {first} to {second} must join two of the nodes")
        if low.is_nan() or high.is_nan() or low > high:
            raise ValueError(f"the link from {first} to {second} allows no length")
    ends = [point for link in contingent for point in (link.first, link.second)]
    if len(set(ends)) < len(ends):
        raise ValueError("two contingent links share a node")
    if not all(link.low >= 0 and link.high.is_finite() for link in contingent):
        raise ValueError("a contingent link has a negative or an infinite bound")
    return Network(points, contingent, required)


def _link(constraint: dict[str, Any]) -> Link:
    """Bounds are rounded to five places, once, so that we and the peer solve the same problem."""
    low, high = (
        Decimal(f"{float(constraint[key]):.5f}") for key in ("min_duration", "max_duration")
    )
    return Link(int(constraint["first_node"]), int(constraint["second_node"]), low, high)


def domain(network: Network) -> str:
    """A contingent link is a durative action, any other point an instant one."""
    lines = ["poss(_, true)."]
    event: dict[int, str] = {}
    for start, end, low, high in network.contingent:
        task = f"task({start})"
        event |= {start: f"start({task})", end: f"end({task})"}
        lines.append(f"prim_action({task}).  duration({task}, {_number(low)}, {_number(high)}).")
    for point in network.points:
        if point not in event:
            event[point] = f"mark({point})"
            lines.append(f"prim_action(mark({point})).")
    lines += [
        "proc(all_of([A]), A).",
        "proc(all_of([A, B|Rest]), conc(A, all_of([B|Rest]))).",
        "proc(main, all_of(Actions)) :- findall(A, prim_action(A), Actions).",
    ]
    for first, second, low, high in network.required:
        lines.append(f"require({_apart(event[first], event[second], low, high)}).")
    return "\n".join(lines) + "\n"


def _apart(first: str, second: str, low: Decimal, high: Decimal) -> str:
    """An interval of MTL is never negative, so that part of a link is said in reverse."""
    if high < 0:
        return _apart(second, first, -high, -low)
    if low < 0:
        zero = Decimal(0)
        return f"or({_apart(first, second, zero, high)}, {_apart(second, first, zero, -low)})"
    interval = f"[{_number(low)}, {_number(high)}]"
    return f"always(impl(occurs({first}), eventually({interval}, occurs({second}))))"


def _number(value: Decimal) -> str:
    return format(abs(value).normalize(), "f") if value.is_finite() else "inf"
