"""The spans of all sinces together, and how a step reads and updates them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from gocos_pl.dbm.constraints import INF
from gocos_pl.mtl.ata import Automaton, bits
from gocos_pl.mtl.decision import Younger
from gocos_pl.mtl.past import Spans

Memory = tuple[tuple[int, Spans], ...]
"""The number and the spans of each since that has any, in the order of their numbers."""


def with_past(
    automaton: Automaton, memory: Memory, terms: Iterable[int], letter: int, younger: Younger
) -> int:
    """The letter, with the bit of each since that holds and that the terms need."""
    letter, spans = automaton.without_past(letter), dict(memory)
    for number in bits(automaton.recalls_needed(terms, letter)):
        if automaton.recalls[number].holds(spans.get(number, ()), younger):
            letter |= automaton.bit_of(number)
    return letter


def remembered(
    automaton: Automaton,
    memory: Memory,
    recalls: int,
    letter: int,
    younger: Younger,
    most: int = INF,
) -> Memory:
    """The memory of the `recalls` after a letter that has its past. Each keeps at `most` spans."""
    before, found = dict(memory), []
    for number in bits(recalls):
        recall = automaton.recalls[number]
        left, right = (
            bool(automaton.unfold(term, letter)) == recall.positive
            for term in (recall.left, recall.right)
        )
        spans = before.get(number, ()) if left else ()
        if right:
            spans = recall.witnessed(spans, younger)
        if len(spans) > most:
            spans = recall.forgetting(spans)
        if spans:
            found.append((number, spans))
    return tuple(found)


def piles_up(memory: Memory, most: int) -> bool:
    return any(len(spans) > most for _, spans in memory)


def readers(memory: Memory) -> Iterator[tuple[int, int]]:
    """Each since, with each slot that it reads."""
    return ((number, slot) for number, spans in memory for span in spans for slot in span)


def renumbered(memory: Memory, slots: Mapping[int, int] | Sequence[int]) -> Memory:
    return tuple((n, tuple((slots[a], slots[b]) for a, b in spans)) for n, spans in memory)
