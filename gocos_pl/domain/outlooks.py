"""The outlook, as `prolog/outlook/outlook.pl` sends it."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, cast

from gocos_pl.arena import sketch as sketches
from gocos_pl.arena.configurations import Bound, Clock
from gocos_pl.arena.outlook import (
    Change,
    Duration,
    DurativeAction,
    Effect,
    GroundEvent,
    State,
    Theory,
    Variable,
)
from gocos_pl.arena.programs import GroundProgram
from gocos_pl.arena.propositions import (
    FALSE,
    TRUE,
    UNKNOWN,
    AtLeast,
    Is,
    Occurs,
    Proposition,
    conjunction,
    disjunction,
    negated,
)
from gocos_pl.arena.sketch import Kind, Sketch, flattened
from gocos_pl.base.budget import Budget
from gocos_pl.base.graphs import reachable
from gocos_pl.domain.connection import Connection


class PrologOutlook:
    def __init__(
        self,
        connection: Connection,
        variables: list[list[str]],
        quantities: list[str],
        events: list[list[Any]],
        atoms: list[Any],
        deadlines: list[Any],
        *,
        grounding: str,
    ) -> None:
        self._connection = connection
        self._grounding = grounding
        self._lock = threading.Lock()
        self._variables = [Variable(name, tuple(values)) for name, *values in variables]
        self._quantities = quantities
        self._tasks: list[DurativeAction] = []
        self._task_numbers: dict[int, int] = {}
        self._events = [self._event(number, *fields) for number, fields in enumerate(events)]
        in_force = disjunction(map(self._proposition, deadlines))
        read = list(map(self._proposition, atoms))
        self.theory = Theory(self._variables, quantities, self._events, self._tasks, read, in_force)
        self._nodes: list[list[Any]] = []
        self._calls: dict[int, int] = {}
        self._built: list[Sketch | None] = []
        self._roots: dict[int, int | None] = {}
        """The node of each configuration."""
        self._programs: list[GroundProgram] = []
        self._recursive: dict[int, GroundProgram] = {}

    def sketch(self, number: int, budget: Budget) -> Sketch | None:
        with self._lock:
            root = self._root(number, budget)
            return None if root is None else self._built[root]

    def program(self, number: int, budget: Budget) -> GroundProgram | None:
        with self._lock:
            root = self._root(number, budget)
            if root is None or self._built[root] is None:
                return None
            for kind, *parts in self._nodes[len(self._programs) :]:
                self._programs.append(self._program(kind, parts))
            return self._programs[root]

    def impassable(self, number: int, budget: Budget) -> str | None:
        return cast("str | None", self._ask(f"impassable({number:d})", budget))

    def state(self, number: int, variables: Sequence[int] | None, budget: Budget) -> State:
        wanted = list(range(len(self._variables)) if variables is None else variables)
        indices, amounts, left = self._ask(f"state({number:d},{wanted})", budget)
        values = {k: self._value(k, index) for k, index in zip(wanted, indices, strict=True)}
        known = zip(range(len(self._quantities)), amounts, strict=False)
        numbers = {k: Fraction(amount) for k, amount in known if amount is not None}
        return State(values, numbers, left)

    def _ask(self, question: str, budget: Budget) -> Any:
        return self._connection.ask(f"grounded({self._grounding},{question})", budget)

    def _root(self, number: int, budget: Budget) -> int | None:
        if number not in self._roots:
            root, new = self._ask(f"sketch({number:d},{len(self._nodes)})", budget) or (None, [])
            self._receive(new)
            self._roots[number] = root
        return self._roots[number]

    def _value(self, variable: int, index: int) -> int:
        """The last value takes all higher bits too, so that the set of all values is -1."""
        return -1 << index if index == len(self._variables[variable].values) - 1 else 1 << index

    def _proposition(self, tree: Any) -> Proposition:
        match tree:
            case bool():
                return TRUE if tree else FALSE
            case ["is", variable, index] if variable < len(self._variables):
                values = self._value(variable, index)
                return TRUE if values == -1 else Is(variable, values)
            case ["occurs", event]:
                return Occurs(1 << event)
            case ["not", operand]:
                return negated(self._proposition(operand))
            case ["and", *parts]:
                return conjunction(map(self._proposition, parts))
            case ["or", *parts]:
                return disjunction(map(self._proposition, parts))
            case ["<" | "=<" | ">=" | ">" as relation, quantity, limit]:
                sign = 1 if ">" in relation else -1
                return AtLeast(quantity, sign, Fraction(sign * limit), "=" not in relation)
        return UNKNOWN

    def _event(self, number: int, action: str, *fields: Any) -> GroundEvent:
        owner, part_of, precondition, written, windows, resets = fields
        effects, changes = [], []
        for kind, target, value, when in written:
            condition = self._proposition(when)
            if kind == "is":
                effects.append(Effect(target, self._value(target, value), condition))
            else:
                amount = None if value is None else Fraction(value)
                changes.append(Change(target, kind == "gains", amount, condition))
        task = None
        if part_of:
            name, start, running, listed = part_of
            task = self._task_numbers.setdefault(start, len(self._tasks))
            if start == number:
                cases = tuple(
                    (self._proposition(when), _duration(low, high)) for low, high, when in listed
                )
                durations = tuple(dict.fromkeys(duration for _, duration in cases))
                self._tasks.append(DurativeAction(name, start, 0, running, durations, cases))
            elif owner != "exogenous":
                known = self._tasks[task]
                self._tasks[task] = known._replace(closings=known.closings | 1 << number)
            effects.append(Effect(running, self._value(running, start == number), TRUE))
        clock = {name: self._connection.clocks.index(Clock(name, False)) for name, *_ in resets}
        guards = tuple(
            tuple(
                Bound(self._connection.clocks.index(Clock(name, False)), relation, Fraction(time))
                for name, relation, time in window
            )
            + (self._connection.hold if owner == "controller" else ())
            for window in windows
        )
        reset = tuple((clock[name], self._proposition(when)) for name, when in resets)
        possible = self._proposition(precondition)
        return GroundEvent(
            action, owner, task, possible, tuple(effects), tuple(changes), guards, reset
        )

    def _receive(self, new: list[list[Any]]) -> None:
        first = len(self._nodes)
        self._nodes += new
        self._calls.update((one[1], k) for k, one in enumerate(new, first) if one[0] == "call")
        for kind, *parts in new:
            self._built.append(self._build(kind, parts))

    def _build(self, kind: str, parts: list[Any]) -> Sketch | None:
        """None where it holds an event that the theory lacks, and that so can never happen."""
        if kind in ("take", "close"):
            return self._action(parts[0], kind == "take") if parts[0] < len(self._events) else None
        if kind == "test":
            return sketches.test(self._proposition(parts[0]))
        if kind == "wait":
            return sketches.test(UNKNOWN)
        if kind in ("while", "gexec", "unread"):
            kind, parts = "while", parts[:1]
        elif kind == "pconc":
            kind = "conc"
        if kind == "call":
            return self._built[int(parts[1])]
        if kind == "again":
            return self._recursion(parts[0])
        built = tuple(filter(None, (self._built[part] for part in parts)))
        if len(built) < len(parts):
            return None
        return _factored(built) if kind == "choice" else Sketch(cast(Kind, kind), built)

    def _program(self, kind: str, parts: list[Any]) -> GroundProgram:
        if kind in ("take", "close"):
            known = parts[0] < len(self._events)
            return GroundProgram(cast(Any, kind), events=1 << parts[0] if known else 0)
        if kind == "test":
            return GroundProgram("test", test=self._proposition(parts[0]))
        if kind == "again":
            return self._recursive.setdefault(parts[0], GroundProgram("call"))
        if kind == "call":
            body: GroundProgram = self._programs[parts[1]]
            if call := self._recursive.get(parts[0]):
                call.parts = (body,)
            return call or body
        inner = tuple(self._programs[part] for part in parts)
        if kind in ("while", "gexec"):
            return GroundProgram(cast(Any, kind), inner[:1], inner[1].test)
        return GroundProgram(cast(Any, kind), inner)

    def _action(self, number: int, whole: bool) -> Sketch:
        first = sketches.step(number, 1 << number, False)
        if (task := self._events[number].task) is None:
            return first
        if not (closings := self._tasks[task].closings):
            return Sketch("seq", (first, Sketch("choice")))
        last = sketches.step((closings & -closings).bit_length() - 1, closings, True)
        return Sketch("seq", (first, last)) if whole else last

    def _recursion(self, call: int) -> Sketch | None:
        """Any events of the call, in any order, and then the test that every way out ends with."""

        def parts_of(node: int | None) -> list[int | None]:
            if node is None or self._nodes[node][0] in ("take", "close", "test"):
                return []
            kind, *parts = self._nodes[node]
            return [self._calls.get(parts[0])] if kind == "again" else parts[kind == "call" :]

        found = list(reachable([self._calls.get(call)], parts_of))
        if None in found:
            return None
        taken = [self._nodes[k] for k in found if k is not None and self._nodes[k][0] == "take"]
        actions = tuple(filter(None, (self._build("take", node[1:]) for node in taken)))
        many = Sketch("iconc", (Sketch("choice", actions),))
        loop = Sketch("while", (many,))
        loop.last_test = self._last_test(self._calls[call])
        return loop if len(actions) == len(taken) else None

    def _last_test(self, call: int) -> Proposition:
        """What holds when the call returns: one of the tests with which its body can end."""

        def last_parts(node: int) -> list[int]:
            kind, *parts = self._nodes[node]
            if kind == "seq":
                return [part for part in parts if self._nodes[part] != ["seq"]][-1:]
            if kind == "again":
                return [self._calls[parts[0]]]
            return parts if kind == "choice" else parts[-1:] if kind == "call" else []

        leaves = (self._nodes[k] for k in reachable([call], last_parts) if not last_parts(k))
        ends = [leaf for leaf in leaves if leaf != ["choice"]]  # No run passes an empty choice.
        return disjunction(self._proposition(end[1]) if end[0] == "test" else TRUE for end in ends)


def _duration(low: Any, high: Any) -> Duration:
    return Duration(Fraction(low), None if high == "inf" else Fraction(high))


def _factored(branches: tuple[Sketch, ...]) -> Sketch:
    """The choice, with the threads that all its branches share taken out of it.

    A choice that is made late has whole programs for branches, which mostly differ in one thread.
    """
    if any(branch.size > sketches.LARGEST for branch in branches):
        return Sketch("choice", branches)
    threads = [flattened(branch, "conc") for branch in branches]
    shared = []
    for thread in list(threads[0]) if any(len(own) > 1 for own in threads) else ():
        if all(thread in own for own in threads):
            shared.append(thread)
            for own in threads:
                own.remove(thread)
    if not shared:
        return Sketch("choice", branches)
    rests = tuple(own[0] if len(own) == 1 else Sketch("conc", tuple(own)) for own in threads)
    return Sketch("conc", (*shared, Sketch("choice", rests)))
