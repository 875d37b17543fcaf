"""Finds requirements that hold, or fail, whatever happens."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from gocos_pl.base.graphs import before_cycles, reachable
from gocos_pl.base.intervals import Interval
from gocos_pl.errors import Diagnostic
from gocos_pl.mtl.formula import (
    TRUE,
    And,
    Formula,
    Not,
    Or,
    Requirement,
    Until,
    mentions,
    specification,
    subformulas,
)
from gocos_pl.mtl.monitor import Shape, monitor_for
from gocos_pl.mtl.safety import unsafe_part
from gocos_pl.mtl.syntax import written

_EFFORT = 2000
"""Steps of the automaton to spend on one formula. This is only a warning, so it must be quick."""

_Graph = dict[Shape, set[Shape]]


def vacuous(
    requirements: Sequence[Requirement], letters: Collection[int], forever: bool = False
) -> Iterator[Diagnostic]:
    """`letters` are those of position 0 in each world. With `forever`, runs need not end."""
    failed = False
    for requirement in requirements:
        formula, text = requirement.formula, requirement.text
        graph, message = _graph_if_constant(formula, letters, (True, False)), None
        if when := _when_it_fails(formula, graph, forever):
            failed, message = True, f"{text} fails {when}"
        elif graph and all(shape.satisfied for shape in graph):
            message = f"{text} holds whatever happens"
        elif not forever and (remark := _decided_by_the_end(formula)):
            message = f"in {text}, {remark}"
        if message:
            yield Diagnostic(message, requirement.file, requirement.line)
    if len(requirements) > 1 and not failed:
        formula = specification(requirements)
        if when := _when_it_fails(formula, _graph_if_constant(formula, letters, (False,)), forever):
            message = f"the requirements contradict each other, so they fail {when}"
            yield Diagnostic(message, requirements[-1].file, requirements[-1].line)


def _when_it_fails(formula: Formula, graph: _Graph | None, forever: bool) -> str | None:
    """Words for the runs on which the formula fails, if those are all that count."""
    if not graph or any(shape.satisfied for shape in graph):
        return None
    alive = {shape: graph[shape] for shape in graph if not shape.lost}
    if unsafe_part(formula) or not before_cycles(alive):
        return "whatever happens"
    return None if forever else "whatever happens, if the run ends"


def _graph_if_constant(
    formula: Formula, letters: Collection[int], outcomes: Collection[bool]
) -> _Graph | None:
    """The monitor's graph, if the formula has the same one of `outcomes` on each finite word.

    Tries every letter at every age. That is more than can happen, so an answer is certain.
    """
    monitor, _ = monitor_for(formula)
    monitor.automaton.effort = _EFFORT
    starts = [monitor.initial(letter) for letter in letters]
    satisfied = all(shape.satisfied for shape in starts)
    if satisfied not in outcomes or any(shape.satisfied != satisfied for shape in starts):
        return None
    graph: _Graph = {}
    for shape in reachable(starts, graph.__getitem__):
        if 1 << shape.atoms.bit_count() > _EFFORT:
            return None
        graph[shape] = set()
        for letter in _subsets(shape.atoms):
            monitor.automaton.spend()
            targets = {case.shape for case in monitor.cases(shape, letter)}
            if monitor.automaton.exhausted or any(one.satisfied != satisfied for one in targets):
                return None
            graph[shape] |= targets
    return graph


def _subsets(bits: int) -> Iterator[int]:
    subset = bits
    while subset:
        yield subset
        subset = (subset - 1) & bits
    yield 0


def _decided_by_the_end(formula: Formula) -> str | None:
    """Finds `always(eventually(F))`, `eventually(always(F))` and their like.

    No position follows the last, so there each eventually fails and each always holds.
    """
    parts = list(subformulas(formula))
    negations = {id(part.operand) for part in parts if isinstance(part, Not)}
    for part in parts:
        if not isinstance(part, Until) or part.left != TRUE or part.interval != Interval():
            continue
        if mentions(part.right, Until) and _at_the_end(part.right):
            inner, outer, outcome = part.right, "eventually", "holds"
            if isinstance(inner, Not) and id(part) in negations:
                inner, outer, outcome = inner.operand, "always", "fails"
            return (
                f"{written(inner)} {outcome} at the last position of a run, as no position "
                f"follows. So the {outer} around it {outcome} if the run ends after a step; "
                "a program that goes on needs the objective forever"
            )
    return None


def _at_the_end(formula: Formula) -> bool | None:
    """Its truth at the last position of a word, or None if that depends on the word."""
    match formula:
        case Until():
            return False
        case Not(operand):
            return None if (truth := _at_the_end(operand)) is None else not truth
        case And(operands) | Or(operands):
            decisive = isinstance(formula, Or)
            truths = set(map(_at_the_end, operands))
            return decisive if decisive in truths else None if None in truths else not decisive
    return None
