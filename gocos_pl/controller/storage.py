"""The file format of controllers. `docs/format.md` describes it."""

from __future__ import annotations

import json
import re
from fractions import Fraction
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any, NamedTuple, TypeVar, get_args

from gocos_pl.arena.configurations import Objective, Owner
from gocos_pl.arena.history import History
from gocos_pl.base.times import exact, written
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.controller.wording import comparison
from gocos_pl.dbm.constraints import LARGEST, Constraints, bound, uppers
from gocos_pl.errors import FormatError

FORMAT = "gocos-controller"
VERSION = 3
"""The newest. A controller is written in the oldest version that can hold it."""

T = TypeVar("T")

_REMEMBERED = 1 << 14
"""A large controller repeats a few constraints, so their conversions are cached."""

_OWNERS = get_args(Owner)

_TIME = r"\d{1,200}(?:/[1-9]\d{0,200})?"
_CONSTRAINT = re.compile(
    rf"c([1-9]\d{{0,5}})(?: - c([1-9]\d{{0,5}}))? (<|<=|>=|>) (-?{_TIME})", re.ASCII
)


class Contents(NamedTuple):
    objective: Objective
    scale: int
    """Ticks in one unit of the domain's time."""
    worlds: list[dict[str, str]]
    starts: list[int]
    """The first location in each world."""
    locations: list[Location]
    slack: Fraction = Fraction(0)
    """In the domain's unit, and a whole number of ticks."""
    depth: int | None = None
    """Where recursion without an action was cut off."""
    history: History | None = None
    """The trace after which it was made."""
    valuations: tuple[tuple[Fraction, ...], ...] = ()
    """With a history: for each world, what the clocks of its first location read at the start."""
    exog_limit: int | None = None
    """How many exogenous steps may come from its start on. It plays no part in the advice."""

    def valuation(self, world: int) -> tuple[Fraction, ...]:
        """The clocks with which a world starts, from clock 0 on, in the domain's unit."""
        zeros = (Fraction(0),) * len(self.locations[self.starts[world]].clocks)
        return (Fraction(0), *(self.valuations[world] if self.history else zeros))

    @property
    def slack_ticks(self) -> int:
        return int(self.slack * self.scale)

    def may_end(self, location: Location, rule: Rule) -> bool:
        """Whether following the rule offers to end the run, which no exogenous step can answer."""
        return location.final and rule.action is None and self.objective != "forever"


def version_of(contents: Contents) -> int:
    """Version 1 has no `forever`, slack or depth, and one guard for each action of a location."""
    if contents.history:
        return 3
    plain = contents.objective != "forever" and not contents.slack and contents.depth is None
    return 1 if plain and not any(map(_has_alternatives, contents.locations)) else 2


def _has_alternatives(location: Location) -> bool:
    guards = {(step.action, step.guard) for step in location.transitions}
    return len(guards) > len({action for action, _ in guards})


def dumps(contents: Contents) -> str:
    document = _document(contents)
    locations = document.pop("locations")
    head = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in document.items())
    body = ",\n".join(f"  {json.dumps(location)}" for location in locations)
    return f'{{\n{head} "locations": [\n{body}\n ]\n}}\n'


def checksum_of(contents: Contents) -> str:
    """The checksum that its saved file holds."""
    return str(_document(contents)["checksum"])


def _document(contents: Contents) -> dict[str, Any]:
    version = version_of(contents)
    worlds: list[dict[str, Any]] = [
        {"values": values, "start": start}
        for values, start in zip(contents.worlds, contents.starts, strict=True)
    ]
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": version,
        "objective": contents.objective,
        **({"slack": str(contents.slack), "depth": contents.depth} if version > 1 else {}),
        "scale": contents.scale,
        "worlds": worlds,
    }
    if contents.exog_limit is not None:  # any version may have it, as older readers pass over it
        document["exog_limit"] = contents.exog_limit
    if history := contents.history:
        for world, valuation in zip(worlds, contents.valuations, strict=True):
            world["clocks"] = list(map(written, valuation))
        document["after"] = {
            "time": written(history.time),
            "not_before": None if history.not_before is None else written(history.not_before),
            "told": history.told,
            "steps": [[action, written(time)] for action, time in history.steps],
        }
    document["locations"] = [_written(one, contents.scale, version) for one in contents.locations]
    return {**document, "checksum": _checksum(document)}


