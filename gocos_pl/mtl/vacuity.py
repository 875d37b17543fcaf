"""Finds requirements that hold, or fail, whatever happens."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from gocos_pl.errors import Diagnostic
from gocos_pl.mtl.formula import Formula, Requirement, specification
from gocos_pl.mtl.monitor import monitor_for

_EFFORT = 2000
"""Steps of the automaton to spend on one formula. This is only a warning, so it must be quick."""


class _Undecided(Exception):
    pass


def vacuous(requirements: Sequence[Requirement], letters: Collection[int]) -> Iterator[Diagnostic]:
    """`letters` are those of position 0 in each world."""
    failed = False
    for requirement in requirements:
        outcome = _constant_outcome(requirement.formula, letters)
        if outcome is not None:
            failed |= not outcome
            message = f"{requirement.text} {'holds' if outcome else 'fails'} whatever happens"
            yield Diagnostic(message, requirement.file, requirement.line)
    together = len(requirements) > 1 and not failed
    if together and _constant_outcome(specification(requirements), letters) is False:
        message = "the requirements contradict each other, so they fail whatever happens"
        yield Diagnostic(message, requirements[-1].file, requirements[-1].line)


def _constant_outcome(formula: Formula, letters: Collection[int]) -> bool | None:
    """Tries every letter at every age. That is more than can happen, so an answer is certain."""
    effort = 0

    def spend() -> None:
        nonlocal effort
        effort += 1
        if effort > _EFFORT:
            raise _Undecided

    monitor, _ = monitor_for(formula, spend)
    try:
        shapes = list({monitor.initial(letter): None for letter in letters})
        seen = set(shapes)
        outcomes = {shape.satisfied for shape in shapes}
        for shape in shapes:  # grows as shapes are found
            for letter in _subsets(shape.atoms):
                if len(outcomes) > 1:
                    return None
                spend()
                for case in monitor.cases(shape, letter):
                    if case.shape not in seen:
                        seen.add(case.shape)
                        shapes.append(case.shape)
                        outcomes.add(case.shape.satisfied)
    except _Undecided:
        return None
    return outcomes.pop() if len(outcomes) == 1 else None


def _subsets(bits: int) -> Iterator[int]:
    subset = bits
    while subset:
        yield subset
        subset = (subset - 1) & bits
    yield 0
