"""Safety MTL: with negations pushed inward, each until has an upper bound, or is a next.

An endless word whose time diverges fails such a formula exactly if a prefix loses the monitor. The
ATA of the negation accepts by discharging each until, and each release expires on its own. So an
accepting run is a finite tree, and ends in the empty configuration.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from gocos_pl.errors import Diagnostic
from gocos_pl.mtl.formula import FALSE, Formula, Not, Requirement, Until, polarities
from gocos_pl.mtl.syntax import inclusive_until, written


def unsafe_part(formula: Formula) -> Formula | None:
    """The first subformula that asks for something with no bound on when, if there is one."""
    parts = list(polarities(formula))
    for part, positive in parts:
        until = inclusive_until(part) or part
        if positive and isinstance(until, Until) and _unbounded(until):
            dual = isinstance(until.right, Not) and _is_negated(part, [one for one, _ in parts])
            # Then the user wrote an always or a release, and a negation made an until of it.
            return Not(Not(part)) if dual else part
    return None


def _is_negated(part: Formula, parts: list[Formula]) -> bool:
    """The negation that an always puts on its operand does not count."""
    built_in = {id(one.right) for one in parts if isinstance(one, Until)}
    return any(
        isinstance(one, Not) and one.operand is part and id(one) not in built_in for one in parts
    )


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
