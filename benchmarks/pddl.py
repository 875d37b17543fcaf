"""Planning problems: read in PDDL, and written as domains that say "anything, until the goal".

This reads typed STRIPS, and durative actions with constant durations.
`python benchmarks/pddl.py DOMAIN PROBLEM [DUE]` prints the domain.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

Tree = Any
"""A word, or a list of trees."""


class Literal(NamedTuple):
    when: str
    """`start`, `end` or `all`, and empty in an action that takes no time."""
    positive: bool
    atom: tuple[str, ...]


class Schema(NamedTuple):
    name: str
    parameters: dict[str, list[str]]
    """The types that each may have."""
    duration: str | None
    conditions: list[Literal]
    effects: list[Literal]


class PlanningProblem(NamedTuple):
    members: dict[str, list[str]]
    """The objects of each type."""
    predicates: dict[str, dict[str, list[str]]]
    schemas: list[Schema]
    facts: list[tuple[str, ...]]
    goal: list[Literal]

    @property
    def timed(self) -> bool:
        return any(schema.duration for schema in self.schemas)


def read(domain: Path, problem: Path) -> PlanningProblem:
    """Raises ValueError for what is not PDDL, or is more of it than this reads."""
    try:
        return _problem(_sections(domain), _sections(problem))
    except (IndexError, KeyError, TypeError, AttributeError):
        raise ValueError(
            "this is no problem in the part of PDDL that the benchmark reads"
        ) from None


def _sections(path: Path) -> dict[str, list[Tree]]:
    """The bodies of the file's sections, by their keywords."""
    text = re.sub(r";[^\r\n]*", "", path.read_text(encoding="utf-8-sig", errors="replace")).lower()
    tokens = iter(re.findall(r"[()]|[^()\s]+", text))

    def items() -> Iterator[Tree]:
        for token in tokens:
            if token == ")":
                return
            yield list(items()) if token == "(" else token

    (definition,) = items()
    if text.count("(") != text.count(")"):
        raise ValueError("its parentheses do not match")
    sections = defaultdict(list)
    for keyword, *body in definition[1:]:
        sections[keyword].append(body)
    return sections


def _problem(domain: dict[str, list[Tree]], problem: dict[str, list[Tree]]) -> PlanningProblem:
    if domain[":functions"] or domain[":derived"]:
        raise ValueError("the benchmark reads neither functions nor derived predicates")
    above, members = _typed((domain[":types"] or [[]])[0]), defaultdict(list)
    for body in domain[":constants"] + problem[":objects"]:
        for name, kinds in _typed(body).items():
            for kind in kinds:  # grows as their supertypes are met
                kinds += [one for one in above.get(kind, ["object"]) if one not in kinds]
                members[kind].append(name)
    predicates = {name: _typed(rest) for name, *rest in domain[":predicates"][0]}
    schemas = [_schema(*body) for body in domain[":action"] + domain[":durative-action"]]
    facts = [literal.atom for fact in problem[":init"][0] for literal in _literals(fact)]
    goal = list(_literals(problem[":goal"][0][0]))
    used = (one for schema in schemas for one in schema.conditions + schema.effects)
    if unknown := {one.atom[0] for one in (*used, *goal)} - {*predicates, "="}:
        raise ValueError(f"{min(unknown)} is no predicate, or is more of PDDL than this reads")
    return PlanningProblem(members, predicates, schemas, facts, goal)


def _typed(words: list[Tree]) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    while "-" in words:
        dash = words.index("-")
        kinds = [words[dash + 1]] if isinstance(words[dash + 1], str) else words[dash + 1][1:]
        found |= {name: list(kinds) for name in words[:dash]}
        words = words[dash + 2 :]
    return found | {name: ["object"] for name in words}


def _schema(name: str, *pairs: Tree) -> Schema:
    fields = dict(zip(pairs[::2], pairs[1::2], strict=True))
    duration = fields[":duration"][2] if ":duration" in fields else None
    if duration is not None and not re.fullmatch(r"\d+(\.\d+)?", str(duration)):
        raise ValueError(f"the duration of {name} is no constant")
    conditions = _literals(fields.get(":precondition") or fields.get(":condition", []))
    parameters = _typed(fields.get(":parameters", []))
    return Schema(name, parameters, duration, list(conditions), list(_literals(fields[":effect"])))


