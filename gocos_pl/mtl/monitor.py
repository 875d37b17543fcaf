"""The specification as a deterministic timed automaton, built on the fly.

Its locations are *shapes*: sets of configurations of the ATA for the undesired behaviour, with what
is remembered of the past. Its clocks are *slots*, numbered from 1. A shape is a product of parts,
one for each group of clauses, and a letter steps only the parts that it touches.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial, reduce
from math import lcm
from operator import or_
from typing import NamedTuple

from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import INF, Constraints, Update, negation, tightest
from gocos_pl.errors import LimitReached
from gocos_pl.mtl.ata import AtaConfiguration, Automaton
from gocos_pl.mtl.clauses import clauses
from gocos_pl.mtl.decision import Fork, Younger, decision, leaves, tightened
from gocos_pl.mtl.formula import FALSE, Formula, constants, negated
from gocos_pl.mtl.memory import Memory, readers, renumbered
from gocos_pl.mtl.notation import notation
from gocos_pl.mtl.parts import Part, Parts, PartStep
from gocos_pl.mtl.past import TemporalOperator

CLOCK_LIMIT = 16
"""By default, the most ages at which one timed subformula may be pending."""

_DEAR = 400_000
"""A try is dear if its nodes, times the square of its limit on ages, are more than this."""

FEW_EXPIRING = 2
"""A step asks up to so many obligations if they have expired. For k, that can make 2^k cases."""

_Wiring = tuple[Update, ...]
"""For each part, the shape's slot for each of its own. Those begun by one step share a slot."""

_Moves = list[tuple[int, "PartStep | Fork[PartStep]"]]
"""The steps of the parts that a letter touches, each with its part's position."""


class Shape:
    """Interned by its monitor, so identity is equality.

    Slots are numbered part by part, and not by age, so that the order in which unrelated
    obligations arose leaves no trace.
    """

    def __init__(self, parts: tuple[Part, ...], wiring: _Wiring, slots: int) -> None:
        self.parts = parts
        self.wiring = wiring
        self.slots = slots
        self.satisfied = all(part.satisfied for part in parts)
        """Whether the word satisfies the specification if it ends here."""
        self.lost = parts[0].lost
        """Whether no continuation does. Such a shape has no other part."""
        self.crowded = any(part.crowded for part in parts)
        """Whether it has more ages than the limit allows."""
        self.timely: dict[int, list[Case]] = {}
        self.cases: dict[int, list[Case]] = {}

    @cached_property
    def atoms(self) -> int:
        """The bits of the next letter on which its successors depend."""
        return reduce(or_, [part.atoms for part in self.parts])

    @cached_property
    def expiring(self) -> int:
        return sum([part.expiring for part in self.parts])

    @cached_property
    def configurations(self) -> list[AtaConfiguration]:
        return [
            frozenset([(number, wires[slot]) for number, slot in configuration])
            if len(wires) > 1
            else configuration
            for part, wires in zip(self.parts, self.wiring, strict=True)
            for configuration in part.disjunction
        ]

    @property
    def memory(self) -> Memory:
        """Unless the monitor forgets, parts that read the same since remember the same of it."""
        pairs = zip(self.parts, self.wiring, strict=True)
        entries = (entry for part, wires in pairs for entry in renumbered(part.memory, wires))
        return tuple(sorted(dict(entries).items()))

    @cached_property
    def deadlines(self) -> Constraints:
        """Upper bounds on slots. Once one has passed, any step loses the specification."""
        due = [
            (wires[slot], 0, limit)
            for part, wires in zip(self.parts, self.wiring, strict=True)
            for slot, _, limit in part.deadlines
        ]
        return tightest(due)


class Case(NamedTuple):
    """Where the slots meet `guard`, the monitor updates them and goes to `shape`."""

    guard: Constraints
    shape: Shape
    update: Update


