"""Reads the exported files back, and runs them by the textbook semantics of timed automata."""

import operator
import re
from fractions import Fraction
from typing import NamedTuple
from xml.etree import ElementTree

RELATIONS = {"<": operator.lt, "<=": operator.le, ">=": operator.ge, ">": operator.gt}
CLOCK = r"x\d+|x\[p\d+\]"


class Place(NamedTuple):
    final: bool
    urgent: bool
    invariant: list
    edges: list
    idle: bool = False


class State(NamedTuple):
    """`resets` has the time at which each clock was last reset, if that was not 0."""

    place: str
    time: Fraction
    resets: dict
    integers: dict

    def clock(self, text):
        return re.sub(r"p\d+", lambda name: str(self.integers[name[0]]), text)

    def assigned(self, name, value):
        if name.startswith("x"):
            since = self.time if value == "0" else self.resets.get(value, 0)
            return self._replace(resets=self.resets | {self.clock(name): since})
        number = int(value) if value.isdigit() else self.integers[value]
        return self._replace(integers=self.integers | {name: number})


def _constraints(text):
    parts = text.split("&&") if text else []
    pattern = rf"({CLOCK})(?: - ({CLOCK}))? (\S+) (-?\d+)"
    found = (re.fullmatch(pattern, part.strip()) for part in parts)
    return [(m[1], m[2], RELATIONS[m[3]], int(m[4])) for m in found]


class Automaton:
    def __init__(self, comments):
        self.scale = int(re.search(r"Scale: (\d+)\.", comments)[1])
        self.actions = dict(re.findall(r"(\w+) is the action (.*) \.$", comments, re.MULTILINE))
        self.places = {}
        self.starts = {}
        self.integers = {}

    def add_edge(self, source, target, event, guard, updates):
        parts = re.findall(rf"({CLOCK}|p\d+) = (\w+)", updates)
        self.places[source].edges.append((self.actions[event], _constraints(guard), parts, target))

    def start(self, world):
        state = State(self.starts[world], Fraction(0), {}, self.integers)
        assert self._holds(self.places[state.place].invariant, state)
        return state

    def _holds(self, constraints, state):
        def value(clock):
            if not clock:
                return 0
            return (state.time - state.resets.get(state.clock(clock), 0)) * self.scale

        return all(relation(value(x) - value(y), bound) for x, y, relation, bound in constraints)

    def can_wait(self, state, time):
        place = self.places[state.place]
        if place.urgent and time > state.time:
            return False
        return self._holds(place.invariant, state._replace(time=time))

    def successors(self, state, action, time):
        found = []
        later = state._replace(time=time)
        for name, guard, updates, target in self.places[state.place].edges:
            if name == action and self.can_wait(state, time) and self._holds(guard, later):
                after = later._replace(place=target)
                for update in updates:
                    after = after.assigned(*update)
                if self._holds(self.places[target].invariant, after) and after not in found:
                    found.append(after)
        return found


def read_tchecker(text):
    automaton = Automaton(text)
    initial = []
    for line in text.split("\n"):
        match = re.match(r"(location|edge):controller:(\S+?)\{(.*?)\}", line)
        if not match:
            continue
        pieces = [piece.strip() for piece in match[3].split(":")] if match[3] else []
        attributes = dict(zip(pieces[::2], pieces[1::2], strict=True))
        if match[1] == "edge":
            guard, updates = attributes.get("provided"), attributes.get("do", "")
            automaton.add_edge(*match[2].split(":"), guard, updates)
            continue
        labels = attributes.get("labels", "").split(",")
        invariant = _constraints(attributes.get("invariant"))
        place = Place("final" in labels, "urgent" in attributes, invariant, [], "idle" in labels)
        automaton.places[match[2]] = place
        initial += [match[2]] * ("initial" in attributes)
    named = re.findall(r"^# world (\d+).* \(starts in (\w+)\)$", text, re.MULTILINE)
    automaton.starts = {int(world): name for world, name in named} or {0: initial[0]}
    assert set(automaton.starts.values()) == set(initial)
    return automaton


def read_uppaal(text):
    root = ElementTree.fromstring(text)
    automaton = Automaton(root.findtext("declaration"))
    declared = re.findall(r"int\[0, \d+\] (\w+) = (\d+);", root.findtext("template/declaration"))
    automaton.integers = {name: int(first) for name, first in declared}
    names = {}
    for location in root.iter("location"):
        name = names[location.get("id")] = location.findtext("name")
        invariant = _constraints(location.findtext("label[@kind='invariant']"))
        automaton.places[name] = Place(False, location.find("urgent") is not None, invariant, [])
    choice = names[root.find("template/init").get("ref")]
    flags = {choice: (False, False)}
    for edge in root.iter("transition"):
        source, target = (names[edge.find(end).get("ref")] for end in ("source", "target"))
        labels = {label.get("kind"): label.text for label in edge.iter("label")}
        updates = labels.get("assignment", "")
        assert "= x" not in updates  # UPPAAL assigns only integers to clocks
        final, idle = (
            f"{name} = true" in updates if name in updates else old
            for name, old in zip(("finished", "idle"), flags[source], strict=True)
        )
        assert flags.setdefault(target, (final, idle)) == (final, idle)
        automaton.places[target] = automaton.places[target]._replace(final=final, idle=idle)
        if source == choice:
            automaton.starts[int(re.match(r"world = (\d+)", updates)[1])] = target
        else:
            event = labels["synchronisation"].removesuffix("!")
            automaton.add_edge(source, target, event, labels.get("guard"), updates)
    return automaton


READERS = {"tchecker": read_tchecker, "uppaal": read_uppaal}