def loads(text: str, name: str) -> Contents:
    """`name` is the file's, for messages."""
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        cut = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the file is cut short" if cut else f"this is not JSON ({error.msg})"
        raise FormatError(f"{name}:{error.lineno}: {cause}") from None
    except (RecursionError, ValueError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise FormatError(f"{name}: this is not a controller; `gocos synth -o FILE` saves one")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise FormatError(
            f"{name}: format version {version} is from a newer gocos-pl; this one reads up to "
            f"version {VERSION}, so upgrade it"
        )
    try:
        known = type(version) is int and version > 0
        _expect(known, f"there is no format version {version!r:.40}")
        intact = document.pop("checksum", None) == _checksum(document)
        _expect(intact, "the checksum does not match, so it was edited or damaged after saving")
        return _contents(document)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"{name}: the controller cannot be trusted: {error}") from None


def _checksum(document: dict[str, Any]) -> str:
    import hashlib  # most commands never save or load

    canonical = json.dumps(document, sort_keys=True, separators=(",", ":"))
    return f"sha256:{hashlib.sha256(canonical.encode('ascii')).hexdigest()}"


@lru_cache(maxsize=_REMEMBERED)
def _texts(scale: int, constraints: Constraints) -> tuple[str, ...]:
    parts = (comparison(constraint, scale) for constraint in constraints)
    return tuple(f"c{i}{f' - c{j}' if j else ''} {sign} {time}" for i, j, sign, time in parts)


def _written(location: Location, scale: int, version: int) -> dict[str, Any]:
    texts = partial(_texts, scale)
    return {
        "final": location.final,
        **({"idle": location.idle} if version > 1 else {}),
        "clocks": location.clocks,
        "deadline": texts(location.deadline),
        "rules": [
            {"when": texts(rule.when), "action": rule.action, "window": texts(rule.window)}
            for rule in location.rules
        ],
        "transitions": [
            {
                "action": step.action,
                "owner": step.owner,
                "guard": texts(step.guard),
                "case": texts(step.case),
                "clocks": step.update[1:],
                "target": step.target,
            }
            for step in location.transitions
        ],
    }


def _expect(condition: bool, complaint: str) -> None:
    if not condition:
        raise ValueError(complaint)


def _field(record: Any, key: str, kind: type[T]) -> T:
    value = record.get(key) if isinstance(record, dict) else None
    if type(value) is not kind:
        raise ValueError(f'"{key}" is missing or of the wrong type')
    return value


def _nullable(record: dict[str, Any], key: str, kind: type[T]) -> T | None:
    """The key must be there even if its value is null."""
    return None if key in record and record[key] is None else _field(record, key, kind)


def _items(record: Any, key: str, kind: type[T]) -> tuple[T, ...]:
    items = _field(record, key, list)
    if not set(map(type, items)) <= {kind}:
        raise ValueError(f'"{key}" holds a value of the wrong type')
    return tuple(items)


def _contents(document: dict[str, Any]) -> Contents:
    version, objective = document["version"], document.get("objective")
    objectives = ("finish", "safe", "forever") if version > 1 else ("finish", "safe")
    _expect(objective in objectives, f"version {version} has no objective {objective!r:.40}")
    scale = _field(document, "scale", int)
    _expect(scale > 0, '"scale" is not positive')
    locations = []
    for number, record in enumerate(_items(document, "locations", dict)):
        try:
            locations.append(_location(record, scale, version))
        except ValueError as error:
            raise ValueError(f"in location {number}, {error}") from None
    for number, location in enumerate(locations):
        for step in location.transitions:
            fits = step.target is None or (
                0 <= step.target < len(locations)
                and len(step.update) == len(locations[step.target].clocks) + 1
            )
            if not fits:
                raise ValueError(
                    f"in location {number}, {step.action} has a target that does not fit"
                )
    worlds = _items(document, "worlds", dict)
    starts = [_field(world, "start", int) for world in worlds]
    _expect(bool(starts), "it has no world")
    _expect(all(0 <= start < len(locations) for start in starts), "a world starts nowhere")
    values = [_field(world, "values", dict) for world in worlds]
    _expect(all(type(v) is str for world in values for v in world.values()), "a value is not text")
    contents = Contents(document["objective"], scale, values, starts, locations)
    if "exog_limit" in document:
        contents = contents._replace(exog_limit=_count(document, "exog_limit"))
    if version > 1:
        contents = contents._replace(slack=_slack(document, scale), depth=_count(document, "depth"))
    if version > 2:
        valuations = tuple(tuple(map(_time, _items(one, "clocks", str))) for one in worlds)
        counts = [len(locations[start].clocks) for start in starts]
        _expect(list(map(len, valuations)) == counts, "a world's clocks do not fit its start")
        contents = contents._replace(history=_history(document), valuations=valuations)
    return contents