class Monitor:
    def __init__(
        self,
        specification: Formula,
        ticks: Callable[[Fraction], int],
        check: Callable[[], None] = lambda: None,
        ages: int = INF,
        forget: bool = False,
    ) -> None:
        """A shape is `crowded` if a location is pending at more than `ages` different ages, or a
        since has more spans than that.

        With `forget`, the monitor instead drops the newest ways to fail. It then stands for a
        weaker specification: what breaks that one breaks the real one.
        """
        breaches = [negated(clause) for clause in clauses(specification)] or [FALSE]
        self.automaton = Automaton(breaches, ticks, check)
        self.ages = ages
        self.forgets = forget
        self.parts = Parts(self.automaton, ages, forget)
        self._components = self.automaton.components()
        self._shapes: dict[tuple[tuple[Part, ...], _Wiring], Shape] = {}
        self._names: dict[int, str] = {}
        self.lost = Shape((self.parts.lost,), ((0,),), 0)

    def initial(self, letter: int) -> Shape:
        """All its slots start at zero."""
        parts = [self.parts.initial(terms, letter) for terms in self._components]
        if any(part.lost for part in parts):
            return self.lost
        return self.joined(parts, [(0,) * len(part.stay[1]) for part in parts])[0]

    def cases(self, shape: Shape, letter: int) -> list[Case]:
        """The steps on one letter. Their guards partition the valuations of the slots."""
        letter &= shape.atoms
        if letter not in shape.cases:
            due, found = shape.deadlines, self.timely(shape, letter)
            if due and any(case.shape is not self.lost for case in found):
                late = [(*due[:k], negation(due[k])) for k in range(len(due))]
                found = [case._replace(guard=tightened(due, case.guard)) for case in found]
                found += [Case(guard, self.lost, (0,)) for guard in reversed(late)]
            shape.cases[letter] = found
        return shape.cases[letter]

    def timely(self, shape: Shape, letter: int) -> list[Case]:
        """The steps on one letter within the shape's deadlines, which their guards leave out."""
        letter &= shape.atoms
        if letter not in shape.timely:
            step = partial(self._step, shape, self._moves(shape, letter))
            tree = decision(step, shape.deadlines, by_age=False)
            shape.timely[letter] = [Case(guard, *leaf) for guard, leaf in leaves(tree)]
        return shape.timely[letter]

    def at_least_as_good(self, shape: Shape, other: Shape) -> bool:
        """True only if, from equal valuations, what fails from `shape` fails from `other` too."""
        if shape.lost or other.lost:
            return other.lost
        pairs = zip(shape.parts, other.parts, shape.wiring, other.wiring, strict=True)
        return all(
            (wires == their_wires or len(wires) == 1 or len(their_wires) == 1)
            and (ours is theirs or self.parts.at_least_as_good(ours, theirs))
            for ours, theirs, wires, their_wires in pairs
        )

    def greatest_constants(self, shape: Shape) -> list[int]:
        """For each slot from 1 on, the most ticks with which it is compared."""
        return [max(one.greatest_constant for one, _ in found) for found in self._readers(shape)]

    def clock_names(self, shape: Shape) -> list[str]:
        """For each slot from 1 on, a name that tells the user what it times."""
        labels = [found[0][1] for found in self._readers(shape)]
        for label in labels:
            if id(label) not in self._names:
                self._names[id(label)] = f"age of {notation(label, 60)}"
        return [self._names[id(label)] for label in labels]

    def _readers(self, shape: Shape) -> list[list[tuple[TemporalOperator, Formula]]]:
        automaton = self.automaton
        found: list[list[tuple[TemporalOperator, Formula]]] = [[] for _ in range(shape.slots + 1)]
        for part, wires in zip(shape.parts, shape.wiring, strict=True):
            if len(wires) > 1:
                for n, slot in sorted({one for c in part.disjunction for one in c}):
                    found[wires[slot]].append((automaton.locations[n], automaton.labels[n]))
                for n, slot in readers(part.memory):
                    found[wires[slot]].append((automaton.recalls[n], automaton.recall_labels[n]))
        return found[1:]

    def _moves(self, shape: Shape, letter: int) -> _Moves:
        step, tidy = self.parts.step, shape.expiring <= FEW_EXPIRING
        moves: _Moves = [
            (position, tree)
            for position, part in enumerate(shape.parts)
            if (tree := step(part, letter, tidy)) is not part.stay
        ]
        # Steps that depend on no age come first: if one of them loses, no age need be asked.
        return sorted(moves, key=lambda move: isinstance(move[1], Fork))

    def _step(self, shape: Shape, moves: _Moves, younger: Younger) -> tuple[Shape, Update]:
        if not self.automaton.spend():
            return self.lost, (0,)
        if not moves:
            return shape, tuple(range(shape.slots + 1))
        parts, sources = list(shape.parts), list(shape.wiring)
        for position, tree in moves:
            wires = sources[position]
            while isinstance(tree, Fork):
                tree = tree.younger if younger(wires[tree.slot], tree.limit) else tree.older
            parts[position], update = tree
            if parts[position].lost:
                return self.lost, (0,)
            sources[position] = tuple([wires[slot] for slot in update])
        return self.joined(parts, sources)

    def joined(self, parts: Sequence[Part], sources: list[Update]) -> tuple[Shape, Update]:
        """`sources` gives, for each slot of each part, the slot whose value it takes."""
        slots: dict[int, int] = {}
        for position, own in enumerate(sources):
            if len(own) > 1:
                wires = (0, *[slots.setdefault(source, len(slots) + 1) for source in own[1:]])
                sources[position] = own if wires == own else wires
        key = (tuple(parts), tuple(sources))
        if (shape := self._shapes.get(key)) is None:
            shape = self._shapes[key] = Shape(*key, len(slots))
        return shape, (0, *slots)


def more_clocks(ages: int, limit: int | None, spent: int) -> int | None:
    """The next limit on ages to try after `spent` nodes, or None to give up.

    If obligations pile up without bound, each try costs far more than the last. So unless the
    user has set a limit, the search also gives up once it has been dear.
    """
    most = limit or CLOCK_LIMIT
    if ages >= most or (limit is None and ages >= 4 and spent * ages * ages > _DEAR):
        return None
    return min(most, ages + 1 + ages // 4)


def with_enough_clocks(
    formula: Formula, ticks: Callable[[Fraction], int], budget: Budget
) -> Iterator[Monitor]:
    """Monitors with more and more clocks. The caller stops at the first that is never crowded."""
    ages, begin = 2, budget.nodes
    while True:
        yield Monitor(formula, ticks, budget.check, ages)
        if (more := more_clocks(ages, None, budget.nodes - begin)) is None:
            raise LimitReached(
                "the clock limit was reached: a timed subformula can be pending at more than "
                f"{ages} ages at once"
            )
        ages = more


def monitor_for(formula: Formula) -> tuple[Monitor, int]:
    """A monitor on its own, with the number of its ticks in a unit of time."""
    scale = lcm(*(constant.denominator for constant in constants(formula)))
    return Monitor(formula, lambda constant: int(constant * scale)), scale
