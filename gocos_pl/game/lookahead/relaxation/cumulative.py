"""Cumulative resources: numbers of which one step takes an amount that a later one gives back.

A number times a sign is what is *free*, so it may count up or down. A *hold* is an amount that is
out between two steps. What is free plus all that is held is the *stock*, which only a *surplus* can
raise: what a step gives beyond its hold. Right after a hold begins, what is free is at least that
hold's *floor*. So holds that overlap never add up to more than the stock and every surplus, less
the floor of the last to begin. docs/proofs.md has the argument in full.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gocos_pl.arena.propositions import AtLeast, Proposition, conjuncts, members
from gocos_pl.game.lookahead.relaxation.layout import Job, Layout, Resource
from gocos_pl.game.lookahead.relaxation.locks import paired, spanning
from gocos_pl.game.lookahead.relaxation.stnu import NOW
from gocos_pl.game.thresholds import MOST_FLOORS, MOST_JOBS


class _Hold(NamedTuple):
    job: Job
    """One that is open now starts in the past."""
    amount: int


def add_cumulatives(layout: Layout, invariants: Iterable[Proposition], mutexes: list[int]) -> None:
    facts = layout.facts
    kept = [part for term in invariants for part in conjuncts(term) if isinstance(part, AtLeast)]
    changing = members(layout.sketch.may & facts.changers)
    asked = [part for k in changing for part in conjuncts(facts.events[k].precondition)]
    bounded = {(one.quantity, one.sign) for one in (*kept, *asked) if isinstance(one, AtLeast)}
    for quantity, sign in sorted(bounded):
        if quantity in layout.state.amounts:
            counter = _Counter(layout, quantity, sign, kept)
            if counter.find_holds():
                counter.add_resources(mutexes)


class _Counter:
    def __init__(self, layout: Layout, quantity: int, sign: int, kept: list[AtLeast]) -> None:
        """What is `kept` holds at every later position."""
        self._layout = layout
        self._number = quantity, sign
        self._kept = kept
        self._gains = layout.facts.gains(quantity, sign)
        self._stock = sign * int(layout.state.amounts[quantity])
        """With every surplus, once the holds are found."""
        self._holds: list[_Hold] = []

    def find_holds(self) -> bool:
        """False if the number may be set, or may gain without bound."""
        layout, facts = self._layout, self._layout.facts
        if layout.sketch.may & self._gains.unread:
            return False
        giving, spent = layout.sketch.may & self._gains.giving, 0
        tasks = set(map(facts.closed_by, members(giving)))
        own = {
            task: self._taken(1 << facts.tasks[task].start) for task in tasks if task is not None
        }
        for event in members(giving):
            if (task := facts.closed_by(event)) is not None and own[task] > 0:
                giving ^= 1 << event
                spent |= 1 << facts.tasks[task].start
                if not self._allow(event, self._gains.most[event] - own[task]):
                    return False
        self._holds = [_Hold(job, own[job.task]) for job in layout.jobs if own.get(job.task, 0) > 0]
        looped = (k for block in layout.blocks for k in members(block.events & giving))
        if not all(self._allow(event, self._gains.most[event]) for event in set(looped)):
            return False
        self._pair(giving, self._gains.taking & ~spent)
        self._stock += sum(amount for job, amount in self._holds if self._is_open(job))
        return True

    def _allow(self, event: int, surplus: int) -> bool:
        self._stock += max(0, surplus)
        return surplus <= 0 or not self._layout.sketch.twice >> event & 1

    def _pair(self, giving: int, taking: int) -> None:
        """A forced step that gives closes a hold, which an earlier one or the past has opened."""
        layout = self._layout
        takers = (p for p in layout.forced(taking) if self._taken(layout.events[p]) > 0)
        gains = {
            point: max(self._gains.most[k] for k in members(layout.events[point] & giving))
            for point in layout.forced(giving)
        }
        pairs, held = paired(layout, takers, gains) if gains else ([], [])
        for first, last in pairs:
            amount = self._taken(layout.events[first])
            self._holds.append(_Hold(spanning(layout, first, last), amount))
            self._stock += max(0, gains[last] - amount)
        self._holds += [_Hold(Job(-1, NOW, point, 0), gains[point]) for point in held]

    def _taken(self, events: int) -> int:
        """What each of the events surely takes."""
        return -max(self._gains.most.get(event, 0) for event in members(events))

    def _is_open(self, job: Job) -> bool:
        return job.start < self._layout.network.past

    def _floor(self, point: int) -> int | None:
        """The least that is free after the event at this point, if anything says so."""
        floors = [one.least for one in self._kept if (one.quantity, one.sign) == self._number]
        event = self._layout.events[point].bit_length() - 1
        if self._layout.facts.openings >> event & 1:
            floors += [
                one.least + self._gains.least[event]
                for one in conjuncts(self._layout.facts.events[event].precondition)
                if isinstance(one, AtLeast) and (one.quantity, one.sign) == self._number
            ]
        return max(floors, default=None)

    def add_resources(self, mutexes: list[int]) -> None:
        """One for each floor, with the holds whose own is at least that."""
        opened = [hold for hold in self._holds if self._is_open(hold.job)]
        coming = [(h, self._floor(h.job.start)) for h in self._holds if not self._is_open(h.job)]
        levels = sorted({level for _, level in coming if level is not None})
        for level in levels[:MOST_FLOORS] if len(self._holds) <= MOST_JOBS else ():
            holds = [hold for hold, own in coming if own is not None and own >= level]
            self._add(opened, holds, self._stock - level, mutexes)

    def _add(
        self, opened: list[_Hold], coming: list[_Hold], capacity: int, mutexes: list[int]
    ) -> None:
        layout = self._layout
        name = layout.facts.theory.quantities[self._number[0]]
        for job, amount in coming:
            if amount > capacity:
                has = f"at most {capacity}" if capacity > 0 else "none"
                what = f"{layout.name(job.start)} takes {amount} of {name}"
                layout.refute("quantity", f"{what}, and {has} can be had")
            for other, held in opened:
                if held + amount > capacity:
                    layout.wait(job.start, other.end)
        # What is open now need not fit, as only the holds to come have a floor.
        capacity = max(capacity, sum(amount for _, amount in opened))
        least = min(amount for _, amount in coming)
        opened = [hold for hold in opened if hold.amount + least <= capacity]
        amounts = [amount for _, amount in (*opened, *coming)]
        jobs = [Job(-1, NOW, job.end, 0) for job, _ in opened] + [job for job, _ in coming]
        if sum(amounts) <= capacity or _excluded(layout, jobs, mutexes):
            return
        layout.locks.append(Resource(jobs, capacity, tuple(amounts), name))


def _excluded(layout: Layout, jobs: list[Job], mutexes: list[int]) -> bool:
    """Whether it is known already that they are actions of which no two can overlap."""
    tasks = sum({1 << job.task for job in jobs if job.task >= 0})
    alone = all(job.task >= 0 and not tasks & ~mutexes[job.task] for job in jobs)
    return alone and set(layout.jobs).issuperset(jobs)