def _history(document: dict[str, Any]) -> History:
    record = _field(document, "after", dict)
    pairs = _items(record, "steps", list)
    well_formed = all(list(map(type, pair)) == [str, str] for pair in pairs)
    _expect(well_formed, "a step of its trace is not an action and a time")
    steps = tuple((action, _time(time)) for action, time in pairs)
    end = _time(_field(record, "time", str))
    times = [*(time for _, time in steps), end]
    _expect(all(a <= b for a, b in pairwise(times)), "the times of its trace run backwards")
    text = _nullable(record, "not_before", str)
    not_before = None if text is None else _time(text)
    return History(steps, end, not_before, _field(record, "told", bool))


def _time(text: str) -> Fraction:
    time = exact(text)
    _expect(time >= 0, f"the time {text:.60} is negative")
    return time


def _slack(document: dict[str, Any], scale: int) -> Fraction:
    text = _field(document, "slack", str)
    _expect(bool(re.fullmatch(_TIME, text, re.ASCII)), f"{text!r:.60} is not a slack")
    ticks = Fraction(text) * scale
    _expect(ticks.denominator == 1 and ticks < LARGEST, "the slack does not fit the scale")
    return Fraction(text)


def _count(document: dict[str, Any], key: str) -> int | None:
    count = _nullable(document, key, int)
    _expect(count is None or count >= 0, f'"{key}" is negative')
    return count


def _location(record: dict[str, Any], scale: int, version: int) -> Location:
    clocks = _items(record, "clocks", str)

    def constraints(part: Any, key: str) -> Constraints:
        return _constraints(_items(part, key, str), len(clocks), scale)

    def bounds(part: Any, key: str) -> Constraints:
        found = constraints(part, key)
        if any(i and j for i, j, _ in found):
            raise ValueError(f'"{key}" compares two clocks')
        return found

    rules = []
    for rule in _items(record, "rules", dict):
        action = _nullable(rule, "action", str)
        rules.append(Rule(constraints(rule, "when"), action, bounds(rule, "window")))
    transitions = []
    for step in _items(record, "transitions", dict):
        _expect(step.get("owner") in _OWNERS, "a transition has no owner")
        update = (0, *_items(step, "clocks", int))
        _expect(min(update) >= 0 and max(update) <= len(clocks), "an update names no clock")
        target = _nullable(step, "target", int)
        action, guard = _field(step, "action", str), bounds(step, "guard")
        transitions.append(
            Transition(action, step["owner"], guard, constraints(step, "case"), update, target)
        )
    deadline = constraints(record, "deadline")
    _expect(uppers(deadline) == deadline, "a deadline is not an upper bound")
    final = _field(record, "final", bool)
    idle = version > 1 and _field(record, "idle", bool)
    return Location(final, clocks, deadline, tuple(rules), tuple(transitions), idle)


@lru_cache(maxsize=_REMEMBERED)
def _constraints(texts: tuple[str, ...], clocks: int, scale: int) -> Constraints:
    return tuple(_constraint(text, clocks, scale) for text in texts)


def _constraint(text: str, clocks: int, scale: int) -> tuple[int, int, int]:
    match = _CONSTRAINT.fullmatch(text)
    if match is None:
        raise ValueError(f"{text!r:.60} is not a constraint")
    i, j, ticks = int(match[1]), int(match[2] or 0), Fraction(match[4]) * scale
    _expect(i != j and max(i, j) <= clocks, f"{text!r} names a clock that is not there")
    _expect(ticks.denominator == 1 and abs(ticks) < LARGEST, f"{text!r} does not fit the scale")
    if match[3].startswith("<"):
        return i, j, bound(int(ticks), match[3] == "<")
    return j, i, bound(-int(ticks), match[3] == ">")