def _literals(tree: Tree, when: str = "", positive: bool = True) -> Iterator[Literal]:
    match tree:
        case [] | ["and", *_]:
            for part in tree[1:]:
                yield from _literals(part, when)
        case ["not", inner]:
            yield from _literals(inner, when, not positive)
        case ["at" | "over", "start" | "end" | "all" as moment, list(inner)]:
            yield from _literals(inner, moment)
        case _ if all(isinstance(word, str) for word in tree):
            yield Literal(when, positive, tuple(tree))
        case _:
            raise ValueError(f"the benchmark does not read {tree[0]}")


def domain(problem: PlanningProblem, due: int | None = None) -> str:
    """Predicates get a suffix, so that none has the name of an object, an action or a built-in."""
    fluents = {one.atom[0] for schema in problem.schemas for one in schema.effects}
    lines = [
        f"kind({_name(kind)}, {_name(one)})."
        for kind, own in problem.members.items()
        for one in own
    ]
    for name, parameters in problem.predicates.items():
        head = _atom((name, *parameters))
        lines.append(f"rel_fluent({head}) :- {_kinds(parameters)}." if name in fluents else "")
        if name not in fluents and not any(fact[0] == name for fact in problem.facts):
            lines.append(f"{head} :- fail.")
    for fact in sorted(problem.facts):
        lines.append(
            f"initially({_atom(fact)}, true)." if fact[0] in fluents else f"{_atom(fact)}."
        )
    for schema in problem.schemas:
        lines += _axioms(schema, fluents)
    lines.append(f"proc(goal, {_all(problem.goal)}).")
    main = "[iconc(pi(a, a)), ?(goal)]" if problem.timed else "while(neg(goal), pi(a, a))"
    lines.append(f"proc(main, {main}).")
    if due is not None:
        lines.append(f"require(eventually([0, {due}], goal)).")
    return "".join(f"{line}\n" for line in lines if line)


def _axioms(schema: Schema, fluents: set[str]) -> Iterator[str]:
    action = _term(f"{schema.name}_act", tuple(schema.parameters))
    static = [one for one in schema.conditions if one.atom[0] not in fluents]
    changing = [one for one in schema.conditions if one.atom[0] in fluents]
    tests = (_atom(one.atom) if one.positive else f"\\+ {_atom(one.atom)}" for one in static)
    yield f"prim_action({action}) :- {', '.join([_kinds(schema.parameters), *tests])}."
    yield f"poss({action}, {_all([one for one in changing if one.when != 'end'])})."
    if schema.duration:
        yield f"duration({action}, {schema.duration}, {schema.duration})."
    if lasting := [one for one in changing if one.when in ("all", "end")]:
        invariant = f"always(impl(running({action}), {_all(lasting)}))"
        yield f"require({invariant}) :- prim_action({action})."
    for when, positive, atom in schema.effects:
        step = f"start({action})" if when == "start" else action
        yield f"causes_{str(positive).lower()}({step}, {_atom(atom)}, true)."


def _kinds(parameters: dict[str, list[str]]) -> str:
    choices = (
        " ; ".join(f"kind({_name(kind)}, {_name(name)})" for kind in kinds)
        for name, kinds in parameters.items()
    )
    return ", ".join(f"({choice})" for choice in choices) or "true"


def _all(literals: list[Literal]) -> str:
    parts = [_atom(one.atom) if one.positive else f"neg({_atom(one.atom)})" for one in literals]
    return f"({', '.join(parts) or 'true'})"


def _atom(atom: tuple[str, ...]) -> str:
    if atom[0] == "=":
        return f"{_name(atom[1])} == {_name(atom[2])}"
    return _term(f"{atom[0]}_holds", atom[1:])


def _term(name: str, arguments: tuple[str, ...]) -> str:
    return f"{_name(name)}({', '.join(map(_name, arguments))})" if arguments else _name(name)


def _name(word: str) -> str:
    """A name of PDDL may hold a hyphen, which neither an atom nor a variable may."""
    if not re.fullmatch(r"\??[a-z][\w-]*", word, re.ASCII):
        raise ValueError(f"{word} is no name")
    plain = word.replace("_", "__").replace("-", "_")
    return f"X{plain[1:]}" if word[0] == "?" else plain


if __name__ == "__main__":
    print(domain(read(*map(Path, sys.argv[1:3])), *map(int, sys.argv[3:])), end="")
