"""The delete relaxation of the ground theory and a program, as rules over propositions.

In the relaxation a fact that has once held goes on holding. Besides the theory's facts, it has two
propositions for each part of a program: that it has been entered, and that it can be left.

`earliest` is the heuristic h^max with durations. `estimate` is Hoffmann and Nebel's FF, over the
best supporters of the additive one. Both are only hints, and are built to be asked in thousands of
states. The proofs have a relaxation of their own, which must be sound.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from heapq import heapify, heappop, heappush
from random import Random
from typing import NamedTuple

from gocos_pl.arena.propositions import (
    FALSE,
    All,
    AtLeast,
    Is,
    Occurs,
    Proposition,
    Some,
    given,
    members,
)
from gocos_pl.base.graphs import grouped
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.planning.control import Term
from gocos_pl.game.planning.space import Situation, Space
from gocos_pl.game.planning.strips import Amounts

Preconditions = tuple[int, ...]
"""A conjunction of propositions."""

_TRUE, _FALSE = 0, 1


class Milestones(NamedTuple):
    """A remaining program, as the parts that it must get through."""

    entered: list[int]
    links: dict[int, list[tuple[Preconditions, int]]]
    """For each proposition, the parts whose entry waits for it, and all that they wait for."""
    goals: list[int]
    near: list[int]
    """Those of the goals that no thread needs a second loop for."""
    tests: list[Proposition]
    """The conditions among those, and those on which one of them ends at once."""


class _Stages(NamedTuple):
    """The propositions about a task."""

    begun: list[int]
    """One for each of its durations."""
    ripe: int
    """It can end."""
    over: int


class Exploration(NamedTuple):
    values: list[int]
    """For each proposition its cost or its time, and `INF` if it was not reached."""
    supporters: list[int]
    entries: dict[int, Preconditions]
    """For each later part of the program, what it was entered after."""


class DeleteRelaxation:
    def __init__(self, space: Space) -> None:
        self._space = space
        self._strips = space.strips
        self._unit = space.unit
        self._triggers: list[list[int]] = [[], []]
        """For each proposition, the rules that need it."""
        self._needs: list[Preconditions] = []
        self._counts: list[int] = []
        self._adds: list[list[int]] = []
        self._costs: list[int] = []
        self._prices: list[int] = []
        self._weights: list[int] = []
        """The costs as a relaxed plan adds them up, and as its supporters are picked by."""
        self._delays: list[int] = []
        self._events: list[int] = []
        """For each rule, the set of its event, if it has one."""
        self._facts: dict[int, int] = {}
        self._read = 0
        """The facts that some rule needs. No other has a proposition."""
        self._effects: dict[int, list[tuple[int, Proposition]]] = {}
        """For each fact, the rules that may add it and do not yet, each with the condition."""
        self._wanted: list[int] = []
        self._comparisons: list[tuple[int, int, int, int, list[tuple[int, int, int]]]] = []
        self._outcomes: dict[int, list[int]] = {}
        """For each event, what it adds besides its effects."""
        self._rules: dict[int, list[int]] = {}
        """For each event, its rules."""
        self._extra: dict[int, int] = {}
        """For a rule that brings a quantity nearer to a bound, what its repetitions cost."""
        self._additive: set[int] = set()
        """The rules of disjunctions, where a case costs the sum of its needs. Any other rule that
        is free costs the greatest, since the needs of a program's part include each other."""
        self._parts: dict[Term, tuple[int, int]] = {}
        self.needs = cache(self._conjunction)
        self.agenda = cache(self._agenda)
        self._change = cache(self._changed)
        self._occurrence = cache(self._occurred)
        self._stages = cache(self._staged)
        self._comparison = cache(self._compared)
        self._any_fact = cache(self._one_of)
        self.work = 0
        """A count of what all explorations have taken."""

    # Building the rules.

    def _new(self) -> int:
        self._triggers.append([])
        return len(self._triggers) - 1

    def _rule(
        self, needs: Iterable[int], adds: list[int], cost: int = 0, delay: int = 0, event: int = -1
    ) -> int:
        number, distinct = len(self._needs), tuple(dict.fromkeys(needs)) or (_TRUE,)
        for need in distinct:
            self._triggers[need].append(number)
        self._needs.append(distinct)
        self._counts.append(len(distinct))
        self._adds.append(adds)
        self._costs.append(cost)
        self._prices.append(cost)
        self._weights.append(cost)
        self._delays.append(delay)
        self._events.append(1 << event if event >= 0 else 0)
        return number

    def _conjunction(self, proposition: Proposition) -> Preconditions:
        match proposition:
            case Is(variable, values):
                if values == 1 and variable in self._strips.running:  # it will end, if it runs
                    return ()
                return (self._any_fact(self._strips.facts(variable, values)),)
            case All(parts):
                return tuple(need for part in parts for need in self.needs(part))
            case Some(parts):
                cases = [self.needs(part) for part in parts]
                return (self._disjunction(cases),) if all(cases) else ()
            case AtLeast(quantity, sign):
                return (self._comparison(quantity, sign, proposition.least),)
            case Occurs(events) if events >= 0:
                return (self._disjunction([(self._occurrence(k),) for k in members(events)]),)
        return (_FALSE,) if proposition is FALSE else ()

    def _disjunction(self, cases: Sequence[Preconditions]) -> int:
        if len(cases) == 1 and len(cases[0]) == 1:
            return cases[0][0]
        either = self._new()
        for case in cases:
            self._additive.add(self._rule(case, [either]))
        return either

    def _one_of(self, facts: int) -> int:
        if facts.bit_count() != 1:
            return self._disjunction([(self._any_fact(1 << fact),) for fact in members(facts)])
        fact = facts.bit_length() - 1
        self._facts[fact] = proposition = self._new()
        self._read |= facts
        self._wanted.append(fact)
        return proposition

    def _connect(self) -> None:
        """Gives rules to the effects on the facts that some rule needs, which may need more."""
        while self._wanted:
            fact = self._wanted.pop()
            for rule, condition in self._effects.pop(fact, ()):
                self._adds[self._where(rule, condition)].append(self._facts[fact])

    def _where(self, rule: int, condition: Proposition) -> int:
        """An event's rule, for where the condition holds too."""
        if not (more := self.needs(condition)):
            return rule
        event = self._events[rule].bit_length() - 1
        self._rules[event].append(
            self._rule(self._needs[rule] + more, [], self._costs[rule], 0, event)
        )
        return self._rules[event][-1]

    def _changed(self, quantity: int, relative: bool, amount: int | None) -> int:
        """That the quantity has been changed so."""
        return self._new()

    def _compared(self, quantity: int, sign: int, least: int) -> int:
        """Any change in the right direction will do, as it may be repeated."""
        met, repeatable, cheapest = self._new(), [], dict[tuple[bool, int | None], int]()
        for number, event in enumerate(self._strips.events):
            for _, changed, relative, amount in self._strips.operators[number].changes:
                if changed == quantity and event.owner != "exogenous":
                    cost = 2 * self._unit + min(self._lengths(event.task), default=0)
                    cheapest[relative, amount] = min(cost, cheapest.get((relative, amount), cost))
        for (relative, amount), cost in cheapest.items():
            if amount is None or sign * amount >= (1 if relative else least):
                rule = self._rule([self._change(quantity, relative, amount)], [met])
                if relative and amount is not None:
                    repeatable.append((rule, sign * amount, cost))
        self._comparisons.append((met, quantity, sign, least, repeatable))
        return met

    def _lengths(self, task: int | None) -> list[int]:
        cases = () if task is None else self._strips.tasks[task].cases
        return [self._space.length(task or 0, duration) for _, duration in cases]

    def _occurred(self, event: int) -> int:
        came = self._new()
        self._also(event, came)
        return came

    def _also(self, event: int, proposition: int) -> None:
        """Lets every rule for the event add the proposition, those that are made later too."""
        self._outcomes.setdefault(event, []).append(proposition)
        for rule in self._rules.get(event, ()):
            self._adds[rule].append(proposition)

    def _happen(self, number: int, needs: Preconditions, adds: list[int], cost: int) -> None:
        """A rule for the event, and one for each of its conditional effects."""
        event = self._strips.events[number]
        needs += self.needs(self._space.requirements.needs(number))
        rule = self._rule(needs, adds + self._outcomes.get(number, []), cost, 0, number)
        self._rules.setdefault(number, []).append(rule)
        for variable, value, condition in event.effects:
            # An axiom that only keeps a value adds nothing.
            if (changing := given(condition, {variable: ~value})) is not FALSE:
                fact = self._strips.facts(variable, value).bit_length() - 1
                self._effects.setdefault(fact, []).append((rule, changing))
                self._wanted += [fact] * (fact in self._facts)
        for quantity, relative, amount, condition in event.changes:
            change = self._change(quantity, relative, None if amount is None else int(amount))
            self._adds[self._where(rule, condition)].append(change)

    def _staged(self, number: int) -> _Stages:
        task = self._strips.tasks[number]
        stages = _Stages([self._new() for _ in task.cases], self._new(), self._new())
        for begun, length in zip(stages.begun, self._lengths(number), strict=True):
            self._rule([begun], [stages.ripe], delay=length)
        for closing in members(task.closings):
            event = self._strips.events[closing]
            if event.owner == "controller":
                needs = self.needs(event.precondition)
            else:
                needs = (stages.ripe, *self.needs(given(event.precondition, {task.running: -2})))
            self._happen(closing, needs, [stages.over], self._unit)
        return stages

    def _take(self, events: int, entered: int, left: int) -> None:
        for number in members(events):
            event = self._strips.events[number]
            needs = (entered, *self.needs(event.precondition))
            if event.task is None:
                self._happen(number, needs, [left], 2 * self._unit)
                continue
            task, begun = self._strips.tasks[event.task], self._stages(event.task).begun
            for closing in members(task.closings):
                self._also(closing, left)
            for (case, _), length, one in zip(
                task.cases, self._lengths(event.task), begun, strict=True
            ):
                self._happen(number, needs + self.needs(case), [one], self._unit + length)

    def _part(self, root: Term) -> tuple[int, int]:
        """That it has been entered, and that it can be left. Where it was entered is forgotten."""
        unvisited: list[Term] = []

        def ends(term: Term) -> tuple[int, int]:
            if term not in self._parts:
                self._parts[term] = self._new(), self._new()
                unvisited.append(term)
            return self._parts[term]

        found = ends(root)
        while unvisited:
            term = unvisited.pop()
            self._wire(term, *self._parts[term], ends)
        return found

    def _wire(
        self, term: Term, entered: int, left: int, ends: Callable[[Term], tuple[int, int]]
    ) -> None:
        def through(part: Term, needs: Preconditions) -> Preconditions:
            """Enters it where `needs` hold, and gives what holds once it can be left."""
            while part.kind == "seq" and part.parts[0].kind == "test":
                needs, part = needs + self.needs(part.parts[0].test), part.parts[1]
            if part.kind == "test":
                return needs + self.needs(part.test)
            entry, end = ends(part)
            self._rule(needs, [entry])
            return (*needs, end)

        kind = term.kind
        if kind == "take":
            self._take(term.events, entered, left)
        elif kind == "close":
            task = self._strips.events[term.events.bit_length() - 1].task
            self._rule([entered, self._stages(task).over], [left])
        elif kind == "test":
            self._rule(through(term, (entered,)), [left])
        elif kind == "seq":
            self._rule(through(term.parts[1], through(term.parts[0], (entered,))), [left])
        else:
            exits = [through(part, (entered, *self.needs(term.test))) for part in term.parts]
            if kind in ("conc", "pconc"):
                exits = [(entered, *(need for needs in exits for need in needs))]
            elif kind != "choice" and (kind != "call" or term.lap):
                exits = [(entered,)]
            for needs in exits:
                self._rule(needs, [left])

    def _agenda(self, program: Term) -> Milestones:
        """Remaining programs are legion, so only the parts that they are made of get rules."""
        agenda = Milestones([], {}, [], [], [])

        def add(term: Term, before: Preconditions, loops: int) -> tuple[Preconditions, int]:
            while term.kind == "seq":
                before, loops = add(term.parts[0], before, loops)
                term = term.parts[1]
            if term.kind in ("conc", "pconc"):
                threads = [add(thread, before, loops) for thread in term.parts]
                ends = tuple(dict.fromkeys(end for last, _ in threads for end in last))
                return ends or before, max((count for _, count in threads), default=loops)
            entered, left = self._part(term)
            if not before:
                agenda.entered.append(entered)
            for need in before:
                agenda.links.setdefault(need, []).append((before, entered))
            agenda.goals.append(left)
            if loops + term.loops < 2 or not loops:
                agenda.near.append(left)
                body = term.parts[0] if term.kind == "call" and term.parts else term
                exits = body.parts if body.kind == "choice" else (body,)
                agenda.tests.extend(one.test for one in exits if one.kind == "test")
            return (left,), loops + term.loops

        add(program, (), 0)
        return agenda

    # Exploring.

    def facts(self, facts: int) -> list[int]:
        """The proposition for each."""
        return [self._any_fact(1 << fact) for fact in members(facts)]

    def reweigh(self, action: int | None, chance: Random | None) -> None:
        """Lets every `action` cost the same, if that is given. With `chance`, other relaxed plans
        than the cheapest are picked."""
        same = action and action - self._unit
        self._prices = [same if same and cost > self._unit else cost for cost in self._costs]
        self._weights = [c + chance.randrange(c) if c and chance else c for c in self._prices]
        self.work += len(self._costs)

    def earliest(self, start: Situation, goals: Iterable[int]) -> list[int]:
        """For each goal among the propositions, a time before which it cannot hold, or `INF`."""
        return self._explore(start, goals, True).values

    def cheapest(self, start: Situation, goals: Iterable[int]) -> Exploration:
        return self._explore(start, goals, False)

    def estimate(self, exploration: Exploration, goals: Iterable[int]) -> tuple[int, int]:
        """The cost and the events of a relaxed plan. Requires the goals to have been reached."""
        values, supporters, _ = exploration
        unvisited, seen, steps, cost, events = list(goals), {-1}, set(), 0, 0
        while unvisited:
            proposition = unvisited.pop()
            if (rule := supporters[proposition]) not in seen:
                seen.add(rule)
                unvisited += self._needs[rule]
                cost += self._extra.get(rule, 0)
                # An event counts once for all the effects that it can have at the same time.
                if (event := self._events[rule]) and (event, values[proposition]) not in steps:
                    steps.add((event, values[proposition]))
                    cost += self._prices[rule]
                    events |= event
        return cost, events

    def attainable(
        self, exploration: Exploration, start: Situation, goals: Iterable[int]
    ) -> dict[int, int]:
        """When the relaxed plan reaches each goal: no sooner than `earliest`, and far cheaper."""
        _, supporters, entries = exploration
        times = {self._stages(task).ripe: left for left, _, task in start.running}
        unvisited = list(goals)
        while unvisited:
            proposition = unvisited[-1]
            rule = supporters[proposition]
            needs = self._needs[rule] if rule >= 0 else entries.get(proposition, ())
            if proposition in times:
                unvisited.pop()
            elif later := [need for need in needs if need not in times]:
                unvisited += later
            else:
                begin = max([times[need] for need in needs], default=0)
                times[proposition] = begin + (self._delays[rule] if rule >= 0 else 0)
        self.work += 8 * len(times)
        return times

    def _explore(self, start: Situation, goals: Iterable[int], timed: bool) -> Exploration:
        """Dijkstra's algorithm as Knuth generalised it, until all goals are reached."""
        agendas = [self.agenda(program) for program in start.programs]
        seeds = {proposition: 0 for agenda in agendas for proposition in agenda.entered}
        seeds.update((self._stages(task).ripe, left * timed) for left, _, task in start.running)
        self._connect()
        seeds.update((met, 0) for met in (_TRUE, *self._comparisons_met(start.amounts)))
        facts = self._facts
        queue = [(0, facts[fact]) for fact in members(start.facts & self._read)]
        queue += [(value, proposition) for proposition, value in seeds.items()]
        links = agendas[0].links if len(agendas) == 1 else _merged(agendas)
        triggers, adds, costs, extra = self._triggers, self._adds, self._weights, self._extra
        delays, counts, additive = self._delays, self._counts.copy(), self._additive
        values, supporters, sums = [INF] * len(triggers), [-1] * len(triggers), [0] * len(counts)
        for value, proposition in queue:
            values[proposition] = value
        for event in members(self._space.barred):
            for rule in self._rules.get(event, ()):
                counts[rule] = -1
        heapify(queue)
        wanted, fired, entries = set(goals), 0, {}
        while queue and wanted:
            value, proposition = heappop(queue)
            if value > values[proposition]:
                continue
            wanted.discard(proposition)
            fired += len(triggers[proposition]) + 4
            for rule in triggers[proposition]:
                sums[rule] += value
                counts[rule] -= 1
                if not counts[rule]:
                    if timed:
                        total = value + delays[rule]
                    elif cost := costs[rule]:
                        total = sums[rule] + cost
                    elif rule in additive:
                        total = sums[rule]
                    else:
                        total = value + extra.get(rule, 0)
                    for added in adds[rule]:
                        if total < values[added]:
                            values[added], supporters[added] = total, rule
                            heappush(queue, (total, added))
            for before, entered in links.get(proposition, ()):
                if value < values[entered] and all(values[need] <= value for need in before):
                    values[entered], supporters[entered], entries[entered] = value, -1, before
                    heappush(queue, (value, entered))
        self.work += fired + len(counts) // 32
        return Exploration(values, supporters, entries)

    def _comparisons_met(self, amounts: Amounts) -> list[int]:
        found = []
        for met, quantity, sign, least, repeatable in self._comparisons:
            held = amounts[quantity]
            if held is None or sign * held >= least:
                found.append(met)
            else:
                for rule, gain, cost in repeatable:
                    self._extra[rule] = (least - sign * held - 1) // gain * cost
        return found


def _merged(agendas: Iterable[Milestones]) -> dict[int, list[tuple[Preconditions, int]]]:
    waiting = (pair for agenda in agendas for pair in agenda.links.items())
    return grouped((need, link) for need, links in waiting for link in links)
