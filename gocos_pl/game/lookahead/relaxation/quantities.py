"""Counts how often a quantity must be refilled, such as a battery that the tasks drain."""

from __future__ import annotations

from fractions import Fraction
from math import floor
from typing import NamedTuple

from gocos_pl.arena.propositions import TRUE, AtLeast, conjuncts, members, union
from gocos_pl.arena.sketch import flattened
from gocos_pl.base.graphs import grouped
from gocos_pl.game.lookahead.relaxation.consequences import Reaches
from gocos_pl.game.lookahead.relaxation.layout import Layout
from gocos_pl.game.lookahead.relaxation.reasons import Awaits
from gocos_pl.game.thresholds import MOST_REFILLS


class _Stock(NamedTuple):
    """A quantity times a sign, so that only its lower bounds need thought."""

    now: Fraction
    least: Fraction | None
    """It never falls below this."""
    drains: dict[int, Fraction]
    """What each event surely takes."""
    gains: dict[int, Fraction]
    """What each event adds at most."""


def add_refills(layout: Layout, amounts: list[Reaches], mutexes: list[int]) -> None:
    """Adds the refills without which some point cannot be reached. The order must be closed."""
    moments = [p for p in range(layout.network.past, len(layout.events)) if not layout.events[p]]
    for quantity, value in layout.state.amounts.items():
        for sign in (1, -1):
            if stock := _stock(layout, quantity, sign, value, mutexes):
                number = quantity, sign
                goals = [one for one in amounts if (one.amount.quantity, one.amount.sign) == number]
                if stock.least is not None and stock.drains:
                    lowest = AtLeast(quantity, sign, stock.least, False)
                    goals += [Reaches(lowest, point) for point in moments[-200:]]
                _refill(layout, stock, goals)


def _refill(layout: Layout, stock: _Stock, goals: list[Reaches]) -> None:
    sure = {
        point: stock.drains[events.bit_length() - 1]
        for point, events in enumerate(layout.events)
        if events.bit_count() == 1 and events.bit_length() - 1 in stock.drains
    }
    gain = max(stock.gains.values(), default=0)
    needs = []
    for amount, point in goals:
        drained = sum(taken for p, taken in sure.items() if layout.precedes(p, point))
        short = amount.limit - stock.now + drained
        if short > 0 or (amount.strict and short == 0):
            if not gain:
                name = layout.facts.theory.quantities[amount.quantity]
                layout.refute("quantity", f"{name} cannot get as far as it must")
                return
            needs.append((floor(short / gain) + (amount.strict or short % gain != 0), point))
    if not needs or len(stock.gains) > 1:
        return
    (event,) = stock.gains
    whole, count = layout.facts.whole(event), min(max(needs)[0], MOST_REFILLS)
    blocks = [block for block in layout.blocks if block.events & whole]
    known = [point for point, events in enumerate(layout.events) if events >> event & 1]
    if count > len(known) and not blocks:
        name = layout.facts.events[event].action
        layout.refute("quantity", f"{name} is needed {count} times, and cannot come that often")
        return
    layout.refills |= whole
    # These points need `count` refills before them. At most the known ones are among those, so
    # the earliest of the others come before them too.
    for _ in range(count - len(known)):
        refill = layout.occurrence(event, blocks[0] if len(blocks) == 1 else None)
        for point in (point for needed, point in needs if needed >= count):
            layout.order(refill, point, False, Awaits(refill, point, None))


def _stock(
    layout: Layout, quantity: int, sign: int, value: Fraction, mutexes: list[int]
) -> _Stock | None:
    events, changing = layout.facts.events, members(layout.sketch.may & layout.facts.changers)
    changes = grouped((k, c) for k in changing for c in events[k].changes if c.quantity == quantity)
    if any(change.amount is None for own in changes.values() for change in own):
        return None
    signed = {
        event: [(change.relative, sign * (change.amount or Fraction(0))) for change in own]
        for event, own in changes.items()
    }
    least = _least(layout, quantity, sign, sign * value, signed, mutexes)
    drains, gains = {}, {}
    for event, own in signed.items():
        if least is None and not all(relative for relative, _ in own):
            return None
        most = max(amount if relative else amount - (least or 0) for relative, amount in own)
        if most > 0:
            gains[event] = most
        elif most < 0 and any(change.condition is TRUE for change in changes[event]):
            drains[event] = -most
    return _Stock(sign * value, least, drains, gains)


def _least(
    layout: Layout,
    quantity: int,
    sign: int,
    now: Fraction,
    changes: dict[int, list[tuple[bool, Fraction]]],
    mutexes: list[int],
) -> Fraction | None:
    """Each drain is possible only above some level, and nothing else drains in between."""
    facts, lows = layout.facts, [now]
    running = {job.task for job in layout.under_way}
    if not _one_at_a_time(layout, list(changes), mutexes):
        return None
    for number, own in changes.items():
        task, start = facts.events[number].task, facts.opening(number)
        levels = [
            part.limit
            for part in conjuncts(facts.events[start].precondition)
            if isinstance(part, AtLeast) and (part.quantity, part.sign) == (quantity, sign)
        ]
        for relative, amount in own:
            if not relative:
                lows.append(amount)
            elif amount < 0:
                if not levels or (start != number and start in changes):
                    return None
                lows.append(max(levels) + amount)
                lows += [now + amount] if task in running else []
    return min(lows)


def _one_at_a_time(layout: Layout, events: list[int], mutexes: list[int]) -> bool:
    tasks = [layout.facts.events[event].task for event in events]
    if all(task is None for task in tasks):
        return True
    if all(a is not None and b is not None and mutexes[a] >> b & 1 for a in tasks for b in tasks):
        return sum(job.task in tasks for job in layout.under_way) <= 1
    # No thread lists a failure, which comes where its task would have ended.
    bits = union(map(layout.facts.alternatives, events))
    threads = [thread for thread in flattened(layout.sketch, "conc") if thread.may & bits]
    return len(threads) == 1 and threads[0].serial
