"""The controller as an UPPAAL system of one process, which broadcasts every action."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from gocos_pl.controller.storage import Contents
from gocos_pl.output.export.checkers import assignments, conjunction, preamble
from gocos_pl.output.export.text import identifiers
from gocos_pl.output.export.unfolding import Dialect, TimedAutomaton, TimedState, unfolded

# Its zone library takes a bound of 2^29 for an overflow, and the sum of two constants must fit.
# Its manual allows only integers to be assigned to clocks.
DIALECT = Dialect("UPPAAL", diagonals=True, copies=False, largest=2**28 - 1)

_HEAD = (
    '<?xml version="1.0" encoding="utf-8"?>\n'
    "<!DOCTYPE nta PUBLIC '-//Uppaal Team//DTD Flat System 1.6//EN' "
    "'http://www.it.uu.se/research/group/darts/uppaal/flat-1_6.dtd'>\n"
)

Coordinates = tuple[int, int]


def uppaal(contents: Contents, worlds: Sequence[int]) -> str:
    automaton = unfolded(contents, worlds, DIALECT)
    names = identifiers(automaton.actions())
    lines = [f"// {line}" for line in preamble(contents, automaton, names)]
    lines += [f"broadcast chan {name};" for name in names.values()]
    lines.append("bool finished = false;  // whether the configuration is final")
    questions = {"E<> finished": "Some run reaches a final configuration."}
    if contents.objective == "forever":
        lines.append("bool idle = false;  // whether the program has nothing to do but wait")
        questions = {"E<> idle": "Some run reaches an idle configuration."}
    lines.append(f"int[-1, {len(contents.worlds) - 1}] world = -1;")
    root = Element("nta")
    SubElement(root, "declaration").text = "\n".join(lines)
    root.append(_template(automaton, names))
    SubElement(root, "system").text = "system Controller;"
    queries = SubElement(root, "queries")
    if any(state.name == "lost" for state in automaton.states):
        questions["A[] not Controller.lost"] = "The controller can follow every run."
    for formula, comment in questions.items():
        query = SubElement(queries, "query")
        SubElement(query, "formula").text = formula
        SubElement(query, "comment").text = comment
    ElementTree.indent(root)
    return f"{_HEAD}{ElementTree.tostring(root, encoding='unicode')}\n"


def _template(automaton: TimedAutomaton, names: dict[str, str]) -> Element:
    states, points = automaton.states, _points(automaton)
    template = Element("template")
    SubElement(template, "name").text = "Controller"
    SubElement(template, "declaration").text = "\n".join(_clocks(automaton))
    choice = len(states)
    for number, state in enumerate(states):
        location = _location(template, number, state.name, points[number])
        _label(location, "invariant", conjunction(automaton, state.invariant), points[number], 0)
        if state.urgent:
            SubElement(location, "urgent")
    SubElement(_location(template, choice, "choose_world", points[choice]), "committed")
    SubElement(template, "init", ref=f"id{choice}")

    def transition(source: int, target: int, own: bool, **labels: str) -> None:
        element = SubElement(template, "transition", {} if own else {"controllable": "false"})
        SubElement(element, "source", ref=f"id{source}")
        SubElement(element, "target", ref=f"id{target}")
        (x, y), (x2, y2) = points[source], points[target]
        for row, (kind, text) in enumerate(labels.items()):
            _label(element, kind, text, ((x + x2) // 2, (y + y2) // 2), row - 1)
        if source == target:
            SubElement(element, "nail", x=str(x - 60), y=str(y - 30))
            SubElement(element, "nail", x=str(x - 60), y=str(y + 30))

    for world, start in automaton.starts.items():
        updates = [f"world = {world}", *_changed_flags(None, states[start])]
        transition(choice, start, False, assignment=", ".join(updates))
    for number, state in enumerate(states):
        for edge in state.edges:
            updates = assignments(automaton, edge)
            updates += _changed_flags(state, states[edge.target])
            transition(
                number,
                edge.target,
                edge.owner == "controller",
                guard=conjunction(automaton, edge.guard),
                synchronisation=f"{names[edge.action]}!",
                assignment=", ".join(updates),
            )
    return template


def _clocks(automaton: TimedAutomaton) -> list[str]:
    if not automaton.indexed:
        return [f"clock x{clock};" for clock in range(1, automaton.clocks + 1)]
    kind = f"int[0, {automaton.clocks - 1}]"
    variables = (f"{kind} p{k} = {max(0, k - 1)};" for k in range(automaton.clocks + 1))
    return [f"clock x[{automaton.clocks}];", *variables]


def _changed_flags(before: TimedState | None, after: TimedState) -> list[str]:
    old = (before.final, before.idle) if before else (False, False)
    flags = zip(("finished", "idle"), old, (after.final, after.idle), strict=True)
    return [f"{name} = {str(new).lower()}" for name, was, new in flags if was != new]


def _points(automaton: TimedAutomaton) -> list[Coordinates]:
    """A row for each distance from the start. The last point is for the choice of the world."""
    depths = dict.fromkeys(automaton.starts.values(), 1)
    filled: Counter[int] = Counter()
    points = []
    for number, state in enumerate(automaton.states):  # they are in breadth-first order
        depth = depths[number]
        points.append((306 * filled[depth], 170 * depth))
        filled[depth] += 1
        for edge in state.edges:
            depths.setdefault(edge.target, depth + 1)
    return [*points, (0, 0)]


def _location(template: Element, number: int, name: str, point: Coordinates) -> Element:
    x, y = point
    location = SubElement(template, "location", id=f"id{number}", x=str(x), y=str(y))
    SubElement(location, "name", x=str(x + 17), y=str(y - 17)).text = name
    return location


def _label(parent: Element, kind: str, text: str, point: Coordinates, row: int) -> None:
    if text:
        x, y = str(point[0] + 17), str(point[1] + 17 * row)
        SubElement(parent, "label", kind=kind, x=x, y=y).text = text
