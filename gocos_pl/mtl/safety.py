"""Safety MTL: with negations pushed inward, each until has an upper bound, or is a next.

An endless word whose time diverges fails such a formula exactly if a prefix loses the monitor. The
ATA of the negation accepts by discharging each until, and each release expires on its own. So an
accepting run is a finite tree, and ends in the empty configuration.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gocos_pl.errors import Diagnostic
from gocos_pl.mtl.formula import FALSE, TRUE, Formula, Not, Requirement, Until, operands
from gocos_pl.mtl.syntax import inclusive_until, written


def unsafe_part(formula: Formula) -> Formula | None:
    """The first subformula that asks for something with no bound on when, if there is one."""
    seen: set[tuple[int, bool]] = set()

    def search(part: Formula, positive: bool, above: tuple[Formula, Formula]) -> Formula | None:
        if (id(part), positive) in seen:
            return None
        seen.add((id(part), positive))
        until = inclusive_until(part) or part
        if positive and isinstance(until, Until) and _unbounded(until):
            # The user wrote an always or a release there, and a negation made an until of it.
            dual = isinstance(until.right, Not) and isinstance(above[1], Not)
            return Not(Not(part)) if dual and not isinstance(above[0], Until) else part
        negation = isinstance(part, Not)
        found = (search(one, positive != negation, (above[1], part)) for one in operands(part))
        return next(filter(None, found), None)

    return search(formula, True, (TRUE, TRUE))


def _unbounded(until: Until) -> bool:
    return until.interval.high is None and until.left != FALSE


def unsafe(requirements: Iterable[Requirement]) -> Iterator[Diagnostic]:
    """An error for each requirement that the objective `forever` cannot take."""
    for requirement in requirements:
        if part := unsafe_part(requirement.formula):
            message = (
                f"{written(part)} has no upper bound, so {requirement.text} is not in Safety MTL, "
                "as the objective forever needs: give it a bound, which `gocos tighten` can find"
            )
            yield Diagnostic(message, requirement.file, requirement.line)
